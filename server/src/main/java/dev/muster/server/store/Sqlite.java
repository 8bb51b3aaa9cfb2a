package dev.muster.server.store;

import static java.util.Objects.requireNonNull;

import dev.muster.core.Percent;
import dev.muster.protocol.net.PrivateFiles;
import dev.muster.server.base.StartupException;
import java.io.IOException;
import java.net.URI;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.sql.SQLException;
import java.util.List;
import java.util.Properties;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;
import org.jdbi.v3.core.JdbiException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.sqlite.SQLiteErrorCode;

/** A file that serves one process, which locks a second file beside it. */
final class Sqlite implements Engine {
  static final String SCHEME = "jdbc:sqlite:";

  private static final Logger LOG = LoggerFactory.getLogger(Sqlite.class);
  private static final String LOG_FILE = "-wal";
  private static final String LOG_INDEX = "-shm";
  private static final long NO_ROOM_BYTES = 1 << 20;

  private final String url;
  private final Path file;

  Sqlite(String url) {
    this.url = url;
    String name = url.substring(SCHEME.length()).split("\\?", 2)[0];
    if (name.matches("(file:)?(:.*)?") || url.contains("mode=memory")) {
      throw new StartupException("db must name a file; a database in memory is not supported");
    }
    try {
      Path named = path(name);
      file = Files.exists(named) ? named.toRealPath() : named.toAbsolutePath();
    } catch (IOException | IllegalArgumentException e) {
      throw new StartupException("db must name a file", e);
    }
  }

  private static Path path(String name) {
    if (name.matches("file:///[!-~]*")) {
      return Path.of(URI.create(name));
    }
    return Path.of(name.startsWith("file:") ? Percent.decode(name.substring(5)) : name);
  }

  static String urlOf(Path file) {
    return SCHEME + file.toAbsolutePath().toUri();
  }

  private static Path beside(Path file, String suffix) {
    return Path.of(file + suffix);
  }

  private Path folder() {
    return requireNonNull(file.getParent());
  }

  @Override
  public Properties properties() {
    Properties properties = new Properties();
    properties.setProperty("journal_mode", "WAL");
    properties.setProperty("synchronous", "FULL");
    properties.setProperty("busy_timeout", "5000");
    properties.setProperty("transaction_mode", "IMMEDIATE");
    // Or the log would keep the size that it grew to during a backup or an import.
    properties.setProperty("journal_size_limit", String.valueOf(64 << 20));
    return properties;
  }

  @Override
  public Claim serve() throws IOException {
    refuseNewer();
    FileChannel lock = lock();
    try {
      // While one connection is open, the log's files stay, and need no room to be made again.
      Handle first = Jdbi.open(url, properties());
      try {
        format(first);
        Formats.migrateTo(Formats.CURRENT, url);
      } catch (RuntimeException e) {
        first.close();
        throw e;
      }
      return () -> {
        try (lock) {
          first.close();
        }
      };
    } catch (RuntimeException e) {
      lock.close();
      throw e;
    }
  }

  /**
   * Changes no byte and makes no file. Any ordinary connection would: it makes the log and its
   * index, and when it closes moves the log into the database.
   */
  private void refuseNewer() throws IOException {
    if (!Files.exists(beside(file, LOG_FILE))) {
      peek(file, "immutable=1");
    } else if (Files.exists(beside(file, LOG_INDEX))) {
      peek(file, "readonly_shm=1");
    } else if (Files.exists(file)) {
      Path copy = Files.createTempFile("muster", ".db");
      try {
        Files.copy(file, copy, StandardCopyOption.REPLACE_EXISTING);
        Files.copy(beside(file, LOG_FILE), beside(copy, LOG_FILE));
        peek(copy, "");
      } finally {
        delete(copy);
      }
    }
  }

  private static void peek(Path file, String how) {
    if (!Files.exists(file)) {
      return;
    }
    try (Handle handle = Jdbi.open(urlOf(file) + "?" + how, mode("1"))) {
      format(handle);
    } catch (JdbiException e) {
      // Opening it in earnest says what is wrong, and a restore does not need to know.
      LOG.debug("The format of {} is unknown", file, e);
    }
  }

  /** The flags of sqlite3_open_v2 that say who may write: 1 nobody, and 2 we. Neither creates. */
  private static Properties mode(String flags) {
    Properties properties = new Properties();
    properties.setProperty("open_mode", flags);
    return properties;
  }

