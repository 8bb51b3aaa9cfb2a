package dev.muster.server.floor;

import dev.muster.core.Coordinate;
import dev.muster.protocol.floor.FloorMessage;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One client at the floor control server. */
public final class Participant {
  final String userId;
  final Consumer<FloorMessage> out;
  FloorRights rights;
  int ssrc;

  /** What its last Floor Request said. */
  @Nullable Coordinate location;

  /** T9. */
  long retryAtMs = Long.MIN_VALUE;

  /** Until then, its stray RTP earns no Floor Revoke. */
  long unwarnedUntilMs = Long.MIN_VALUE;

  /**
   * @param ssrc what its RTP is expected to carry
   */
  public Participant(String userId, int ssrc, FloorRights rights, Consumer<FloorMessage> out) {
    this.userId = userId;
    this.ssrc = ssrc;
    this.rights = rights;
    this.out = out;
  }

  /** Its RTP shows which SSRC it really uses. */
  public void usesSsrc(int actual) {
    ssrc = actual;
  }

  public String userId() {
    return userId;
  }

  public boolean mayTalk() {
    return rights.denial() == null;
  }

  void send(FloorMessage message) {
    out.accept(message);
  }

  @Override
  public String toString() {
    return userId;
  }
}
