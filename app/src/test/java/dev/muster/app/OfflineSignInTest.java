package dev.muster.app;

import static dev.muster.app.RunningSystem.PASSWORD;
import static dev.muster.app.Stage.ALICE;
import static dev.muster.app.Stage.BOB;
import static dev.muster.app.Stage.until;
import static dev.muster.client.DeviceState.OFF_NETWORK_USER;
import static dev.muster.client.DeviceState.ON_NETWORK_UE;
import static dev.muster.client.DeviceState.ON_NETWORK_USER;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.muster.client.Call;
import dev.muster.client.ConnectionState;
import dev.muster.client.MusterException;
import dev.muster.core.McpttId;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.testkit.Web;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Clock;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

class OfflineSignInTest {
  private static final String ALICES_PROFILE = "/api/v1/users/alice/profiles/1";

  @TempDir Path folder;
  @RegisterExtension final RunningSystem system = new RunningSystem();
  private Handset radio;
  private McpttId fire;

  @BeforeEach
  void start() throws IOException {
    system.start(folder.resolve("data"), Clock.systemUTC());
    Stream.of("alice", "bob").forEach(system::addUser);
    fire = system.addOffNetworkGroup("fire", "alice", "bob");
    radio = new Handset(system, folder.resolve("radio"));
  }

  private void signInOnlineOnce(String... users) throws IOException {
    for (String user : users) {
      radio.signIn(user);
      radio.client.signOut();
    }
    radio.restart(false);
  }

  private void isRefused(String user, String password, String words) {
    assertThatThrownBy(() -> radio.client.signIn(user, password))
        .isInstanceOf(MusterException.class)
        .hasMessageContaining(words);
    assertThat(radio.client.profiles()).isEmpty();
  }

  @Test
  void theSamePasswordWorksOfflineAndTheClientCatchesUpByItself() throws IOException {
    system.admin().put("/api/v1/users/alice/profiles/2", "{'name':'Commander'}").is(201);
    signInOnlineOnce("alice");
    system.admin().patch("/api/v1/users/alice/profiles/2", "{'priority':77}").is(200);

    radio.signIn(ALICE.toString());
    assertThat(radio.client.offNetwork().groups())
        .singleElement()
        .matches(group -> group.unavailable().isEmpty());
    radio.client.selectProfile(2);
    radio.network = true;
    radio.reach(ON_NETWORK_USER);

    assertThat(radio.client.activeProfile().orElseThrow().get(ProfileCatalogue.PRIORITY))
        .isEqualTo(77);
    system.admin().get("/api/v1/users/alice/clients").is(200, "\"activeProfile\":2");
  }

  @Test
  void usersShareADeviceAndNothingOnItIsReadableOrOfUseElsewhere() throws IOException {
    system.admin().put("/api/v1/users/bob", "{'password':'his own'}").is(200);
    radio.client.signIn("bob", "his own");
    radio.client.signOut();
    signInOnlineOnce("alice");

    isRefused("bob", PASSWORD, "wrong user name or password");
    isRefused("carol", PASSWORD, "nothing stored of this user");
    radio.client.signIn("bob", "his own");
    assertThat(radio.client.profiles())
        .extracting(profile -> profile.get(ProfileCatalogue.MCPTT_ID))
        .containsExactly(BOB.toString());
    for (Path file : radio.files()) {
      assertThat(folder.relativize(file) + Files.readString(file, ISO_8859_1))
          .doesNotContain("alice", "sip:", "refresh");
      assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
          .isEqualTo("rw-------");
    }

    Handset other = new Handset(system, folder.resolve("other"));
    Files.move(radio.folder.resolve("users"), other.folder.resolve("users"));
    other.restart(false);
    assertThatThrownBy(() -> other.signIn("alice")).hasMessageContaining("damaged");
  }

