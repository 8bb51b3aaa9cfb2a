package dev.muster.client.internal.audio;

import dev.muster.client.AudioSink;
import dev.muster.client.AudioSource;
import dev.muster.client.Call;
import dev.muster.client.internal.Daemons;
import dev.muster.protocol.media.Codec;
import dev.muster.protocol.media.Rtp;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Mixes every talker of every call, and feeds the speaker from a thread of its own. */
public final class Playout implements SpeechSink, AutoCloseable {
  private static final int MAX_STREAMS = 64;
  private static final int FORGOTTEN_AFTER_FRAMES = 100;

  private record Stream(Call call, int ssrc) {}

  private final Map<Stream, JitterBuffer> streams = new ConcurrentHashMap<>();
  private final @Nullable Thread thread;
  private volatile boolean closed;

  /** With no speaker, it drops what it is given. */
  public Playout(@Nullable AudioSink speaker) {
    thread = speaker == null ? null : Daemons.start("muster-playout", () -> play(speaker));
  }

  @Override
  public void add(Call call, Codec codec, ByteBuffer packet) {
    Stream stream = new Stream(call, Rtp.ssrc(packet));
    if (thread != null && (streams.size() < MAX_STREAMS || streams.containsKey(stream))) {
      short sequence = Rtp.sequence(packet);
      streams
          .computeIfAbsent(stream, unused -> new JitterBuffer(Vocoder.of(codec), sequence))
          .add(sequence, Rtp.payload(packet));
    }
  }

  private void play(AudioSink speaker) {
    int[] mix = new int[AudioSource.FRAME_SAMPLES];
    short[] frame = new short[mix.length];
    boolean failed = false;
    for (Pace pace = new Pace(); !closed; ) {
      pace.awaitNextFrame();
      Arrays.fill(mix, 0);
      streams.values().forEach(buffer -> buffer.mixInto(mix));
      streams.values().removeIf(buffer -> buffer.idleFrames() > FORGOTTEN_AFTER_FRAMES);
      for (int i = 0; i < mix.length; i++) {
        frame[i] = clip(mix[i]);
      }
      try {
        speaker.write(frame);
        failed = false;
      } catch (RuntimeException e) {
        if (!failed) {
          LoggerFactory.getLogger(Playout.class).warn("The speaker failed", e);
        }
        failed = true;
      }
    }
  }

  static short clip(int sample) {
    return (short) Math.max(Short.MIN_VALUE, Math.min(Short.MAX_VALUE, sample));
  }

  /** Returns once the speaker has had its last frame. */
  @Override
  public void close() {
    closed = true;
    try {
      if (thread != null) {
        thread.join(1000);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
