package dev.muster.server.store;

import dev.muster.server.base.Refusal;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jdbi.v3.core.ConnectionException;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;
import org.jdbi.v3.core.JdbiException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A server's way to SQLite or PostgreSQL, at the current format. What fails there becomes a {@link
 * Refusal}: 503 if it may pass, at once during an outage, and otherwise 500.
 */
public final class Database implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Database.class);
  private static final long REPEAT_NANOS = Duration.ofMinutes(1).toNanos();

  private final Deque<AutoCloseable> resources = new ArrayDeque<>();
  private final Map<Fault, Long> loggedAtNanos = new ConcurrentHashMap<>();
  private final Engine engine;
  private final Jdbi jdbi;
  private final Probe probe;

  public static String sqliteUrl(Path file) {
    return Sqlite.urlOf(file);
  }

  /** Whether other nodes may use it too. */
  public static boolean isShared(String url) {
    return url.startsWith(PostgreSql.SCHEME);
  }

  /** Claims the database for a server, and migrates it. */
  public Database(String url) {
    engine = Engine.at(url);
    try {
      Engine.Claim claim = own(engine.serve());
      Pool pool = own(new Pool(url, engine));
      probe = own(new Probe(claim, pool));
      jdbi = Jdbi.create(pool);
    } catch (IOException | RuntimeException e) {
      close();
      throw Engine.failure("cannot open the database", e);
    }
    if (isShared(url)) {
      probe.start();
    }
  }

  private <T extends AutoCloseable> T own(T resource) {
    resources.push(resource);
    return resource;
  }

  <T> T read(Function<Handle, T> query) {
    return guarded(() -> jdbi.withHandle(query::apply));
  }

  <T> T inTransaction(Function<Handle, T> work) {
    return guarded(() -> jdbi.inTransaction(work::apply));
  }

  /** Whether there is an outage, as far as is known. It never waits. */
  public boolean isDown() {
    return probe.isDown();
  }

  /** Asks the database. */
  public boolean isReachable() {
    try {
      return read(handle -> handle.select("SELECT 1").mapTo(Integer.class).one() == 1);
    } catch (Refusal unavailable) {
      return false;
    }
  }

  private <T> T guarded(Supplier<T> work) {
    try {
      return work.get();
    } catch (JdbiException e) {
      SQLException cause = sqlCause(e);
      Fault fault = classify(e, cause);
      // Jdbi's own message lists the statement's arguments.
      report(fault, cause == null ? e.getClass().getSimpleName() : cause.toString());
      throw fault.refusal();
    }
  }

  /** The innermost, since those of the pool and of a batch only wrap it. */
  private static @Nullable SQLException sqlCause(Throwable problem) {
    SQLException found = null;
    for (Throwable cause = problem; cause != null; cause = cause.getCause()) {
      if (cause instanceof SQLException sql) {
        found = sql;
      }
    }
    return found;
  }

  private Fault classify(JdbiException problem, @Nullable SQLException cause) {
    if (isDown()) {
      return Fault.UNREACHABLE;
    }
    Fault fault = cause == null ? Fault.OTHER : engine.classify(cause);
    return fault == Fault.OTHER && problem instanceof ConnectionException ? Fault.BUSY : fault;
  }

  /** An outage is the probe's to report. A fault that lasts is reported once a minute. */
  private void report(Fault fault, String cause) {
    long now = System.nanoTime();
    Long last = loggedAtNanos.get(fault);
    if (fault == Fault.OTHER) {
      LOG.error("The database refused a statement: {}", cause);
    } else if (!isDown() && (last == null || now - last > REPEAT_NANOS)) {
      loggedAtNanos.put(fault, now);
      LOG.warn("A request failed, since {}: {}", fault.refusal().reason(), cause);
    }
  }

  @Override
  public void close() {
    while (!resources.isEmpty()) {
      try {
        resources.pop().close();
      } catch (Exception e) {
        LOG.debug("Closing the database", e);
      }
    }
  }
}
