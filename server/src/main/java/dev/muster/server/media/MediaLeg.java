package dev.muster.server.media;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.muster.core.Secrets;
import dev.muster.protocol.floor.FloorCodec;
import dev.muster.protocol.floor.FloorMessage;
import dev.muster.protocol.keys.KeyException;
import dev.muster.protocol.keys.TrafficKey;
import dev.muster.protocol.media.Rtp;
import dev.muster.protocol.media.Sdp;
import dev.muster.protocol.net.UdpPort;
import dev.muster.protocol.srtp.Srtcp;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The ports of one participant. The SIP loop opens them; the media loop does all the rest. */
public final class MediaLeg {
  private static final int MAX_LAST_PACKETS = 256;

  private final MediaPlane plane;
  private final InetAddress advertised;
  private final UdpPort audio;
  private final @Nullable UdpPort floor;
  private final int secret = ByteBuffer.wrap(Secrets.randomBytes(4)).getInt();
  private @Nullable Peer peer;
  private @Nullable Latch audioLatch;
  private @Nullable Latch floorLatch;
  private @Nullable Srtcp srtcp;

  /** Whether a Floor Request is being answered, and when it was read. */
  private boolean answersRequest;

  private long readNs;

  /**
   * The other end, as negotiated.
   *
   * @param signalling the host that its SIP comes from
   * @param hosts where its media may come from
   * @param floorKey null where floor control is in clear
   */
  public record Peer(
      Sdp sdp,
      int payloadType,
      InetAddress signalling,
      Set<InetAddress> hosts,
      @Nullable TrafficKey floorKey) {}

  /** Gets what comes from the participant, and nothing from anyone else. */
  interface Listener {
    void onSpeech(ByteBuffer packet);

    void onFloorMessage(FloorMessage message);

    void onFloorReachable();
  }

  MediaLeg(MediaPlane plane, InetAddress advertised, UdpPort audio, @Nullable UdpPort floor) {
    this.plane = plane;
    this.advertised = advertised;
    this.audio = audio;
    this.floor = floor;
  }

  public InetSocketAddress audioAddress() {
    return new InetSocketAddress(advertised, audio.local().getPort());
  }

  public Optional<InetSocketAddress> floorAddress() {
    return Optional.ofNullable(floor)
        .map(port -> new InetSocketAddress(advertised, port.local().getPort()));
  }

  /** For {@code mc_floor_ssrc}. */
  public int secret() {
    return secret;
  }

  /** Frees the ports. Call it once. */
  public void close() {
    plane.execute(
        () -> Stream.concat(Stream.of(audio), Stream.ofNullable(floor)).forEach(plane::release));
  }

  /** A stream that the new description leaves where it was stays latched. */
  void connect(Peer next) {
    Sdp sdp = next.sdp();
    Sdp before = peer == null ? null : peer.sdp();
    peer = next;
    TrafficKey key = next.floorKey();
    if (srtcp == null && key != null) {
      srtcp = Srtcp.ofClient(key, secret);
    }
    if (before == null || !before.audio().address().equals(sdp.audio().address())) {
      audioLatch = new Latch(sdp.audio().address(), next, plane::isOwn, secret, sdp.audio().ssrc());
    }
    Sdp.Floor theirs = sdp.floor();
    if (theirs != null
        && (before == null
            || before.floor() == null
            || !before.floor().address().equals(theirs.address()))) {
      floorLatch =
          new Latch(
              theirs.address(), next, plane::isOwn, secret, theirs.ssrc() == null ? null : secret);
    }
  }

  void start(Listener listener) {
    audio.start(
        plane.loop,
        (packet, source) -> {
          onAudio(packet, source, listener);
          // A floor request does not wait behind other calls' speech.
          plane.loop.serveUrgent();
        });
    if (floor != null && floorLatch != null) {
      floor.startUrgent(plane.loop, (packet, source) -> onFloor(packet, source, listener));
    }
  }

  private void onAudio(ByteBuffer packet, InetSocketAddress source, Listener listener) {
    plane.runTasks();
    if (!Rtp.isValid(packet)) {
      plane.malformed.increment();
    } else if (!requireNonNull(audioLatch).admits(source, Rtp.ssrc(packet))) {
      plane.fromStrangers.increment();
    } else if (Rtp.payloadType(packet) == requireNonNull(peer).payloadType()
        && plane.mayAct.getAsBoolean()) {
      listener.onSpeech(packet);
    }
  }

  private void onFloor(ByteBuffer received, InetSocketAddress source, Listener listener) {
    readNs = System.nanoTime();
    plane.runTasks();
    Latch latch = requireNonNull(floorLatch);
    InetSocketAddress before = latch.peer();
    try {
      ByteBuffer datagram = srtcp == null ? received : srtcp.unprotect(received);
      List<FloorMessage> messages = FloorCodec.decode(datagram);
      if (!latch.admits(source, FloorCodec.sender(datagram))) {
        plane.fromStrangers.increment();
        return;
      }
      if (!source.equals(before)) {
        listener.onFloorReachable();
      }
      for (FloorMessage message : messages) {
        if (message.type() == FloorMessage.Type.RELEASE) {
          passOnLastWords(listener);
        }
        answersRequest = message.type() == FloorMessage.Type.REQUEST;
        listener.onFloorMessage(message);
        answersRequest = false;
      }
    } catch (FloorCodec.MalformedException e) {
      plane.malformed.increment();
    } catch (KeyException e) {
      plane.countDrop(e.fault());
    }
  }

  /** A release must not overtake the speech that was sent before it. */
  private void passOnLastWords(Listener listener) {
    int left = MAX_LAST_PACKETS;
    while (left > 0
        && audio.read(plane.loop, (packet, source) -> onAudio(packet, source, listener))) {
      left--;
    }
  }

  /** Each leg may number the codec differently; nothing else in the packet changes. */
  boolean sendSpeech(ByteBuffer packet) {
    Peer to = requireNonNull(peer);
    InetSocketAddress target = requireNonNull(audioLatch).peer();
    if (target == null || !to.sdp().audio().receives()) {
      return false;
    }
    Rtp.setPayloadType(packet, to.payloadType());
    return audio.send(packet, target);
  }

  void sendFloor(FloorMessage message) {
    InetSocketAddress target = floorLatch == null ? null : floorLatch.peer();
    Sdp.Floor theirs = requireNonNull(peer).sdp().floor();
    if (floor != null && target != null && theirs != null && plane.mayAct.getAsBoolean()) {
      ByteBuffer plain =
          FloorCodec.encode(
              message.from(requireNonNullElse(theirs.ssrc(), floor.local().getPort())));
      floor.send(srtcp == null ? plain : srtcp.protect(plain), target);
      // A grant that comes later has waited for another talker, and KPI 1 leaves that out.
      if (answersRequest && message.type() == FloorMessage.Type.GRANTED) {
        plane.kpis().floorGrant.recordSince(readNs);
      }
    }
  }
}
