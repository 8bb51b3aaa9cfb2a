package dev.muster.app;

import static dev.muster.app.RunningSystem.PASSWORD;
import static dev.muster.app.Stage.ALICE;
import static dev.muster.app.Stage.BOB;
import static dev.muster.app.Stage.until;
import static dev.muster.client.DeviceState.OFF_NETWORK_UE;
import static dev.muster.client.DeviceState.ON_NETWORK_UE;
import static dev.muster.client.DeviceState.ON_NETWORK_USER;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.muster.client.Call;
import dev.muster.client.MusterClient;
import dev.muster.client.MusterException;
import dev.muster.client.internal.storage.Snapshot;
import dev.muster.client.internal.storage.Vault;
import dev.muster.core.Commencement;
import dev.muster.core.Condition;
import dev.muster.core.Coordinate;
import dev.muster.core.McpttId;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.protocol.xcap.DocumentSelector;
import dev.muster.testkit.Web;
import java.io.IOException;
import java.io.StringReader;
import java.net.URI;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** Bundles for a user, and the enrolment of a device. */
class BundleTest {
  @TempDir Path folder;
  @RegisterExtension final RunningSystem system = new RunningSystem();
  private Handset radio;
  private McpttId fire;

  @BeforeEach
  void start() throws IOException {
    system.start(folder.resolve("data"), Clock.systemUTC());
    Stream.of("alice", "bob", "spare").forEach(system::addUser);
    fire = system.addOffNetworkGroup("fire", "alice", "bob", "spare");
    radio = new Handset(system, folder.resolve("radio"));
  }

  private Web.Answer order(String path, String card, String more) {
    return system
        .admin()
        .send(
            "POST",
            "/api/v1/users/" + path,
            "application/json",
            ("{'device':'" + card + "'" + more + "}").replace('\'', '"').getBytes(UTF_8));
  }

  private String bundle(String path, Handset device) {
    return order(path, device.client.deviceCard(), "").is(201).json().path("bundle").asText();
  }

  private String systemKey() {
    return system.admin().get("/idms/jwks").is(200).text();
  }

  private void enrol(Handset device) {
    system
        .admin()
        .patch(
            "/api/v1/users/spare/profiles/1",
            "{'emergency-group':{'uri':'"
                + fire
                + "'},'emergency-alert-group':{'uri':'"
                + fire
                + "'}}")
        .is(200);
    device.client.loadBundle(bundle("spare/enrolments", device), systemKey());
  }

  @Test
  void aDeviceThatHasNeverSeenTheServerSignsInAndLaterJoinsIt() throws IOException {
    radio.restart(false);
    String bundle = bundle("alice/bundles", radio);
    assertThat(new String(Base64.getUrlDecoder().decode(bundle.split("\\.", -1)[1]), UTF_8))
        .doesNotContain("alice");

    assertThat(radio.client.loadBundle(bundle.replaceAll(".{76}", "$0\r\n"), systemKey()))
        .isEqualTo(ALICE);
    assertThatThrownBy(() -> radio.client.signIn("alice", "guess"))
        .hasMessageContaining("wrong user name or password");
    radio.signIn("alice");
    radio.client.select(fire);
    assertThat(radio.client.callGroup(fire).isOffNetwork()).isTrue();

    radio.network = true;
    radio.reach(ON_NETWORK_USER);
    system.admin().get("/api/v1/users/alice/clients").is(200, fire.toString());
    system.admin().get("/api/v1/history?user=alice").is(200, "offline bundle");
  }

  @Test
  void aBadBundleIsRefusedWithItsCauseAndTheGoodOneStays() throws IOException {
    radio.restart(false);
    String key = systemKey();
    String good = bundle("alice/bundles", radio);
    radio.client.loadBundle(good, key);
    int middle = good.length() / 2;
    RunningSystem foreign = new RunningSystem();
    foreign.start(folder.resolve("foreign"), Clock.systemUTC());
    String foreignKey = foreign.admin().get("/idms/jwks").text();
    foreign.stop();
    BiConsumer<List<String>, String> isRefused =
        (given, words) ->
            assertThatThrownBy(() -> radio.client.loadBundle(given.get(0), given.get(1)))
                .isInstanceOf(MusterException.class)
                .hasMessageContaining(words);

    isRefused.accept(
        List.of(
            good.substring(0, middle)
                + (good.charAt(middle) == 'A' ? 'B' : 'A')
                + good.substring(middle + 1),
            key),
        "was changed");
    isRefused.accept(List.of(good.substring(0, middle), key), "only part");
    isRefused.accept(List.of(good, foreignKey), "another system");
    isRefused.accept(List.of(good, "-----BEGIN"), "JWK set");
    isRefused.accept(
        List.of(bundle("alice/bundles", new Handset(system, folder.resolve("other"))), key),
        "another device");
    isRefused.accept(
        List.of(system.admin().token("alice", PASSWORD, Web.USER_SCOPE), key), "not a bundle");
    radio.clockError = Duration.ofDays(8);
    isRefused.accept(List.of(good, key), "expired");
    radio.clockError = Duration.ofHours(-1);
    isRefused.accept(List.of(good, key), "clock is behind");

    radio.clockError = Duration.ZERO;
    radio.signIn("alice");
    assertThat(radio.client.profiles()).hasSize(1);
  }

