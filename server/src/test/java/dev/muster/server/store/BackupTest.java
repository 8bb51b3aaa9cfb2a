package dev.muster.server.store;

import static dev.muster.server.store.TestDatabase.POSTGRESQL;
import static dev.muster.server.store.TestDatabase.SQLITE;
import static dev.muster.server.store.TestDatabase.contents;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.sql.SQLException;
import java.time.Instant;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class BackupTest {
  private static final String A_CHANGE =
      "INSERT INTO changes (at_ms, actor, kind, path) VALUES (1, 'a', 'k', 'p')";

  @TempDir Path folder;
  private Path file;

  @BeforeEach
  void nameTheFile() {
    file = folder.resolve("backup");
  }

  private void backUp(String url) {
    Backup.write(url, file, Instant.EPOCH, sample -> "");
  }

  private void restore(String url, boolean replace) {
    Backup.restore(url, file, replace, backup -> {});
  }

  private String at(int format, TestDatabase kind) {
    String url = kind.create(folder);
    Formats.migrateTo(format, url);
    return url;
  }

  /**
   * Two rows in every table that there is: one with awkward values, and one with all it may lack.
   */
  private static void fill(String sqlite) {
    try (Handle handle = Jdbi.open(sqlite)) {
      for (String table : contents(sqlite).keySet()) {
        for (int row = 0; row < 2 && !table.startsWith("flyway"); row++) {
          boolean full = row == 0;
          List<Object> values =
              handle
                  .select("SELECT * FROM pragma_table_info(?)", table)
                  .map(
                      (column, context) ->
                          full || column.getBoolean("notnull") || column.getBoolean("pk")
                              ? value(column.getString("type"), full)
                              : null)
                  .list();
          String marks = String.join(",", Collections.nCopies(values.size(), "?"));
          handle.execute("INSERT INTO " + table + " VALUES (" + marks + ")", values.toArray());
        }
      }
    }
  }

  private static Object value(String type, boolean full) {
    byte[] large = new byte[100_000];
    Arrays.fill(large, 5, 99, (byte) -1);
    return switch (type) {
      case "BLOB" -> full ? large : new byte[0];
      case "BIGINT" -> full ? Long.MAX_VALUE : 0;
      case "INTEGER" -> full ? 70 : 0;
      case "BOOLEAN" -> full;
      default -> full ? "Å'); -- \\ \r\n 李 🚒" : "";
    };
  }

  @Test
  void everyTableGoesToPostgreSqlAndBackExceptThoseOfTheCluster() throws IOException {
    String source = at(Formats.CURRENT, SQLITE);
    Map<String, List<String>> fresh = contents(source);
    TestDatabase.execute(source, "DELETE FROM templates WHERE name = 'responder'");
    fill(source);
    TestDatabase.execute(source, A_CHANGE);
    TestDatabase.execute(source, "DELETE FROM changes WHERE id = 71");
    Map<String, List<String>> expected = contents(source);
    expected.replaceAll((table, rows) -> table.startsWith("cluster_") ? fresh.get(table) : rows);

    for (TestDatabase kind : List.of(POSTGRESQL, SQLITE)) {
      backUp(source);
      source = kind.create(folder);
      restore(source, false);
      assertThat(contents(source)).isEqualTo(expected);
      TestDatabase.execute(source, A_CHANGE);
      try (Handle handle = Jdbi.open(source)) {
        assertThat(handle.execute("DELETE FROM changes WHERE id = ?", kind == SQLITE ? 73 : 72))
            .as("no number is given twice")
            .isOne();
      }
      new Database(source).close();
    }
    assertThat(Files.getPosixFilePermissions(file))
        .isEqualTo(PosixFilePermissions.fromString("rw-------"));
  }

  @Test
  void anOlderFormatIsLeftAsItIsAndMigratedByTheRestore() {
    String source = at(1, SQLITE);
    fill(source);
    Map<String, List<String>> before = contents(source);
    backUp(source);
    assertThat(contents(source)).isEqualTo(before);

    String target = POSTGRESQL.create(folder);
    restore(target, false);

    new Database(source).close();
    assertThat(contents(target)).isEqualTo(contents(source));
  }

  @ParameterizedTest
  @EnumSource
  void aBackupIsOneInstantAndARestoreNeedsTheDatabaseStoppedAndReplaceable(TestDatabase kind)
      throws IOException, SQLException {
    String url = kind.create(folder);
    Map<String, List<String>> then;
    try (Database running = new Database(url)) {
      running.inTransaction(handle -> handle.execute(A_CHANGE));
      then = contents(url);
      Backup.write(
          url,
          file,
          Instant.EPOCH,
          sample -> {
            running.inTransaction(
                handle -> handle.execute(A_CHANGE) + handle.execute("DELETE FROM templates"));
            return "";
          });
      assertThatThrownBy(() -> restore(url, true)).hasMessage(Engine.IN_USE);
    }
    Map<String, List<String>> now = contents(url);
    assertThatThrownBy(() -> restore(url, false)).hasMessageContaining("--replace");

    // One that passes its checksum, and fails once nearly all of it is loaded.
    byte[] content = BackupFile.read(file, in -> in.readAllBytes());
    Path flawed = write("flawed", Arrays.copyOf(content, content.length - 1));
    assertThatThrownBy(() -> Backup.restore(url, flawed, true, backup -> {}))
        .hasMessageContaining("nothing is restored");
    assertThat(contents(url)).isEqualTo(now).isNotEqualTo(then);

    restore(url, true);
    assertThat(contents(url)).isEqualTo(then);
    assertThat(folder).isDirectoryNotContaining("glob:**.{restoring,tmp}*");
  }

  private Path write(String name, byte[] content) throws IOException, SQLException {
    return BackupFile.write(
        folder.resolve(name),
        out -> {
          out.write(content);
          return folder.resolve(name);
        });
  }

  @Test
  void aDamagedSqliteCanBeReplaced() throws IOException {
    String source = at(Formats.CURRENT, SQLITE);
    backUp(source);
    Path damaged = Files.writeString(folder.resolve("muster.db"), "not a database".repeat(999));
    Files.writeString(folder.resolve("muster.db-wal"), "nor a log".repeat(999));

    restore(Database.sqliteUrl(damaged), true);

    assertThat(contents(Database.sqliteUrl(damaged))).isEqualTo(contents(source));
  }

  @Test
  void aDamagedShortOrNewerFileIsRefusedBeforeAnythingIsMade() throws IOException, SQLException {
    backUp(at(1, SQLITE));
    byte[] whole = Files.readAllBytes(file);
    String target = Database.sqliteUrl(folder.resolve("new/muster.db"));
    for (int i = 0; i < whole.length; i++) {
      byte[] flipped = whole.clone();
      flipped[i] ^= 0x40;
      for (byte[] bad : List.of(flipped, Arrays.copyOf(whole, i))) {
        Files.write(file, bad);
        assertThatThrownBy(() -> restore(target, true))
            .hasMessageMatching(".* is (damaged or cut short.*|not a Muster backup|empty)");
      }
    }
    Files.write(file, "muster backup 2\n".getBytes(US_ASCII));
    assertThatThrownBy(() -> restore(target, true)).hasMessageContaining("needs a newer Muster");
    write("backup", new byte[] {0, 0, 0, 99});
    assertThatThrownBy(() -> restore(target, true)).hasMessageContaining("format 99");
    assertThat(folder.resolve("new")).doesNotExist();
  }

  @Test
  void aBackupMakesNoDatabaseAndOverwritesNoOtherKindOfFile() throws IOException {
    assertThatThrownBy(() -> backUp(SQLITE.create(folder))).hasMessageContaining("no database");
    assertThatThrownBy(() -> backUp(POSTGRESQL.create(folder))).hasMessageContaining("no system");
    assertThat(folder).isEmptyDirectory();

    Files.writeString(file, "a master key");
    assertThatThrownBy(() -> backUp(at(1, SQLITE))).hasMessageContaining("is not a backup");
    assertThat(file).hasContent("a master key");
  }
}
