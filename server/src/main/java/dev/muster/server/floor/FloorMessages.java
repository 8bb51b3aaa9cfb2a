package dev.muster.server.floor;

import dev.muster.core.Coordinate;
import dev.muster.protocol.floor.FloorCause;
import dev.muster.protocol.floor.FloorField;
import dev.muster.protocol.floor.FloorMessage;
import java.util.function.Supplier;

/** Writes what one call's floor control server sends (TS 24.380 8.2). */
final class FloorMessages {
  private final Supplier<FloorRules> rules;
  private int sequence;

  FloorMessages(Supplier<FloorRules> rules) {
    this.rules = rules;
  }

  /** The next Idle or Taken tells of a new state. */
  void advance() {
    sequence++;
  }

  FloorMessage granted(Turn turn, boolean dual) {
    long seconds =
        rules.get().timesTalkers()
            ? rules.get().service().t2StopTalking().toSeconds()
            : Long.MAX_VALUE;
    return indicate(
        FloorMessage.of(FloorMessage.Type.GRANTED)
            .with(FloorField.DURATION, (int) Math.min(0xFFFF, seconds))
            .withPriority(turn.request.priority())
            .withTalkerSsrc(turn.talker().ssrc),
        dual);
  }

  FloorMessage taken(Turn turn, Participant to, boolean dual) {
    Participant talker = turn.talker();
    FloorMessage taken =
        indicate(
            FloorMessage.of(FloorMessage.Type.TAKEN)
                .with(FloorField.GRANTED_PARTY, talker.userId)
                .with(FloorField.PERMISSION_TO_REQUEST, to.mayTalk() ? 1 : 0)
                .with(FloorField.SEQUENCE_NUMBER, sequence)
                .withTalkerSsrc(talker.ssrc),
            dual);
    FloorRights.Shown shown = talker.rights.shown();
    Coordinate place = talker.location == null ? shown.location() : talker.location;
    if (shown.sharesLocation() && place != null) {
      taken = taken.withLocation(place);
    }
    // Our own field goes last, for readers that stop at one they do not know.
    return shown.alias().isEmpty() ? taken : taken.with(FloorField.ALIAS, shown.alias());
  }

  FloorMessage idle(boolean dual) {
    return indicate(
        FloorMessage.of(FloorMessage.Type.IDLE).with(FloorField.SEQUENCE_NUMBER, sequence), dual);
  }

  FloorMessage deny(FloorCause cause) {
    return indicate(cause.in(FloorMessage.Type.DENY), false);
  }

  FloorMessage revoke(FloorCause cause) {
    return indicate(cause.in(FloorMessage.Type.REVOKE), false);
  }

  FloorMessage queued(int position, int priority) {
    return indicate(
        FloorMessage.of(FloorMessage.Type.QUEUE_POSITION_INFO).withQueueInfo(position, priority),
        false);
  }

  private FloorMessage indicate(FloorMessage message, boolean dual) {
    return message.with(
        FloorField.INDICATOR,
        rules.get().callType()
            | (rules.get().cutIn() ? 0 : FloorMessage.QUEUEING)
            | (dual ? FloorMessage.DUAL_FLOOR : 0));
  }
}
