package dev.muster.server.store;

import static java.util.Objects.requireNonNullElse;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import dev.muster.server.base.Refusal;
import dev.muster.server.base.StartupException;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import org.flywaydb.core.Flyway;
import org.flywaydb.core.api.MigrationInfo;
import org.flywaydb.core.api.configuration.FluentConfiguration;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;
import org.jdbi.v3.core.JdbiException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Connections to SQLite or PostgreSQL, at the current format. All that differs between them. */
public final class Database implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Database.class);
  private static final String SQLITE = "jdbc:sqlite:";
  private static final String POSTGRESQL = "jdbc:postgresql:";
  private static final long ADVISORY_LOCK = 0x4d7573746572L;

  private final Deque<AutoCloseable> resources = new ArrayDeque<>();
  private final Jdbi jdbi;

  public static String sqliteUrl(Path file) {
    return SQLITE + file.toAbsolutePath().toUri();
  }

  /** Opens the database for this process alone, and migrates it. */
  public Database(String url) {
    boolean sqlite = url.startsWith(SQLITE);
    if (!sqlite && !url.startsWith(POSTGRESQL)) {
      throw new StartupException("db must begin with " + POSTGRESQL + " or " + SQLITE);
    }
    if (!sqlite
        && !url.matches(POSTGRESQL + "(//([^/:]*|\\[[^/]*])(:\\d{1,5})?(,[^/]*)?/.*|[^/].*)")) {
      throw new StartupException("db must be like " + POSTGRESQL + "//host:5432/database");
    }
    try {
      HikariDataSource pool = new HikariDataSource(pool(url, sqlite));
      resources.push(pool);
      jdbi = Jdbi.create(pool);
      lock(pool.getConnection(), sqlite);
      migrate(pool, sqlite);
    } catch (SQLException | IOException | RuntimeException e) {
      close();
      // The URL may hold a password.
      throw e instanceof StartupException known
          ? known
          : new StartupException("cannot open the database", e);
    }
  }

  /** Whether other nodes may use it too. */
  public static boolean isShared(String url) {
    return url.startsWith(POSTGRESQL);
  }

  private static HikariConfig pool(String url, boolean sqlite) {
    HikariConfig config = new HikariConfig();
    config.setJdbcUrl(url);
    config.setPoolName("muster");
    config.setMaximumPoolSize(10);
    config.setMinimumIdle(2);
    config.setConnectionTimeout(3_000);
    if (sqlite) {
      config.addDataSourceProperty("journal_mode", "WAL");
      config.addDataSourceProperty("synchronous", "FULL");
      config.addDataSourceProperty("busy_timeout", "5000");
      config.addDataSourceProperty("transaction_mode", "IMMEDIATE");
    } else {
      config.addDataSourceProperty("socketTimeout", "30");
    }
    return config;
  }

  /**
   * SQLite serves one process. The nodes on PostgreSQL keep out a release that knows no cluster.
   */
  private void lock(Connection connection, boolean sqlite) throws IOException {
    Handle handle = Jdbi.open(connection);
    resources.push(connection);
    resources.push(handle);
    boolean locked;
    if (sqlite) {
      String file =
          handle.select("SELECT file FROM pragma_database_list").mapTo(String.class).first();
      if (file.isEmpty()) {
        throw new StartupException("db must name a file; a database in memory is not supported");
      }
      FileChannel channel =
          FileChannel.open(
              Path.of(file + ".lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
      resources.push(channel);
      locked = tryLock(channel);
    } else {
      locked =
          handle
              .select("SELECT pg_try_advisory_lock_shared(?)", ADVISORY_LOCK)
              .mapTo(Boolean.class)
              .one();
      resources.push(() -> handle.execute("SELECT pg_advisory_unlock_all()"));
    }
    if (!locked) {
      throw new StartupException("another Muster is using this database");
    }
  }

  private static boolean tryLock(FileChannel channel) throws IOException {
    try {
      return channel.tryLock() != null;
    } catch (OverlappingFileLockException heldInThisProcess) {
      return false;
    }
  }

  static FluentConfiguration migrations(FluentConfiguration flyway, boolean sqlite) {
    return flyway
        .locations("classpath:dev/muster/server/store")
        .placeholders(
            Map.of(
                "bytes", sqlite ? "BLOB" : "BYTEA",
                "sorted_text", sqlite ? "TEXT" : "TEXT COLLATE \"C\"",
                "serial", sqlite ? "INTEGER PRIMARY KEY AUTOINCREMENT" : "BIGSERIAL PRIMARY KEY"));
  }

  private static void migrate(HikariDataSource pool, boolean sqlite) {
    Flyway flyway =
        migrations(Flyway.configure(Database.class.getClassLoader()).dataSource(pool), sqlite)
            .load();
    for (MigrationInfo migration : flyway.info().applied()) {
      if (!migration.getState().isResolved()) {
        throw new StartupException(
            "the database has format " + migration.getVersion() + ", which needs a newer Muster");
      }
    }
    flyway.migrate();
  }

  <T> T read(Function<Handle, T> query) {
    return guarded(() -> jdbi.withHandle(query::apply));
  }

  <T> T inTransaction(Function<Handle, T> work) {
    return guarded(() -> jdbi.inTransaction(work::apply));
  }

  public boolean isReachable() {
    try {
      return read(handle -> handle.select("SELECT 1").mapTo(Integer.class).one() == 1);
    } catch (Refusal unavailable) {
      return false;
    }
  }

  private static <T> T guarded(Supplier<T> work) {
    try {
      return work.get();
    } catch (JdbiException e) {
      // Jdbi's own message lists the statement's arguments.
      LOG.error("The database failed: {}", String.valueOf(requireNonNullElse(e.getCause(), e)));
      throw Refusal.unavailable("the database is not available");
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
