package dev.muster.server.base;

import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.Comparator;
import java.util.concurrent.Executor;
import java.util.concurrent.PriorityBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;

/** Threads for work that may wait. When their queue is full, work is refused with 503. */
public final class Workers implements Executor, AutoCloseable {
  private static final int LONGEST_RETRY_SECONDS = 5;

  private static final Comparator<Runnable> ORDER =
      Comparator.comparing(
          Job.class::cast,
          Comparator.comparing((Job job) -> !job.ahead()).thenComparingLong(Job::number));

  private record Job(boolean ahead, long number, Runnable task) implements Runnable {
    @Override
    public void run() {
      task.run();
    }
  }

  private final String name;
  private final int maxWaiting;
  private final ThreadPoolExecutor pool;
  private final AtomicLong accepted = new AtomicLong();
  private final AtomicLong refused = new AtomicLong();

  public Workers(String name, int threads, int queued) {
    this.name = name;
    this.maxWaiting = queued;
    AtomicInteger count = new AtomicInteger();
    pool =
        new ThreadPoolExecutor(
            threads,
            threads,
            0,
            TimeUnit.SECONDS,
            new PriorityBlockingQueue<>(threads, ORDER),
            task -> {
              Thread thread = new Thread(task, "muster-" + name + "-" + count.incrementAndGet());
              thread.setDaemon(true);
              return thread;
            },
            (task, closed) -> {
              throw Refusal.unavailable("the server is stopping");
            });
  }

  @Override
  public synchronized void execute(Runnable task) {
    if (waiting() >= maxWaiting) {
      refused.incrementAndGet();
      throw Overload.tooBusy(name, LONGEST_RETRY_SECONDS);
    }
    pool.execute(new Job(/* ahead= */ false, accepted.incrementAndGet(), task));
  }

  /** Runs the task before the ordinary ones, even if the queue is full. The caller bounds these. */
  public void executeAhead(Runnable task) {
    pool.execute(new Job(/* ahead= */ true, accepted.incrementAndGet(), task));
  }

  /** The tasks that have no thread yet. */
  public int waiting() {
    return pool.getQueue().size();
  }

  public void reportTo(MeterRegistry meters) {
    Gauge.builder("muster.workers.waiting", this::waiting).tag("pool", name).register(meters);
    FunctionCounter.builder("muster.workers.refused", refused, AtomicLong::get)
        .tag("pool", name)
        .register(meters);
  }

  /** Lets accepted work finish. */
  @Override
  public void close() {
    pool.shutdown();
    try {
      if (!pool.awaitTermination(5, TimeUnit.SECONDS)) {
        pool.shutdownNow();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
