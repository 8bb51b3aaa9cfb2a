package dev.muster.server.store;

import dev.muster.server.base.StartupException;
import java.io.IOException;
import java.sql.SQLException;
import java.util.Properties;
import org.jdbi.v3.core.Handle;

/** One database, and all that differs between SQLite and PostgreSQL. */
sealed interface Engine permits Sqlite, PostgreSql {
  String IN_USE = "another Muster is using this database";

  static Engine at(String url) {
    if (url.startsWith(Sqlite.SCHEME)) {
      return new Sqlite(url);
    }
    if (url.startsWith(PostgreSql.SCHEME)) {
      return new PostgreSql(url);
    }
    throw new StartupException("db must begin with " + PostgreSql.SCHEME + " or " + Sqlite.SCHEME);
  }

  /** What went wrong, in a line with no password. A driver may quote any part of a wrong URL. */
  static StartupException failure(String what, Exception cause) {
    return cause instanceof StartupException known
        ? known
        : new StartupException(
            new StartupException(what, cause)
                .getMessage()
                .replaceAll("(?i)(password=)[^\\s\"]*", "$1..."));
  }

  /** A server's hold on the database, which keeps out whatever would change it from under it. */
  interface Claim extends AutoCloseable {
    /** Throws, within seconds, unless the database answers and the claim holds or is retaken. */
    default void renew() {}

    @Override
    void close() throws IOException;
  }

  /** A new database beside the real one. Closing discards it, unless it has taken that place. */
  interface Staging extends AutoCloseable {
    void migrateTo(int format);

    Handle open();

    /** All or nothing. */
    void takePlace() throws IOException;

    @Override
    void close() throws IOException;
  }

  /** Claims the database for a server, and brings it to the current format. */
  Claim serve() throws IOException;

  /** For a server's connections. */
  Properties properties();

  /** A transaction that sees one instant and holds up no writer. The database is not migrated. */
  Handle snapshot() throws IOException;

  /** Refuses a database that is in use or newer, or that holds a system unless it may be lost. */
  Staging stage(boolean replace) throws IOException;

  /** The last number that the table's serial column was given, or 0. */
  long lastSerial(Handle handle, String table, String column);

  void setLastSerial(Handle handle, String table, String column, long last);

  Fault classify(SQLException problem);

  static StartupException notEmpty() {
    return new StartupException("the database holds a system already; --replace discards that");
  }

  static StartupException empty() {
    return new StartupException("the database holds no system; check data and db");
  }
}
