package dev.muster.server.store;

import dev.muster.core.Words;
import dev.muster.server.base.Refusal;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Writes for the loops, which may not wait for the database. Writes keep their order, and while the
 * database is down they wait for it. Any thread may call it.
 */
public final class Journal implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Journal.class);
  private static final int MAX_PENDING = 200_000;
  private static final int BATCH = 512;
  private static final long RETRY_SECONDS = 1;

  /** The subject is what the log shows if the entry cannot be kept. */
  private record Entry(Object subject, Consumer<Transaction> work, Runnable onStored) {}

  private final Store store;
  private final Clock clock;
  private final BlockingQueue<Entry> pending = new LinkedBlockingQueue<>(MAX_PENDING);
  private final AtomicBoolean scheduled = new AtomicBoolean();
  private final ScheduledExecutorService thread =
      new ScheduledThreadPoolExecutor(
          1,
          new DefaultThreadFactory("muster-journal", true),
          new ThreadPoolExecutor.DiscardPolicy());

  public Journal(Store store, Clock clock) {
    this.store = store;
    this.clock = clock;
  }

  public void record(PowerUse use) {
    record(use, () -> {});
  }

  /** {@code onStored} runs on any thread, once the history has it. */
  public void record(PowerUse use, Runnable onStored) {
    Instant time = clock.instant();
    add(new Entry(use, tx -> tx.record(use, time), onStored));
  }

  void add(String subject, Consumer<Transaction> work, Runnable onStored) {
    add(new Entry(subject, work, onStored));
  }

  /** Notes which device holds a sign-in, so that disabling the one suspends the other. */
  public void signedInOn(String session, String clientId) {
    add(
        new Entry(
            "a sign-in on " + clientId,
            tx -> tx.tables().sessions().usedBy(session, clientId),
            () -> {}));
  }

  private void add(Entry entry) {
    if (pending.offer(entry)) {
      schedule(0);
    } else {
      lose(entry);
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The task reports its own failures.
  private void schedule(long seconds) {
    if (scheduled.compareAndSet(false, true)) {
      thread.schedule(
          () -> {
            scheduled.set(false);
            try {
              flush();
            } catch (Refusal unavailable) {
              schedule(RETRY_SECONDS);
            } catch (RuntimeException e) {
              LOG.error("The journal could not be written", e);
              schedule(RETRY_SECONDS);
            }
          },
          seconds,
          TimeUnit.SECONDS);
    }
  }

  /** Returns once all that was added before is stored, or refuses with 503. Not for a loop. */
  public synchronized void flush() {
    for (int left = pending.size(); left > 0; left -= BATCH) {
      List<Entry> batch = pending.stream().limit(Math.min(left, BATCH)).toList();
      store.update("muster", tx -> batch.forEach(entry -> entry.work().accept(tx)));
      batch.forEach(entry -> pending.remove());
      batch.forEach(entry -> entry.onStored().run());
    }
  }

  private static void lose(Entry entry) {
    LOG.error("The database did not take {}", Words.oneLine(entry.subject().toString()));
  }

  @Override
  public void close() {
    thread.shutdown();
    try {
      flush();
    } catch (Refusal unavailable) {
      pending.forEach(Journal::lose);
      pending.clear();
    }
  }
}
