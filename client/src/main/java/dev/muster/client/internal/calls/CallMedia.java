package dev.muster.client.internal.calls;

import static java.util.Objects.requireNonNull;

import dev.muster.client.MusterException;
import dev.muster.client.internal.audio.Transmitter;
import dev.muster.client.internal.audio.Vocoder;
import dev.muster.client.internal.keys.CallKeys;
import dev.muster.core.Problems;
import dev.muster.core.Secrets;
import dev.muster.protocol.floor.FloorCodec;
import dev.muster.protocol.floor.FloorMessage;
import dev.muster.protocol.media.Codec;
import dev.muster.protocol.media.Rtp;
import dev.muster.protocol.media.Sdp;
import dev.muster.protocol.net.Loop;
import dev.muster.protocol.net.MediaPath;
import dev.muster.protocol.net.Scheduler;
import dev.muster.protocol.net.UdpPort;
import dev.muster.protocol.sip.SipRefusal;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** A call's two sockets. They talk only to the server, and keep any NAT on the way open. */
final class CallMedia {
  private static final Duration FIRST_KEEP_ALIVE = Duration.ofMillis(100);
  private static final Duration KEEP_ALIVE = Duration.ofSeconds(15);

  private final Loop loop;
  private final UdpPort audio;
  private final @Nullable UdpPort floor;
  private final int ssrc = ByteBuffer.wrap(Secrets.randomBytes(4)).getInt();

  /** A CSK serves many calls, and this keeps their nonces apart. */
  final int floorSsrc = ByteBuffer.wrap(Secrets.randomBytes(4)).getInt();

  private CallKeys.@Nullable Streams streams;
  private final Line line;
  private volatile Optional<MediaPath> path;
  private volatile @Nullable Sdp server;
  private Scheduler.Timer keepAlive = Scheduler.Timer.NONE;

  CallMedia(Loop loop, Line line, boolean withFloor) {
    this.loop = loop;
    this.line = line;
    this.path = line.mediaPath().get();
    InetSocketAddress any =
        new InetSocketAddress(
            path.map(MediaPath::from).orElse(line.flow().local().getAddress()), 0);
    UdpPort first = null;
    try {
      first = new UdpPort(any);
      floor = withFloor ? new UdpPort(any) : null;
      audio = first;
    } catch (IOException e) {
      Optional.ofNullable(first).ifPresent(UdpPort::close);
      throw new MusterException(
          MusterException.Reason.UNAVAILABLE, "cannot open a media port: " + Problems.describe(e));
    }
  }

  Sdp offer(boolean sends, boolean receives) {
    return Sdp.offer(
        new Sdp.Audio(audio.local(), Vocoder.CODECS, ssrc, sends, receives),
        floor == null ? null : new Sdp.Floor(floor.local(), true, 255, false, floorSsrc));
  }

  Sdp answer(Sdp offer, Codec codec) {
    Sdp.Floor offered = offer.floor();
    return offer.answer(
        new Sdp.Audio(
            audio.local(), List.of(codec), ssrc, offer.audio().receives(), offer.audio().sends()),
        floor == null || offered == null
            ? null
            : new Sdp.Floor(
                floor.local(),
                offered.queueing(),
                offered.priority(),
                false,
                offered.ssrc() == null ? null : floorSsrc));
  }

  /** The first that both sides speak, or a refusal with 488. */
  static Codec choose(Sdp theirs) {
    return theirs.audio().codecs().stream()
        .filter(Vocoder::supports)
        .findFirst()
        .orElseThrow(
            () ->
                new SipRefusal(
                    488,
                    "this client speaks Opus and G.711, and the call uses "
                        + theirs.audio().codecs().get(0).name()));
  }

  Transmitter start(
      Sdp theirs,
      Codec codec,
      CallKeys.Streams keyed,
      Consumer<ByteBuffer> onSpeech,
      Consumer<FloorMessage> onFloor) {
    // Another node may have taken over since the offer.
    path = line.mediaPath().get();
    streams = keyed;
    server = theirs;
    audio.start(
        loop,
        (packet, source) -> {
          if (source.equals(audioTarget())
              && Rtp.isValid(packet)
              && Rtp.payloadType(packet) == codec.payloadType()) {
            keyed.speechIn(packet).ifPresent(onSpeech);
          }
        });
    if (floor != null) {
      floor.start(loop, (datagram, source) -> onFloorDatagram(datagram, source, onFloor));
    }
    keepAlive(FIRST_KEEP_ALIVE);
    return new Transmitter(
        codec, ssrc, packet -> audio.send(keyed.speechOut(packet), audioTarget()));
  }

  private void onFloorDatagram(
      ByteBuffer datagram, InetSocketAddress source, Consumer<FloorMessage> onFloor) {
    try {
      if (source.equals(floorTarget())) {
        Optional<ByteBuffer> plain = requireNonNull(streams).floorIn(datagram);
        if (plain.isPresent()) {
          FloorCodec.decode(plain.get()).forEach(onFloor);
        }
      }
    } catch (FloorCodec.MalformedException e) {
      LoggerFactory.getLogger(CallMedia.class)
          .debug("Dropped a floor datagram: {}", e.getMessage());
    }
  }

  void move(Sdp theirs) {
    server = theirs;
  }

  void send(FloorMessage message) {
    sendToFloor(FloorCodec.encode(message.from(proof())));
  }

  /** Soon at first, in case one is lost. */
  private void keepAlive(Duration next) {
    keepAlive =
        loop.after(
            next, () -> keepAlive(Collections.min(List.of(next.multipliedBy(4), KEEP_ALIVE))));
    audio.send(Rtp.packet(Rtp.KEEP_ALIVE_TYPE, false, 0, 0, proof(), new byte[0]), audioTarget());
    sendToFloor(FloorCodec.keepAlive(proof()));
  }

  /** The SSRC by which the server knows that a packet from a new address is ours. */
  private int proof() {
    return Optional.ofNullable(requireNonNull(server).floor()).map(Sdp.Floor::ssrc).orElse(ssrc);
  }

  private void sendToFloor(ByteBuffer datagram) {
    InetSocketAddress target = floorTarget();
    if (floor != null && target != null) {
      requireNonNull(streams)
          .floorOut(datagram)
          .ifPresent(keyed -> requireNonNull(floor).send(keyed, target));
    }
  }

  private InetSocketAddress audioTarget() {
    return reachable(requireNonNull(server).audio().address());
  }

  private @Nullable InetSocketAddress floorTarget() {
    Sdp.Floor theirs = requireNonNull(server).floor();
    return theirs == null ? null : reachable(theirs.address());
  }

  private InetSocketAddress reachable(InetSocketAddress given) {
    InetAddress named =
        given.getAddress().isAnyLocalAddress()
            ? line.flow().remote().getAddress()
            : given.getAddress();
    return new InetSocketAddress(path.map(MediaPath::to).orElse(named), given.getPort());
  }

  void close() {
    keepAlive.cancel();
    audio.close();
    Optional.ofNullable(floor).ifPresent(UdpPort::close);
  }
}
