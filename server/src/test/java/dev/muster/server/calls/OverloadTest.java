package dev.muster.server.calls;

import static dev.muster.testkit.SipBodies.INFO;
import static dev.muster.testkit.SipBodies.info;
import static org.assertj.core.api.Assertions.assertThat;

import dev.muster.protocol.floor.FloorMessage;
import dev.muster.server.Handset;
import dev.muster.server.Pressure;
import dev.muster.server.base.Overload.Level;
import dev.muster.testkit.SipBodies;
import dev.muster.testkit.SipPeer;
import dev.muster.testkit.SipText;
import dev.muster.testkit.Web;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** What is shed at each level, and the metrics of load. */
class OverloadTest extends CallTest {
  private Pressure pressure;

  @BeforeAll
  void connectPressure() {
    pressure = new Pressure(server);
  }

  @AfterEach
  void relax() {
    pressure.level = Level.NONE;
  }

  private double shed(String work) {
    return metric("muster_overload_shed_total{work=\"" + work + "\"}");
  }

  @Test
  void loginsAndAdministrationGoFirst() throws Exception {
    Person person = person();
    String refreshToken =
        web.tokens(person.name(), PASSWORD, Web.USER_SCOPE).path("refresh_token").asText();
    double logins = shed("login");
    pressure.level = Level.LOGINS;

    web.get(Web.authorize(Web.USER_SCOPE)).is(503, "too busy for logins");
    web.post("/idms/authorize", "username", person.name(), "password", PASSWORD).is(503);
    admin.patch(person.api(1), "{'name':'Lost'}").is(503, "too busy for administration");
    admin.delete(person.xcap(1)).is(503);
    assertThat(shed("login")).isEqualTo(logins + 2);
    assertThat(
            Stream.generate(() -> admin.get(person.api()).is(503).header("Retry-After"))
                .limit(30)
                .map(Integer::valueOf)
                .distinct())
        .hasSizeGreaterThan(2)
        .allMatch(seconds -> seconds >= 1 && seconds <= 60);
    handset(person, 1).affiliate().is(200);

    pressure.level = Level.CALLS;
    Stream.of("/healthz", "/readyz", "/metrics").forEach(path -> web.get(path).is(200));
    assertThat(person.web().get(person.xcap(1)).is(200).text()).doesNotContain("Lost");
    web.post(
            "/idms/token",
            "grant_type",
            "refresh_token",
            "client_id",
            "muster-cli",
            "refresh_token",
            refreshToken)
        .is(200);

    pressure.level = Level.NONE;
    admin.patch(person.api(1), "{'name':'Kept'}").is(200);
  }

  @Test
  void newClientsGoBeforeCalls() throws Exception {
    Handset alice = handset();
    Handset bob = handset();
    String group = newGroup("", alice, bob);
    SipPeer newcomer = peer("UDP");
    pressure.level = Level.CLIENTS;

    SipText refusal = SipBodies.authorise(newcomer, bob.person.token(), 2, null);

    assertThat(refusal.is(503, "too busy for more clients").header("Retry-After")).matches("\\d+");
    newcomer.request("OPTIONS", "").is(200);
    alice.affiliate(group).is(200);
    bob.affiliate(group).is(200);
    alice.call(group).is(200);
    bob.answer();
  }

  @Test
  void runningCallsAndEmergenciesAreNeverShed() throws Exception {
    Handset alice = handset();
    Handset bob = handset();
    Handset carol = handset();
    String quiet = newGroup("", carol);
    String group = group("", alice, bob);
    alice.call(group).is(200);
    bob.answer();
    String other = group("", carol);
    pressure.level = Level.CALLS;

    carol.call(other).is(503, "too busy for more calls");
    carol.dial("<session-type>private</session-type>", bob);
    carol.outcome().is(503, "too busy for more calls");
    alice.takeFloor().say("still here");
    assertThat(bob.hear()).isEqualTo("still here");
    bob.reinvite("").is(200);
    bob.call(group).is(200);
    alice.hangUp();
    carol.message(about(quiet) + ALERT).is(200);
    carol.call(other, EMERGENCY).is(200);
  }

  @Test
  void aClientInTroubleGetsInWhileOthersDoNot() throws Exception {
    Handset known = handset();
    String group = newGroup("", known);
    String token = known.person.token();
    pressure.level = Level.CALLS;

    SipPeer saysSo = peer("TCP");
    saysSo
        .request(
            "PUBLISH",
            "Priority: emergency\nEvent: poc-settings\n" + SipBodies.FOREVER,
            INFO,
            info(SipBodies.token(token), SipBodies.clientId(2)))
        .is(200);

    SipPeer triesFirst = peer("TCP");
    SipBodies.authorise(triesFirst, token, 3, null).is(503);
    triesFirst.request("MESSAGE", "", INFO, info(about(group), ALERT)).is(404, "141");
    SipBodies.authorise(triesFirst, token, 3, null).is(200);
    triesFirst.request("MESSAGE", "", INFO, info(about(group), ALERT)).is(200);
    saysSo.request("MESSAGE", "", INFO, info(about(group), NO_ALERT)).is(200);
  }

  @Test
  void claimingPriorityGivesNoRightAndSavesNoOrdinaryCall() throws Exception {
    Handset alice = handset();
    Handset bob = handset();
    pressure.level = Level.CALLS;

    peer("TCP").request("PUBLISH", "Priority: emergency\nEvent: poc-settings").is(404, "141");
    alice
        .invite(alice.privateInvite(bob.person.id(), "Priority: emergency\n", alice.sdp(null)))
        .is(503);
  }

  @Test
  void aBurstFromOneSenderIsAnsweredWholeAndInOrder() throws Exception {
    SipPeer peer = peer("TCP");
    List<String> requests =
        IntStream.range(0, 200).mapToObj(n -> peer.compose("OPTIONS", "")).toList();

    peer.send(String.join("", requests));

    for (String request : requests) {
      assertThat(request).contains(peer.next(SipText::isResponse).is(200).header("Call-ID"));
    }
  }

  @Test
  void eachKpiCountsItsEventAndNamesNobody() throws Exception {
    Handset alice = handset();
    Handset bob = handset();
    Handset late = handset();
    String group = newGroup("", alice, bob, late);
    alice.affiliate(group).is(200);
    bob.affiliate(group).is(200);
    List<Double> before = kpiCounts();

    alice.call(group).is(200);
    bob.answer();
    alice.takeFloor().say("one");
    bob.hear();
    late.affiliate(group).is(200);
    late.answer();
    // Its grant waits for the talker, and so is no measure of the server.
    bob.send(FloorMessage.Type.REQUEST).floor(FloorMessage.Type.QUEUE_POSITION_INFO);
    alice.send(FloorMessage.Type.RELEASE);
    bob.floor(FloorMessage.Type.GRANTED);

    assertThat(kpiCounts()).isEqualTo(before.stream().map(count -> count + 1).toList());
    assertThat(web.get("/metrics").text())
        .contains(
            "muster_kpi_floor_grant_seconds_bucket{le=\"0.3\"}",
            "muster_kpi_late_entry_seconds_bucket{le=\"0.15\"}",
            "process_files_open_files",
            "jvm_gc_memory_allocated_bytes_total")
        .doesNotContain(alice.person.name(), group);
  }

  private List<Double> kpiCounts() {
    return Stream.of(
            "setup_seconds_count{call=\"normal\"}",
            "floor_grant_seconds_count",
            "relay_seconds_count",
            "late_entry_seconds_count")
        .map(name -> metric("muster_kpi_" + name))
        .toList();
  }
}
