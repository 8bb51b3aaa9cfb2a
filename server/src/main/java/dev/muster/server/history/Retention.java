package dev.muster.server.history;

import dev.muster.server.base.Refusal;
import dev.muster.server.store.Store;
import dev.muster.server.store.Tables;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Deletes old history and expired activation links, at the start and then each hour. Each step is a
 * small write that takes its turn and stands alone, so any node may do it, and may stop anywhere.
 */
public final class Retention implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Retention.class);
  private static final int ROWS = 200;

  private final Store store;
  private final Clock clock;
  private final int days;
  private final ScheduledExecutorService thread =
      Executors.newSingleThreadScheduledExecutor(
          new DefaultThreadFactory("muster-retention", true));

  /** With 0 days, all history stays. */
  public Retention(Store store, Clock clock, int days) {
    this.store = store;
    this.clock = clock;
    this.days = days;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The task reports its own failures.
  public void start() {
    thread.scheduleWithFixedDelay(this::pruneOrPutOff, 0, 1, TimeUnit.HOURS);
  }

  private void pruneOrPutOff() {
    try {
      prune();
    } catch (Refusal unavailable) {
      LOG.info("Pruning is put off for an hour: {}", unavailable.reason());
    } catch (RuntimeException e) {
      LOG.error("Pruning failed", e);
    }
  }

  public void prune() {
    Instant now = clock.instant();
    if (days > 0) {
      Instant oldest = now.minus(Duration.ofDays(days));
      long horizon = store.read(tables -> tables.changes().pruning().horizonFor(oldest));
      if (horizon > store.read(tables -> tables.changes().pruning().horizon())) {
        store.update("muster", tx -> tx.tables().changes().pruning().advanceTo(horizon));
        LOG.info("The history is pruned up to change {}, which is before {}", horizon, oldest);
      }
    }
    repeatWhile(
        tables -> tables.changes().pruning().hasRowsToDelete(),
        tables -> tables.changes().pruning().deleteRows(ROWS));
    repeatWhile(
        tables -> tables.activations().hasExpired(now),
        tables -> tables.activations().deleteExpired(now, ROWS));
  }

  private void repeatWhile(Predicate<Tables> needed, Consumer<Tables> step) {
    while (!thread.isShutdown() && store.read(needed::test)) {
      store.update("muster", tx -> tx.write(step));
    }
  }

  /** Lets the step under way finish. */
  @Override
  public void close() {
    thread.shutdown();
    try {
      if (!thread.awaitTermination(5, TimeUnit.SECONDS)) {
        thread.shutdownNow();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
