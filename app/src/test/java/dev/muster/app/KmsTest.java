package dev.muster.app;

import static dev.muster.app.Insider.KMS;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.muster.client.Security;
import dev.muster.core.McpttId;
import dev.muster.protocol.keys.GroupKeys;
import dev.muster.protocol.keys.KmsResponse;
import dev.muster.testkit.SipBodies;
import dev.muster.testkit.SipPeer;
import dev.muster.testkit.TestClock;
import dev.muster.testkit.Web;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** The key management server, and the secrets that it guards. */
class KmsTest {
  private static final String UKEK = "00112233445566778899AABBCCDDEEFF";
  private static final String ITSI = "262-1001-7654321";
  private static final String LMR_KEYS = "/api/v1/users/alice/profiles/1/lmr-keys";

  @TempDir Path folder;
  @RegisterExtension final RunningSystem system = new RunningSystem();
  private final TestClock clock = new TestClock();

  @BeforeEach
  void start() {
    system.start(folder.resolve("data"), clock);
    system.addUser("alice");
  }

  @Test
  void aTokenGetsItsOwnKeysUpToTheNextPeriod() {
    Web web = new Web(system.server().addresses().base());
    Web alice = web.as(web.token("alice", RunningSystem.PASSWORD, Insider.SCOPE));
    String own = KMS + "keyprov/sip%3Aalice%40example.org/";
    long period =
        KmsResponse.parse(alice.post(KMS + "init").is(200).bytes())
            .certificate()
            .periodAt(clock.instant());

    web.post(KMS + "init").is(401);
    web.post(KMS + "keyprov").is(401);
    system.admin().post(KMS + "keyprov").is(403, "key_management");
    alice.post(KMS + "keyprov/sip%3Agms%40example.org").is(403, "its own user");
    alice.post(own + "soon").is(400, "16 hex digits");
    alice
        .post(own + KmsResponse.inPath(clock.instant().plus(Duration.ofDays(30))))
        .is(200, "<KeyPeriodNo>" + (period + 1));
    alice
        .post(own + KmsResponse.inPath(clock.instant().plus(Duration.ofDays(60))))
        .is(403, "later period");
    system.admin().put("/api/v1/users/alice", "{'status':'temporarily-disabled'}").is(200);
    alice.post(KMS + "keyprov").is(403, "disabled");
  }

  @Test
  void aDisabledDeviceGetsNoGroupKeyEvenWithAnAdministratorsToken() throws IOException {
    String token =
        new Web(system.server().addresses().base())
            .token("admin", RunningSystem.PASSWORD, Insider.SCOPE + " " + Web.ADMIN_SCOPE);
    String devices = "/api/v1/users/admin/devices";
    try (SipPeer device = SipPeer.open("TCP", system.server().sipPort());
        SipPeer again = SipPeer.open("TCP", system.server().sipPort())) {
      SipBodies.authorise(device, token, 1, null).is(200);
      Stage.until(() -> system.admin().get(devices).json().findValue("clientId") != null);
      system
          .admin()
          .put(
              devices + "/" + system.admin().get(devices).json().findValue("clientId").asText(),
              "{'status':'temporarily-disabled'}")
          .is(204);

      SipBodies.subscribe(again, token, GroupKeys.selector(McpttId.of("sip:fire@example.org")))
          .is(403, "disabled");
    }
  }

  @Test
  void lmrSecretsAreCheckedAndOnlyTheirUserReadsThemEvenAfterARestartAndARollover()
      throws IOException {
    String entry = "{'technology':'%s','entity-identity':'%s','lmr-identity':'%s','ukek':'%s'}";
    system.admin().postJson(LMR_KEYS, entry.formatted("DMR", 1, 2, UKEK)).is(400, "P25 or TETRA");
    assertThat(
            system
                .admin()
                .postJson(LMR_KEYS, entry.formatted("P25", 1, 2, UKEK))
                .is(400, "16 or 64 hex digits")
                .text())
        .doesNotContain(UKEK);
    assertThat(
            system
                .admin()
                .postJson(LMR_KEYS, entry.formatted("P25", 1, ITSI, UKEK + UKEK))
                .is(400, "RSI")
                .text())
        .doesNotContain(ITSI);
    system
        .admin()
        .postJson(LMR_KEYS, entry.formatted("TETRA", "1024-1-1", ITSI, UKEK))
        .is(400, "entity-identity must be an ITSI");
    system
        .admin()
        .patch(
            "/api/v1/users/alice/profiles/1",
            "{'lmr-keys':[{'technology':'P25','entity-identity':'0'}]}")
        .is(409, "RSI");

    Cli muster =
        new Cli(
            Map.of(
                "HOME",
                folder.toString(),
                "MUSTER_SERVER",
                system.server().addresses().base().toString(),
                "MUSTER_PASSWORD",
                RunningSystem.PASSWORD));
    muster.run("login").is(0);
    muster
        .with("MUSTER_LMR_IDENTITY", ITSI)
        .with("MUSTER_UKEK", UKEK)
        .run("profile", "lmr-key", "alice", 1, "tetra", "262-1001-1")
        .is(0);
    List<String> everything =
        new ArrayList<>(
            List.of(
                muster.run("history", "alice").is(0, "lmr-keys").out(),
                system.admin().get("/api/v1/exports/users.csv").is(200).text()));
    system.stop();
    try (Stream<Path> files = Files.list(folder.resolve("data"))) {
      for (Path file : files.toList()) {
        everything.add(Files.readString(file, ISO_8859_1));
      }
    }
    assertThat(everything)
        .anyMatch(text -> text.contains("262-1001-1"))
        .noneMatch(text -> text.contains(UKEK) || text.contains(ITSI));

    Path masterKey =
        Files.setPosixFilePermissions(
            folder.resolve("data/master.key"), PosixFilePermissions.fromString("rw-r--r--"));
    clock.advance(Duration.ofDays(61));
    system.startAgain();
    assertThat(Files.getPosixFilePermissions(masterKey))
        .isEqualTo(PosixFilePermissions.fromString("rw-------"));
    assertThat(system.signIn("alice").security().lmrKeys())
        .containsExactly(new Security.LmrKey("TETRA", "", "262-1001-1", ITSI, 0, UKEK));

    system.addUser("bob");
    system
        .admin()
        .patch(
            "/api/v1/users/bob/profiles/1",
            "{'lmr-keys':"
                + system.admin().get("/api/v1/users/alice/profiles/1").json().path("lmr-keys")
                + "}")
        .is(200);
    assertThatThrownBy(system.signIn("bob").security()::lmrKeys)
        .hasMessageContaining("for another user");
  }
}
