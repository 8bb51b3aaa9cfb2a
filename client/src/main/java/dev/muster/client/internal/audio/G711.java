package dev.muster.client.internal.audio;

import dev.muster.client.AudioSource;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** PCMU and PCMA (ITU-T G.711), with the step between 8 and 16 kHz. */
final class G711 implements Vocoder {
  private static final int MU_BIAS = 0x84;
  private static final int MU_CLIP = 32_635;

  private final boolean aLaw;
  private final LowPass down = new LowPass();
  private final LowPass up = new LowPass();

  G711(boolean aLaw) {
    this.aLaw = aLaw;
  }

  @Override
  public byte[] encode(short[] frame) {
    byte[] payload = new byte[frame.length / 2];
    for (int i = 0; i < payload.length; i++) {
      down.next(frame[2 * i]);
      payload[i] = compress(down.next(frame[2 * i + 1]));
    }
    return payload;
  }

  @Override
  public short[] decode(byte @Nullable [] payload) {
    if (payload == null) {
      return new short[AudioSource.FRAME_SAMPLES];
    }
    short[] samples = new short[2 * payload.length];
    for (int i = 0; i < payload.length; i++) {
      samples[2 * i] = up.next(2 * expand(payload[i]));
      samples[2 * i + 1] = up.next(0);
    }
    return samples;
  }

  @Override
  public int ticksPerFrame() {
    return 160;
  }

  /** A sign, three bits of exponent and four of mantissa. */
  byte compress(short sample) {
    int magnitude =
        aLaw ? (sample < 0 ? ~sample : sample) : Math.min(Math.abs(sample), MU_CLIP) + MU_BIAS;
    int exponent = Math.max(0, 24 - Integer.numberOfLeadingZeros(magnitude));
    int code = exponent << 4 | ((magnitude >> (aLaw && exponent == 0 ? 4 : exponent + 3)) & 0x0F);
    return (byte)
        (aLaw ? (code | (sample < 0 ? 0 : 0x80)) ^ 0x55 : ~(code | (sample < 0 ? 0x80 : 0)));
  }

  int expand(byte octet) {
    int code = aLaw ? octet ^ 0x55 : ~octet;
    int exponent = (code >> 4) & 7;
    int mantissa = code & 0x0F;
    int magnitude =
        !aLaw
            ? (((mantissa << 3) + MU_BIAS) << exponent) - MU_BIAS
            : exponent == 0 ? (mantissa << 4) + 8 : ((mantissa << 4) + 0x108) << (exponent - 1);
    return ((code & 0x80) != 0) == aLaw ? magnitude : -magnitude;
  }

  /** A windowed sinc at 16 kHz that passes what 8 kHz can carry. */
  private static final class LowPass {
    private static final int TAPS = 32;
    private static final double CUT_OFF = 3600.0 / AudioSource.SAMPLE_RATE;
    private static final double[] WEIGHTS =
        IntStream.range(0, TAPS)
            .mapToDouble(
                i -> {
                  double t = i - (TAPS - 1) / 2.0;
                  return Math.sin(2 * Math.PI * CUT_OFF * t)
                      / (Math.PI * t)
                      * (0.54 + 0.46 * Math.cos(2 * Math.PI * t / (TAPS - 1)));
                })
            .toArray();

    private final int[] history = new int[TAPS];
    private int newest;

    short next(int sample) {
      newest = (newest + 1) % TAPS;
      history[newest] = sample;
      double sum = 0;
      for (int i = 0; i < TAPS; i++) {
        sum += WEIGHTS[i] * history[(newest + TAPS - i) % TAPS];
      }
      return Playout.clip((int) sum);
    }
  }
}
