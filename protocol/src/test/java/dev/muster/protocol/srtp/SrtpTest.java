package dev.muster.protocol.srtp;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.muster.protocol.floor.FloorCodec;
import dev.muster.protocol.floor.FloorMessage;
import dev.muster.protocol.keys.KeyException;
import dev.muster.protocol.keys.TrafficKey;
import dev.muster.protocol.media.Rtp;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;

class SrtpTest {
  private static final byte[] WORDS = "all out of the building".getBytes(UTF_8);

  private static ByteBuffer speech(int sequence) {
    return Rtp.packet(0, false, sequence, 0, 7, WORDS);
  }

  private static ByteBuffer floor(int ssrc) {
    return FloorCodec.encode(FloorMessage.of(FloorMessage.Type.REQUEST).from(ssrc));
  }

  /** No octet can change, nothing can be cut off, and the true packet counts once. */
  private static void assertGuarded(
      ByteBuffer plain, ByteBuffer sent, UnaryOperator<ByteBuffer> receiver) {
    byte[] octets = new byte[sent.limit()];
    sent.get(0, octets);
    for (int i = 0; i < sent.limit(); i++) {
      ByteBuffer cut = ByteBuffer.wrap(Arrays.copyOf(octets, i));
      assertThatThrownBy(() -> receiver.apply(cut)).isInstanceOf(KeyException.class);
      for (int bit : List.of(0x01, 0x10, 0x80)) {
        byte[] changed = octets.clone();
        changed[i] ^= (byte) bit;
        assertThatThrownBy(() -> receiver.apply(ByteBuffer.wrap(changed)))
            .as("octet %d", i)
            .isInstanceOf(KeyException.class);
      }
    }
    assertThat(receiver.apply(sent)).isEqualTo(plain);
    assertThatThrownBy(() -> receiver.apply(sent)).hasMessageContaining("twice");
  }

  @Test
  void everyKindOfPacketIsGuarded() {
    TrafficKey gmk = TrafficKey.random(TrafficKey.Purpose.GMK);
    TrafficKey pck = TrafficKey.random(TrafficKey.Purpose.PCK);
    TrafficKey csk = TrafficKey.random(TrafficKey.Purpose.CSK);
    GroupSrtp.Sender alice = new GroupSrtp(gmk, "sip:alice@x").newSender();
    GroupSrtp bob = new GroupSrtp(gmk, "sip:bob@x");

    assertGuarded(speech(1), alice.protectSpeech(speech(1)), bob::unprotectSpeech);
    assertGuarded(floor(1), alice.protectFloor(floor(1)), bob::unprotectFloor);
    assertGuarded(speech(1), Srtp.ofCaller(pck).protect(speech(1)), Srtp.ofCallee(pck)::unprotect);
    assertGuarded(
        floor(1), Srtcp.ofClient(csk, 2).protect(floor(1)), Srtcp.ofClient(csk, 1)::unprotect);
  }

  @Test
  void aPacketIsNoUseInAnotherCallOrSentBack() {
    TrafficKey key = TrafficKey.random(TrafficKey.Purpose.CSK);

    assertThatThrownBy(
            () -> Srtcp.ofClient(key, 3).unprotect(Srtcp.ofClient(key, 2).protect(floor(1))))
        .hasMessageContaining("another call");
    assertThatThrownBy(() -> Srtp.ofCaller(key).unprotect(Srtp.ofCaller(key).protect(speech(1))))
        .hasMessageContaining("altered");
  }

  @Test
  void aListenerFollowsLongGapsAndTheWrapOfSequenceNumbers() {
    TrafficKey key = TrafficKey.random(TrafficKey.Purpose.GMK);
    GroupSrtp.Sender alice = new GroupSrtp(key, "sip:alice@x").newSender();
    GroupSrtp bob = new GroupSrtp(key, "sip:bob@x");

    for (int sequence : List.of(5, 40_000, 65_535, 0, 5, 32_767, 32_768)) {
      assertThat(bob.unprotectSpeech(alice.protectSpeech(speech(sequence))))
          .isEqualTo(speech(sequence));
    }
  }
}
