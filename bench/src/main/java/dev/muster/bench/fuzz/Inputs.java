package dev.muster.bench.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.muster.core.Coordinate;
import dev.muster.core.McpttId;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** What the seeds are made of. */
final class Inputs {
  static final McpttId ALICE = McpttId.of("sip:alice@example.org");
  static final McpttId BOB = McpttId.of("tel:+15550100");
  static final McpttId FIRE = McpttId.of("sip:fire@example.org");
  static final Coordinate PLACE = new Coordinate(51.5, -0.12);

  private Inputs() {}

  static String text(byte[] bytes) {
    return new String(bytes, UTF_8);
  }

  static byte[] bytes(String text) {
    return text.getBytes(UTF_8);
  }

  static byte[] bytes(ByteBuffer buffer) {
    byte[] bytes = new byte[buffer.limit()];
    buffer.get(0, bytes);
    return bytes;
  }

  static List<byte[]> texts(Object... values) {
    return Stream.of(values).map(value -> bytes(value.toString())).toList();
  }

  /** For a target whose first byte makes a choice. */
  static byte[] prefixed(int choice, byte[] rest) {
    return ByteBuffer.allocate(1 + rest.length).put((byte) choice).put(rest).array();
  }

  static int choice(byte[] input, int count) {
    return input.length == 0 ? 0 : Byte.toUnsignedInt(input[0]) % count;
  }

  static byte[] rest(byte[] input) {
    return Arrays.copyOfRange(input, Math.min(1, input.length), input.length);
  }
}
