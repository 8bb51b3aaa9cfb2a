package dev.muster.protocol.monp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.muster.core.Condition;
import dev.muster.core.Coordinate;
import dev.muster.core.McpttId;
import java.util.HexFormat;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** The bytes are written from the tables of TS 24.379 15.1, item by item. */
class MonpCodecTest {
  private static final McpttId G = McpttId.of("sip:g@x");
  private static final McpttId A = McpttId.of("sip:a@x");
  private static final McpttId B = McpttId.of("sip:b@x");
  private static final int ID = 0x1234;

  /** G, A and B are the IDs with their lengths, and S is the SDP "v=0". */
  private static byte[] bytes(String hex) {
    return HexFormat.of()
        .parseHex(
            hex.replace("G", "0007 7369703a 674078")
                .replace("A", "0007 7369703a 614078")
                .replace("B", "0007 7369703a 624078")
                .replace("S", "0003 763d30")
                .replace(" ", ""));
  }

  static Stream<Arguments> messages() {
    return Stream.of(
        arguments("01 G", new Monp.Probe(G)),
        arguments(
            "02 1234 01 2710 0000000005 0100000006 G S A B",
            new Monp.Announcement(
                ID, CallType.BASIC, 10_000, 5, 0x1_0000_0006L, G, "v=0", A, B, false, false)),
        arguments(
            "02 1234 03 2710 0000000005 0000000006 G S A B 80 81",
            new Monp.Announcement(
                ID, CallType.EMERGENCY, 10_000, 5, 6, G, "v=0", A, B, true, true)),
        arguments("03 1234 04 G B", new Monp.Accept(ID, CallType.IMMINENT_PERIL, G, B)),
        arguments(
            "04 1234 0000000006 B G A", new Monp.ConditionEnd(Condition.EMERGENCY, ID, 6, B, G, A)),
        arguments(
            "05 1234 0000000006 B G A",
            new Monp.ConditionEnd(Condition.IMMINENT_PERIL, ID, 6, B, G, A)),
        arguments("06 1234 02 A G S", new Monp.Broadcast(ID, CallType.BROADCAST, A, G, "v=0")),
        arguments("07 1234 G A", new Monp.BroadcastEnd(ID, G, A)),
        arguments(
            "08 1234 01 05 A B S", new Monp.Setup(ID, true, CallType.PRIVATE, A, B, "v=0", null)),
        arguments(
            "08 1234 00 06 A B S",
            new Monp.Setup(ID, false, CallType.EMERGENCY_PRIVATE, A, B, "v=0", null)),
        arguments("09 1234 A B", new Monp.Signal(Monp.Signal.Kind.RINGING, ID, A, B)),
        arguments("0a 1234 A B S", new Monp.PrivateAccept(ID, A, B, "v=0")),
        arguments("0b 1234 02 A B", new Monp.Reject(ID, Monp.Reject.Reason.BUSY, A, B)),
        arguments("0c 1234 A B", new Monp.Signal(Monp.Signal.Kind.RELEASE, ID, A, B)),
        arguments("0d 1234 A B", new Monp.Signal(Monp.Signal.Kind.RELEASE_ACK, ID, A, B)),
        arguments("0e 1234 A B", new Monp.Signal(Monp.Signal.Kind.ACCEPT_ACK, ID, A, B)),
        arguments("0f 1234 A B", new Monp.Signal(Monp.Signal.Kind.EMERGENCY_CANCEL, ID, A, B)),
        arguments("10 1234 A B", new Monp.Signal(Monp.Signal.Kind.EMERGENCY_CANCEL_ACK, ID, A, B)),
        arguments("11 G A 0002 c396", new Monp.GroupAlert(G, A, "Ö", null)),
        arguments("12 G A B", new Monp.AlertSignal(Monp.AlertSignal.Kind.ACK, G, A, B)),
        arguments("13 G A B", new Monp.AlertSignal(Monp.AlertSignal.Kind.CANCEL, G, A, B)),
        arguments("14 G A B", new Monp.AlertSignal(Monp.AlertSignal.Kind.CANCEL_ACK, G, A, B)));
  }

  @ParameterizedTest
  @MethodSource("messages")
  void eachMessageHasItsBytes(String hex, Monp message) throws Exception {
    assertThat(MonpCodec.encode(message)).isEqualTo(bytes(hex));
    assertThat(MonpCodec.decode(bytes(hex))).isEqualTo(message);
  }

  @Test
  void aLocationIsAPointAndABrokenOneLosesNoAlert() throws Exception {
    // 45 degrees south is the sign and 2^22; 90 degrees east is 2^22.
    assertThat(MonpCodec.encode(new Monp.GroupAlert(G, A, "", new Coordinate(-45, 90))))
        .isEqualTo(bytes("11 G A 0000 78 0006 c00000 400000"));
    assertThat(
            ((Monp.GroupAlert) MonpCodec.decode(bytes("11 G A 0000 4e 0006 c00000 400000")))
                .location()
                .latitude())
        .isCloseTo(-45, within(0.001));
    assertThat(MonpCodec.decode(bytes("11 G A 0000 78 ffff 01")))
        .isEqualTo(new Monp.GroupAlert(G, A, "", null));
  }

  @Test
  void flagsInDecimalAreReadToo() throws Exception {
    assertThat(MonpCodec.decode(bytes("02 1234 01 2710 0000000005 0000000006 G S A B 50 51")))
        .isEqualTo(
            new Monp.Announcement(ID, CallType.BASIC, 10_000, 5, 6, G, "v=0", A, B, true, true));
  }

  @ParameterizedTest
  @CsvSource({
    "'', ends too early",
    "01 00, ends too early",
    "01 0008 7369703a674078, ends too early",
    "15 1234 A B, message type",
    "03 1234 07 G B, call type",
    "0b 1234 05 A B, reason",
    "01 0002 c328, not UTF-8"
  })
  void aMalformedDatagramIsRefusedWithItsCause(String hex, String cause) {
    assertThatThrownBy(() -> MonpCodec.decode(bytes(hex)))
        .isInstanceOf(MonpCodec.MalformedException.class)
        .hasMessageContaining(cause);
  }
}
