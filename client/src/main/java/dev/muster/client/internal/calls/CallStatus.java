package dev.muster.client.internal.calls;

import dev.muster.client.Call;
import dev.muster.core.McpttId;
import dev.muster.protocol.floor.FloorParticipant;
import java.util.List;

/** See {@link Call.Status}. */
record CallStatus(
    Call.State state, Call.Floor floor, List<McpttId> talkers, int queuePosition, String reason)
    implements Call.Status {
  static CallStatus of(Call.State state, String reason) {
    return new CallStatus(state, Call.Floor.LISTENING, List.of(), 0, reason);
  }

  static CallStatus of(FloorParticipant.Status floor) {
    Call.Floor own =
        switch (floor.state()) {
          case PENDING_REQUEST -> Call.Floor.REQUESTING;
          case QUEUED -> Call.Floor.QUEUED;
          case HAS_PERMISSION -> Call.Floor.TALKING;
          case NO_PERMISSION, PENDING_RELEASE -> Call.Floor.LISTENING;
        };
    List<McpttId> talkers =
        floor.talkers().stream().flatMap(id -> McpttId.parse(id).stream()).toList();
    return new CallStatus(Call.State.ACTIVE, own, talkers, floor.queuePosition(), floor.refusal());
  }
}
