package dev.muster.server.store;

import static java.util.Objects.requireNonNullElse;

import dev.muster.server.base.StartupException;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Properties;
import java.util.function.Function;
import org.jdbi.v3.core.ConnectionException;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;
import org.jdbi.v3.core.JdbiException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A database that nodes share. Two advisory locks keep order. Nodes and backups share {@link #USE},
 * and a migration, a restore or a release of format 1 needs it alone. Each of these begins under
 * {@link #ENTRY}, so that nodes which start together wait for the one that migrates.
 */
final class PostgreSql implements Engine {
  static final String SCHEME = "jdbc:postgresql:";

  /** A database that is silent for this long counts as down. */
  static final Duration PATIENCE = Duration.ofSeconds(2);

  private static final Logger LOG = LoggerFactory.getLogger(PostgreSql.class);
  private static final long USE = 0x4d7573746572L;
  private static final long ENTRY = USE + 1;
  private static final String STAGING = "muster_restoring";

  /** The database would otherwise keep the locks of a host that lost power for two hours. */
  static final String KEEP_ALIVE =
      "SET tcp_keepalives_idle = 5; SET tcp_keepalives_interval = 2; SET tcp_keepalives_count = 3";

  private final String url;

  PostgreSql(String url) {
    this.url = url;
    if (!url.matches(SCHEME + "(//([^/:@]*|\\[[^/]*])(:\\d{1,5})?(,[^/@]*)?/.*|[^/].*)")
        || !isKnownToTheDriver(url)) {
      throw new StartupException(
          "db must be like "
              + SCHEME
              + "//host:5432/database?user=NAME&password=WORD, with %25 for % and %26 for &");
    }
  }

  private static boolean isKnownToTheDriver(String url) {
    try {
      return DriverManager.getDriver(url) != null;
    } catch (SQLException malformed) {
      return false;
    }
  }

  @Override
  public Properties properties() {
    return properties(Duration.ofSeconds(30));
  }

  private static Properties properties(Duration patience) {
    Properties properties = new Properties();
    properties.setProperty("socketTimeout", String.valueOf(patience.toSeconds()));
    properties.setProperty("connectTimeout", String.valueOf(Math.min(10, patience.toSeconds())));
    properties.setProperty("tcpKeepAlive", "true");
    properties.setProperty("ApplicationName", "Muster");
    // The detail of an error may quote a whole row.
    properties.setProperty("logServerErrorDetail", "false");
    return properties;
  }

  /** Hands a new connection to the work, and closes it only if that throws. */
  private <T> T connect(Duration patience, Function<Handle, T> work) {
    Handle handle = Jdbi.open(url, properties(patience));
    try {
      handle.execute(KEEP_ALIVE);
      return work.apply(handle);
    } catch (RuntimeException e) {
      release(handle);
      throw e;
    }
  }

  /** The same under {@link #ENTRY}, with time for a migration or a restore. */
  private <T> T enter(Function<Handle, T> work) {
    return connect(
        Duration.ofSeconds(30),
        handle -> {
          setPatience(handle, Duration.ZERO);
          if (!ask(handle, "pg_try_advisory_lock", ENTRY)) {
            LOG.info("Waiting for another Muster that is starting on the database or restoring it");
            handle.select("SELECT pg_advisory_lock(?)", ENTRY).mapToMap().one();
          }
          return work.apply(handle);
        });
  }

  private static void setPatience(Handle handle, Duration patience) {
    try {
      handle.getConnection().setNetworkTimeout(Runnable::run, (int) patience.toMillis());
    } catch (SQLException e) {
      throw new ConnectionException(e);
    }
  }

  private static boolean ask(Handle handle, String function, long lock) {
    return handle.select("SELECT " + function + "(?)", lock).mapTo(Boolean.class).one();
  }

  /** Closing alone would free the locks too, but only a moment after it has returned. */
  private static void release(Handle handle) {
    try (handle) {
      if (handle.isInTransaction()) {
        handle.rollback();
      }
      setPatience(handle, PATIENCE);
      handle.select("SELECT pg_advisory_unlock_all()").mapToMap().one();
    } catch (JdbiException gone) {
      LOG.debug("The connection was lost already: {}", gone.getClass().getSimpleName());
    }
  }

  /** Stays the same for as long as the tables do, through restarts and on a standby. 0 for none. */
  private static long identity(Handle handle) {
    return handle
        .select(
            "SELECT COALESCE(CAST(CAST(to_regclass(quote_ident(current_schema()) || '.' || ?) AS OID) AS BIGINT), 0)",
            Formats.HISTORY_TABLE)
        .mapTo(Long.class)
        .one();
  }

  private static int format(Handle handle) {
    return identity(handle) == 0 ? Formats.NONE : Formats.recordedIn(handle);
  }

  @Override
  public Claim serve() {
    return enter(
        handle -> {
          int format = format(handle);
          boolean migrates = format < Formats.CURRENT;
          if (migrates && !ask(handle, "pg_try_advisory_lock", USE)) {
            throw new StartupException(
                "%s at format %d, and this release needs format %d; stop every node and backup first"
                    .formatted(IN_USE, format, Formats.CURRENT));
          }
          share(handle);
          Formats.migrateTo(Formats.CURRENT, url);
          if (migrates) {
            ask(handle, "pg_advisory_unlock", USE);
          }
          ask(handle, "pg_advisory_unlock", ENTRY);
          return new Presence(handle);
        });
  }

  private static void share(Handle handle) {
    if (!ask(handle, "pg_try_advisory_lock_shared", USE)) {
      throw new StartupException(IN_USE + ", and needs it alone");
    }
  }

  /** The connection that holds a node's share of {@link #USE}. */
  private final class Presence implements Claim {
    private final long identity;
    private @Nullable Handle holder;

    Presence(Handle handle) {
      identity = identity(handle);
      setPatience(handle, PATIENCE);
      holder = handle;
    }

    @Override
    public synchronized void renew() {
      if (holder == null) {
        holder = connect(PATIENCE, this::retake);
        return;
      }
      try {
        holder.select("SELECT 1").mapTo(Integer.class).one();
      } catch (JdbiException e) {
        close();
        throw e;
      }
    }

    /** While the lock was gone, nothing kept out a migration or a restore. */
    private Handle retake(Handle handle) {
      setPatience(handle, PATIENCE);
      share(handle);
      if (format(handle) != Formats.CURRENT || identity(handle) != identity) {
        throw new StartupException("the database was replaced meanwhile; restart this node");
      }
      return handle;
    }

    @Override
    public synchronized void close() {
      if (holder != null) {
        release(holder);
        holder = null;
      }
    }
  }

  @Override
  public Handle snapshot() {
    return enter(
        handle -> {
          // If this fails, a release of format 1 runs, which keeps the same things out.
          ask(handle, "pg_try_advisory_lock_shared", USE);
          ask(handle, "pg_advisory_unlock", ENTRY);
          handle.begin().execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY");
          if (format(handle) == Formats.NONE) {
            throw Engine.empty();
          }
          return handle;
        });
  }

  @Override
  public Staging stage(boolean replace) {
    return enter(
        handle -> {
          int format = format(handle);
          if (!ask(handle, "pg_try_advisory_lock", USE)) {
            throw new StartupException(IN_USE);
          }
          if (format != Formats.NONE && !replace) {
            throw Engine.notEmpty();
          }
          handle.execute("DROP SCHEMA IF EXISTS " + STAGING + " CASCADE");
          handle.execute("CREATE SCHEMA " + STAGING);
          return new StagedSchema(handle, format);
        });
  }

  private final class StagedSchema implements Staging {
    private final Handle holder;
    private final int replaced;

    StagedSchema(Handle holder, int replaced) {
      this.holder = holder;
      this.replaced = replaced;
    }

    @Override
    public void migrateTo(int format) {
      Formats.upTo(format, url).schemas(STAGING).load().migrate();
    }

    @Override
    public Handle open() {
      return connect(
          Duration.ofMinutes(5),
          handle -> {
            handle.execute("SET search_path = " + STAGING);
            return handle;
          });
    }

    /** A table takes its indexes and sequences along. Tables that are not ours stay. */
    @Override
    public void takePlace() {
      holder.useTransaction(
          handle -> {
            String home =
                handle
                    .select("SELECT quote_ident(COALESCE(current_schema(), 'public'))")
                    .mapTo(String.class)
                    .one();
            handle.execute("DROP TABLE IF EXISTS " + Formats.HISTORY_TABLE);
            if (replaced != Formats.NONE) {
              handle.execute("DROP TABLE IF EXISTS " + String.join(",", Layout.namesAt(replaced)));
            }
            for (String table :
                handle
                    .select("SELECT tablename FROM pg_tables WHERE schemaname = ?", STAGING)
                    .mapTo(String.class)
                    .list()) {
              handle.execute("ANALYZE " + STAGING + "." + table);
              handle.execute("ALTER TABLE " + STAGING + "." + table + " SET SCHEMA " + home);
            }
          });
    }

    @Override
    public void close() {
      try {
        holder.execute("DROP SCHEMA " + STAGING + " CASCADE");
      } catch (JdbiException e) {
        LOG.warn("The schema {} stays until the next restore", STAGING);
      } finally {
        release(holder);
      }
    }
  }

  @Override
  public long lastSerial(Handle handle, String table, String column) {
    String sequence =
        handle
            .select("SELECT pg_get_serial_sequence(?, ?)", table, column)
            .mapTo(String.class)
            .one();
    return handle
        .select(
            "SELECT CASE WHEN is_called THEN last_value ELSE last_value - 1 END FROM " + sequence)
        .mapTo(Long.class)
        .one();
  }

  @Override
  public void setLastSerial(Handle handle, String table, String column, long last) {
    handle
        .select("SELECT setval(pg_get_serial_sequence(?, ?), ?, FALSE)", table, column, last + 1)
        .mapToMap()
        .one();
  }

  /** By the codes of PostgreSQL's manual, appendix A. */
  @Override
  public Fault classify(SQLException problem) {
    String state = requireNonNullElse(problem.getSQLState(), "");
    if (state.equals("53100")) {
      return Fault.FULL;
    }
    if (state.equals("25006")) {
      return Fault.READ_ONLY;
    }
    if (state.matches("08...|57P..")) {
      return Fault.UNREACHABLE;
    }
    if (state.matches("40...|53...|55P03|57014")) {
      return Fault.BUSY;
    }
    return state.startsWith("58") ? Fault.DISK : Fault.OTHER;
  }
}
