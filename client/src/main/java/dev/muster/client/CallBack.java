package dev.muster.client;

import dev.muster.core.Internal;
import dev.muster.core.McpttId;
import java.time.Instant;

/** A user's request to be called privately. */
public record CallBack(McpttId from, Urgency urgency, Instant requested) {
  /** As the user who asks sees it. */
  public enum Urgency {
    LOW,
    NORMAL,
    HIGH
  }

  @Internal
  public CallBack {}
}
