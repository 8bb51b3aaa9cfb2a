package dev.muster.server.store;

import dev.muster.server.base.StartupException;
import dev.muster.server.store.Layout.Column;
import dev.muster.server.store.Layout.Table;
import dev.muster.server.store.Layout.Type;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jdbi.v3.core.Handle;

/**
 * A system's data at one instant. It keeps the format of its database, and a restore builds that
 * format, fills it and then migrates it as a start would. So no release needs code for the backups
 * of an earlier one.
 *
 * <p>In a {@link BackupFile} come these fields, and then for each table its name and columns, the
 * last of any serial numbers, and its {@link Rows}. Failures are a {@link StartupException}.
 *
 * @param sealed something that only the system's master key opens; empty if it has none yet
 * @param keyName what tells that key from others; empty if it was not at hand
 */
public record Backup(int format, Instant made, long users, byte[] sealed, String keyName) {
  /**
   * Copies the database, which may be in use.
   *
   * @param nameKey gives the {@link #keyName} for what is {@link #sealed}
   */
  public static Backup write(String url, Path file, Instant now, Function<byte[], String> nameKey) {
    Engine engine = Engine.at(url);
    try (Handle handle = engine.snapshot()) {
      try {
        Backup backup = of(handle, now, nameKey);
        return BackupFile.write(file, out -> backup.write(engine, handle, out));
      } finally {
        handle.rollback();
      }
    } catch (IOException | SQLException | RuntimeException e) {
      throw Engine.failure("cannot back up to " + file, e);
    }
  }

  private static Backup of(Handle handle, Instant now, Function<byte[], String> nameKey) {
    byte[] sealed =
        new SigningKeyTable(handle)
            .all().stream().map(SigningKeyTable.Sealed::key).findFirst().orElse(new byte[0]);
    return new Backup(
        Formats.recordedIn(handle),
        now,
        handle.select("SELECT COUNT(*) FROM users").mapTo(Long.class).one(),
        sealed,
        nameKey.apply(sealed));
  }

  private Backup write(Engine engine, Handle handle, DataOutputStream out)
      throws IOException, SQLException {
    out.writeInt(format);
    out.writeLong(made.toEpochMilli());
    out.writeLong(users);
    Rows.writeBytes(sealed, out);
    out.writeUTF(keyName);
    for (Table table : Layout.keptAt(format)) {
      out.writeUTF(table.name());
      out.writeShort(table.columns().size());
      for (Column column : table.columns()) {
        out.writeUTF(column.name());
        out.writeUTF(column.type().name());
      }
      for (String serial : table.columnsOf(Type.SERIAL)) {
        out.writeLong(engine.lastSerial(handle, table.name(), serial));
      }
      Rows.write(handle, table, out);
    }
    return this;
  }

  /** Checks the file, and touches no database. */
  public static Backup check(Path file) {
    try {
      return BackupFile.read(file, in -> readHead(file, in));
    } catch (IOException | SQLException | RuntimeException e) {
      throw Engine.failure("cannot read " + file, e);
    }
  }

  /**
   * All or nothing.
   *
   * @param replace whether a system that the database holds may be lost
   * @param admit may throw, before the database is touched
   */
  public static Backup restore(String url, Path file, boolean replace, Consumer<Backup> admit) {
    Engine engine = Engine.at(url);
    try {
      return BackupFile.read(
          file,
          in -> {
            Backup backup = readHead(file, in);
            admit.accept(backup);
            try (Engine.Staging staging = engine.stage(replace)) {
              staging.migrateTo(backup.format);
              try (Handle handle = staging.open()) {
                handle.inTransaction(open -> backup.load(engine, open, in));
              }
              staging.migrateTo(Formats.CURRENT);
              staging.takePlace();
            }
            return backup;
          });
    } catch (IOException | SQLException | RuntimeException e) {
      throw Engine.failure("nothing is restored from " + file, e);
    }
  }

  private static Backup readHead(Path file, DataInputStream in) throws IOException {
    int format = in.readInt();
    if (format > Formats.CURRENT) {
      throw new StartupException(file + " has format " + format + ", which needs a newer Muster");
    }
    return new Backup(
        format,
        Instant.ofEpochMilli(in.readLong()),
        in.readLong(),
        Rows.readBytes(in),
        in.readUTF());
  }

  private Backup load(Engine engine, Handle handle, DataInputStream in) throws IOException {
    List<Table> missing = new ArrayList<>(Layout.keptAt(format));
    while (!missing.isEmpty()) {
      Table table = readTable(in);
      // Its names go into SQL.
      if (!missing.remove(table)) {
        throw new IOException("its tables are not those of format " + format);
      }
      for (String serial : table.columnsOf(Type.SERIAL)) {
        engine.setLastSerial(handle, table.name(), serial, in.readLong());
      }
      try {
        Rows.load(handle, table, in);
      } catch (SQLException e) {
        throw new IOException(e);
      }
    }
    if (in.read() >= 0) {
      throw new IOException("it has more tables than format " + format);
    }
    return this;
  }

  private static Table readTable(DataInputStream in) throws IOException {
    String name = in.readUTF();
    List<Column> columns = new ArrayList<>();
    for (int left = in.readShort(); left > 0; left--) {
      columns.add(new Column(in.readUTF(), Type.valueOf(in.readUTF())));
    }
    return new Table(name, columns);
  }
}
