package dev.muster.app;

import static dev.muster.app.Stage.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.muster.client.ConnectionState;
import dev.muster.client.DeviceState;
import dev.muster.client.Migration;
import dev.muster.client.MusterClient;
import dev.muster.core.Keys;
import dev.muster.core.McpttId;
import dev.muster.core.MigrationProcedure;
import dev.muster.core.document.DocumentKind;
import dev.muster.core.group.Group;
import dev.muster.core.profile.ProfileCatalogue;
import java.io.IOException;
import java.io.StringReader;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Real clients and the command, between two real systems. */
class TravelTest {
  private static final String COUNTY = "county.example";
  private static final McpttId AID = McpttId.of("sip:aid@county.example");
  private static final String PERMIT = "/api/v1/users/alice/migrations/" + COUNTY;

  @TempDir Path folder;
  @RegisterExtension final RunningSystem city = new RunningSystem();
  @RegisterExtension final RunningSystem county = new RunningSystem();

  @BeforeEach
  void start() {
    city.start(folder.resolve("city"), Clock.systemUTC());
    county.start(folder.resolve("county"), COUNTY, Clock.systemUTC());
    city.addUser("alice");
    county.addUser("hana");
    county.admin().put("/api/v1/groups/aid", "{'members':['hana']}").is(201);
  }

  private void agree() {
    county
        .admin()
        .put(
            "/api/v1/partners/example.org",
            "{'url':'"
                + url(city)
                + "','visitors':{'maxPriority':50,'addGroups':['aid'],'grant':['allow-query-availability-for-private-calls']}}")
        .is(201);
    city.admin().put("/api/v1/partners/" + COUNTY, "{'url':'" + url(county) + "'}").is(201);
    city.admin()
        .patch(
            "/api/v1/users/alice/profiles/1",
            "{'priority':120,'allow-query-availability-for-private-calls':true}")
        .is(200);
    city.admin().put(PERMIT, "{}").is(201);
  }

  private static URI url(RunningSystem system) {
    return system.server().addresses().base();
  }

  private static int priority(MusterClient client) {
    return client.activeProfile().map(profile -> profile.get(ProfileCatalogue.PRIORITY)).orElse(-1);
  }

  private static boolean hasVisits(RunningSystem system) {
    return !system.admin().get("/api/v1/visits").is(200).json().isEmpty();
  }

