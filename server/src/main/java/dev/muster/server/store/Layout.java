package dev.muster.server.store;

import static java.util.stream.Collectors.joining;

import dev.muster.core.Secrets;
import java.util.List;
import java.util.function.Function;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;

/**
 * The tables of a format. They are read off a database in memory that has had the migrations, so
 * there is no list from which a later table or column could be missing.
 */
final class Layout {
  /** What running nodes tell each other is no part of a system's data. */
  private static final String TRANSIENT = "cluster_";

  private Layout() {}

  /** A backup names these. */
  enum Type {
    TEXT,
    NUMBER,
    /** A number that the database counts up. */
    SERIAL,
    BOOLEAN,
    BYTES
  }

  record Column(String name, Type type) {}

  record Table(String name, List<Column> columns) {
    String columnNames() {
      return columns.stream().map(Column::name).collect(joining(", "));
    }

    List<String> columnsOf(Type type) {
      return columns.stream().filter(column -> column.type == type).map(Column::name).toList();
    }
  }

  static List<String> namesAt(int format) {
    return inspect(format, Layout::names);
  }

  /** Those that a backup holds, in the order in which they were made. */
  static List<Table> keptAt(int format) {
    return inspect(
        format,
        handle ->
            names(handle).stream()
                .filter(name -> !name.startsWith(TRANSIENT))
                .map(name -> table(handle, name))
                .toList());
  }

  private static <T> T inspect(int format, Function<Handle, T> look) {
    String url = Sqlite.SCHEME + "file:" + Secrets.randomTag() + "?mode=memory&cache=shared";
    try (Handle handle = Jdbi.open(url)) {
      Formats.migrateTo(format, url);
      return look.apply(handle);
    }
  }

  /** A view counts, so that whoever adds one finds that a backup does not yet know what to do. */
  private static List<String> names(Handle handle) {
    return handle
        .select(
            "SELECT name FROM sqlite_master WHERE type IN ('table', 'view') AND name NOT IN ('sqlite_sequence', ?) ORDER BY rowid",
            Formats.HISTORY_TABLE)
        .mapTo(String.class)
        .list();
  }

  private static Table table(Handle handle, String name) {
    return new Table(
        name,
        handle
            .select(
                """
                SELECT c.name, c.type, c.pk AND t.sql LIKE '%AUTOINCREMENT%' AS counted
                FROM sqlite_master t, pragma_table_info(t.name) c WHERE t.name = ? ORDER BY c.cid
                """,
                name)
            .map(
                (row, context) ->
                    new Column(
                        row.getString("name"),
                        row.getBoolean("counted") ? Type.SERIAL : type(row.getString("type"))))
            .list());
  }

  private static Type type(String declared) {
    return switch (declared.replaceFirst("\\(.*", "")) {
      case "TEXT", "VARCHAR" -> Type.TEXT;
      case "INTEGER", "BIGINT" -> Type.NUMBER;
      case "BOOLEAN" -> Type.BOOLEAN;
      case "BLOB" -> Type.BYTES;
      default -> throw new IllegalStateException("a backup cannot hold a column of " + declared);
    };
  }
}
