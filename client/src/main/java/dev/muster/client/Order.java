package dev.muster.client;

import dev.muster.core.Internal;
import dev.muster.core.McpttId;
import java.util.List;

/**
 * What another user did to this client's groups, or recommends.
 *
 * @param join the groups to affiliate to, or the one that is now selected
 */
public record Order(Kind kind, McpttId from, List<McpttId> join, List<McpttId> leave) {
  /** Later releases may add kinds. */
  public enum Kind {
    /** It is done. */
    AFFILIATIONS_CHANGED,
    /** Nothing changes unless the user follows it. */
    AFFILIATIONS_RECOMMENDED,
    /** It is done. */
    GROUP_SELECTED
  }

  @Internal
  public Order {}
}
