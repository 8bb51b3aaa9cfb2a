package dev.muster.console.gateway;

import dev.muster.client.Call;
import dev.muster.client.internal.audio.Vocoder;
import dev.muster.protocol.media.Codec;
import dev.muster.protocol.media.Rtp;
import dev.muster.server.base.Json;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Speech between a page and its calls. It passes unchanged, except that a browser without Opus has
 * an Opus call in PCMU.
 *
 * <pre>
 * to the page:   | payload type 1 | call 2 | SSRC 4 | sequence number 2 | payload |
 * from the page: | capture 1 | payload of 20 ms |
 * </pre>
 */
final class Voice {
  private static final int HEADER_BYTES = 9;
  private static final int MAX_TRANSCODED = 64;

  private final Outbox outbox;
  private final boolean opus;

  /** By SSRC. Only the client's loop uses it. */
  private final Map<Integer, UnaryOperator<byte[]>> transcoders = new HashMap<>();

  private final AtomicInteger captures = new AtomicInteger();
  private final AtomicReference<@Nullable Microphone> capturing = new AtomicReference<>();
  private @Nullable Microphone button;
  private CompletableFuture<?> lastBurst = CompletableFuture.completedFuture(null);

  Voice(Outbox outbox, boolean opus) {
    this.outbox = outbox;
    this.opus = opus;
  }

  boolean speaks(Codec codec) {
    return opus || !codec.matches(Codec.OPUS);
  }

  /** The type under which the page knows the codec, whatever the call's SDP says. */
  static int typeOf(Codec codec) {
    return Vocoder.CODECS.stream().filter(codec::matches).findFirst().orElseThrow().payloadType();
  }

  void play(int call, Codec codec, ByteBuffer packet) {
    byte[] payload =
        speaks(codec)
            ? Rtp.payload(packet)
            : transcoder(Rtp.ssrc(packet), codec).apply(Rtp.payload(packet));
    outbox.speak(
        ByteBuffer.allocate(HEADER_BYTES + payload.length)
            .put((byte) typeOf(speaks(codec) ? codec : Codec.PCMU))
            .putShort((short) call)
            .putInt(Rtp.ssrc(packet))
            .putShort(Rtp.sequence(packet))
            .put(payload)
            .array());
  }

  private UnaryOperator<byte[]> transcoder(int ssrc, Codec codec) {
    if (transcoders.size() >= MAX_TRANSCODED && !transcoders.containsKey(ssrc)) {
      transcoders.clear();
    }
    return transcoders.computeIfAbsent(
        ssrc,
        unused -> {
          Vocoder from = Vocoder.of(codec);
          Vocoder to = Vocoder.of(Codec.PCMU);
          return payload -> to.encode(from.decode(payload));
        });
  }

  /**
   * Asks for the floor of the call that {@code dial} gives, once the last burst has left. It is
   * done when this one is over.
   */
  synchronized CompletableFuture<Void> press(
      Supplier<Call> dial, Runnable afterwards, Executor threads) {
    release();
    Microphone microphone = microphone(/* ambient= */ false);
    button = microphone;
    CompletableFuture<Void> burst =
        settled()
            .thenComposeAsync(unused -> microphone.talkIn(dial), threads)
            .whenCompleteAsync(
                (done, failure) -> {
                  microphone.close();
                  afterwards.run();
                },
                threads);
    lastBurst = burst;
    return burst;
  }

  /** Done once the last press is over. A call that is slow to begin is not waited for. */
  synchronized CompletableFuture<?> settled() {
    return lastBurst.handle((done, failure) -> true).completeOnTimeout(false, 1, TimeUnit.SECONDS);
  }

  synchronized void release() {
    Optional.ofNullable(button).ifPresent(Microphone::close);
    button = null;
  }

  /** For ambient listening, which no button starts. */
  Microphone surroundings() {
    return microphone(/* ambient= */ true);
  }

  private Microphone microphone(boolean ambient) {
    return new Microphone(this, captures.incrementAndGet() & 0xFF, ambient);
  }

  /** A page has one microphone, so this takes it from any other, but never from the user. */
  void capture(Microphone microphone, Codec codec) {
    synchronized (capturing) {
      Microphone other = capturing.get();
      if (microphone.ambient && other != null && !other.ambient) {
        microphone.endSpeech();
        return;
      }
      Optional.ofNullable(capturing.getAndSet(microphone)).ifPresent(Microphone::endSpeech);
      outbox.put("capture", Json.object("id", microphone.id, "type", typeOf(codec)));
    }
  }

  void stopCapture(Microphone microphone) {
    synchronized (capturing) {
      if (capturing.compareAndSet(microphone, null)) {
        outbox.put("capture", null);
      }
    }
  }

  void onFrame(byte[] frame) {
    Microphone microphone = capturing.get();
    if (microphone != null && frame.length > 1 && Byte.toUnsignedInt(frame[0]) == microphone.id) {
      microphone.offer(Arrays.copyOfRange(frame, 1, frame.length));
    }
  }

  void close() {
    release();
    Optional.ofNullable(capturing.get()).ifPresent(Microphone::close);
  }
}
