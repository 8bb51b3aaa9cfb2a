package dev.muster.protocol.net;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.Comparator;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.function.LongSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Timers that fire when their owner calls {@link #runDue}. */
public final class TimerQueue implements Scheduler {
  private static final Logger LOG = LoggerFactory.getLogger(TimerQueue.class);

  private record Entry(long dueMs, long order, Runnable task) {}

  private final LongSupplier nowMs;
  private final NavigableSet<Entry> entries =
      new TreeSet<>(Comparator.comparingLong(Entry::dueMs).thenComparingLong(Entry::order));
  private long added;

  public TimerQueue(LongSupplier nowMs) {
    this.nowMs = nowMs;
  }

  @Override
  public long nowMs() {
    return nowMs.getAsLong();
  }

  @Override
  public Timer after(Duration delay, Runnable task) {
    Entry entry = new Entry(nowMs() + delay.toMillis(), added++, task);
    entries.add(entry);
    return () -> entries.remove(entry);
  }

  public int size() {
    return entries.size();
  }

  public void runDue() {
    long now = nowMs();
    while (!entries.isEmpty() && entries.first().dueMs() <= now) {
      try {
        requireNonNull(entries.pollFirst()).task().run();
      } catch (RuntimeException e) {
        LOG.error("A timer failed", e);
      }
    }
  }
}
