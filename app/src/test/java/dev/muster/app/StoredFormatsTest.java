package dev.muster.app;

import static dev.muster.app.RunningSystem.PASSWORD;
import static dev.muster.app.Stage.until;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.muster.client.DeviceState;
import dev.muster.client.MusterClient;
import dev.muster.client.Security;
import dev.muster.core.McpttId;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.core.profile.UserProfile;
import dev.muster.server.store.Backup;
import dev.muster.testkit.Web;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What each release stored opens whole. */
class StoredFormatsTest {
  static final String UKEK = "00112233445566778899AABBCCDDEEFF";

  private static final String API = "/api/v1/";
  private static final McpttId FIRE = McpttId.of("sip:fire@example.org");

  @TempDir Path folder;
  @RegisterExtension final RunningSystem system = new RunningSystem();
  private final Cli muster = new Cli(Map.of());

  /** Those whose release had more than a database. */
  static List<Integer> laterFormats() throws IOException {
    try (Stream<Path> archives = Files.list(Fixture.ARCHIVES)) {
      return archives
          .map(file -> Integer.valueOf(file.getFileName().toString().replace(".zip", "")))
          .filter(format -> format > 1)
          .toList();
    }
  }

  @Test
  void theDatabaseOfTheFirstReleaseOpensAndTheFormatItGetsHasAFixture() throws IOException {
    Fixture fixture = Fixture.unpack(1, folder);

    system.start(folder.resolve("data"), fixture.clock());

    hasUsersGroupsAndHistory(fixture);
    muster.run("backup", folder.resolve("now"), "--data", folder.resolve("data")).is(0, "3 users");
    assertThat(laterFormats())
        .as("docs/backup.md says how to write one")
        .contains(Backup.check(folder.resolve("now")).format());
  }

  @ParameterizedTest
  @MethodSource("laterFormats")
  void aDatabaseOpens(int format) throws IOException {
    Fixture fixture = Fixture.unpack(format, folder);

    system.start(folder.resolve("data"), fixture.clock());

    hasEverything(fixture);
  }

  @ParameterizedTest
  @MethodSource("laterFormats")
  void aBackupRestoresOnceItHasItsMasterKey(int format) throws IOException {
    Fixture fixture = Fixture.unpack(format, folder);
    Path backup = folder.resolve("backup");
    Path data = folder.resolve("restored");
    String key = Web.find("begins with (\\w{16})", muster.run("restore", "--check", backup).out());

    muster.run("restore", backup, "--data", data).is(1, key, "master.key is missing");
    assertThat(data).doesNotExist();
    Files.writeString(Files.createDirectory(data).resolve("master.key"), "A".repeat(43) + "=");
    muster.run("restore", backup, "--data", data).is(1, key, "is not that key");
    Files.write(data.resolve("master.key"), Files.readAllBytes(folder.resolve("data/master.key")));
    Path config = Files.writeString(folder.resolve("muster.yaml"), "data: restored\nsip-port: 0");
    muster.run("restore", backup, "--config", config).is(0, "Restored 4 users");
    system.start(data, fixture.clock());

    hasEverything(fixture);
  }

  @ParameterizedTest
  @MethodSource("laterFormats")
  void aDeviceSignsInFromItsCache(int format) throws IOException {
    Fixture fixture = Fixture.unpack(format, folder);

    try (ServerSocket silent = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
        MusterClient radio =
            MusterClient.builder(URI.create("http://127.0.0.1:" + silent.getLocalPort()))
                .network(() -> false)
                .clock(fixture.clock())
                .storage(folder.resolve("radio"))
                .build()) {
      radio.signIn("alice", PASSWORD);

      assertThat(radio.deviceState()).isEqualTo(DeviceState.OFF_NETWORK_USER);
      assertThat(radio.clientId()).isEqualTo(fixture.fact("client"));
      assertThat(radio.profiles()).extracting(UserProfile::index).containsExactly(1, 2);
      assertThat(radio.profiles().get(1).get(ProfileCatalogue.PRIORITY)).isEqualTo(77);
      assertThat(radio.groups()).singleElement().matches(group -> group.id().equals(FIRE));
      assertThat(radio.security().groupKeyId(FIRE)).contains(fixture.fact("group-key"));
    }
  }

  private void hasUsersGroupsAndHistory(Fixture fixture) {
    Web admin = system.admin();
    Web web = new Web(system.server().addresses().base());
    admin.get(API + "users/alice").is(200, "Ålice 李");
    admin.get(API + "users/alice/profiles/1").is(200, FIRE.toString());
    admin.get(API + "users/alice/profiles/2").is(200, "Commander", "\"priority\":77");
    admin.get(API + "groups/fire").is(200, "sip:alice@", "sip:bob@");
    web.token("alice", PASSWORD, "openid");
    web.post(
            "/idms/token",
            "grant_type",
            "refresh_token",
            "client_id",
            "muster-cli",
            "refresh_token",
            fixture.fact("refresh"))
        .is(200);
    JsonNode set = admin.get(API + "users/alice/explanations/priority").json().at("/profiles/1");
    admin.post(API + "history/" + set.path("change") + "/rollback").is(200);
    admin.get(API + "users/alice/profiles/2").is(200, "\"priority\":5");
  }

  private void hasEverything(Fixture fixture) {
    hasUsersGroupsAndHistory(fixture);
    Web admin = system.admin();
    admin.get(API + "templates/medic").is(200, "\"priority\":33");
    admin.get(API + "users/carol/profiles/1/template").is(200, "medic");
    admin.get(API + "change-sets").is(200, "Import");
    admin.get(API + "partners/county.example").is(200, "https://county.example");
    assertThat(admin.get(API + "overview").json().path("alerts").toString()).contains("alice");
    admin.as(fixture.fact("activation")).get(API + "activation").is(200, "carol");
    MusterClient alice = system.signIn("alice");
    until(() -> alice.security().groupKeyId(FIRE).isPresent());
    assertThat(alice.security().groupKeyId(FIRE)).contains(fixture.fact("group-key"));
    assertThat(alice.security().lmrKeys()).extracting(Security.LmrKey::ukek).containsExactly(UKEK);
  }
}
