package dev.muster.server.calls;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.muster.server.Handset;
import dev.muster.server.MusterServer;
import dev.muster.server.Settings;
import dev.muster.server.base.Limits;
import dev.muster.server.cluster.NodeTlsProbe;
import dev.muster.server.identity.MasterKey;
import dev.muster.server.store.Database;
import dev.muster.server.store.Store;
import dev.muster.testkit.Cable;
import dev.muster.testkit.PostgreSqlServer;
import dev.muster.testkit.SipBodies;
import dev.muster.testkit.SipPeer;
import dev.muster.testkit.SipText;
import dev.muster.testkit.Web;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.condition.EnabledIf;

/** Three nodes on PostgreSQL, with other vendors' handsets. {@link #server} is never stopped. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
@EnabledIf("dev.muster.testkit.PostgreSqlServer#isInstalled")
class ClusterTest extends CallTest {
  private final List<MusterServer> nodes = new CopyOnWriteArrayList<>();
  private PostgreSqlServer postgres;
  private Cable cable;
  private MusterServer first;
  private MusterServer third;

  private Settings node(String name, Path masterKey) {
    return new Settings(
        folder.resolve(name),
        "example.org",
        Settings.Network.loopback(),
        Settings.Media.DEFAULT,
        "jdbc:postgresql://127.0.0.1:" + cable.port() + "/postgres?user=postgres",
        masterKey,
        null,
        List.of(),
        Limits.DEFAULT,
        Settings.Node.DEFAULT,
        PASSWORD);
  }

  private MusterServer startNode(String name) {
    MusterServer node = new MusterServer(node(name, folder.resolve("shared.key")), clock);
    nodes.add(node);
    return node;
  }

  /** The first two start at once on an empty database, and in one data folder. */
  @Override
  protected Settings settings() throws Exception {
    postgres = PostgreSqlServer.quick();
    cable = new Cable(postgres.port());
    Stream.generate(
            () ->
                CompletableFuture.runAsync(
                    () -> startNode("both"), task -> new Thread(task).start()))
        .limit(2)
        .toList()
        .forEach(CompletableFuture::join);
    nodes.sort(
        Comparator.comparing(
            node ->
                !new Web(node.addresses().base())
                    .get("/metrics")
                    .text()
                    .contains("muster_cluster_control 1")));
    first = nodes.get(0);
    third = nodes.get(1);
    return node("second", folder.resolve("shared.key"));
  }

  @Override
  @AfterAll
  protected void stop() throws Exception {
    nodes.forEach(MusterServer::close);
    super.stop();
    cable.close();
    postgres.close();
  }

  private Handset at(MusterServer node, String transport) throws IOException {
    return closeLater(
        new Handset(person(), closeLater(SipPeer.open(transport, node.sipPort())), 1));
  }

  private Web adminAt(MusterServer node) {
    Web there = new Web(node.addresses().base());
    return there.as(there.token("admin", PASSWORD, Web.ADMIN_SCOPE));
  }

  private static SipText watchProfiles(Handset handset) {
    SipBodies.subscribe(handset.sip, handset.person.token(), handset.person.profiles()).is(200);
    return handset.sip.accept("NOTIFY");
  }

  @Test
  @Order(1)
  void theNodesKnowEachOtherAndTellClientsOfIt() {
    await()
        .untilAsserted(
            () ->
                assertThat(admin.get("/api/v1/nodes").is(200).json().findValuesAsText("inSight"))
                    .containsExactly("true", "true", "true"));
    JsonNode listed = admin.get("/api/v1/nodes").json();

    assertThat(
            listed
                .valueStream()
                .filter(node -> node.path("inControl").asBoolean())
                .map(node -> node.path("http").asText()))
        .containsExactly(first.addresses().base().toString());
    assertThat(
            web.get("/xcap-root/org.3gpp.mcptt.ue-init-config/users/sip:urn:uuid:1/urn:uuid:1")
                .is(200)
                .header("Muster-Nodes")
                .split(", ", -1))
        .containsExactlyInAnyOrderElementsOf(listed.findValuesAsText("http"));
    admin.delete("/api/v1/nodes/" + listed.at("/0/name").asText()).is(409, "is running");
    admin.delete("/api/v1/nodes/nobody").is(404);
    person("Fire", "organization-administrator").web().get("/api/v1/nodes").is(403);
  }

  @Test
  @Order(1)
  void aStoredInitialConfigurationNamesTheNodeThatServesIt() {
    String path = "/xcap-root/org.3gpp.mcptt.ue-init-config/users/sip:urn:uuid:2/urn:uuid:2";
    String fromThird = adminAt(third).get(path).is(200).text();
    admin
        .put(
            path,
            "application/vnd.3gpp.mcptt-ue-init-config+xml",
            fromThird.replace("Muster at", "Own"))
        .is(201);

    assertThat(web.get(path).is(200).text())
        .contains(
            "Own example.org",
            ">" + server.addresses().tokenEndpoint() + "<",
            ">" + server.addresses().sip() + "<")
        .doesNotContain(third.addresses().base().toString(), third.addresses().sip().toString());
  }

  @Test
  @Order(2)
  void aCallSpansTheNodesAndAChangeOnOneCutsATalkerOnAnother() throws Exception {
    Handset alice = at(third, "TCP");
    Handset bob = at(server, "UDP");
    Handset carol = at(first, "TCP");
    String group = group("", alice, bob, carol);
    watchProfiles(alice);

    assertThat(alice.call(group).is(200).header("Contact")).contains(":" + third.sipPort());
    bob.answer();
    carol.answer();
    alice.takeFloor().say("on three nodes");
    assertThat(List.of(bob.hear(), carol.hear())).containsOnly("on three nodes");

    String etag = admin.patch(alice.person.api(1), "{'groups':[]}").is(200).etag();

    // All nodes have it before the writer is answered.
    assertThat(affiliations(alice)).isEmpty();
    for (MusterServer node : nodes) {
      assertThat(
              new Web(node.addresses().base())
                  .as(alice.person.token())
                  .get(alice.person.xcap(1))
                  .etag())
          .isEqualTo(etag);
    }
    alice.sip.accept("BYE");
    assertThat(alice.sip.accept("NOTIFY").body()).contains(etag);
    await()
        .untilAsserted(
            () ->
                assertThat(
                        admin
                            .get(alice.person.api() + "/delivery")
                            .is(200)
                            .json()
                            .path("fetched")
                            .asInt())
                    .isOne());
    bob.hangUp();
  }

  @Test
  @Order(3)
  void aChangeOfWhichNoNodeWasToldIsEnforcedAndNotifiedAllTheSame() throws Exception {
    Handset alice = at(third, "TCP");
    watchProfiles(alice);

    try (Database database = new Database(postgres.url("postgres"))) {
      new Store(database, clock, /* shared= */ true)
          .update("a node that died", tx -> tx.revokeSessionsOf(tx.get(alice.person.id()).user()));
    }

    assertThat(alice.sip.accept("NOTIFY").header("Subscription-State")).contains("rejected");
    assertThat(active(alice.person)).isEmpty();
    await().untilAsserted(() -> alice.person.web().get(alice.person.xcap(1)).is(401));
  }

  @Test
  @Order(4)
  void writersOnAllNodesTakeTurnsAndLoseNothing() {
    List<Web> admins = List.of(admin, adminAt(first), adminAt(third));
    Person person = person();
    admin.patch(person.api(1), "{'priority':0}").is(200);

    admins.stream()
        .map(
            writer ->
                CompletableFuture.runAsync(
                    () -> IntStream.range(0, 5).forEach(n -> raisePriority(writer, person)),
                    task -> new Thread(task).start()))
        .toList()
        .forEach(CompletableFuture::join);

    admins.forEach(
        reader ->
            assertThat(reader.get(person.api(1)).json().path("priority").asInt()).isEqualTo(15));
  }

  private static void raisePriority(Web writer, Person person) {
    for (int status = 412; status != 200; ) {
      Web.Answer read = writer.get(person.api(1)).is(200);
      status =
          writer
              .with("If-Match", read.header("ETag"))
              .patch(
                  person.api(1), "{'priority':" + (read.json().path("priority").asInt() + 1) + "}")
              .status();
      assertThat(status).isIn(200, 412);
    }
  }

  @Test
  @Order(5)
  void codesKeysAndPartnersOfOneNodeCountOnAll() {
    Web other = new Web(third.addresses().base());
    String kid = admin.postJson("/api/v1/signing-keys", "").is(201).json().path("kid").asText();
    other.get("/idms/jwks").is(200, kid);

    String code = web.code("admin", PASSWORD, Web.ADMIN_SCOPE);
    Web there =
        other.as(other.exchange(code, Web.VERIFIER).is(200).json().path("access_token").asText());
    there
        .put("/api/v1/partners/county.example", "{'url':'http://127.0.0.1:" + cable.port() + "'}")
        .is(201);
    admin.get("/api/v1/partners/county.example").is(200);
    admin.delete("/api/v1/partners/county.example").is(204);

    other.exchange(code, Web.VERIFIER).is(400, "used before");
    there.get("/api/v1/overview").is(401);
  }

  @Test
  @Order(6)
  void aNodeWithAnotherMasterKeyNeitherStartsNorConnects() throws Exception {
    Path wrong = folder.resolve("wrong.key");
    MasterKey stranger = MasterKey.open(wrong, false);
    assertThatThrownBy(() -> new MusterServer(node("stranger", wrong), clock))
        .hasMessageContaining("is not the one of this database");

    int port;
    try (Connection sql = DriverManager.getConnection(postgres.url("postgres"));
        ResultSet member = sql.createStatement().executeQuery("SELECT ip FROM cluster_members")) {
      assertThat(member.next()).isTrue();
      port = Integer.parseInt(Web.find(":(\\d+)$", member.getString(1)));
    }
    NodeTlsProbe.isTrusted(port, MasterKey.open(folder.resolve("shared.key"), true));
    NodeTlsProbe.isRefused(port, stranger);
  }

  @Test
  @Order(7)
  void withoutTheDatabaseCallsAndEmergenciesGoOnAndWritesGet503() throws Exception {
    Handset alice = at(third, "TCP");
    Handset bob = at(server, "TCP");
    String group = group("", alice, bob);
    alice.call(group).is(200);
    bob.answer();

    cable.pull();
    try {
      admin.patch(alice.person.api(1), "{'priority':9}").is(503, "database");
      await().untilAsserted(() -> web.get("/readyz").is(503, "database"));
      web.get("/readyz?for=calls").is(200);
      // For longer than the database's lease lasts.
      await()
          .during(Duration.ofSeconds(3))
          .until(() -> alice.sip.request("OPTIONS", "").status() == 200);
      alice.takeFloor().say("still here");
      assertThat(bob.hear()).isEqualTo("still here");
      alice.hangUp();
      bob.sip.accept("BYE");
      bob.call(group, EMERGENCY + ALERT).is(200);
      alice.answer();
      assertThat(alice.told().value("mcptt-calling-user-id")).isEqualTo(bob.person.id());
    } finally {
      cable.plugIn();
    }

    for (MusterServer node : nodes) {
      await().untilAsserted(() -> new Web(node.addresses().base()).get("/readyz").is(200));
    }
    admin.patch(alice.person.api(1), "{'priority':9}").is(200);
    bob.say("mayday");
    assertThat(alice.hear()).isEqualTo("mayday");
    admin.get("/api/v1/overview").is(200, bob.person.id());
  }

  @Test
  @Order(8)
  void anotherNodeTakesOverClientsSubscriptionsAndAlertsAndTheOldOneComesBack() throws Exception {
    Handset alice = at(third, "TCP");
    Handset bob = at(server, "UDP");
    Handset carol = at(first, "TCP");
    Handset dave = at(third, "TCP");
    String group = group("", alice, bob, carol, dave);
    alice.select(group, group).is(200);
    carol.select(group, group).is(200);
    SipText before = watchProfiles(alice);
    bob.message(ALERT + about(group)).is(200);
    alice.told();
    dave.told();
    dave.affiliate().is(200);
    JsonNode clients = admin.get(alice.person.api() + "/clients").json();

    first.close();
    // It waits at its node until another has control.
    bob.sip.send(bob.groupInvite("prearranged", group, bob.sdp("mc_queueing")));

    alice.answer();
    bob.outcome().is(200);
    bob.takeFloor().say("after the takeover");
    assertThat(alice.hear()).isEqualTo("after the takeover");
    assertThat(admin.get(alice.person.api() + "/clients").json()).isEqualTo(clients);
    assertThat(alice.told().value("alert-ind")).isEqualTo("true");
    clock.advance(Duration.ofSeconds(1));
    SipText after = alice.sip.accept("NOTIFY");
    assertThat(after.header("Call-ID")).isEqualTo(before.header("Call-ID"));
    assertThat(Long.parseLong(after.find("CSeq: (\\d+)")))
        .isGreaterThan(Long.parseLong(before.find("CSeq: (\\d+)")));
    String etag = admin.patch(alice.person.api(1), "{'priority':3}").is(200).etag();
    assertThat(alice.sip.accept("NOTIFY").body()).contains(etag);

    // A client of the stopped node only authorises again.
    Handset back =
        closeLater(
            new Handset(
                carol.person, closeLater(SipPeer.open("TCP", startNode("both").sipPort())), 1));
    back.answer();
    assertThat(admin.get(carol.person.api() + "/clients").json().at("/0/selectedGroup").asText())
        .isEqualTo(Handset.id(group));
    bob.hangUp();

    // Dave was told by the old node, and has left the group since.
    bob.message(Handset.flag("alert-ind", false) + about(group)).is(200);
    assertThat(dave.told().value("alert-ind")).isEqualTo("false");
  }
}
