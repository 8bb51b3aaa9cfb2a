package dev.muster.server.fleet;

import static dev.muster.server.fleet.FleetTest.API;
import static dev.muster.server.fleet.FleetTest.upload;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.muster.server.MusterServer;
import dev.muster.server.Settings;
import dev.muster.server.TestSettings;
import dev.muster.testkit.TestClock;
import dev.muster.testkit.Web;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RetentionTest {
  @TempDir Path folder;
  private final TestClock clock = new TestClock();

  private static Web admin(MusterServer server) {
    Web web = new Web(server.addresses().base());
    return web.as(web.token("admin", "pw", Web.ADMIN_SCOPE));
  }

  private static String set(Web admin, String csv) {
    return upload(admin, csv).is(200).json().path("changeSet").asText();
  }

  @Test
  void whatIsKeptRollsBackAndWhatIsGoneSaysSo() {
    Settings settings = TestSettings.of(folder, "pw", s -> s.historyDays = 30);
    String old;
    String young;
    try (MusterServer server = new MusterServer(settings, clock)) {
      old = set(admin(server), "name,template\nalice,responder\nbob,responder");
      clock.advance(Duration.ofDays(20));
      young = set(admin(server), "name,priority\nalice,77\nbob,77");
      admin(server).patch(API + "templates/responder", "{'values':{'priority':11}}").is(200);
    }
    clock.advance(Duration.ofDays(20));

    try (MusterServer server = new MusterServer(settings, clock)) {
      Web admin = admin(server);
      await().until(() -> admin.get(API + "change-sets/" + old).status() == 404);
    }

    try (MusterServer server = new MusterServer(settings, clock)) {
      Web admin = admin(server);
      admin.post(API + "change-sets/" + old + "/rollback").is(404, "history-days");
      admin.post(API + "history/3/rollback").is(404, "change 3 is no longer kept");
      admin.get(API + "history/999").is(404, "there is no change 999");
      assertThat(admin.get(API + "history?changeSet=" + old).is(200).json()).isEmpty();
      admin.get(API + "users/bob/explanations/name").is(200, "\"setBy\":null");
      admin.post(API + "change-sets/" + young + "/rollback").is(200);
      admin.get(API + "users/bob/profiles/1").is(200, "\"priority\":11");
    }
  }
}
