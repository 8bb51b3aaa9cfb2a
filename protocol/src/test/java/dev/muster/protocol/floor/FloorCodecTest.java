package dev.muster.protocol.floor;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.muster.core.Coordinate;
import dev.muster.protocol.mcptt.EllipsoidPoint;
import dev.muster.testkit.Outside;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FloorCodecTest {
  @Test
  void everyCapturedPacketDecodesToTheFieldsListedBesideIt() throws Exception {
    String[] blocks =
        Files.readString(Outside.shared("standards/captures/floor.txt")).split("\nhex=", -1);
    assertThat(blocks).hasSize(16);
    for (String block : List.of(blocks).subList(1, blocks.length)) {
      String hex = block.lines().findFirst().orElseThrow();
      FloorMessage message = decode(hex).get(0);
      block
          .lines()
          .filter(line -> line.startsWith("rtcp."))
          .map(line -> line.split("=", 2))
          .forEach(
              field ->
                  assertThat(String.valueOf(read(message, field[0])))
                      .as("%s of %s", field[0], hex)
                      .isEqualTo(field[1]));
      assertThat(HexFormat.of().formatHex(FloorCodec.encode(message).array())).isEqualTo(hex);
    }
  }

  private static Object read(FloorMessage message, String name) {
    return switch (name.substring(name.lastIndexOf('.') + 1)) {
      case "subtype" -> message.type().subtype | (message.wantsAck() ? 16 : 0);
      case "identifier" -> "0x%08x".formatted(message.ssrc());
      case "fld_id" ->
          message.fields().stream().map(field -> String.valueOf(field.id())).collect(joining(","));
      case "length_check" -> 1;
      case "msg_seq_num" -> message.number(FloorField.SEQUENCE_NUMBER).orElseThrow();
      case "floor_ind" -> message.number(FloorField.INDICATOR).orElseThrow();
      case "source" -> message.number(FloorField.SOURCE).orElseThrow();
      case "duration" -> message.number(FloorField.DURATION).orElseThrow();
      case "perm_to_req_floor" -> message.number(FloorField.PERMISSION_TO_REQUEST).orElseThrow();
      case "rej_cause" -> FloorCause.of(message).code();
      case "msg_type" -> message.octet(FloorField.MESSAGE_TYPE).orElseThrow();
      case "priority" -> message.octet(FloorField.PRIORITY).orElseThrow();
      case "loc_type" -> message.octet(FloorField.LOCATION).orElseThrow();
      case "queue_pos_inf" -> message.octet(FloorField.QUEUE_INFO).orElseThrow();
      case "queue_pri_lev" -> message.number(FloorField.QUEUE_INFO).orElseThrow() & 0xFF;
      case "rtcp" -> Integer.toUnsignedString(message.talkerSsrc().orElseThrow());
      case "granted_partys_id" -> message.text(FloorField.GRANTED_PARTY).orElseThrow();
      case "user_id" -> message.text(FloorField.USER_ID).orElseThrow();
      default -> throw new AssertionError("the test does not know " + name);
    };
  }

  @ParameterizedTest(name = "{0}")
  @CsvSource({
    "empty, ''",
    "short, 80cc0002 00000001",
    "RTP, 80600001 00000000 00000001",
    "length too long, 80cc0009 00000001 4d435054",
    "field too long, 80cc0003 00000001 4d435054 0d098000",
    "field too short, 80cc0003 00000001 4d435054 00000000",
    "bytes left over, 80cc0002 00000001 4d435054 00",
    "padding too long, a0cc0003 00000001 4d435054 000000ff"
  })
  void aLyingPacketIsMalformed(String name, String hex) {
    assertThatThrownBy(() -> decode(hex))
        .as(name)
        .isInstanceOf(FloorCodec.MalformedException.class);
  }

  @Test
  void otherRtcpUnknownSubtypesAndUnknownFieldsAreSkipped() throws Exception {
    List<FloorMessage> messages =
        decode(
            "80c90001 00000001" // receiver report
                + "8dcc0002 00000001 4d435054" // subtype 13
                + "a0cc0006 00000001 4d435054" // a request, padded
                + "c80005aa bbccddee" // field 200, with a length of two octets
                + "66020700" // the old number of the priority
                + "00000004");
    assertThat(messages).hasSize(1);
    assertThat(messages.get(0).octet(FloorField.PRIORITY)).contains(7);
  }

  @Test
  void noDamageCausesAnythingButThatException() {
    Random random = new Random(Long.getLong("seed", 1));
    byte[] good =
        FloorCodec.encode(
                FloorCause.QUEUE_FULL.in(FloorMessage.Type.DENY).withPriority(1).withTalkerSsrc(2))
            .array();
    int malformed = 0;
    for (int round = 0; round < 20_000; round++) {
      byte[] bad =
          Arrays.copyOf(
              good, good.length - (random.nextInt(8) == 0 ? random.nextInt(good.length) : 0));
      bad[random.nextInt(bad.length)] = (byte) random.nextInt();
      try {
        FloorCodec.decode(ByteBuffer.wrap(bad))
            .forEach(
                message ->
                    List.of(
                            FloorCause.of(message),
                            message.talkerSsrc(),
                            message.octet(FloorField.PRIORITY))
                        .forEach(Objects::requireNonNull));
      } catch (FloorCodec.MalformedException e) {
        malformed++;
      }
    }
    assertThat(malformed).isBetween(1000, 19_000);
  }

  private static List<FloorMessage> decode(String hex) throws FloorCodec.MalformedException {
    return FloorCodec.decode(ByteBuffer.wrap(HexFormat.of().parseHex(hex.replace(" ", ""))));
  }

  @Test
  void aLocationIsSignAndMagnitudeThenTwosComplement() {
    FloorMessage taken =
        FloorMessage.of(FloorMessage.Type.TAKEN).withLocation(new Coordinate(-45, -90));

    assertThat(HexFormat.of().formatHex(taken.value(FloorField.LOCATION).orElseThrow()))
        .isEqualTo("06" + "c00000" + "c00000");
    assertThat(taken.location()).contains(new Coordinate(-45.000005, -89.999989));
    for (Coordinate edge :
        List.of(new Coordinate(90, 180), new Coordinate(-90, -180), new Coordinate(0, 0))) {
      assertThat(EllipsoidPoint.of(EllipsoidPoint.of(edge).toCoordinate()))
          .isEqualTo(EllipsoidPoint.of(edge));
    }
  }

  @Test
  void aLongTextIsCutBetweenCharacters() {
    assertThat(
            FloorMessage.of(FloorMessage.Type.TAKEN)
                .with(FloorField.ALIAS, "å".repeat(200))
                .text(FloorField.ALIAS))
        .contains("å".repeat(127));
  }
}