  private static int format(Handle handle) {
    return handle
            .select("SELECT COUNT(*) > 0 FROM sqlite_master WHERE name = ?", Formats.HISTORY_TABLE)
            .mapTo(Boolean.class)
            .one()
        ? Formats.recordedIn(handle)
        : Formats.NONE;
  }

  private FileChannel lock() throws IOException {
    FileChannel channel =
        FileChannel.open(
            beside(file, ".lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
    if (!tryLock(channel)) {
      channel.close();
      throw new StartupException(IN_USE);
    }
    return channel;
  }

  private static boolean tryLock(FileChannel channel) throws IOException {
    try {
      return channel.tryLock() != null;
    } catch (OverlappingFileLockException heldInThisProcess) {
      return false;
    }
  }

  @Override
  public Handle snapshot() throws IOException {
    if (!Files.exists(file)) {
      throw new StartupException("there is no database " + file + "; check data and db");
    }
    refuseNewer();
    Handle handle = Jdbi.open(url, mode("2"));
    try {
      // The first read fixes the instant.
      if (format(handle.begin()) == Formats.NONE) {
        throw Engine.empty();
      }
      return handle;
    } catch (RuntimeException e) {
      handle.rollback().close();
      throw e;
    }
  }

  @Override
  public Staging stage(boolean replace) throws IOException {
    refuseNewer();
    PrivateFiles.createFolder(folder());
    Staging staging = new StagedFile(lock());
    try {
      if (!replace && Files.exists(file) && Files.size(file) > 0) {
        throw Engine.notEmpty();
      }
      delete(staged());
      PrivateFiles.write(staged(), new byte[0]);
      return staging;
    } catch (IOException | RuntimeException e) {
      staging.close();
      throw e;
    }
  }

  private Path staged() {
    return beside(file, ".restoring");
  }

  private final class StagedFile implements Staging {
    private final FileChannel lock;

    StagedFile(FileChannel lock) {
      this.lock = lock;
    }

    @Override
    public void migrateTo(int format) {
      Formats.migrateTo(format, urlOf(staged()));
    }

    @Override
    public Handle open() {
      return Jdbi.open(urlOf(staged()));
    }

    /** The old log must not meet the new file, and the old file must be whole without it. */
    @Override
    public void takePlace() throws IOException {
      if (Files.exists(beside(file, LOG_FILE))) {
        try (Handle old = Jdbi.open(url, mode("2"))) {
          old.select("PRAGMA wal_checkpoint(TRUNCATE)").mapToMap().list();
        } catch (JdbiException damaged) {
          LOG.debug("The database that is replaced is not whole", damaged);
        }
      }
      deleteSideFiles(file);
      DurableFiles.move(staged(), file);
    }

    @Override
    public void close() throws IOException {
      try (lock) {
        delete(staged());
      }
    }
  }

  private static void delete(Path file) throws IOException {
    deleteSideFiles(file);
    Files.deleteIfExists(file);
  }

  private static void deleteSideFiles(Path file) throws IOException {
    for (String suffix : List.of(LOG_FILE, LOG_INDEX, "-journal")) {
      Files.deleteIfExists(beside(file, suffix));
    }
  }

  @Override
  public long lastSerial(Handle handle, String table, String column) {
    return handle
        .select("SELECT seq FROM sqlite_sequence WHERE name = ?", table)
        .mapTo(Long.class)
        .findOne()
        .orElse(0L);
  }

  @Override
  public void setLastSerial(Handle handle, String table, String column, long last) {
    handle.execute("DELETE FROM sqlite_sequence WHERE name = ?", table);
    handle.execute("INSERT INTO sqlite_sequence (name, seq) VALUES (?, ?)", table, last);
  }

  @Override
  public Fault classify(SQLException problem) {
    return switch (SQLiteErrorCode.getErrorCode(problem.getErrorCode() & 0xFF)) {
      case SQLITE_FULL -> Fault.FULL;
      // It names a full disk only where the database or the log itself could not grow.
      case SQLITE_IOERR, SQLITE_CANTOPEN ->
          folder().toFile().getUsableSpace() < NO_ROOM_BYTES && Files.isDirectory(folder())
              ? Fault.FULL
              : Fault.DISK;
      case SQLITE_BUSY, SQLITE_LOCKED -> Fault.BUSY;
      case SQLITE_READONLY -> Fault.READ_ONLY;
      default -> Fault.OTHER;
    };
  }
}