  @Test
  void wrongPasswordsAreThrottledAcrossRestartsAndClockChanges() throws IOException {
    signInOnlineOnce("alice");
    IntStream.range(0, 5)
        .forEach(i -> isRefused("alice", "guess " + i, "wrong user name or password"));
    radio.restart(false);
    isRefused("alice", PASSWORD, "too many wrong passwords");

    radio.clockError = Duration.ofSeconds(31);
    isRefused("alice", "guess", "wrong user name or password");
    radio.clockError = Duration.ofSeconds(62);
    isRefused("alice", PASSWORD, "too many wrong passwords");
    radio.clockError = Duration.ofSeconds(93);
    radio.signIn("alice");
    assertThat(radio.client.deviceState()).isEqualTo(OFF_NETWORK_USER);
  }

  @Test
  void theOfflinePeriodEndsAndSettingTheClockBackDoesNotReviveIt() throws IOException {
    signInOnlineOnce("alice");
    for (int days : List.of(29, -20_000)) {
      radio.clockError = Duration.ofDays(days);
      radio.signIn("alice");
      radio.client.signOut();
    }

    radio.clockError = Duration.ofDays(31);
    isRefused("alice", PASSWORD, "the offline period ended");
    radio.clockError = Duration.ZERO;
    isRefused("alice", PASSWORD, "the offline period ended");

    radio.restart(true);
    signInOnlineOnce("alice");
    radio.signIn("alice");
    assertThat(radio.client.mcpttId()).contains(ALICE);
  }

  @Test
  void theSystemSetsTheOfflinePeriod() throws IOException {
    String master = "/xcap-root/org.3gpp.mcptt.ue-init-config/global/DEFAULT-MCPTT-INITIAL-UE.xml";
    Web.Answer served = system.admin().get(master).is(200);
    Function<String, Web.Answer> put =
        period ->
            system
                .admin()
                .put(
                    master,
                    served.header("Content-Type"),
                    served
                        .text()
                        .replaceFirst(
                            "(?s)(<(\\w+:)sip-outbound-proxy.*?sip-outbound-proxy>)",
                            "$1<m:offline-period xmlns:m='urn:muster:ext:1'>"
                                + period
                                + "</m:offline-period>"));
    put.apply("a shift").is(409, "offline-period");
    assertThat(put.apply("PT12H").status()).isBetween(200, 201);
    signInOnlineOnce("alice");

    radio.clockError = Duration.ofHours(13);
    isRefused("alice", PASSWORD, "the offline period ended");
  }

  @Test
  void damageToOneCopyLosesNothingAndDamageToBothIsSaid() throws IOException {
    signInOnlineOnce("alice");
    for (String copy : List.of(".1", ".2")) {
      damage(file -> file.toString().endsWith(copy));
      radio.signIn("alice");
      assertThat(radio.client.profiles()).hasSize(1);
    }

    damage(file -> file.getParent().endsWith("users"));
    isRefused("alice", PASSWORD, "damaged");
    damage(file -> true);
    isRefused("alice", PASSWORD, "damaged");
    radio.restart(true);
    signInOnlineOnce("alice");
    radio.signIn("alice");
    assertThat(radio.client.deviceState()).isEqualTo(OFF_NETWORK_USER);
  }

  /** Cuts the first copies short, and changes a bit of the second. */
  private void damage(Predicate<Path> which) throws IOException {
    radio.client.close();
    for (Path file : radio.files().stream().filter(which).toList()) {
      byte[] bytes = Files.readAllBytes(file);
      bytes[bytes.length / 3] ^= 1;
      Files.write(
          file,
          file.toString().endsWith(".1") ? Arrays.copyOf(bytes, bytes.length / 3 + 1) : bytes);
    }
    radio.restart(false);
  }

  @Test
  void aUserDisabledMeanwhileIsLockedOutAtFirstContactUntilEnabled() throws IOException {
    signInOnlineOnce("alice", "bob");
    system.admin().put("/api/v1/users/alice", "{'status':'temporarily-disabled'}").is(200);
    radio.signIn("alice");
    radio.client.select(fire);
    Call call = radio.client.callGroup(fire);

    radio.network = true;
    until(
        () ->
            radio.client.state() == ConnectionState.DISABLED
                && call.status().state() == Call.State.ENDED);
    assertThatThrownBy(() -> radio.client.offNetwork().callGroup(fire))
        .isInstanceOf(MusterException.class);
    radio.restart(false);
    isRefused("alice", PASSWORD, "temporarily disabled");
    radio.signIn("bob");

    system.admin().put("/api/v1/users/alice", "{'status':'enabled'}").is(200);
    radio.restart(true);
    signInOnlineOnce("alice");
    radio.signIn("alice");
    assertThat(radio.client.profiles()).hasSize(1);
  }

