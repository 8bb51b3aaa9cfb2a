package dev.muster.server.store;

import dev.muster.server.base.StartupException;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.util.Objects;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Watches a database across the network. It alone declares an outage, so that no failed statement
 * can, and it alone waits for a database that hangs.
 */
final class Probe implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Probe.class);
  private static final long PERIOD_MILLIS = 250;

  private final Engine.Claim claim;
  private final Pool pool;
  private final ScheduledExecutorService thread =
      Executors.newSingleThreadScheduledExecutor(new DefaultThreadFactory("muster-database", true));
  private volatile boolean down;
  private @Nullable String obstacle;

  Probe(Engine.Claim claim, Pool pool) {
    this.claim = claim;
    this.pool = pool;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The task reports its own failures.
  void start() {
    thread.scheduleWithFixedDelay(this::look, PERIOD_MILLIS, PERIOD_MILLIS, TimeUnit.MILLISECONDS);
  }

  boolean isDown() {
    return down;
  }

  private synchronized void look() {
    if (thread.isShutdown()) {
      return;
    }
    try {
      claim.renew();
      if (down) {
        pool.mend();
        down = false;
        obstacle = null;
        LOG.info("The database is back");
      }
    } catch (StartupException refused) {
      if (!Objects.equals(obstacle, refused.getMessage())) {
        obstacle = refused.getMessage();
        LOG.error("The database answers, and cannot be used: {}", obstacle);
      }
    } catch (RuntimeException e) {
      if (!down) {
        down = true;
        pool.cut();
        LOG.error("{}", Engine.failure("The database is not available", e).getMessage());
      }
    }
  }

  /** Waits for a look that is under way. */
  @Override
  public synchronized void close() {
    thread.shutdown();
  }
}
