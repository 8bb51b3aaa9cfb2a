package dev.muster.app.demo;

import dev.muster.client.AudioSink;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;

/** A loudspeaker that counts what it plays. */
final class Ear implements AudioSink {
  private static final double AUDIBLE = 500;

  private final AtomicInteger frames = new AtomicInteger();

  @Override
  public void write(short[] frame) {
    if (IntStream.range(0, frame.length).map(i -> Math.abs(frame[i])).average().orElse(0)
        > AUDIBLE) {
      frames.incrementAndGet();
    }
  }

  int heardMs() {
    return 20 * frames.get();
  }
}
