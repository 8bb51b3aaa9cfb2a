package dev.muster.protocol.srtp;

import static java.util.Objects.requireNonNullElseGet;

import dev.muster.protocol.keys.TrafficKey;
import dev.muster.protocol.media.Rtp;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jitsi.srtp.SrtpCryptoContext;

/**
 * One side's speech in a private call (TS 33.180 7.4.1). After the tag comes the PCK-ID. One thread
 * may send while another receives.
 */
public final class Srtp {
  private static final int CALLERS_SESSION = 0;
  private static final int CALLEES_SESSION = 1;
  private static final int MAX_SOURCES = 16;

  private final int id;
  private final TrafficKey.Master own;
  private final TrafficKey.Master theirs;
  private final Map<Integer, SrtpCryptoContext> sent = new ConcurrentHashMap<>();
  private final Map<Integer, SrtpCryptoContext> received = new HashMap<>();

  private Srtp(TrafficKey key, int ownSession, int theirSession) {
    id = key.id();
    own = key.master(ownSession, id);
    theirs = key.master(theirSession, id);
  }

  public static Srtp ofCaller(TrafficKey key) {
    return new Srtp(key, CALLERS_SESSION, CALLEES_SESSION);
  }

  public static Srtp ofCallee(TrafficKey key) {
    return new Srtp(key, CALLEES_SESSION, CALLERS_SESSION);
  }

  public ByteBuffer protect(ByteBuffer rtp) {
    Packet packet = new Packet(rtp, rtp.limit());
    Contexts.check(
        () ->
            sent.computeIfAbsent(
                    Rtp.ssrc(rtp), ssrc -> Contexts.rtp(/* sends= */ true, ssrc, 0, own))
                .transformPacket(packet));
    return packet.toBuffer(id);
  }

  public ByteBuffer unprotect(ByteBuffer srtp) {
    int length = srtp.limit() - 4;
    if (length < Rtp.HEADER_BYTES + Contexts.TAG_BYTES) {
      throw Contexts.malformed();
    }
    int ssrc = Rtp.ssrc(srtp);
    if (srtp.getInt(length) != id
        || (received.size() == MAX_SOURCES && !received.containsKey(ssrc))) {
      throw Contexts.wrongKey();
    }
    SrtpCryptoContext context =
        requireNonNullElseGet(
            received.get(ssrc), () -> Contexts.rtp(/* sends= */ false, ssrc, 0, theirs));
    Packet packet = new Packet(srtp, length);
    Contexts.check(() -> context.reverseTransformPacket(packet, false));
    received.put(ssrc, context);
    return packet.toBuffer();
  }
}
