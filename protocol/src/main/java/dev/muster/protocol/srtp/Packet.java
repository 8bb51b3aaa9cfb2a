package dev.muster.protocol.srtp;

import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jitsi.utils.ByteArrayBuffer;

/** A copy of a packet, as the SRTP library works on it. */
final class Packet implements ByteArrayBuffer {
  /** For the tag, the index and the MKI. */
  private static final int ROOM = 32;

  private byte[] bytes;
  private int length;

  Packet(ByteBuffer source, int length) {
    this.bytes = new byte[length + ROOM];
    this.length = length;
    source.get(0, bytes, 0, length);
  }

  /** With those words after it. */
  ByteBuffer toBuffer(int... trailer) {
    ByteBuffer out = ByteBuffer.allocate(length + 4 * trailer.length).put(bytes, 0, length);
    for (int word : trailer) {
      out.putInt(word);
    }
    return out.flip();
  }

  @Override
  public byte[] getBuffer() {
    return bytes;
  }

  @Override
  public int getOffset() {
    return 0;
  }

  @Override
  public void setOffset(int offset) {
    throw new UnsupportedOperationException("only cryptex moves a packet");
  }

  @Override
  public int getLength() {
    return length;
  }

  @Override
  public void setLength(int newLength) {
    length = newLength;
  }

  @Override
  public boolean isInvalid() {
    return false;
  }

  @Override
  public void readRegionToBuff(int offset, int count, byte[] target) {
    System.arraycopy(bytes, offset, target, 0, count);
  }

  @Override
  public void grow(int count) {
    if (length + count > bytes.length) {
      bytes = Arrays.copyOf(bytes, length + count);
    }
  }

  @Override
  public void append(byte[] data, int count) {
    grow(count);
    System.arraycopy(data, 0, bytes, length, count);
    length += count;
  }

  @Override
  public void shrink(int count) {
    length = Math.max(0, length - count);
  }
}
