package dev.muster.client.internal.audio;

import dev.muster.client.AudioSource;
import dev.muster.client.internal.Daemons;
import io.github.jaredmdobson.concentus.OpusApplication;
import io.github.jaredmdobson.concentus.OpusDecoder;
import io.github.jaredmdobson.concentus.OpusEncoder;
import io.github.jaredmdobson.concentus.OpusException;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** Opus over RTP (RFC 7587), as wideband speech. */
public final class Opus implements Vocoder {
  private static final int BITS_PER_SECOND = 24_000;
  private static final int COMPLEXITY = 3;
  private static final int MAX_PAYLOAD_BYTES = 400;

  /** A packet holds at most 120 ms. */
  private static final int MAX_SAMPLES = 6 * AudioSource.FRAME_SAMPLES;

  private static final int WARM_UP_FRAMES = 50;
  private static final AtomicBoolean WARM = new AtomicBoolean();

  private @Nullable OpusEncoder encoder;
  private @Nullable OpusDecoder decoder;

  /** Until the JVM has loaded and compiled the codec, a first sentence would stutter. */
  public static void warmUp() {
    if (!WARM.getAndSet(true)) {
      Daemons.start(
          "muster-codec",
          () -> {
            Opus opus = new Opus();
            short[] frame = new short[AudioSource.FRAME_SAMPLES];
            for (int n = 0; n < WARM_UP_FRAMES * frame.length; n++) {
              frame[n % frame.length] = (short) (n * 150 % 12_000);
              if (n % frame.length == frame.length - 1) {
                opus.decode(opus.encode(frame));
              }
            }
          });
    }
  }

  @Override
  public byte[] encode(short[] frame) {
    try {
      if (encoder == null) {
        encoder =
            new OpusEncoder(AudioSource.SAMPLE_RATE, 1, OpusApplication.OPUS_APPLICATION_VOIP);
        encoder.setBitrate(BITS_PER_SECOND);
        encoder.setComplexity(COMPLEXITY);
      }
      byte[] payload = new byte[MAX_PAYLOAD_BYTES];
      return Arrays.copyOf(
          payload, encoder.encode(frame, 0, frame.length, payload, 0, payload.length));
    } catch (OpusException e) {
      throw new IllegalStateException(e);
    }
  }

  @Override
  public short[] decode(byte @Nullable [] payload) {
    try {
      if (decoder == null) {
        decoder = new OpusDecoder(AudioSource.SAMPLE_RATE, 1);
      }
      int length = payload == null ? 0 : payload.length;
      short[] samples = new short[length == 0 ? AudioSource.FRAME_SAMPLES : MAX_SAMPLES];
      return Arrays.copyOf(
          samples, decoder.decode(payload, 0, length, samples, 0, samples.length, false));
    } catch (OpusException | RuntimeException | AssertionError damaged) {
      decoder = null;
      return new short[AudioSource.FRAME_SAMPLES];
    }
  }

  @Override
  public int ticksPerFrame() {
    return 960;
  }
}
