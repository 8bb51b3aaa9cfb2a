package dev.muster.server.store;

import dev.muster.server.base.StartupException;
import java.util.Map;
import org.flywaydb.core.Flyway;
import org.flywaydb.core.api.configuration.FluentConfiguration;
import org.jdbi.v3.core.Handle;

/** A database's format is the number of the last migration that it has had. */
final class Formats {
  static final int CURRENT = 6;

  /** That of a database with no system in it. */
  static final int NONE = 0;

  static final String HISTORY_TABLE = "flyway_schema_history";

  private Formats() {}

  /** For a database that has the history table. Refuses a format that is newer than ours. */
  static int recordedIn(Handle handle) {
    int format =
        handle
            .select(
                "SELECT COALESCE(MAX(CAST(version AS INTEGER)), 0) FROM "
                    + HISTORY_TABLE
                    + " WHERE success")
            .mapTo(Integer.class)
            .one();
    if (format > CURRENT) {
      throw new StartupException(
          "the database has format " + format + ", which needs a newer Muster");
    }
    return format;
  }

  static FluentConfiguration upTo(int format, String url) {
    boolean sqlite = url.startsWith(Sqlite.SCHEME);
    return Flyway.configure(Formats.class.getClassLoader())
        .dataSource(url, null, null)
        .locations("classpath:dev/muster/server/store")
        .target(String.valueOf(format))
        .placeholders(
            Map.of(
                "bytes", sqlite ? "BLOB" : "BYTEA",
                "sorted_text", sqlite ? "TEXT" : "TEXT COLLATE \"C\"",
                "serial", sqlite ? "INTEGER PRIMARY KEY AUTOINCREMENT" : "BIGSERIAL PRIMARY KEY"));
  }

  static void migrateTo(int format, String url) {
    upTo(format, url).load().migrate();
  }
}
