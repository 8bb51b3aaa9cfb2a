package dev.muster.protocol.floor;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.muster.core.Condition;
import dev.muster.core.Coordinate;
import dev.muster.protocol.mcptt.EllipsoidPoint;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;

/**
 * A floor control message (TS 24.380 8): an RTCP APP packet. {@link FloorCodec} has its layout.
 *
 * @param fields in order, unknown ones included
 */
public record FloorMessage(Type type, boolean wantsAck, int ssrc, List<Field> fields) {
  /** Bits of the floor indicator (8.2.3.15). */
  public static final int NORMAL_CALL = 0x8000;

  public static final int BROADCAST_CALL = 0x4000;
  public static final int SYSTEM_CALL = 0x2000;
  public static final int EMERGENCY_CALL = 0x1000;
  public static final int IMMINENT_PERIL_CALL = 0x0800;
  public static final int QUEUEING = 0x0400;
  public static final int DUAL_FLOOR = 0x0200;
  public static final int TEMPORARY_GROUP = 0x0100;

  /** The queue position of a participant who is not queued (8.2.3.5). */
  public static final int NOT_QUEUED = 254;

  private static final int MAX_VALUE_BYTES = 255;

  /** The location type of 8.2.3.21 that is followed by latitude and longitude. */
  private static final int COORDINATES = 6;

  /** Subtypes of 8.2.2. */
  public enum Type {
    REQUEST(0),
    GRANTED(1),
    TAKEN(2),
    DENY(3),
    RELEASE(4),
    IDLE(5),
    REVOKE(6),
    REVOKE_REQUEST(7),
    QUEUE_POSITION_REQUEST(8),
    QUEUE_POSITION_INFO(9),
    ACK(10);

    final int subtype;

    Type(int subtype) {
      this.subtype = subtype;
    }
  }

  /** A field's ID and its value, without padding. */
  public record Field(int id, byte[] value) {}

  /** The bit of the floor indicator for a call in that condition. */
  public static int indicatorOf(Condition condition) {
    return switch (condition) {
      case NORMAL -> NORMAL_CALL;
      case IMMINENT_PERIL -> IMMINENT_PERIL_CALL;
      case EMERGENCY -> EMERGENCY_CALL;
    };
  }

  public static FloorMessage of(Type type) {
    return new FloorMessage(type, false, 0, List.of());
  }

  /** The Floor Ack for this message. The source is 0 from a participant and 2 from the server. */
  public FloorMessage ack(int source) {
    return of(Type.ACK)
        .with(FloorField.SOURCE, source)
        .with(FloorField.MESSAGE_TYPE, type.subtype << 8);
  }

  public FloorMessage from(int sender) {
    return new FloorMessage(type, wantsAck, sender, fields);
  }

  /** With a sequence number as its first field. */
  public FloorMessage numbered(int sequence) {
    List<Field> all = new ArrayList<>(of(type).with(FloorField.SEQUENCE_NUMBER, sequence).fields);
    all.addAll(fields);
    return new FloorMessage(type, wantsAck, ssrc, all);
  }

  public FloorMessage wantingAck() {
    return new FloorMessage(type, true, ssrc, fields);
  }

  /** Adds a field of 16 bits. */
  public FloorMessage with(FloorField field, int value) {
    return with(field, new byte[] {(byte) (value >> 8), (byte) value});
  }

  /** The text is cut, between characters, to what a field holds. */
  public FloorMessage with(FloorField field, String text) {
    ByteBuffer value = ByteBuffer.allocate(MAX_VALUE_BYTES);
    UTF_8.newEncoder().encode(CharBuffer.wrap(text), value, true);
    return with(field, Arrays.copyOf(value.array(), value.position()));
  }

  public FloorMessage withLocation(Coordinate place) {
    EllipsoidPoint point = EllipsoidPoint.of(place);
    long bits =
        (long) COORDINATES << 56 | (long) point.latitude() << 32 | (long) point.longitude() << 8;
    return with(
        FloorField.LOCATION, Arrays.copyOf(ByteBuffer.allocate(8).putLong(bits).array(), 7));
  }

  /** Empty unless the location is a coordinate. */
  public Optional<Coordinate> location() {
    return value(FloorField.LOCATION)
        .filter(bytes -> bytes.length >= 7 && bytes[0] == COORDINATES)
        .map(ByteBuffer::wrap)
        .map(
            value ->
                new EllipsoidPoint(value.getInt(0) & 0xFFFFFF, value.getInt(3) & 0xFFFFFF)
                    .toCoordinate());
  }

  public FloorMessage withPriority(int priority) {
    return with(FloorField.PRIORITY, priority << 8);
  }

  public FloorMessage withQueueInfo(int position, int priority) {
    return with(FloorField.QUEUE_INFO, position << 8 | priority);
  }

  public FloorMessage withTalkerSsrc(int talker) {
    return with(FloorField.SSRC, ByteBuffer.allocate(6).putInt(talker).array());
  }

  /** The phrase is cut to what a field holds. */
  public FloorMessage withCause(int cause, String phrase) {
    byte[] text = phrase.getBytes(US_ASCII);
    int length = Math.min(text.length, 250);
    return with(
        FloorField.REJECT_CAUSE,
        ByteBuffer.allocate(2 + length).putShort((short) cause).put(text, 0, length).array());
  }

  private FloorMessage with(FloorField field, byte[] value) {
    List<Field> more = new ArrayList<>(fields);
    more.add(new Field(field.id, value));
    return new FloorMessage(type, wantsAck, ssrc, more);
  }

  public Optional<byte[]> value(FloorField field) {
    for (Field one : fields) {
      if (one.id() == field.id) {
        return Optional.of(one.value());
      }
    }
    return Optional.empty();
  }

  /** Of a field that is repeated, as in a queue. */
  public List<byte[]> values(FloorField field) {
    return fields.stream().filter(one -> one.id() == field.id).map(Field::value).toList();
  }

  /** The first 16 bits of a field. */
  public Optional<Integer> number(FloorField field) {
    return value(field).map(bytes -> Short.toUnsignedInt(ByteBuffer.wrap(bytes).getShort()));
  }

  /** The first octet of a field: a priority, a queue position or a message type. */
  public Optional<Integer> octet(FloorField field) {
    return value(field).map(bytes -> Byte.toUnsignedInt(bytes[0]));
  }

  public Optional<String> text(FloorField field) {
    int start = field == FloorField.REJECT_CAUSE ? 2 : 0;
    return value(field).map(bytes -> new String(bytes, start, bytes.length - start, UTF_8));
  }

  public Optional<Integer> talkerSsrc() {
    return value(FloorField.SSRC).map(bytes -> ByteBuffer.wrap(bytes).getInt());
  }

  public boolean indicates(int bit) {
    return (number(FloorField.INDICATOR).orElse(0) & bit) != 0;
  }

  @Override
  public String toString() {
    return type
        + fields.stream()
            .map(field -> field.id() + "=" + HexFormat.of().formatHex(field.value()))
            .collect(joining(" ", "[", "]"));
  }
}