  @Test
  void anOldBundleDoesNotUndoADisabling() throws IOException {
    String old = bundle("alice/bundles", radio);
    radio.signIn("alice");
    system.admin().put("/api/v1/users/alice", "{'status':'permanently-disabled'}").is(200);
    radio.reach(ON_NETWORK_UE);
    radio.restart(false);

    assertThatThrownBy(() -> radio.client.loadBundle(old, systemKey()))
        .hasMessageContaining("older than what the device knows");
    order("alice/bundles", radio.client.deviceCard(), "").is(409, "disabled");
    order("bob/bundles", radio.client.deviceCard().replace("urn:uuid:", "urn:uuid:0"), "")
        .is(400, "whole and unchanged");
    order("bob/bundles", radio.client.deviceCard(), ",'lifetime':'soon'").is(400, "lifetime");
  }

  @Test
  void withNobodySignedInADeviceOffersEmergenciesLocationAndAmbientListeningOnly()
      throws IOException {
    system
        .admin()
        .patch(
            "/api/v1/users/bob/profiles/1",
            "{'allow-request-remote-initiated-ambient-listening':true}")
        .is(200);
    Handset bobs = new Handset(system, folder.resolve("bob"));
    bobs.signIn("bob");
    bobs.client.affiliate(fire);
    enrol(radio);
    radio.restart(true);
    MusterClient device = radio.client;
    assertThat(device.deviceState()).isEqualTo(ON_NETWORK_UE);
    assertThat(device.mcpttId()).isEmpty();

    assertThatThrownBy(() -> device.select(fire)).hasMessageContaining("nobody is signed in");
    assertThatThrownBy(() -> device.callGroup(fire)).isInstanceOf(MusterException.class);
    assertThatThrownBy(() -> device.callUser(BOB, Commencement.AUTOMATIC, true))
        .hasMessageContaining("allow-private-call");

    Call listening = bobs.client.dispatch().listenTo(McpttId.of("sip:spare@example.org"));
    until(() -> bobs.ear.heard(700) >= 200);
    listening.hangUp();
    device.setLocation(new Coordinate(48, 16));
    device.emergencies().raiseAlert();
    until(
        () ->
            bobs.client.emergencies().alerts().stream()
                .anyMatch(alert -> alert.location().isPresent()));
    assertThat(device.affiliations()).containsExactly(fire);
    var unused = device.emergencies().callGroup(Condition.EMERGENCY).talk(Ear.endless(500));
    until(() -> bobs.ear.heard(500) >= 200);

    system
        .admin()
        .patch("/api/v1/users/spare/profiles/1", "{'allow-activate-emergency-alert':false}")
        .is(200);
    until(
        () ->
            !device
                .activeProfile()
                .orElseThrow()
                .get(ProfileCatalogue.ALLOW_ACTIVATE_EMERGENCY_ALERT));
    radio.restart(false);
    assertThatThrownBy(radio.client.emergencies()::raiseAlert)
        .hasMessageContaining("allow-activate-emergency-alert");
    Call direct = radio.client.emergencies().callGroup(Condition.EMERGENCY);
    unused = direct.talk(Ear.endless(1500));
    until(() -> bobs.ear.heard(1500) >= 200);
    assertThat(radio.client.deviceState()).isEqualTo(OFF_NETWORK_UE);
  }

  @Test
  void aUsersAffiliationsReplaceTheDevicesUntilTheySignOut() {
    system.admin().put("/api/v1/groups/yard", "{'members':['spare']}").is(201);
    system
        .admin()
        .patch(
            "/api/v1/users/spare/profiles/1", "{'implicit-affiliations':['sip:yard@example.org']}")
        .is(200);
    enrol(radio);
    List<McpttId> yard = List.of(McpttId.of("sip:yard@example.org"));
    assertThat(radio.client.affiliations()).isEqualTo(yard);

    radio.signIn("alice");
    radio.client.affiliate(fire);
    assertThat(radio.client.affiliations()).containsExactly(fire);
    assertThat(system.admin().get("/api/v1/users/spare/clients").json()).isEmpty();

    radio.client.signOut();
    assertThat(radio.client.affiliations()).isEqualTo(yard);
    system.admin().get("/api/v1/users/spare/clients").is(200, "sip:yard@");
  }

