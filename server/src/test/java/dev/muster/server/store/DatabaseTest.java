package dev.muster.server.store;

import static dev.muster.server.store.TestDatabase.POSTGRESQL;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.read.ListAppender;
import dev.muster.server.base.Refusal;
import dev.muster.server.base.StartupException;
import dev.muster.testkit.Programs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.assertj.core.api.ThrowableAssert;
import org.assertj.core.util.Throwables;
import org.flywaydb.core.api.MigrationInfo;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.slf4j.LoggerFactory;

/** Who may open a database, and what its faults do. */
class DatabaseTest {
  private static final String OTHERS =
      " FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()";

  @TempDir Path folder;

  private static void isUnavailable(ThrowableAssert.ThrowingCallable work, String words) {
    assertThatThrownBy(work)
        .hasMessageContaining(words)
        .isInstanceOfSatisfying(
            Refusal.class, refusal -> assertThat(refusal.status()).isEqualTo(503));
  }

  private static void keep(Database database, int bytes, String... ids) {
    database.inTransaction(
        handle -> {
          Stream.of(ids).forEach(id -> new StateTable(handle).put("test", id, new byte[bytes]));
          return true;
        });
  }

  private static int kept(Database database) {
    return database.read(handle -> new StateTable(handle).all("test").size());
  }

  @Test
  void theCurrentFormatIsThatOfTheLastMigration() {
    MigrationInfo[] all =
        Formats.upTo(1, TestDatabase.SQLITE.create(folder)).target("latest").load().info().all();
    assertThat(all[all.length - 1].getVersion().getVersion()).isEqualTo("" + Formats.CURRENT);
  }

  @Test
  void sqliteServesOneProcessUnderAnyName() throws IOException {
    Path file = folder.resolve("a b.db");
    try (Database first = new Database(Database.sqliteUrl(file))) {
      Path link = Files.createSymbolicLink(folder.resolve("link"), file);
      for (String name : List.of(file.toString(), "file:" + file + "?cache=private", "" + link)) {
        assertThatThrownBy(() -> new Database("jdbc:sqlite:" + name)).hasMessage(Engine.IN_USE);
      }
    }
    assertThatThrownBy(() -> new Database("jdbc:sqlite::memory:")).hasMessageContaining("memory");
  }

  /** After a crash, only the log may know the format. */
  @ParameterizedTest
  @ValueSource(strings = {"DELETE", "WAL", "WAL -wal", "WAL -wal -shm"})
  void aNewerSqliteIsRefusedWithNoByteChangedAndNoFileMade(String left) throws IOException {
    List<String> words = List.of(left.split(" "));
    Path source = folder.resolve("source.db");
    Path data = Files.createDirectory(folder.resolve("data"));
    Formats.migrateTo(1, Database.sqliteUrl(source));
    try (Handle newer = Jdbi.open(Database.sqliteUrl(source) + "?journal_mode=" + words.get(0))) {
      newer.execute(TestDatabase.TO_FORMAT_99);
      if (words.size() == 1) {
        newer.close();
      }
      for (String suffix : Stream.concat(Stream.of(""), words.stream().skip(1)).toList()) {
        Files.copy(Path.of(source + suffix), data.resolve("muster.db" + suffix));
      }
    }
    String url = Database.sqliteUrl(data.resolve("muster.db"));
    Map<Path, String> before = TestDatabase.files(data);

    assertThatThrownBy(() -> new Database(url)).hasMessageContaining("format 99");
    assertThatThrownBy(() -> Engine.at(url).snapshot()).hasMessageContaining("format 99");
    assertThatThrownBy(() -> Engine.at(url).stage(true)).hasMessageContaining("format 99");

    assertThat(TestDatabase.files(data)).isEqualTo(before);
  }

  @Test
  void aFullSqliteTakesNoPartOfAWriteAndGoesOn() {
    try (Database database =
        new Database(Database.sqliteUrl(folder.resolve("full.db")) + "?max_page_count=200")) {
      for (int round = 0; round < 3; round++) {
        isUnavailable(() -> keep(database, 300_000, "a", "b", "c"), "disk is full");
        assertThat(kept(database)).isZero();
      }
      keep(database, 10, "a", "b");
      assertThat(kept(database)).isEqualTo(2);
    }
  }

  @Test
  void nodesStartTogetherOnAnEmptyDatabase() {
    String url = POSTGRESQL.create(folder);
    List<CompletableFuture<Database>> starts =
        Stream.generate(
                () ->
                    CompletableFuture.supplyAsync(
                        () -> new Database(url), task -> new Thread(task).start()))
            .limit(3)
            .toList();
    List<Database> nodes = starts.stream().map(CompletableFuture::join).toList();
    keep(nodes.get(0), 1, "a");
    assertThat(nodes).allMatch(node -> kept(node) == 1);
    nodes.forEach(Database::close);
  }

