package dev.muster.server.base;

import dev.muster.protocol.net.Loop;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/**
 * Tells a loop that has too much to do from one that is merely slow. Only lateness that lasts
 * counts, which that of a cold start or a large commit does not; and only while the loop works,
 * which it does not while the machine or the garbage collector holds it up.
 */
public final class Lateness implements Supplier<Overload.Level> {
  private static final int LASTING_TICKS = 20;
  private static final long LASTING_NS = Duration.ofSeconds(2).toNanos();

  /** A loop works if it has a CPU for one part of the time in this many. */
  private static final int WORKING_ONE_IN = 8;

  /** The ticks in a row that were later than a limit. */
  private static final class Streak {
    final Overload.Level level;
    final long limitNs;
    long ticks;
    long lengthNs;

    Streak(Overload.Level level, Duration limit) {
      this.level = level;
      this.limitNs = limit.toNanos();
    }
  }

  private final List<Streak> streaks;
  private volatile Overload.Level level = Overload.Level.NONE;

  Lateness(Map<Overload.Level, Duration> limits) {
    streaks =
        limits.entrySet().stream()
            .sorted(Map.Entry.comparingByKey())
            .map(limit -> new Streak(limit.getKey(), limit.getValue()))
            .toList();
  }

  /** {@code limits} says how late the loop's ticks must be for each level. */
  public static Lateness of(Loop loop, Map<Overload.Level, Duration> limits) {
    Lateness lateness = new Lateness(limits);
    loop.execute(() -> loop.onTick(lateness.new Stopwatch()));
    return lateness;
  }

  private final class Stopwatch implements Runnable {
    private final ThreadMXBean threads = ManagementFactory.getThreadMXBean();
    private long lastNs = System.nanoTime();
    private long lastCpuNs = threads.getCurrentThreadCpuTime();

    @Override
    public void run() {
      long nowNs = System.nanoTime();
      long cpuNs = threads.getCurrentThreadCpuTime();
      onTick(nowNs - lastNs, cpuNs - lastCpuNs);
      lastNs = nowNs;
      lastCpuNs = cpuNs;
    }
  }

  /** Both times are since the last tick. */
  void onTick(long passedNs, long workedNs) {
    long lateNs = Math.min(passedNs, workedNs * WORKING_ONE_IN) - Loop.TICK.toNanos();
    Overload.Level reached = Overload.Level.NONE;
    for (Streak streak : streaks) {
      boolean late = lateNs >= streak.limitNs;
      streak.ticks = late ? streak.ticks + 1 : 0;
      streak.lengthNs = late ? streak.lengthNs + passedNs : 0;
      if (streak.ticks >= LASTING_TICKS && streak.lengthNs >= LASTING_NS) {
        reached = streak.level;
      }
    }
    level = reached;
  }

  @Override
  public Overload.Level get() {
    return level;
  }
}
