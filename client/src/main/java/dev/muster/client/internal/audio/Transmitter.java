package dev.muster.client.internal.audio;

import dev.muster.client.AudioSource;
import dev.muster.client.internal.Daemons;
import dev.muster.protocol.media.Codec;
import dev.muster.protocol.media.Rtp;
import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One call's outgoing RTP stream (RFC 3550). Each talk burst has a thread, as its source may wait.
 */
public final class Transmitter {
  private static final long FRAME_NS = 20_000_000;

  private final Codec codec;
  private final int ssrc;
  private final Consumer<ByteBuffer> wire;

  /** It starts far from wrapping, so that an SRTP receiver cannot miss that (RFC 3711 3.3.1). */
  private final AtomicInteger sequence =
      new AtomicInteger(ThreadLocalRandom.current().nextInt(1 << 15));

  private final long originNs = System.nanoTime();
  private final int originTimestamp = ThreadLocalRandom.current().nextInt();

  public Transmitter(Codec codec, int ssrc, Consumer<ByteBuffer> wire) {
    this.codec = codec;
    this.ssrc = ssrc;
    this.wire = wire;
  }

  /** Sends until the source ends or fails, which completes {@code burst}, or until another does. */
  public void send(AudioSource source, CompletableFuture<Void> burst) {
    Daemons.start(
        "muster-talk",
        () -> {
          try {
            pump(source, burst);
            burst.complete(null);
          } catch (RuntimeException e) {
            burst.completeExceptionally(e);
          }
        });
  }

  private void pump(AudioSource source, CompletableFuture<Void> burst) {
    Vocoder vocoder = Vocoder.of(codec);
    Supplier<byte @Nullable []> payloads =
        source instanceof EncodedSource encoded && encoded.speaks(codec)
            ? () -> encoded.next(codec)
            : encoding(source, vocoder);
    // The timestamp runs on through the silence between bursts.
    int timestamp =
        originTimestamp
            + (int) ((System.nanoTime() - originNs) / FRAME_NS) * vocoder.ticksPerFrame();
    for (boolean first = true; !burst.isDone(); first = false) {
      byte[] payload = payloads.get();
      if (payload == null || burst.isDone()) {
        return;
      }
      wire.accept(
          Rtp.packet(
              codec.payloadType(), first, sequence.getAndIncrement(), timestamp, ssrc, payload));
      timestamp += vocoder.ticksPerFrame();
    }
  }

  private static Supplier<byte @Nullable []> encoding(AudioSource source, Vocoder vocoder) {
    short[] frame = new short[AudioSource.FRAME_SAMPLES];
    Pace pace = new Pace();
    return () -> {
      pace.awaitNextFrame();
      return source.read(frame) ? vocoder.encode(frame) : null;
    };
  }
}
