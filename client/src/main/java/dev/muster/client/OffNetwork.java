package dev.muster.client;

import dev.muster.core.Commencement;
import dev.muster.core.Internal;
import dev.muster.core.McpttId;
import dev.muster.core.group.Group;
import java.util.List;
import java.util.Optional;

/**
 * Calls from device to device. Without a server, {@link MusterClient}'s own methods make these by
 * themselves; this is for making one while the server is there. Do not implement it.
 */
public interface OffNetwork {
  /**
   * An off-network group of the active profile.
   *
   * @param unavailable why the device cannot use it
   */
  record Listed(McpttId id, Optional<Group> group, Optional<String> unavailable) {
    @Internal
    public Listed {}
  }

  List<Listed> groups();

  /** The group's running off-network call, or else a new one in the selected group. */
  Call callGroup(McpttId group);

  Call callUser(McpttId user, Commencement how);

  /** Leaves the server, which needs {@code allow-manual-off-network-switch}, or returns to it. */
  void switchTo(boolean offNetwork);
}
