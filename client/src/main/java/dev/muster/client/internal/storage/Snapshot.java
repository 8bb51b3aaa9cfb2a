package dev.muster.client.internal.storage;

import dev.muster.client.internal.keys.StoredKeys;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a sign-in needs with no server.
 *
 * @param documents the profiles, the groups and the UE initial configuration, as a document set
 * @param retryKey see {@code TokenSet}
 * @param nodes the HTTP addresses of a cluster
 */
public record Snapshot(
    String documents,
    @Nullable String refreshToken,
    @Nullable String retryKey,
    @Nullable List<Draft> drafts,
    @Nullable Visit visit,
    @Nullable StoredKeys keys,
    @Nullable List<String> nodes) {
  /** The user's sign-in at a partner, whose HTTP address is {@code url}. */
  public record Visit(String partner, String url, Snapshot snapshot) {}

  /** A profile before and after the user's offline edits. */
  public record Draft(byte[] base, byte[] edited) {}

  @Override
  public String toString() {
    return "a snapshot";
  }
}