  @Test
  void aDeviceDisabledForGoodWipesEveryUserEvenAfterAPasswordReset() throws IOException {
    signInOnlineOnce("bob");
    radio.restart(true);
    radio.signIn("alice");
    radio.network = false;
    radio.reach(OFF_NETWORK_USER);
    system.admin().get("/api/v1/users/alice/devices").is(200, radio.client.clientId());
    system.admin().put("/api/v1/users/alice", "{'password':'a new one'}").is(200);
    system
        .admin()
        .put(
            "/api/v1/users/alice/devices/" + radio.client.clientId(),
            "{'status':'permanently-disabled'}")
        .is(204);

    radio.network = true;
    radio.reach(ON_NETWORK_UE);
    radio.restart(false);

    Stream.of("alice", "bob")
        .forEach(user -> isRefused(user, PASSWORD, "the device is permanently disabled"));
    assertThat(radio.files()).allMatch(file -> file.toFile().length() < 600);
  }

  @Test
  void aDeviceThatIsEnabledAgainLetsAllOfItsUsersIn() throws IOException {
    String device = "/api/v1/users/alice/devices/" + radio.client.clientId();
    radio.signIn("alice");
    system.admin().put(device, "{'status':'temporarily-disabled'}").is(204);
    until(() -> radio.client.state() == ConnectionState.DISABLED);
    radio.restart(false);
    isRefused("alice", PASSWORD, "the device is");

    system.admin().put(device, "{'status':'enabled'}").is(204);
    radio.restart(true);
    signInOnlineOnce("bob");
    radio.signIn("alice");
    assertThat(radio.client.profiles()).hasSize(1);
  }

  @Test
  void aDiskThatTakesNothingKeepsNobodyOutAndStillThrottles() throws IOException {
    signInOnlineOnce("alice");
    radio.client.close();
    for (Path first :
        radio.files().stream().filter(file -> file.toString().endsWith(".1")).toList()) {
      Files.delete(first);
      Files.createDirectories(first.resolve("in the way"));
    }
    radio.restart(false);

    radio.signIn("alice");
    radio.client.signOut();
    IntStream.range(0, 5)
        .forEach(i -> isRefused("alice", "guess " + i, "wrong user name or password"));
    isRefused("alice", PASSWORD, "too many wrong passwords");
  }

  @Test
  void aPasswordThatWasResetMeanwhileStopsWorkingAtFirstContact() throws IOException {
    signInOnlineOnce("alice");
    system.admin().put("/api/v1/users/alice", "{'password':'a new one'}").is(200);
    radio.signIn("alice");

    radio.network = true;
    radio.reach(ON_NETWORK_UE);
    radio.restart(false);

    isRefused("alice", PASSWORD, "no longer takes this password");
  }

  @Test
  void offlineEditsOutliveARestartAndAreSentOrReportedAsAConflict() throws IOException {
    system.admin().patch(ALICES_PROFILE, "{'allow-create-delete-user-alias':true}").is(200);
    signInOnlineOnce("alice");
    radio.signIn("alice");
    radio.client.update(1, ProfileCatalogue.NAME, "Engine 7");
    radio.client.update(1, ProfileCatalogue.ALIASES, List.of("Nozzle"));
    assertThatThrownBy(() -> radio.client.update(1, ProfileCatalogue.PRIORITY, 255))
        .hasMessageContaining("priority belongs");
    system.admin().patch(ALICES_PROFILE, "{'name':'Ladder 2'}").is(200);

    radio.restart(false);
    radio.signIn("alice");
    assertThat(radio.client.profiles().get(0).name()).isEqualTo("Engine 7");
    radio.network = true;
    until(
        () ->
            !radio.conflicts.isEmpty() && radio.client.profiles().get(0).name().equals("Ladder 2"));

    assertThat(radio.conflicts).containsExactly("name = Engine 7: somebody else has changed name");
    system.admin().get(ALICES_PROFILE).is(200, "Nozzle", "Ladder 2");
  }
}