  @Test
  void theDeviceIsServedAgainAfterANewEnrolmentAndAfterAUserWhoSwitchedOff() {
    Callable<Boolean> served =
        () ->
            system.admin().get("/api/v1/users/spare/clients").text().contains("\"connected\":true");
    enrol(radio);
    String renewed = bundle("spare/enrolments", radio);
    until(() -> radio.client.activeProfile().isEmpty());
    radio.client.loadBundle(renewed, systemKey());
    until(served);

    system
        .admin()
        .patch("/api/v1/users/alice/profiles/1", "{'allow-manual-off-network-switch':true}")
        .is(200);
    radio.signIn("alice");
    radio.client.offNetwork().switchTo(true);
    radio.client.signOut();
    until(served);
  }

  @Test
  void theDevicesAlertGoesOnWhenAUserSignsIn() throws IOException {
    MusterClient bob = system.signIn("bob");
    bob.affiliate(fire);
    enrol(radio);
    radio.client.loadBundle(bundle("alice/bundles", radio), systemKey());
    radio.restart(false);
    radio.client.emergencies().raiseAlert();

    radio.signIn("alice");
    radio.network = true;

    until(() -> bob.emergencies().alerts().stream().anyMatch(alert -> alert.user().equals(ALICE)));
  }

  @Test
  void theDevicesCredentialIsNoUsersHoweverItIsNarrowed() {
    enrol(radio);
    radio.client.close();
    String refresh =
        Vault.fromJson(new Vault(radio.folder).device().orElseThrow().snapshot(), Snapshot.class)
            .orElseThrow()
            .refreshToken();
    Web device =
        system
            .admin()
            .as(
                new Web(system.server().addresses().base())
                    .post(
                        "/idms/token",
                        "grant_type",
                        "refresh_token",
                        "client_id",
                        "muster-cli",
                        "refresh_token",
                        refresh,
                        "scope",
                        "3gpp:mc:ptt_service 3gpp:mc:ptt_config_management_service")
                    .is(200)
                    .json()
                    .path("access_token")
                    .asText());
    String profile =
        "/xcap-root/" + DocumentSelector.profile(McpttId.of("sip:spare@example.org"), 1);

    Web.Answer document = device.get(profile).is(200);
    device.put(profile, document.header("Content-Type"), document.text()).is(403, "signed in");
    device.get("/mcptt/v1/users/" + BOB + "/presence").is(403, "signed in");
    device.get("/api/v1/users").is(403);
  }

  @Test
  void theCommandWritesABundleAndTheRadioLoadsItWithNoServer() throws IOException {
    Cli muster = new Cli(Map.of("HOME", folder.toString(), "MUSTER_PASSWORD", PASSWORD));
    URI url = system.server().addresses().base();
    Path key = folder.resolve("system.key");
    Path bundle = folder.resolve("alice's bundle");
    Function<String, Cli.Result> terminal =
        script ->
            muster.reading(
                new StringReader(script),
                "radio",
                "--server",
                url,
                "--state",
                folder.resolve("terminal"),
                "--speaker",
                folder.resolve("heard.wav"),
                "--system-key",
                key,
                "--off-network",
                "loopback:" + folder.resolve("air"));
    String card = terminal.apply("card\n").out().strip();
    muster.run("login", "--server", url).is(0);
    muster.run("bundle", "key", "--out", key).is(0);
    muster
        .run("bundle", "user", "alice", "--device", card, "--out", folder.resolve("no/such"))
        .is(1, "cannot write");
    muster
        .run("bundle", "user", "alice", "--device", card, "--out", bundle)
        .is(0, "can be loaded until");
    muster
        .run(
            "bundle",
            "enrol",
            "spare",
            "--device",
            card,
            "--out",
            folder.resolve("spare"),
            "--profile",
            9)
        .is(1, "no enabled profile");
    system.stop();

    terminal
        .apply(
            "load "
                + key
                + "\nload "
                + bundle
                + "\nlogin alice\ngroups\ndirect fire\nemergency\noff-network on\nstatus\n")
        .is(
            0,
            "load: this is not a bundle",
            "loaded the bundle of " + ALICE,
            "also off-network",
            "allow-manual-off-network-switch",
            "state      ON_NETWORK_USER_NO_SERVER",
            "groups     " + fire + " (selected)",
            "calls      " + fire + " (off-network) EMERGENCY: idle",
            "emergency  " + fire + " is in EMERGENCY");
  }
}