  /** The release of format 1 takes the lock for itself, and later ones share it. */
  @ParameterizedTest
  @ValueSource(strings = {"pg_advisory_lock", "pg_advisory_lock_shared"})
  void nothingMigratesUnderAnOlderNode(String lock) throws IOException {
    String url = POSTGRESQL.create(folder);
    Formats.migrateTo(1, url);
    Map<String, List<String>> before = TestDatabase.contents(url);
    try (Handle older = Jdbi.open(url)) {
      older.execute("SELECT " + lock + "(" + 0x4d7573746572L + ")");

      assertThatThrownBy(() -> new Database(url))
          .hasMessageContainingAll("at format 1", "stop every node");

      Engine.at(url).snapshot().rollback().close();
    }
    assertThat(TestDatabase.contents(url)).isEqualTo(before);
  }

  @Test
  void anOutageIsLoggedOnceAndTheLockIsTakenAgainUnlessTheFormatMovedOn() {
    String url = POSTGRESQL.create(folder);
    ListAppender<ILoggingEvent> log = new ListAppender<>();
    Logger logger = (Logger) LoggerFactory.getLogger(Database.class.getPackageName());
    try (Database database = new Database(url);
        Handle operator = Jdbi.open(url);
        Handle outside = Jdbi.open(url.replaceFirst("/m\\w+", "/postgres"))) {
      String door =
          "ALTER DATABASE "
              + operator.select("SELECT current_database()").mapTo(String.class).one()
              + " ALLOW_CONNECTIONS ";
      Runnable stop =
          () -> {
            outside.execute(door + false);
            operator.execute("SELECT pg_terminate_backend(pid)" + OTHERS);
            await().until(database::isDown);
          };
      log.start();
      logger.addAppender(log);

      stop.run();
      for (int i = 0; i < 100; i++) {
        isUnavailable(() -> keep(database, 1, "a"), "not available");
      }
      assertThat(log.list).hasSize(1);
      outside.execute(door + true);
      await().until(() -> !database.isDown());
      keep(database, 1, "a");
      assertThatThrownBy(() -> Engine.at(url).stage(true)).hasMessage(Engine.IN_USE);

      stop.run();
      operator.execute(TestDatabase.TO_FORMAT_99);
      outside.execute(door + true);
      await().until(() -> log.list.size() == 3);
      assertThat(log.list.get(2).getFormattedMessage()).contains("format 99");
      isUnavailable(() -> kept(database), "not available");
    } finally {
      logger.detachAppender(log);
    }
  }

  @Test
  void aDatabaseThatHangsLetsGoOfItsCallers() throws Exception {
    String url = POSTGRESQL.create(folder);
    try (Database database = new Database(url);
        Handle operator = Jdbi.open(url)) {
      CountDownLatch begun = new CountDownLatch(1);
      CompletableFuture<Integer> caller =
          CompletableFuture.supplyAsync(
              () ->
                  database.read(
                      handle -> {
                        begun.countDown();
                        return handle.execute("SELECT pg_sleep(60)");
                      }));
      begun.await();
      String backends =
          operator.select("SELECT pid" + OTHERS).mapTo(String.class).list().stream()
              .collect(joining(" "));
      try {
        Programs.run("sh", "-c", "kill -STOP " + backends);
        // Sooner than its own socket would give up.
        assertThatThrownBy(() -> caller.get(20, TimeUnit.SECONDS))
            .hasMessageContaining("not available");
      } finally {
        Programs.run("sh", "-c", "kill -CONT " + backends);
      }
      await().until(database::isReachable);
    }
  }

  @Test
  void postgreSqlsFullDiskIsNamed() {
    try (Database database = new Database(POSTGRESQL.create(folder))) {
      isUnavailable(
          () -> database.inTransaction(handle -> handle.execute("DO 'BEGIN RAISE disk_full; END'")),
          "disk is full");
      keep(database, 1, "a");
    }
  }

  @Test
  void aPasswordInTheWrongPlaceOfAUrlIsNotRepeated() {
    String url = POSTGRESQL.create(folder);
    for (String wrong :
        List.of(
            url.replace("?", ";password=hush?"),
            url.replace("?", "&password=hush?"),
            url + ";password=hush",
            url + "&password=hush%",
            url.replace("//", "//me:hush@"))) {
      assertThatThrownBy(() -> new Database(wrong))
          .isInstanceOf(StartupException.class)
          .satisfies(e -> assertThat(Throwables.getStackTrace(e)).doesNotContain("hush"));
    }
  }
}
