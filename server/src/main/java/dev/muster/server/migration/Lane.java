package dev.muster.server.migration;

import dev.muster.server.base.Refusal;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/**
 * Threads that wait for one partner, so that nobody else does. Work that has queued too long is
 * refused.
 */
final class Lane {
  private static final int MAX_QUEUED = 4096;
  private static final Duration MAX_WAIT = Duration.ofSeconds(15);

  private final String domain;
  private final ThreadPoolExecutor pool;

  Lane(String domain, int threads) {
    this.domain = domain;
    pool =
        new ThreadPoolExecutor(
            threads,
            threads,
            1,
            TimeUnit.MINUTES,
            new LinkedBlockingQueue<>(MAX_QUEUED),
            new DefaultThreadFactory("muster-partner", true));
    pool.allowCoreThreadTimeOut(true);
  }

  <T> CompletableFuture<T> submit(Supplier<T> work) {
    long queuedNs = System.nanoTime();
    try {
      return CompletableFuture.supplyAsync(
          () -> {
            if (System.nanoTime() - queuedNs > MAX_WAIT.toNanos() || pool.isShutdown()) {
              throw busy();
            }
            return work.get();
          },
          pool);
    } catch (RejectedExecutionException full) {
      return CompletableFuture.failedFuture(busy());
    }
  }

  private Refusal busy() {
    return Refusal.unavailable("too many requests are waiting for " + domain + "; try again");
  }

  /** Refuses what waits. */
  void stop() {
    pool.shutdown();
  }

  boolean isStopped() {
    return pool.isShutdown();
  }

  void awaitStop() {
    try {
      pool.awaitTermination(Wire.TIMEOUT.toSeconds(), TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
