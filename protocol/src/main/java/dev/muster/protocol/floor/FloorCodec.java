package dev.muster.protocol.floor;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Floor messages on the wire (TS 24.380 8.1). A datagram may hold several, among other RTCP.
 *
 * <pre>
 * |V=2|P|A|subtype|    PT=204     |     length in words, less 1   |
 * |                             SSRC                              |
 * |                            "MCPT"                             |
 * |   field ID    | value length  | value, padded to a word ...
 * </pre>
 */
public final class FloorCodec {
  private static final int VERSION = 0x80;
  private static final int PADDING = 0x20;
  private static final int ACK_BIT = 0x10;
  private static final int APP = 204;
  private static final int RECEIVER_REPORT = 201;
  private static final int NAME = 0x4D435054;
  private static final int HEADER_BYTES = 12;
  private static final int FIRST_LONG_FIELD = 192;
  private static final FloorMessage.Type[] TYPES = FloorMessage.Type.values();

  private FloorCodec() {}

  /** A datagram is not RTCP, or a length in it lies. */
  public static final class MalformedException extends Exception {
    MalformedException(String cause) {
      super(cause, null, false, false);
    }
  }

  public static ByteBuffer encode(FloorMessage message) {
    int size = HEADER_BYTES;
    for (FloorMessage.Field field : message.fields()) {
      size += padded((field.id() >= FIRST_LONG_FIELD ? 3 : 2) + field.value().length);
    }
    ByteBuffer out =
        ByteBuffer.allocate(size)
            .put((byte) (VERSION | (message.wantsAck() ? ACK_BIT : 0) | message.type().subtype))
            .put((byte) APP)
            .putShort((short) (size / 4 - 1))
            .putInt(message.ssrc())
            .putInt(NAME);
    for (FloorMessage.Field field : message.fields()) {
      out.put((byte) field.id());
      if (field.id() >= FIRST_LONG_FIELD) {
        out.put((byte) (field.value().length >> 8));
      }
      out.put((byte) field.value().length).put(field.value());
      out.position(padded(out.position()));
    }
    return out.flip();
  }

  /** An empty receiver report, which keeps a NAT open (RFC 6263 4.3). */
  public static ByteBuffer keepAlive(int ssrc) {
    return ByteBuffer.allocate(8)
        .put((byte) VERSION)
        .put((byte) RECEIVER_REPORT)
        .putShort((short) 1)
        .putInt(ssrc)
        .flip();
  }

  /** The SSRC of the first packet of a datagram that was decoded. */
  public static int sender(ByteBuffer datagram) {
    return datagram.getInt(4);
  }

  /** The messages of known subtypes. Other RTCP is skipped. */
  public static List<FloorMessage> decode(ByteBuffer datagram) throws MalformedException {
    List<FloorMessage> messages = new ArrayList<>(1);
    int at = 0;
    do {
      if (datagram.limit() - at < 8
          || (datagram.get(at) & 0xC0) != VERSION
          || (datagram.get(at + 1) & 0xE0) != 0xC0) {
        throw new MalformedException("not RTCP");
      }
      int length = 4 + 4 * Short.toUnsignedInt(datagram.getShort(at + 2));
      if (at + length > datagram.limit()) {
        throw new MalformedException("the packet is shorter than its length");
      }
      message(datagram.slice(at, length)).ifPresent(messages::add);
      at += length;
    } while (at < datagram.limit());
    return messages;
  }

  private static Optional<FloorMessage> message(ByteBuffer packet) throws MalformedException {
    int first = packet.get(0);
    if (Byte.toUnsignedInt(packet.get(1)) != APP
        || packet.limit() < HEADER_BYTES
        || packet.getInt(8) != NAME) {
      return Optional.empty();
    }
    int end =
        packet.limit()
            - ((first & PADDING) == 0 ? 0 : Byte.toUnsignedInt(packet.get(packet.limit() - 1)));
    if (end < HEADER_BYTES) {
      throw new MalformedException("the padding is longer than the packet");
    }
    for (FloorMessage.Type type : TYPES) {
      if (type.subtype == (first & 0x0F)) {
        return Optional.of(
            new FloorMessage(type, (first & ACK_BIT) != 0, packet.getInt(4), fields(packet, end)));
      }
    }
    return Optional.empty();
  }

  private static List<FloorMessage.Field> fields(ByteBuffer packet, int end)
      throws MalformedException {
    List<FloorMessage.Field> fields = new ArrayList<>(4);
    for (int at = HEADER_BYTES; at < end; ) {
      int id = FloorField.current(Byte.toUnsignedInt(packet.get(at)));
      boolean isLong = id >= FIRST_LONG_FIELD;
      int start = at + (isLong ? 3 : 2);
      int length =
          isLong
              ? Short.toUnsignedInt(packet.getShort(at + 1))
              : Byte.toUnsignedInt(packet.get(at + 1));
      if (start + length > end || length < FloorField.minLength(id)) {
        throw new MalformedException("field " + id + " has the wrong length");
      }
      byte[] value = new byte[length];
      packet.get(start, value);
      fields.add(new FloorMessage.Field(id, value));
      at = padded(start + length);
    }
    return fields;
  }

  private static int padded(int length) {
    return (length + 3) & ~3;
  }
}
