package dev.muster.protocol.srtp;

import dev.muster.protocol.keys.KeyException;
import dev.muster.protocol.keys.TrafficKey;
import java.nio.ByteBuffer;
import org.jitsi.srtp.SrtcpCryptoContext;
import org.jspecify.annotations.Nullable;

/**
 * Floor control between two parties of one call (TS 33.180 9.4). After the index comes the key's
 * ID.
 */
public final class Srtcp {
  private static final int CLIENT_SERVER_SESSION = 6;
  private static final int HEADER_BYTES = 8;

  private final int id;
  private final @Nullable Integer expected;
  private final SrtcpCryptoContext sent;
  private final SrtcpCryptoContext received;

  private Srtcp(TrafficKey key, int ownSession, int theirSession, @Nullable Integer expected) {
    this.id = key.id();
    this.expected = expected;
    this.sent = Contexts.rtcp(key.master(ownSession, id));
    this.received = Contexts.rtcp(key.master(theirSession, id));
  }

  /**
   * Under a client's CSK, at either end. That serves many calls, so only the SSRC that this end
   * gave for this call counts.
   */
  public static Srtcp ofClient(TrafficKey key, int expectedSsrc) {
    return new Srtcp(key, CLIENT_SERVER_SESSION, CLIENT_SERVER_SESSION, expectedSsrc);
  }

  /** Under the PCK of an off-network call. */
  public static Srtcp ofPrivateCall(TrafficKey key, boolean isCaller) {
    return new Srtcp(key, isCaller ? 0 : 1, isCaller ? 1 : 0, null);
  }

  public ByteBuffer protect(ByteBuffer rtcp) {
    return seal(sent, rtcp, id);
  }

  public ByteBuffer unprotect(ByteBuffer srtcp) {
    if (srtcp.getInt(end(srtcp, 4)) != id) {
      throw Contexts.wrongKey();
    }
    if (expected != null && srtcp.getInt(4) != expected) {
      throw new KeyException(KeyException.Fault.REPLAYED, "a floor message is of another call");
    }
    return open(received, srtcp, 4);
  }

  static ByteBuffer seal(SrtcpCryptoContext context, ByteBuffer rtcp, int... mki) {
    Packet packet = new Packet(rtcp, rtcp.limit());
    Contexts.check(() -> context.transformPacket(packet));
    return packet.toBuffer(mki);
  }

  static ByteBuffer open(SrtcpCryptoContext context, ByteBuffer srtcp, int mkiBytes) {
    Packet packet = new Packet(srtcp, end(srtcp, mkiBytes));
    Contexts.check(() -> context.reverseTransformPacket(packet));
    return packet.toBuffer();
  }

  /** Where the MKI begins. The first bit of the index says that the packet is encrypted. */
  static int end(ByteBuffer srtcp, int mkiBytes) {
    int end = srtcp.limit() - mkiBytes;
    if (end < HEADER_BYTES + Contexts.TAG_BYTES + 4 || srtcp.getInt(end - 4) >= 0) {
      throw Contexts.malformed();
    }
    return end;
  }
}
