package dev.muster.console.gateway;

import dev.muster.client.Call;
import dev.muster.client.internal.audio.EncodedSource;
import dev.muster.client.internal.audio.Vocoder;
import dev.muster.protocol.media.Codec;
import java.util.Arrays;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One talk burst from a page. The page is asked for speech only once the floor is granted. */
final class Microphone implements EncodedSource, AutoCloseable {
  private static final byte[] END = {};

  /** Half a second. Speech that is later than that is of no use. */
  private static final int MAX_FRAMES = 25;

  /** Far more than 20 ms needs, and still one datagram. */
  private static final int MAX_PAYLOAD_BYTES = 1000;

  final int id;
  final boolean ambient;
  private final Voice voice;
  private final BlockingQueue<byte[]> frames = new LinkedBlockingQueue<>();
  private final Vocoder pcmu = Vocoder.of(Codec.PCMU);
  private @Nullable Call call;
  private boolean granted;
  private boolean closed;

  Microphone(Voice voice, int id, boolean ambient) {
    this.ambient = ambient;
    this.voice = voice;
    this.id = id;
  }

  CompletableFuture<Void> talkIn(Supplier<Call> dial) {
    Call target = isClosed() ? null : dial.get();
    synchronized (this) {
      call = target;
      return closed || target == null ? CompletableFuture.completedFuture(null) : target.talk(this);
    }
  }

  private synchronized boolean isClosed() {
    return closed;
  }

  void offer(byte[] payload) {
    if (payload.length <= MAX_PAYLOAD_BYTES && frames.size() < MAX_FRAMES) {
      frames.add(payload);
    }
  }

  @Override
  public boolean speaks(Codec codec) {
    return voice.speaks(codec);
  }

  @Override
  public byte @Nullable [] next(Codec codec) {
    synchronized (this) {
      if (!granted && !closed) {
        granted = true;
        voice.capture(this, codec);
      }
    }
    try {
      byte[] payload = frames.take();
      return payload.length == 0 ? null : payload;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return null;
    }
  }

  @Override
  public boolean read(short[] frame) {
    byte[] payload = next(Codec.PCMU);
    if (payload != null) {
      System.arraycopy(
          Arrays.copyOf(pcmu.decode(payload), frame.length), 0, frame, 0, frame.length);
    }
    return payload != null;
  }

  /** What has arrived is still sent, so the last word is not cut. */
  void endSpeech() {
    frames.add(END);
  }

  @Override
  public synchronized void close() {
    if (!closed) {
      closed = true;
      endSpeech();
      voice.stopCapture(this);
      if (!granted && call != null) {
        call.stopTalking();
      }
    }
  }
}
