package dev.muster.server.base;

import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/** Threads for work that may wait. When their queue is full, work is refused with 503. */
public final class Workers implements Executor, AutoCloseable {
  private final ThreadPoolExecutor pool;

  public Workers(String name, int threads, int queued) {
    AtomicInteger count = new AtomicInteger();
    pool =
        new ThreadPoolExecutor(
            threads,
            threads,
            0,
            TimeUnit.SECONDS,
            new LinkedBlockingQueue<>(queued),
            task -> {
              Thread thread = new Thread(task, "muster-" + name + "-" + count.incrementAndGet());
              thread.setDaemon(true);
              return thread;
            },
            (task, full) -> {
              throw Refusal.unavailable("the server is too busy for " + name + "; try again");
            });
  }

  @Override
  public void execute(Runnable task) {
    pool.execute(task);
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
