package dev.muster.server.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.muster.server.store.Layout.Column;
import dev.muster.server.store.Layout.Table;
import dev.muster.server.store.Layout.Type;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.sql.Types;
import java.util.Collections;
import java.util.List;
import org.jdbi.v3.core.Handle;

/**
 * A table's rows in a backup, the same from either database, with a few megabytes in memory at a
 * time. Each row follows a byte 1, and a byte 0 ends them. A value is a byte 0 for null, or a byte
 * 1 and then 8 bytes for a number, one for a boolean, or a length in 4 and that much UTF-8 or data.
 */
final class Rows {
  private static final int LARGE_BYTES = 32 << 10;
  private static final int BATCH_ROWS = 256;
  private static final int BATCH_BYTES = 4 << 20;

  private Rows() {}

  static void write(Handle handle, Table table, DataOutputStream out)
      throws IOException, SQLException {
    List<String> data = table.columnsOf(Type.BYTES);
    if (data.isEmpty()) {
      write(handle, table, "TRUE", BATCH_ROWS, out);
    } else {
      // The driver fetches by rows and not by bytes, and a group may have megabytes.
      String size =
          data.stream().map(name -> "COALESCE(length(" + name + "), 0)").collect(joining(" + "));
      write(handle, table, size + " <= " + LARGE_BYTES, BATCH_ROWS, out);
      write(handle, table, size + " > " + LARGE_BYTES, 1, out);
    }
    out.writeBoolean(false);
  }

  private static void write(
      Handle handle, Table table, String condition, int atOnce, DataOutputStream out)
      throws IOException, SQLException {
    try (Statement statement = handle.getConnection().createStatement()) {
      statement.setFetchSize(atOnce);
      ResultSet row =
          statement.executeQuery(
              "SELECT " + table.columnNames() + " FROM " + table.name() + " WHERE " + condition);
      while (row.next()) {
        out.writeBoolean(true);
        int position = 0;
        for (Column column : table.columns()) {
          writeValue(row, ++position, column.type(), out);
        }
      }
    }
  }

  private static void writeValue(ResultSet row, int position, Type type, DataOutputStream out)
      throws IOException, SQLException {
    Object value =
        switch (type) {
          case TEXT -> row.getString(position);
          case NUMBER, SERIAL -> row.getLong(position);
          case BOOLEAN -> row.getBoolean(position);
          case BYTES -> row.getBytes(position);
        };
    out.writeBoolean(!row.wasNull());
    if (row.wasNull()) {
      return;
    }
    if (value instanceof Long number) {
      out.writeLong(number);
    } else if (value instanceof Boolean truth) {
      out.writeBoolean(truth);
    } else {
      writeBytes(value instanceof String text ? text.getBytes(UTF_8) : (byte[]) value, out);
    }
  }

  static void writeBytes(byte[] bytes, DataOutputStream out) throws IOException {
    out.writeInt(bytes.length);
    out.write(bytes);
  }

  static byte[] readBytes(DataInputStream in) throws IOException {
    return in.readNBytes(in.readInt());
  }

  /** In place of any rows that a migration put there. */
  static void load(Handle handle, Table table, DataInputStream in)
      throws IOException, SQLException {
    handle.execute("DELETE FROM " + table.name());
    String marks = String.join(", ", Collections.nCopies(table.columns().size(), "?"));
    try (PreparedStatement insert =
        handle
            .getConnection()
            .prepareStatement(
                "INSERT INTO %s (%s) VALUES (%s)"
                    .formatted(table.name(), table.columnNames(), marks))) {
      int rows = 0;
      long bytes = 0;
      while (in.readBoolean()) {
        int position = 0;
        for (Column column : table.columns()) {
          bytes += bind(insert, ++position, column.type(), in);
        }
        insert.addBatch();
        if (++rows == BATCH_ROWS || bytes > BATCH_BYTES) {
          insert.executeBatch();
          rows = 0;
          bytes = 0;
        }
      }
      insert.executeBatch();
    } catch (SQLException e) {
      // PostgreSQL's first message lists the arguments.
      throw e.getNextException() == null ? e : e.getNextException();
    }
  }

  /** Returns the size of the value, if it is one that can be large. */
  private static int bind(PreparedStatement insert, int position, Type type, DataInputStream in)
      throws IOException, SQLException {
    if (!in.readBoolean()) {
      insert.setNull(
          position,
          switch (type) {
            case TEXT -> Types.VARCHAR;
            case NUMBER, SERIAL -> Types.BIGINT;
            case BOOLEAN -> Types.BOOLEAN;
            case BYTES -> Types.BINARY;
          });
    } else if (type == Type.BOOLEAN) {
      insert.setBoolean(position, in.readBoolean());
    } else if (type == Type.NUMBER || type == Type.SERIAL) {
      insert.setLong(position, in.readLong());
    } else {
      byte[] bytes = readBytes(in);
      insert.setObject(position, type == Type.TEXT ? new String(bytes, UTF_8) : bytes);
      return bytes.length;
    }
    return 0;
  }
}
