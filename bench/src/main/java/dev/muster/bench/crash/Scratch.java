package dev.muster.bench.crash;

import dev.muster.server.store.Database;
import dev.muster.testkit.Folders;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;

/** A folder for one run. */
record Scratch(Path folder) implements AutoCloseable {
  Scratch() throws IOException {
    this(Files.createTempDirectory("muster-crash"));
  }

  static void checkSqlite(Path data) throws SQLException {
    try (Connection connection =
            DriverManager.getConnection(Database.sqliteUrl(data.resolve("muster.db")));
        Statement statement = connection.createStatement();
        ResultSet verdict = statement.executeQuery("PRAGMA integrity_check")) {
      if (!verdict.next() || !verdict.getString(1).equals("ok")) {
        throw new IllegalStateException("the database is damaged: " + verdict.getString(1));
      }
    }
  }

  @Override
  public void close() throws IOException {
    Folders.delete(folder);
  }
}
