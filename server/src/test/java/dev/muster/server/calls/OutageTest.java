package dev.muster.server.calls;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.muster.server.Handset;
import dev.muster.server.Settings;
import dev.muster.server.base.Limits;
import dev.muster.server.store.Database;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** One server that is stopped, or loses its database with a cold cache. */
class OutageTest extends CallTest {
  @Override
  protected Settings settings() {
    return new Settings(
        folder,
        "example.org",
        Settings.Network.loopback(),
        Settings.Media.DEFAULT,
        null,
        null,
        null,
        List.of(),
        Limits.DEFAULT,
        new Settings.Node(0, null, Duration.ofMinutes(1)),
        PASSWORD);
  }

  private void sql(String statement) throws SQLException {
    try (Connection database =
            DriverManager.getConnection(Database.sqliteUrl(folder.resolve("muster.db")));
        Statement one = database.createStatement()) {
      one.execute(statement);
    }
  }

  @Test
  void theFirstEmergencyAfterAStartNeedsNoDatabase() throws Exception {
    Handset before = handset();
    Person other = person();
    String group = newGroup("", before);
    edit(before, "{'emergency-group':{'uri':'" + Handset.id(group) + "','mode':'DedicatedGroup'}}");
    restart();
    Handset alice = handset(before.person, 1);
    // Its lookup comes after those for Alice.
    handset(other, 1);

    sql("ALTER TABLE documents RENAME TO away");
    try {
      alice.call(group, EMERGENCY + ALERT).is(200);
    } finally {
      sql("ALTER TABLE away RENAME TO documents");
    }
  }

  @Test
  void aStopEndsReadinessAndLetsTheTalkerFinish() throws Exception {
    Handset alice = handset();
    Handset bob = handset();
    alice.call(group("", alice, bob)).is(200);
    bob.answer();
    alice.takeFloor().say("first");
    assertThat(bob.hear()).isEqualTo("first");
    ScheduledExecutorService mouth = Executors.newSingleThreadScheduledExecutor();
    Future<?> speech =
        mouth.scheduleAtFixedRate(() -> alice.say("more"), 0, 20, TimeUnit.MILLISECONDS);

    CompletableFuture<Void> stopping = CompletableFuture.runAsync(server::close);

    await().untilAsserted(() -> web.get("/readyz").is(503, "stopping"));
    IntStream.range(0, 30).forEach(packet -> assertThat(bob.hear()).isEqualTo("more"));
    assertThat(stopping).isNotDone();
    speech.cancel(false);
    mouth.shutdown();
    assertThat(bob.sip.accept("BYE").header("Reason")).contains("the server is stopping");
    stopping.join();
    restart();
  }
}
