package dev.muster.protocol.srtp;

import static java.util.Objects.requireNonNullElseGet;

import dev.muster.protocol.keys.TrafficKey;
import dev.muster.protocol.media.Rtp;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jitsi.srtp.SrtcpCryptoContext;
import org.jitsi.srtp.SrtpCryptoContext;
import org.jspecify.annotations.Nullable;

/**
 * All that one client sends and receives under one GMK (TS 33.180 7.4.2). It outlives calls, so
 * that a later call cannot be played an earlier one's packets.
 *
 * <pre>
 * speech:  header, ciphertext, tag, GMK-ID, GUK-ID, rollover counter
 * floor:   header, ciphertext, tag, index, GMK-ID, GUK-ID
 * </pre>
 */
public final class GroupSrtp {
  private static final int GROUP_SESSION = 4;
  private static final int MAX_STREAMS = 512;

  /**
   * The library guesses the rollover counter, and within half of the sequence numbers it guesses
   * right.
   */
  private record Stretch(int sender, int ssrc, int rollovers, boolean upperHalf) {}

  private final TrafficKey key;
  private final int own;
  private final Map<Stretch, SrtpCryptoContext> speech = new LinkedHashMap<>(16, 0.75f, true);
  private final Map<Integer, SrtcpCryptoContext> floors = new LinkedHashMap<>(16, 0.75f, true);

  public GroupSrtp(TrafficKey key, String user) {
    this.key = key;
    this.own = key.idFor(user);
  }

  public TrafficKey key() {
    return key;
  }

  /** The GMK-ID of a packet of speech. */
  public static int keyOfSpeech(ByteBuffer srtp) {
    if (srtp.limit() < Rtp.HEADER_BYTES + Contexts.TAG_BYTES + 12) {
      throw Contexts.malformed();
    }
    return srtp.getInt(srtp.limit() - 12);
  }

  public static int keyOfFloor(ByteBuffer srtcp) {
    return srtcp.getInt(Srtcp.end(srtcp, 8));
  }

  /**
   * For one call. A key serves many, so each starts at a random place, lest two share an SSRC and a
   * nonce.
   */
  public Sender newSender() {
    return new Sender();
  }

  /** Protects one call's packets. */
  public final class Sender {
    private final int floorId = TrafficKey.random(TrafficKey.Purpose.GMK).id();
    private final SrtcpCryptoContext floor = Contexts.rtcp(key.master(GROUP_SESSION, floorId));
    private long index = (long) TrafficKey.random(TrafficKey.Purpose.GMK).id() << 16;
    private @Nullable Stretch stretch;
    private @Nullable SrtpCryptoContext context;

    private Sender() {}

    public boolean uses(GroupSrtp other) {
      return other.key.id() == key.id();
    }

    public synchronized ByteBuffer protectSpeech(ByteBuffer rtp) {
      index += (Rtp.sequence(rtp) - index) & 0xFFFF;
      Stretch now = new Stretch(own, Rtp.ssrc(rtp), (int) (index >> 16), Rtp.sequence(rtp) < 0);
      SrtpCryptoContext current =
          context != null && now.equals(stretch) ? context : contextOf(now, /* sends= */ true);
      stretch = now;
      context = current;
      Packet packet = new Packet(rtp, rtp.limit());
      Contexts.check(() -> current.transformPacket(packet));
      return packet.toBuffer(key.id(), own, now.rollovers());
    }

    public ByteBuffer protectFloor(ByteBuffer rtcp) {
      return Srtcp.seal(floor, rtcp, key.id(), floorId);
    }
  }

  private SrtpCryptoContext contextOf(Stretch stretch, boolean sends) {
    return Contexts.rtp(
        sends, stretch.ssrc(), stretch.rollovers(), key.master(GROUP_SESSION, stretch.sender()));
  }

  /** On one thread, as is {@link #unprotectFloor}. */
  public ByteBuffer unprotectSpeech(ByteBuffer srtp) {
    if (keyOfSpeech(srtp) != key.id()) {
      throw Contexts.wrongKey();
    }
    int end = srtp.limit() - 12;
    Stretch stretch =
        new Stretch(
            srtp.getInt(end + 4), Rtp.ssrc(srtp), srtp.getInt(end + 8), Rtp.sequence(srtp) < 0);
    SrtpCryptoContext context =
        requireNonNullElseGet(speech.get(stretch), () -> contextOf(stretch, /* sends= */ false));
    Packet packet = new Packet(srtp, end);
    Contexts.check(() -> context.reverseTransformPacket(packet, false));
    keep(speech, stretch, context);
    return packet.toBuffer();
  }

  public ByteBuffer unprotectFloor(ByteBuffer srtcp) {
    if (keyOfFloor(srtcp) != key.id()) {
      throw Contexts.wrongKey();
    }
    int sender = srtcp.getInt(srtcp.limit() - 4);
    SrtcpCryptoContext context =
        requireNonNullElseGet(
            floors.get(sender), () -> Contexts.rtcp(key.master(GROUP_SESSION, sender)));
    ByteBuffer plain = Srtcp.open(context, srtcp, 8);
    keep(floors, sender, context);
    return plain;
  }

  /** Only a stream that has proved itself takes a place. */
  private static <K, V> void keep(Map<K, V> streams, K name, V context) {
    streams.put(name, context);
    if (streams.size() > MAX_STREAMS) {
      streams.remove(streams.keySet().iterator().next());
    }
  }
}
