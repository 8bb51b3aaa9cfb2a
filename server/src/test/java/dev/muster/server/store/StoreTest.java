package dev.muster.server.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.muster.core.McpttId;
import dev.muster.core.ServiceStatus;
import dev.muster.protocol.xcap.DocumentSelector;
import dev.muster.server.MusterServer;
import dev.muster.server.Settings;
import dev.muster.server.TestSettings;
import dev.muster.server.base.Refusal;
import dev.muster.testkit.TestClock;
import dev.muster.testkit.Web;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jdbi.v3.core.Jdbi;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The same promises, on each database. */
class StoreTest {
  @Nested
  class OnSqlite extends Promises {
    @Override
    String newDatabase() {
      return TestDatabase.SQLITE.create(folder);
    }
  }

  @Nested
  class OnPostgreSql extends Promises {
    @Override
    String newDatabase() {
      return TestDatabase.POSTGRESQL.create(folder);
    }
  }

  abstract static class Promises {
    private static final McpttId ID = McpttId.of("sip:alice@example.org");
    private static final User ALICE =
        new User("alice", "s1", ID, "Ålice'); --", "Fire", Role.USER, null, ServiceStatus.ENABLED);
    private static final DocumentSelector PROFILE = DocumentSelector.profile(ID, 1);

    @TempDir Path folder;
    private final TestClock clock = new TestClock();
    private String url;
    private Database database;
    private Store store;

    abstract String newDatabase();

    @BeforeEach
    void open() {
      url = newDatabase();
      database = new Database(url);
      store = new Store(database, clock);
    }

    @AfterEach
    void close() {
      database.close();
    }

    private void reopen() {
      database.close();
      database = new Database(url);
      store = new Store(database, clock);
    }

    private List<Change> history() {
      return store.read(
          tables -> tables.changes().page(ChangeTable.Filter.ALL, Long.MAX_VALUE, 100));
    }

    @Test
    void whatIsWrittenIsThereAfterARestartWithItsHistory() {
      store.update("admin", tx -> tx.putUser(ALICE));
      store.write("admin", tx -> tx.putDocument(PROFILE, new byte[] {0, -1}));
      String etag = store.write("alice", tx -> tx.putDocument(PROFILE, new byte[] {2})).etag();

      reopen();

      HomeDirectory home = store.homes().get(ID);
      assertThat(home.user()).isEqualTo(ALICE);
      assertThat(home.find(PROFILE).orElseThrow().etag()).isEqualTo(etag);
      Change last = history().get(0);
      assertThat(List.of(last.actor(), last.user(), last.organization()))
          .containsExactly("alice", "alice", "Fire");
      assertThat(last.time().toEpochMilli()).isEqualTo(clock.millis());
      assertThat(last.before()).containsExactly(0, -1);
      assertThat(last.after()).containsExactly(2);
    }

    @Test
    void aFailedWriteLeavesNoTrace() {
      List<Commit> commits = new ArrayList<>();
      store.onCommit(commits::add);

      assertThatThrownBy(
              () ->
                  store.update(
                      "admin",
                      tx -> {
                        tx.putUser(ALICE);
                        tx.putDocument(PROFILE, new byte[1]);
                        throw Refusal.conflict("no");
                      }))
          .hasMessage("no");

      assertThat(store.homes().get(ID).user()).isNull();
      assertThat(history()).isEmpty();
      assertThat(commits).isEmpty();
    }

    @Test
    void readersRacingAWriterNeverLeaveTheCacheStale() throws Exception {
      for (int round = 0; round < 100; round++) {
        DocumentSelector selector = new DocumentSelector("a", "urn:" + round, "n");
        CompletableFuture<HomeDirectory> reader =
            CompletableFuture.supplyAsync(() -> store.homes().get(selector.xui()));
        store.write("admin", tx -> tx.putDocument(selector, new byte[1]));
        reader.get();
        assertThat(store.homes().get(selector.xui()).find(selector)).isPresent();
      }
    }

    @Test
    void usersArePagedByName() {
      for (String name : List.of("b", "B", "a-c", "ab")) {
        store.update(
            "admin",
            tx ->
                tx.putUser(
                    new User(
                        name,
                        name,
                        McpttId.of("sip:" + name + "@x"),
                        name,
                        "Fire",
                        Role.USER,
                        null,
                        ServiceStatus.ENABLED)));
      }
      List<User> page = store.read(tables -> tables.users().page(null, "B", 2));
      assertThat(page).extracting(User::name).containsExactly("a-c", "ab");
    }

    @Test
    void aNewerFormatIsRefused() {
      database.inTransaction(handle -> handle.execute(TestDatabase.TO_FORMAT_99));
      Map<String, List<String>> before = TestDatabase.contents(url);

      assertThatThrownBy(this::reopen).hasMessageContaining("format 99", "newer Muster");

      assertThat(TestDatabase.contents(url)).isEqualTo(before);
    }

