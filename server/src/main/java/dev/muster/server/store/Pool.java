package dev.muster.server.store;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import com.zaxxer.hikari.SQLExceptionOverride;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.SQLTransientConnectionException;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jdbi.v3.core.ConnectionFactory;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** A server's connections. While it is cut, nobody waits for one or on one. */
final class Pool implements ConnectionFactory, AutoCloseable {
  /** A caller waits 3 s for a connection, in steps between which it looks for a cut. */
  private static final int WAITS = 12;

  private static final int WAIT_MILLIS = 250;

  private final HikariConfig config = new HikariConfig();
  private final Set<Connection> lent = ConcurrentHashMap.newKeySet();
  private volatile @Nullable HikariDataSource source;

  Pool(String url, Engine engine) {
    config.setJdbcUrl(url);
    config.setDataSourceProperties(engine.properties());
    config.setPoolName("muster");
    config.setMaximumPoolSize(10);
    config.setMinimumIdle(2);
    config.setInitializationFailTimeout(-1);
    config.setConnectionTimeout(WAIT_MILLIS);
    config.setValidationTimeout(PostgreSql.PATIENCE.toMillis());
    if (engine instanceof PostgreSql) {
      config.setConnectionInitSql(PostgreSql.KEEP_ALIVE);
    }
    config.setExceptionOverride(new Eviction(engine));
    mend();
  }

  /**
   * After a disk's error SQLite rolls back by itself, and its driver does not notice: the next
   * transaction on that connection might not be one.
   */
  private record Eviction(Engine engine) implements SQLExceptionOverride {
    @java.lang.Override
    public SQLExceptionOverride.Override adjudicate(SQLException problem) {
      return engine.classify(problem) == Fault.OTHER
          ? SQLExceptionOverride.Override.CONTINUE_EVICT
          : SQLExceptionOverride.Override.MUST_EVICT;
    }
  }

  @Override
  public Connection openConnection() throws SQLException {
    for (int waits = 1; ; waits++) {
      HikariDataSource current = source;
      if (current == null) {
        throw Fault.UNREACHABLE.refusal();
      }
      try {
        Connection connection = current.getConnection();
        lent.add(connection);
        if (source == null) {
          abort(connection);
        }
        return connection;
      } catch (SQLTransientConnectionException none) {
        if (waits == WAITS) {
          throw none;
        }
      }
    }
  }

  @Override
  public void closeConnection(Connection connection) throws SQLException {
    lent.remove(connection);
    connection.close();
  }

  /** Fails the statements under way, and all that follow. */
  void cut() {
    HikariDataSource old = source;
    source = null;
    lent.forEach(Pool::abort);
    if (old != null) {
      // It waits for its attempts to connect.
      Thread closing = new Thread(old::close, "muster-database-cut");
      closing.setDaemon(true);
      closing.start();
    }
  }

  private static void abort(Connection connection) {
    try {
      connection.abort(Runnable::run);
    } catch (SQLException e) {
      LoggerFactory.getLogger(Pool.class).debug("A connection was closed already", e);
    }
  }

  /** Starts afresh, with no dead connections and no pause between attempts to connect. */
  void mend() {
    source = new HikariDataSource(config);
  }

  @Override
  public void close() {
    HikariDataSource old = source;
    source = null;
    if (old != null) {
      old.close();
    }
  }
}
