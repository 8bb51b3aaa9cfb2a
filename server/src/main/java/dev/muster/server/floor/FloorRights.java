package dev.muster.server.floor;

import dev.muster.core.Condition;
import dev.muster.core.Coordinate;
import dev.muster.core.policy.PowerPolicy;
import dev.muster.protocol.floor.FloorCause;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What one participant may do.
 *
 * @param denial why it may not talk, or null
 * @param hearsBoth whether N7 lets it hear the overridden talker too
 * @param revokesIn the organisations whose users it can take the floor from
 */
public record FloorRights(
    int maxPriority,
    boolean queueing,
    @Nullable FloorCause denial,
    Precedence precedence,
    boolean hearsBoth,
    Set<String> revokesIn,
    String organization,
    Shown shown) {
  /** What lifts a request above every priority, from the least. */
  public enum Precedence {
    NONE,
    OVERRIDE,
    IMMINENT_PERIL,
    EMERGENCY;

    /** That of one who declared the condition. */
    public static Precedence of(Condition declared) {
      return switch (declared) {
        case NORMAL -> NONE;
        case IMMINENT_PERIL -> IMMINENT_PERIL;
        case EMERGENCY -> EMERGENCY;
      };
    }
  }

  /**
   * What the others learn of it when it talks.
   *
   * @param alias empty for none
   * @param location the last that it reported
   */
  public record Shown(String alias, boolean sharesLocation, @Nullable Coordinate location) {
    public static final Shown NOTHING = new Shown("", false, null);
  }

  /** Within what its SDP says. */
  public FloorRights negotiated(int priorityLimit, boolean canQueue) {
    return new FloorRights(
        Math.min(maxPriority, priorityLimit),
        canQueue,
        denial,
        precedence,
        hearsBoth,
        revokesIn,
        organization,
        shown);
  }

  boolean revokes(FloorRights talker) {
    return revokesIn.contains(talker.organization) || revokesIn.contains(PowerPolicy.ALL);
  }
}