    @Test
    void aWrongStatementIsNoOutage() {
      assertThatThrownBy(() -> database.inTransaction(handle -> handle.execute("DELETE FROM none")))
          .isInstanceOfSatisfying(
              Refusal.class, refusal -> assertThat(refusal.status()).isEqualTo(500));

      assertThat(database.isDown()).isFalse();
      store.update("admin", tx -> tx.putUser(ALICE));
    }

    @Test
    void aDatabaseOfFormat1OpensWhole() {
      database.close();
      url = newDatabase();
      Formats.migrateTo(1, url);
      Jdbi.create(url)
          .useHandle(
              handle -> {
                handle.execute(
                    "INSERT INTO users VALUES ('alice', 's1', ?, ?, 'Fire', 'user', NULL)",
                    ID.toString(),
                    ALICE.displayName());
                handle.execute(
                    "INSERT INTO documents VALUES (?, ?, ?, 'e', ?)",
                    ID.toString(),
                    PROFILE.auid(),
                    PROFILE.name(),
                    new byte[] {7});
                handle.execute(
                    "INSERT INTO sessions VALUES ('s', 'alice', 'c', 'openid', 'f', 'r', NULL, 1, 2, FALSE)");
              });

      reopen();

      assertThat(store.homes().get(ID).user()).isEqualTo(ALICE);
      assertThat(store.homes().get(ID).find(PROFILE).orElseThrow().content()).containsExactly(7);
      Optional<Session> session = store.read(tables -> tables.sessions().find("f"));
      assertThat(session).map(Session::userName).contains("alice");
    }

    @Test
    void theJournalKeepsItsOrderAndWaitsForADatabaseThatFails() {
      store.update("admin", tx -> tx.putUser(ALICE));
      database.inTransaction(handle -> handle.execute("ALTER TABLE service_state RENAME TO away"));
      try (Journal journal = new Journal(store, clock)) {
        KeptState kept = new KeptState(store, journal, Checkpoints.NONE, task -> {});
        kept.keep("alert", "a", Map.of("n", 1));
        kept.keep("alert", "b", Map.of("n", 2));
        kept.forget("alert", "a");
        journal.record(PowerUse.over(ID, ALICE, "listening"));
        assertThatThrownBy(journal::flush).isInstanceOf(Refusal.class);

        database.inTransaction(
            handle -> handle.execute("ALTER TABLE away RENAME TO service_state"));

        await().until(() -> history().size() == 2);
        assertThat(kept.recover(List.of()).get("alert"))
            .extracting(one -> one.text("n"))
            .containsExactly("2");
      }
    }

    @Test
    void aDisabledDeviceSuspendsTheSignInsOfItsOrganisation() {
      Session session =
          new Session(
              "s", "alice", "c", "openid", "f", "r", null, clock.instant(), clock.instant());
      store.update(
          "admin",
          tx -> {
            tx.putUser(ALICE);
            tx.tables().sessions().put(session);
            tx.tables().sessions().usedBy("s", "urn:A");
            tx.putDevice(ALICE, "URN:a", ServiceStatus.TEMPORARILY_DISABLED);
            tx.putDevice(ALICE, "urn:b", ServiceStatus.PERMANENTLY_DISABLED);
          });

      reopen();

      DisabledDevices disabled = store.read(tables -> tables.devices().disabled());
      assertThat(disabled.sessions()).isEqualTo(Map.of("s", ServiceStatus.TEMPORARILY_DISABLED));
      assertThat(disabled.of(new Device("Police", "urn:a"))).isEqualTo(ServiceStatus.ENABLED);
      Map<String, ServiceStatus> own = store.read(tables -> tables.devices().of(ALICE));
      assertThat(own)
          .isEqualTo(
              Map.of(
                  "urn:a",
                  ServiceStatus.TEMPORARILY_DISABLED,
                  "urn:b",
                  ServiceStatus.PERMANENTLY_DISABLED));
    }

    @Test
    void aWholeSystemRunsOnIt() {
      database.close();
      Settings settings = TestSettings.of(folder, "pw", s -> s.db = url);
      String token;
      try (MusterServer server = new MusterServer(settings, clock)) {
        Web web = new Web(server.addresses().base());
        JsonNode tokens = web.tokens("admin", "pw", Web.ADMIN_SCOPE);
        token = tokens.path("access_token").asText();
        web.post(
                "/idms/token",
                "grant_type",
                "refresh_token",
                "client_id",
                "muster-cli",
                "refresh_token",
                tokens.path("refresh_token").asText())
            .is(200);
        web.as(token).put("/api/v1/users/bob", "{'password':'pw','organization':'Fire'}").is(201);
        web.token("bob", "pw", "openid");
        web.as(token).patch("/api/v1/users/bob/profiles/1", "{'priority':3}").is(200);
      }
      try (MusterServer server = new MusterServer(settings, clock)) {
        Web admin = new Web(server.addresses().base()).as(token);
        admin.get("/api/v1/users?organization=Fire").is(200, "bob");
        admin.get("/api/v1/users/bob/explanations/priority").is(200, "\"value\":3");
        admin.delete("/api/v1/users/bob").is(204);
      }
    }
  }
}
