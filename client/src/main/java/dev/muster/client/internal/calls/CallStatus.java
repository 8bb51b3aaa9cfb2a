package dev.muster.client.internal.calls;

import dev.muster.client.Call;
import dev.muster.client.Talker;
import dev.muster.core.Condition;
import dev.muster.core.McpttId;
import dev.muster.core.Protection;
import dev.muster.protocol.floor.FloorParticipant;
import java.util.List;

/** See {@link Call.Status}. */
public record CallStatus(
    Call.State state,
    Call.Floor floor,
    List<Talker> talkerDetails,
    int queuePosition,
    String reason,
    Condition condition,
    Protection protection,
    String silence)
    implements Call.Status {

  /** Its call adds the rest. */
  public CallStatus(
      Call.State state,
      Call.Floor floor,
      List<Talker> talkerDetails,
      int queuePosition,
      String reason,
      Condition condition) {
    this(state, floor, talkerDetails, queuePosition, reason, condition, Protection.NONE, "");
  }

  CallStatus with(Protection kept, String whySilent) {
    return new CallStatus(
        state, floor, talkerDetails, queuePosition, reason, condition, kept, whySilent);
  }

  static final CallStatus CALLING =
      new CallStatus(Call.State.CALLING, Call.Floor.LISTENING, List.of(), 0, "", Condition.NORMAL);

  @Override
  public List<McpttId> talkers() {
    return talkerDetails.stream().map(Talker::id).toList();
  }

  /** With an idle floor. */
  public CallStatus in(Call.State next, String why) {
    return new CallStatus(next, Call.Floor.LISTENING, List.of(), 0, why, condition);
  }

  public CallStatus with(Condition next) {
    return new CallStatus(state, floor, talkerDetails, queuePosition, reason, next);
  }

  CallStatus with(FloorParticipant.Status now, List<Talker> others) {
    Call.Floor own =
        switch (now.state()) {
          case PENDING_REQUEST -> Call.Floor.REQUESTING;
          case QUEUED -> Call.Floor.QUEUED;
          case HAS_PERMISSION -> Call.Floor.TALKING;
          case NO_PERMISSION, PENDING_RELEASE -> Call.Floor.LISTENING;
        };
    return new CallStatus(
        Call.State.ACTIVE, own, others, now.queuePosition(), now.refusal(), condition);
  }
}
