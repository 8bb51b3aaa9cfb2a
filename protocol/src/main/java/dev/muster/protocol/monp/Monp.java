package dev.muster.protocol.monp;

import dev.muster.core.Condition;
import dev.muster.core.Coordinate;
import dev.muster.core.McpttId;
import org.jspecify.annotations.Nullable;

/**
 * A message of TS 24.379 15.1, with its items in the order of the wire. Times are seconds since
 * 1970. {@link MonpCodec} has the layout.
 */
public sealed interface Monp {
  int PORT = 8809;

  /** One that is sent to a group. */
  sealed interface InGroup extends Monp {
    McpttId group();
  }

  /** One of a private call. */
  sealed interface InPrivate extends Monp {
    int id();

    McpttId caller();

    McpttId callee();
  }

  record Probe(McpttId group) implements InGroup {}

  /** A group call as its sender knows it. */
  record Announcement(
      int id,
      CallType type,
      int refreshMs,
      long start,
      long lastChange,
      McpttId group,
      String sdp,
      McpttId originator,
      McpttId lastChanger,
      boolean confirm,
      boolean probeResponse)
      implements InGroup {

    public Announcement changed(CallType newType, long time, McpttId by) {
      return new Announcement(
          id, newType, refreshMs, start, time, group, sdp, originator, by, confirm, false);
    }

    public Announcement answeringProbe(boolean answers) {
      return new Announcement(
          id,
          type,
          refreshMs,
          start,
          lastChange,
          group,
          sdp,
          originator,
          lastChanger,
          confirm,
          answers);
    }
  }

  record Accept(int id, CallType type, McpttId group, McpttId sender) implements InGroup {}

  /** EMERGENCY END or IMMINENT PERIL END. */
  record ConditionEnd(
      Condition condition,
      int id,
      long lastChange,
      McpttId lastChanger,
      McpttId group,
      McpttId originator)
      implements InGroup {}

  record Broadcast(int id, CallType type, McpttId originator, McpttId group, String sdp)
      implements InGroup {}

  record BroadcastEnd(int id, McpttId group, McpttId originator) implements InGroup {}

  record Setup(
      int id,
      boolean manual,
      CallType type,
      McpttId caller,
      McpttId callee,
      String sdp,
      @Nullable Coordinate location)
      implements InPrivate {}

  record PrivateAccept(int id, McpttId caller, McpttId callee, String sdp) implements InPrivate {}

  record Reject(int id, Reason reason, McpttId caller, McpttId callee) implements InPrivate {
    /** In the order of their numbers from 0. */
    public enum Reason {
      REJECT,
      MEDIA_FAILURE,
      BUSY,
      SECURITY_FAILURE,
      FAILED
    }
  }

  /** The messages of a private call that say nothing but what they are. */
  record Signal(Signal.Kind kind, int id, McpttId caller, McpttId callee) implements InPrivate {
    /** See {@link MonpCodec} for their numbers. */
    public enum Kind {
      RINGING,
      RELEASE,
      RELEASE_ACK,
      ACCEPT_ACK,
      EMERGENCY_CANCEL,
      EMERGENCY_CANCEL_ACK
    }
  }

  record GroupAlert(
      McpttId group, McpttId originator, String organization, @Nullable Coordinate location)
      implements InGroup {}

  /** What follows an alert. */
  record AlertSignal(AlertSignal.Kind kind, McpttId group, McpttId originator, McpttId sender)
      implements InGroup {
    /** In the order of their numbers from 18. */
    public enum Kind {
      ACK,
      CANCEL,
      CANCEL_ACK
    }
  }
}
