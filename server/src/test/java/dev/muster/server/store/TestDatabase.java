package dev.muster.server.store;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.muster.core.Secrets;
import dev.muster.testkit.PostgreSqlServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.Stream;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;

/** Empty databases. Those on PostgreSQL share a server, which ends with this process. */
enum TestDatabase {
  SQLITE,
  POSTGRESQL;

  private static PostgreSqlServer postgres;

  String create(Path folder) {
    String name = UUID.randomUUID().toString().replace("-", "");
    if (this == SQLITE) {
      return Database.sqliteUrl(folder.resolve("odd ?#% " + name + ".db"));
    }
    try (Handle handle = Jdbi.open(postgres().url("postgres"))) {
      handle.execute("CREATE DATABASE m" + name);
    }
    return postgres.url("m" + name);
  }

  private static synchronized PostgreSqlServer postgres() {
    try {
      if (postgres == null) {
        postgres = PostgreSqlServer.quick();
      }
      return postgres;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static void execute(String url, String sql) {
    try (Handle handle = Jdbi.open(url)) {
      handle.execute(sql);
    }
  }

  /** As if a later release had migrated it. */
  static final String TO_FORMAT_99 =
      """
      INSERT INTO flyway_schema_history
        (installed_rank, version, description, type, script, installed_by, execution_time, success)
      VALUES (99, '99', 'future', 'SQL', 'V99__future.sql', 'x', 1, TRUE)
      """;

  /** Every row of every table, as the database's own catalogue lists them. */
  static Map<String, List<String>> contents(String url) {
    try (Handle handle = Jdbi.open(url)) {
      Map<String, List<String>> tables = new TreeMap<>();
      for (String table :
          handle
              .select(
                  Database.isShared(url)
                      ? "SELECT tablename FROM pg_tables WHERE schemaname NOT IN ('pg_catalog', 'information_schema')"
                      : "SELECT name FROM sqlite_master WHERE type = 'table' AND name <> 'sqlite_sequence'")
              .mapTo(String.class)
              .list()) {
        String columns = table.equals("flyway_schema_history") ? "version, checksum" : "*";
        tables.put(
            table,
            handle.select("SELECT " + columns + " FROM " + table).mapToMap().list().stream()
                .map(row -> row.values().stream().map(TestDatabase::text).toList().toString())
                .sorted()
                .toList());
      }
      return tables;
    }
  }

  private static String text(Object value) {
    if (value instanceof byte[] bytes) {
      return bytes.length + " bytes, " + Arrays.hashCode(bytes);
    }
    return value instanceof Boolean truth ? (truth ? "1" : "0") : String.valueOf(value);
  }

  /** Each file's bytes. */
  static Map<Path, String> files(Path folder) throws IOException {
    Map<Path, String> files = new TreeMap<>();
    try (Stream<Path> all = Files.list(folder)) {
      for (Path file : all.filter(Files::isRegularFile).toList()) {
        files.put(file, Secrets.digest(Files.readString(file, ISO_8859_1)));
      }
    }
    return files;
  }
}
