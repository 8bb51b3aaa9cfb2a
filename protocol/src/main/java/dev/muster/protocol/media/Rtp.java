package dev.muster.protocol.media;

import java.nio.ByteBuffer;

/**
 * The RTP header (RFC 3550 5.1), read in place.
 *
 * <pre>
 * |V=2|P|X|  CC   |M|     PT      |       sequence number         |
 * |                           timestamp                           |
 * |                             SSRC                              |
 * |              CC contributing sources, then any extension      |
 * </pre>
 */
public final class Rtp {
  public static final int HEADER_BYTES = 12;

  /** Unassigned, so a receiver drops it (RFC 6263 4.6). */
  public static final int KEEP_ALIVE_TYPE = 20;

  private static final int VERSION = 0x80;
  private static final int PADDING = 0x20;
  private static final int EXTENSION = 0x10;
  private static final int MARKER = 0x80;

  private Rtp() {}

  public static boolean isValid(ByteBuffer packet) {
    return packet.limit() >= HEADER_BYTES
        && (packet.get(0) & 0xC0) == VERSION
        && payloadStart(packet) <= payloadEnd(packet);
  }

  public static int payloadType(ByteBuffer packet) {
    return packet.get(1) & 0x7F;
  }

  public static void setPayloadType(ByteBuffer packet, int type) {
    packet.put(1, (byte) ((packet.get(1) & MARKER) | type));
  }

  public static short sequence(ByteBuffer packet) {
    return packet.getShort(2);
  }

  public static int ssrc(ByteBuffer packet) {
    return packet.getInt(8);
  }

  public static byte[] payload(ByteBuffer packet) {
    byte[] payload = new byte[payloadEnd(packet) - payloadStart(packet)];
    packet.get(payloadStart(packet), payload);
    return payload;
  }

  private static int payloadStart(ByteBuffer packet) {
    int start = HEADER_BYTES + 4 * (packet.get(0) & 0x0F);
    if ((packet.get(0) & EXTENSION) == 0) {
      return start;
    }
    return start
        + 4
        + (start + 4 > packet.limit() ? 0 : 4 * Short.toUnsignedInt(packet.getShort(start + 2)));
  }

  private static int payloadEnd(ByteBuffer packet) {
    return packet.limit()
        - ((packet.get(0) & PADDING) == 0 ? 0 : Byte.toUnsignedInt(packet.get(packet.limit() - 1)));
  }

  /** The marker is set on the first packet of a talk burst. */
  public static ByteBuffer packet(
      int type, boolean marker, int sequence, int timestamp, int ssrc, byte[] payload) {
    return ByteBuffer.allocate(HEADER_BYTES + payload.length)
        .put((byte) VERSION)
        .put((byte) (marker ? MARKER | type : type))
        .putShort((short) sequence)
        .putInt(timestamp)
        .putInt(ssrc)
        .put(payload)
        .flip();
  }
}
