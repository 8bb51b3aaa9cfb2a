package dev.muster.server.store;

import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What one transaction changed.
 *
 * @param homes as they are now
 * @param endedSessions the revoked ones, and those of a user or device that is now disabled
 * @param devices null unless they changed
 */
public record Commit(
    List<HomeDirectory> homes,
    Set<String> revokedSessions,
    Set<String> endedSessions,
    @Nullable DisabledDevices devices) {
  boolean isEmpty() {
    return homes.isEmpty() && endedSessions.isEmpty() && devices == null;
  }
}
