package dev.muster.client.internal.offnetwork;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.muster.core.Condition;
import dev.muster.core.McpttId;
import dev.muster.protocol.floor.FloorField;
import dev.muster.protocol.floor.FloorMessage;
import java.nio.ByteBuffer;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A device's wish for the floor, or its hold on it. Condition counts first, then priority, and the
 * SSRC breaks a tie (TS 24.380 7.2.1.2).
 *
 * @param user null while only its speech has been heard
 */
record Claim(int ssrc, @Nullable McpttId user, Condition declared, int priority) {
  static final Comparator<Claim> BEST_FIRST =
      Comparator.comparingInt(Claim::rank)
          .thenComparingLong(claim -> Integer.toUnsignedLong(claim.ssrc))
          .reversed();

  static Claim anonymous(int ssrc) {
    return new Claim(ssrc, null, Condition.NORMAL, -1);
  }

  /** That of the sender of a Request or Taken, or of the one whom a Granted is for. */
  static Claim in(FloorMessage message) {
    Condition declared =
        message.indicates(FloorMessage.EMERGENCY_CALL)
            ? Condition.EMERGENCY
            : message.indicates(FloorMessage.IMMINENT_PERIL_CALL)
                ? Condition.IMMINENT_PERIL
                : Condition.NORMAL;
    return new Claim(
        message.talkerSsrc().orElse(message.ssrc()),
        message.text(FloorField.USER_ID).flatMap(McpttId::parse).orElse(null),
        declared,
        message.octet(FloorField.PRIORITY).orElse(0));
  }

  /** The queue that a Granted hands on, after the SSRC of the one whom it is for. */
  static List<Claim> queueIn(FloorMessage granted) {
    List<byte[]> ssrcs = granted.values(FloorField.SSRC);
    List<byte[]> users = granted.values(FloorField.QUEUED_USER_ID);
    List<byte[]> places = granted.values(FloorField.QUEUE_INFO);
    return IntStream.range(0, Math.min(ssrcs.size() - 1, Math.min(users.size(), places.size())))
        .mapToObj(
            i ->
                new Claim(
                    ByteBuffer.wrap(ssrcs.get(i + 1)).getInt(),
                    McpttId.parse(new String(users.get(i), UTF_8)).orElse(null),
                    Condition.NORMAL,
                    Byte.toUnsignedInt(places.get(i)[1])))
        .toList();
  }

  int rank() {
    return priority
        + switch (declared) {
          case NORMAL -> 0;
          case IMMINENT_PERIL -> 256;
          case EMERGENCY -> 512;
        };
  }

  boolean beats(Claim other) {
    return BEST_FIRST.compare(this, other) < 0;
  }

  /** A message from or about this device. */
  FloorMessage message(FloorMessage.Type type, int indicatorBits) {
    FloorMessage message = FloorMessage.of(type).withPriority(priority).withTalkerSsrc(ssrc);
    return (user == null ? message : message.with(FloorField.USER_ID, user.toString()))
        .with(FloorField.INDICATOR, FloorMessage.indicatorOf(declared) | indicatorBits);
  }

  FloorMessage queuedIn(FloorMessage granted, int position) {
    return granted
        .withTalkerSsrc(ssrc)
        .with(FloorField.QUEUED_USER_ID, Objects.toString(user, ""))
        .withQueueInfo(position, priority);
  }
}
