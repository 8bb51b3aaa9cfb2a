package dev.muster.client;

import java.nio.ShortBuffer;
import java.util.Arrays;

/**
 * Speech to transmit: 16-bit mono samples at 16 kHz. It is read in real time, on its own thread.
 */
public interface AudioSource {
  int SAMPLE_RATE = 16_000;

  /** 20 ms. */
  int FRAME_SAMPLES = 320;

  /** Fills the frame, or returns false at the end of the speech. It may wait for a microphone. */
  boolean read(short[] frame);

  /** A recording; its last frame is filled up with silence. */
  static AudioSource of(short[] samples) {
    ShortBuffer left = ShortBuffer.wrap(samples.clone());
    return frame -> {
      int count = Math.min(frame.length, left.remaining());
      left.get(frame, 0, count);
      Arrays.fill(frame, count, frame.length, (short) 0);
      return count > 0;
    };
  }
}
