package dev.muster.server;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;

/** The first step of a stop: readiness ends, and whoever is talking gets to finish. */
final class Drain implements AutoCloseable {
  /** Longer than the gaps in a talk burst. */
  private static final Duration SILENCE = Duration.ofMillis(500);

  private final Duration limit;
  private final Counter relayed;
  private volatile boolean underWay;

  Drain(Duration limit, MeterRegistry meters) {
    this.limit = limit;
    this.relayed = meters.counter("muster.media.relayed");
  }

  boolean isUnderWay() {
    return underWay;
  }

  @Override
  public void close() {
    underWay = true;
    long end = System.nanoTime() + limit.toNanos();
    for (double before = 0; relayed.count() > before && System.nanoTime() < end; ) {
      before = relayed.count();
      LockSupport.parkNanos(SILENCE.toNanos());
    }
  }
}