  @ParameterizedTest
  @EnumSource
  void aClientMigratesFollowsChangesAndComesBackToWhatItHad(MigrationProcedure procedure) {
    McpttId crew = city.addOffNetworkGroup("crew", "alice");
    MusterClient alice = city.signIn(city.builder().migration(procedure), "alice");
    MusterClient hana = county.signIn("hana");
    alice.select(crew);
    assertThatThrownBy(() -> alice.migration().migrate(COUNTY))
        .hasMessageContaining("may not migrate");
    agree();
    until(() -> alice.migration().partners().equals(List.of(COUNTY)));

    assertThat(alice.migration().migrate(COUNTY).changes())
        .contains(new Migration.Change("priority", 120, 50));

    county.admin().get("/api/v1/visits").is(200, Keys.of(procedure));
    assertThat(alice.groups()).extracting(Group::id).containsExactly(AID);
    assertThat(alice.dispatch().canTakePrivateCall(hana.mcpttId().orElseThrow())).isTrue();
    assertThatThrownBy(() -> alice.update(1, ProfileCatalogue.NAME, "x"))
        .hasMessageContaining("edited at home");
    hana.affiliate(AID);
    alice.emergencies().raiseAlert();
    until(() -> hana.emergencies().alerts().size() == 1);
    assertThatThrownBy(alice.migration()::returnHome).hasMessageContaining("open alert");
    until(() -> !alice.emergencies().alerts().isEmpty());
    assertThatThrownBy(() -> alice.migration().migrate("rail.example"))
        .hasMessageContaining("open alert");
    alice.emergencies().cancelAlerts(alice.mcpttId().orElseThrow());
    city.admin().patch("/api/v1/users/alice/profiles/1", "{'priority':40}").is(200);
    until(() -> priority(alice) == 40);

    alice.migration().returnHome();
    assertThat(alice.migration().visit()).isEmpty();
    assertThat(alice.selectedGroup()).contains(crew);
    until(() -> !hasVisits(city));

    alice.migration().migrate(COUNTY);
    city.admin().delete(PERMIT).is(204);
    until(
        () ->
            alice.migration().partners().isEmpty() && alice.state() == ConnectionState.AUTHORISED);
    assertThat(alice.migration().visit()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aVisitorHasThePartnersKmsUnlessTheProfileNamesHomesAndLeavesANewKeyBehind(boolean ownKms) {
    agree();
    county.admin().patch("/api/v1/groups/aid", "{'protect-media':true}").is(200);
    city.admin()
        .patch(
            "/api/v1/users/alice/profiles/1", ownKms ? "{'kms-uri':'" + url(city) + "/kms'}" : "{}")
        .is(200);
    MusterClient alice = city.signIn("alice");

    alice.migration().migrate(COUNTY);
    until(() -> alice.security().groupKeyId(AID).isPresent());
    assertThat(
            Stream.of(city, county)
                .map(
                    system ->
                        system.admin().get("/metrics").text().contains("muster_keys_provisioned")))
        .containsExactly(ownKms, !ownKms);
    Optional<String> old = alice.security().groupKeyId(AID);
    alice.migration().returnHome();
    until(() -> !hasVisits(county));
    MusterClient hana = county.signIn("hana");
    until(() -> hana.security().groupKeyId(AID).isPresent());
    assertThat(hana.security().groupKeyId(AID)).isNotEqualTo(old);
  }

  @Test
  void aMigrationThatFailsLeavesTheClientInServiceAtHome() {
    agree();
    MusterClient alice = city.signIn("alice");
    city.admin()
        .patch("/api/v1/partners/" + COUNTY, "{'returned':{'mustKeep':['priority']}}")
        .is(200);
    assertThatThrownBy(() -> alice.migration().migrate(COUNTY))
        .hasMessageContaining("priority must be kept");

    city.admin().patch("/api/v1/partners/" + COUNTY, "{'returned':null}").is(200);
    String initial = "/xcap-root/org.3gpp.mcptt.ue-init-config/global/DEFAULT-MCPTT-INITIAL-UE.xml";
    county
        .admin()
        .put(
            initial,
            DocumentKind.UE_INITIAL.mediaType(),
            county.admin().get(initial).text().replace(":" + county.server().sipPort(), ":1"))
        .is(201);
    assertThatThrownBy(() -> alice.migration().migrate(COUNTY))
        .hasMessageContaining("cannot reach");

    assertThat(alice.state()).isEqualTo(ConnectionState.AUTHORISED);
    assertThat(priority(alice)).isEqualTo(120);
    until(() -> !hasVisits(city) && !hasVisits(county));
  }

  @Test
  void aDeviceThatLostPowerResumesItsVisitWithHomeDown() throws IOException {
    agree();
    Handset first = new Handset(city, folder.resolve("radio"));
    first.signIn("alice");
    first.client.migration().migrate(COUNTY);
    Path copy = Files.createDirectories(folder.resolve("restarted"));
    for (Path file : first.files()) {
      Path target = copy.resolve(first.folder.relativize(file));
      Files.createDirectories(target.getParent());
      Files.copy(file, target);
    }
    first.network = false;
    first.reach(DeviceState.OFF_NETWORK_USER);
    city.stop();

    Handset second = new Handset(city, copy);
    second.signIn("alice");

    second.reach(DeviceState.ON_NETWORK_USER);
    assertThat(second.client.migration().visit()).map(Migration.Visit::partner).contains(COUNTY);
    second.client.select(AID);
    second.client.signOut();
    assertThat(hasVisits(county)).isFalse();
  }

  @Test
  void outOfCoverageAVisitorsAlertReachesTheCrewAndThenWhicheverServerComesFirst()
      throws IOException {
    city.addUser("bob");
    McpttId crew = city.addOffNetworkGroup("crew", "alice", "bob");
    agree();
    county
        .admin()
        .patch(
            "/api/v1/partners/example.org",
            "{'visitors':{'set':{'emergency-alert-group':'" + AID + "'}}}")
        .is(200);
    Handset alice = new Handset(city, folder.resolve("alice"));
    Handset bob = new Handset(city, folder.resolve("bob"));
    alice.signIn("alice");
    bob.signIn("bob");
    bob.client.affiliate(crew);
    alice.client.select(crew);
    alice.client.migration().migrate(COUNTY);
    alice.network = false;
    alice.reach(DeviceState.OFF_NETWORK_USER);

    alice.client.emergencies().raiseAlert();
    until(() -> bob.client.emergencies().alerts().size() == 1);

    alice.client.migration().returnHome();
    alice.network = true;
    until(() -> city.admin().get("/metrics").text().contains("muster_alerts 1.0"));
    until(() -> !hasVisits(county));
  }

  @Test
  void administratorsSetItUpByCommandAndARadioGoesAndReturns() throws IOException {
    Cli host = signedIn(county, "host");
    Cli home = signedIn(city, "home");
    Path area =
        Files.writeString(
            folder.resolve("area.json"),
            "\uFEFF{\"type\":\"Polygon\",\r\n\"coordinates\":[[[0,50],[2,50],[2,52],[0,50]]]}");
    host.run(
            "partner",
            "add",
            "example.org",
            "url=" + url(city),
            "visitors.addGroups=aid,later",
            "visitors.max.max-affiliations=2",
            "visitors.set.name=12",
            "--area",
            area)
        .is(0, "no group sip:later@");
    host.run("partner", "add", "example.org", "url=" + url(city)).is(1, "exists already");
    host.run("partner", "set", "example.org", "visitors.deny=allow-private-call", "visitors.area=")
        .is(0);
    host.run("partner", "show", "example.org").is(0, "visitors.deny", "aid, later");
    home.run("partner", "add", COUNTY, "url=" + url(county), "procedures=partner").is(0);

    home.run("partner", "preview", "alice", COUNTY)
        .is(
            0,
            "max-affiliations: 8 -> 2",
            "name: Profile 1 -> 12",
            "allow-private-call: true -> false",
            "may not migrate");
    home.run("partner", "permit", "alice", COUNTY, "--service", "mcdata")
        .is(1, "no MCData profile");
    home.run("profile", "add", "alice", "1", "--service", "mcdata", "allow-transmit-data=false")
        .is(0);
    home.run("profile", "show", "alice", "1", "--service", "mcdata", "--xml")
        .is(0, "<allow-transmit-data>false");
    home.run("partner", "permit", "alice", COUNTY).is(0, "profile 1");
    home.run("partner", "permits", "alice").is(0, COUNTY);

    Cli radio = new Cli(Map.of("MUSTER_PASSWORD", RunningSystem.PASSWORD));
    Function<String, Cli.Result> trip =
        procedure ->
            radio.reading(
                new StringReader(
                    "login alice\npartners\nmigrate "
                        + COUNTY
                        + "\nselect aid\nstatus\nreturn\nreturn\n"),
                "radio",
                "--server",
                url(city),
                "--state",
                folder.resolve("radio"),
                "--speaker",
                folder.resolve("heard.wav"),
                "--migration",
                procedure);
    trip.apply("home").is(0, "procedure 'home' is not permitted");
    trip.apply("partner")
        .is(
            0,
            "max-affiliations: 8 -> 2",
            "visiting   " + COUNTY,
            AID + " (selected)",
            "back at home",
            "return: the client is at home");
    host.run("history", "--partner", "example.org")
        .is(0, "began the MCPTT visit from example.org", "reason: the user returned home");
    host.run("partner", "visits").is(0, "DIRECTION");
  }

  private Cli signedIn(RunningSystem system, String name) {
    Cli cli =
        new Cli(
            Map.of(
                "MUSTER_PASSWORD",
                RunningSystem.PASSWORD,
                "MUSTER_LOGIN_FILE",
                folder.resolve(name + ".json").toString()));
    cli.run("login", "--server", url(system)).is(0);
    return cli;
  }
}
