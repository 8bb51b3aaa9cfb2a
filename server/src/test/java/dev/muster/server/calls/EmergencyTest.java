package dev.muster.server.calls;

import static dev.muster.protocol.floor.FloorMessage.Type.DENY;
import static dev.muster.protocol.floor.FloorMessage.Type.GRANTED;
import static dev.muster.protocol.floor.FloorMessage.Type.QUEUE_POSITION_INFO;
import static dev.muster.protocol.floor.FloorMessage.Type.REQUEST;
import static dev.muster.protocol.floor.FloorMessage.Type.REVOKE;
import static dev.muster.protocol.floor.FloorMessage.Type.TAKEN;
import static org.assertj.core.api.Assertions.assertThat;

import dev.muster.protocol.floor.FloorField;
import dev.muster.protocol.floor.FloorMessage;
import dev.muster.server.Handset;
import dev.muster.testkit.Outside;
import dev.muster.testkit.SipBodies;
import dev.muster.testkit.SipText;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EmergencyTest extends CallTest {
  private static final String PRIVATE = "<session-type>private</session-type>";

  @Test
  void anUpgradeCutsOffTheTalkerAndReachesEveryoneEvenThoseWhoLeft() throws Exception {
    Handset alice = handset();
    Handset bob = handset("{'priority':255}");
    Handset carol = handset();
    String group = group("'audio-cut-in':true", alice, bob, carol);
    alice.call(group).is(200);
    bob.answer();
    carol.answer();
    carol.hangUp();
    bob.takeFloor();

    assertThat(alice.reinvite(EMERGENCY + NO_ALERT).is(200).value("emergency-ind"))
        .isEqualTo("true");
    alice.takeFloor();

    assertThat(bob.floor(REVOKE).number(FloorField.REJECT_CAUSE)).contains(4);
    assertThat(bob.floor(TAKEN).number(FloorField.INDICATOR)).contains(0x1000);
    SipText upgrade = bob.reinvited();
    assertThat(upgrade.header("Resource-Priority")).isEqualTo("mcpttp.15");
    assertThat(List.of(upgrade.value("emergency-ind"), upgrade.value("mcptt-calling-user-id")))
        .containsExactly("true", alice.person.id());
    assertThat(carol.answer().value("emergency-ind")).isEqualTo("true");
    bob.send(REQUEST).floor(QUEUE_POSITION_INFO);
    alice.say("mayday");
    assertThat(List.of(bob.hear(), carol.hear())).containsOnly("mayday");
  }

  @Test
  void anEmergencyOutranksImminentPerilAndNotTheReverse() throws Exception {
    Handset alice = handset();
    Handset bob = handset("{'priority':255}");
    String group = group("", alice, bob);
    bob.call(group, PERIL).is(200);
    assertThat(alice.answer().value("imminentperil-ind")).isEqualTo("true");
    assertThat(bob.floor(GRANTED).indicates(0x0800)).isTrue();

    alice.reinvite(EMERGENCY).is(200);
    alice.takeFloor();

    SipText raised = bob.reinvited();
    assertThat(List.of(raised.value("emergency-ind"), raised.value("imminentperil-ind")))
        .containsExactly("true", "false");
    assertThat(bob.reinvite(PERIL).is(200).value("emergency-ind")).isEqualTo("true");
    bob.send(REQUEST).floor(QUEUE_POSITION_INFO);
  }

  @Test
  void aRefusalSaysFalseAndChangesNothing() throws Exception {
    Handset alice = handset("{'allow-emergency-group-call':false}");
    Handset bob = handset();
    String group = newGroup("", alice, bob);
    bob.affiliate(group);

    SipText refusal = alice.call(group, EMERGENCY + ALERT).is(403, "allow-emergency-group-call");

    assertThat(List.of(refusal.value("emergency-ind"), refusal.value("alert-ind")))
        .containsOnly("false");
    assertThat(affiliations(alice)).isEmpty();
    assertThat(bob.sip.pending()).isEmpty();
  }

  @Test
  void aCallWhoseAlertIsNotPermittedGoesAheadAndAnInfoSaysSo() throws Exception {
    Handset alice = handset();
    Handset bob = handset();
    String group = group("'allow-MCPTT-emergency-alert':false", alice, bob);

    alice.call(group, EMERGENCY + ALERT).is(200, "149 SIP INFO request pending");

    assertThat(Handset.checked(alice.sip.accept("INFO")).value("alert-ind")).isEqualTo("false");
    assertThat(bob.sip.pending())
        .hasSize(2)
        .allSatisfy(request -> assertThat(request.value("alert-ind")).isEmpty());
  }

  @Test
  void noLimitKeepsAnEmergencyOut() throws Exception {
    Handset alice =
        handset(
            "{'max-affiliations':1,'max-simultaneous-calls':1,'allow-cancel-group-emergency':true}");
    Handset bob = handset();
    Handset carol = handset();
    String busy = newGroup("'priority':255", alice, bob);
    String full =
        newGroup(
            "'max-participants':2,'join-handling':false,'allow-initiate-conference':true",
            alice,
            bob,
            carol);
    alice.select(busy, busy);
    bob.affiliate(busy, full);
    carol.affiliate(full);
    carol.call(full).is(200);
    bob.answer();
    alice.call(busy).is(200);
    bob.answer();

    alice.call(full, EMERGENCY).is(200);

    alice.floor(GRANTED);
    assertThat(alice.sip.accept("BYE").header("Reason")).contains("pre-empted");
    assertThat(affiliations(alice)).containsExactly(busy, full);

    alice.reinvite(NO_EMERGENCY).is(200);
    assertThat(affiliations(alice)).as("N2 holds again").containsExactly(busy);
  }

  @Test
  void anEmergencyWaitsForNoAcknowledgementAndAChatInvitesItsMembers() throws Exception {
    Handset alice = handset();
    Handset bob = handset();
    String strict =
        group("'minimum-number-to-start':5,'acknowledgement-action':'abandon'", alice, bob);
    alice.sip.send(alice.groupInvite("prearranged", strict, alice.sdp("")));
    bob.answer();
    alice.outcome().is(480, "112");
    alice.call(strict, EMERGENCY).is(200);

    Handset carol = handset();
    Handset dave = handset();
    String chat = group("'invite-members':false", carol, dave);
    carol.invite(carol.groupInvite("chat", chat, carol.sdp("mc_queueing"), EMERGENCY)).is(200);
    assertThat(dave.answer().value("session-type")).isEqualTo("chat");
  }

  @Test
  void aListenerRaisesAnEmergencyAndStillCannotTalk() throws Exception {
    Handset alice = handset();
    Handset bob = handset();
    String group = group("", alice, bob);
    edit(group, alice, "'receive-only':true");

    alice.call(group, EMERGENCY).is(200);

    assertThat(bob.answer().value("emergency-ind")).isEqualTo("true");
    assertThat(alice.send(REQUEST).floor(DENY).number(FloorField.REJECT_CAUSE)).contains(5);
  }

  @Test
  void theStateOutlivesTheCallAndSuspendsItsMaximumDuration() throws Exception {
    Handset alice = handset();
    Handset bob = handset("{'allow-cancel-group-emergency':true}");
    String group = group("'maximum-duration':10,'hang-timer':0", alice, bob);
    alice.call(group, EMERGENCY).is(200);
    bob.answer();
    assertThat(bob.told().value("emergency-ind")).isEqualTo("true");
    alice.hangUp();
    bob.hangUp();

    assertThat(bob.call(group).is(200).value("emergency-ind")).isEqualTo("true");
    alice.told();
    alice.answer();
    clock.advance(Duration.ofSeconds(11));
    assertThat(
            alice
                .reinvite(NO_EMERGENCY)
                .is(403, "allow-cancel-group-emergency")
                .value("emergency-ind"))
        .isEqualTo("true");
    bob.message(about(group) + NO_EMERGENCY).is(200);

    assertThat(alice.reinvited().value("emergency-ind")).isEqualTo("false");
    bob.reinvited();
    assertThat(alice.told().value("emergency-ind")).isEqualTo("false");
    clock.advance(Duration.ofSeconds(11));
    assertThat(alice.sip.accept("BYE").header("Reason")).contains("maximum duration");
  }

  @Test
  void aCrossedReInviteIsSentAgain() throws Exception {
    Handset alice = handset();
    Handset bob = handset();
    alice.call(group("", alice, bob)).is(200);
    bob.answer();
    alice.reinvite(EMERGENCY).is(200);
    bob.told();
    alice.told();

    bob.sip.answer(bob.sip.receive("INVITE"), 491);
    bob.sip.receive("ACK");
    bob.sip.pending();
    clock.advance(Duration.ofSeconds(2));

    assertThat(bob.reinvited().value("emergency-ind")).isEqualTo("true");
    edit(alice, "{'allow-cancel-group-emergency':true}");
    alice.reinvite(NO_EMERGENCY).is(200);
    bob.sip.answer(bob.sip.receive("INVITE"), 491);
    bob.sip.receive("ACK");
    bob.sip.pending();
    clock.advance(Duration.ofSeconds(2));
    assertThat(bob.reinvited().value("emergency-ind")).isEqualTo("false");
  }

  @Test
  void aCallInAnotherCodecGivesWayAndWithNoCodecAtAllTheGroupIsStillTold() throws Exception {
    Handset alice = handset();
    Handset bob = handset();
    Handset carol = handset();
    String group = newGroup("", alice, bob, carol);
    bob.affiliate(group);
    carol.affiliate(group);
    bob.call(group).is(200);
    carol.answer();

    alice
        .invite(
            alice.groupInvite(
                "prearranged", group, alice.sdp("").replace("AMR-WB/16000/1", "GSM/8000"), PERIL))
        .is(488);
    assertThat(bob.told().value("imminentperil-ind")).isEqualTo("true");
    bob.reinvited();
    alice.sip.answer(alice.sip.receive("INVITE"), 488);

    alice
        .invite(
            alice.groupInvite(
                "prearranged",
                group,
                alice.sdp("").replace("AMR-WB/16000/1", "opus/48000/2"),
                EMERGENCY))
        .is(200, "opus");
    assertThat(bob.sip.accept("BYE").header("Reason")).contains("pre-empted");
    assertThat(bob.sip.receive("INVITE").body()).contains("opus");
  }

  @Test
  void aUserAloneInAnEmergencyKeepsTheFloorTheCallAndTheAffiliation() throws Exception {
    Handset alice = handset();
    String group = newGroup("'hang-timer':1", alice);
    alice.call(group, EMERGENCY).is(200);
    alice.floor(GRANTED);
    alice.send(FloorMessage.Type.RELEASE).floor(FloorMessage.Type.IDLE);

    clock.advance(Duration.ofSeconds(2));
    alice.floor(FloorMessage.Type.IDLE);
    alice.affiliate().is(200, "has an emergency");

    alice.takeFloor();
    assertThat(affiliations(alice)).containsExactly(group);
  }

  @Test
  void anImminentPerilOutlastsTheTimeoutOfAnEmergency() throws Exception {
    Handset alice = handset();
    Handset bob = handset();
    alice.call(group("'emergency-timeout':5", alice, bob), EMERGENCY).is(200);
    bob.answer();
    bob.reinvite(PERIL).is(200);

    clock.advance(Duration.ofSeconds(6));

    SipText change = alice.reinvited();
    assertThat(List.of(change.value("emergency-ind"), change.value("imminentperil-ind")))
        .containsExactly("false", "true");
  }

  @Test
  void theSampleAlertIsFannedOutConfirmedAndToldToALateAffiliate() throws Exception {
    Handset alice = handset();
    Handset bob = handset();
    Handset late = handset();
    String group = newGroup("", alice, bob, late);
    bob.affiliate(group);
    String sample = Files.readString(Outside.shared("standards/captures/composed/e-alert.sip"));
    String body = sample.split("\r\n\r\n", 2)[1].replace("sip:fire@example.org", Handset.id(group));

    alice
        .sip
        .exchange(alice.sip.compose("MESSAGE", "Content-Length: " + body.length()) + body)
        .is(200);

    assertThat(alice.told().value("alert-ind-rcvd")).isEqualTo("true");
    assertThat(affiliations(alice)).containsExactly(group);
    assertThat(late.sip.pending()).isEmpty();
    late.affiliate(group);
    for (Handset member : List.of(bob, late)) {
      SipText alert = member.told();
      assertThat(
              Stream.of(
                      "alert-ind",
                      "mcptt-calling-user-id",
                      "mcptt-calling-group-id",
                      "mc-org",
                      "latitude",
                      "longitude")
                  .map(alert::value))
          .containsExactly(
              "true", alice.person.id(), Handset.id(group), "Fire", "4800147", "202724");
    }

    late.affiliate();
    alice.message(about(group) + NO_ALERT).is(200);
    assertThat(Stream.of(alice, bob, late).map(member -> member.told().value("alert-ind")))
        .containsOnly("false");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"", "<location-info", "<other/>", "-1", "16777216", "1e3", "99999999999999999999"})
  void anEmergencyWithABrokenLocationStillGoesThrough(String broken) throws Exception {
    Handset alice = handset();
    Handset bob = handset();
    String group = group("", alice, bob);
    String location = broken.matches("-?\\d.*") ? location(broken, 1) : broken;
    alice.sip.request("MESSAGE", "", LOCATION, location).is(400);

    alice.message(about(group) + ALERT, LOCATION, location).is(200);
    alice
        .invite(
            alice.sip.compose(
                "INVITE",
                Handset.TAGS,
                "application/sdp",
                alice.sdp("mc_queueing"),
                SipBodies.INFO,
                SipBodies.info("<session-type>prearranged</session-type>", about(group), EMERGENCY),
                LOCATION,
                location))
        .is(200);

    SipText alert = bob.told();
    assertThat(List.of(alert.value("alert-ind"), alert.value("latitude")))
        .containsExactly("true", "");
  }

  @Test
  void aFloodOfAlertsIsNeverRefusedAndLeavesOneOpen() throws Exception {
    Handset alice = handset();
    String group = group("", alice);
    double before = metric("muster_alerts");

    IntStream.range(0, 300).forEach(i -> alice.message(about(group) + ALERT).is(200));

    assertThat(metric("muster_alerts")).isEqualTo(before + 1);
    admin.delete("/api/v1/groups/" + group).is(204);
    assertThat(metric("muster_alerts")).isEqualTo(before);
  }

  @Test
  void anothersAlertIsCancelledOnlyWithThatRightAndWithinReach() throws Exception {
    Handset alice = handset();
    Handset bob = handset();
    Handset outsider = handset(person("Police", "user"), 1);
    edit(outsider, "{'allow-cancel-any-emergency-alert':true}");
    String group = group("", alice, bob, outsider);
    String cancel =
        about(group) + NO_ALERT + SipBodies.wrapped("originated-by", "mcpttURI", alice.person.id());
    String withoutAnAlert = outsider.message(cancel).is(404).header("Warning");
    alice.message(about(group) + ALERT).is(200);
    alice.told();

    bob.message(cancel).is(403, "allow-cancel-any-emergency-alert");
    assertThat(outsider.message(cancel).is(404).header("Warning")).isEqualTo(withoutAnAlert);
    assertThat(alice.sip.pending()).isEmpty();
    edit(outsider, "{'other-organizations':['Fire']}");
    outsider.message(cancel).is(200);

    assertThat(alice.told().value("originated-by")).isEqualTo(alice.person.id());
    assertThat(history(alice).get(0))
        .isEqualTo(outsider.person.name() + " used the cancellation of an alert");
  }

  @Test
  void alertsStatesAndTheirTimeoutsSurviveARestart() throws Exception {
    Handset alice = handset("{'max-affiliations':0}");
    Handset bob = handset();
    String group = newGroup("'emergency-timeout':20", alice, bob);
    locate(alice, 45, 90);
    alice.call(group, EMERGENCY + ALERT).is(200);
    clock.advance(Duration.ofSeconds(12));

    restart();

    Handset aliceAgain = handset(alice.person, 1);
    assertThat(aliceAgain.told().value("alert-ind-rcvd")).isEqualTo("true");
    aliceAgain.affiliate(group);
    assertThat(affiliations(aliceAgain)).containsExactly(group);
    Handset bobAgain = handset(bob.person, 1);
    bobAgain.affiliate(group);
    assertThat(bobAgain.told().value("emergency-ind")).isEqualTo("true");
    assertThat(bobAgain.told().value("latitude")).isEqualTo("4194304");
    clock.advance(Duration.ofSeconds(9));
    assertThat(bobAgain.told().value("emergency-ind")).isEqualTo("false");
  }

  @Test
  void anEmergencyPrivateCallNeedsNoOrdinaryRightAndEndsWithItsEmergency() throws Exception {
    Handset alice = handset("{'allow-private-call':false}");
    Handset bob =
        handset(
            "{'allow-cancel-private-emergency-call':true,'allow-override-of-transmission':true}");

    alice.dial(PRIVATE + EMERGENCY, bob);
    assertThat(bob.answer().value("emergency-ind")).isEqualTo("true");
    alice.outcome().is(200);
    bob.takeFloor();
    alice.takeFloor();

    alice.reinvite(NO_EMERGENCY).is(403, "allow-cancel-private-emergency-call");
    bob.reinvite(NO_EMERGENCY).is(200);
    assertThat(alice.sip.accept("BYE").header("Reason")).contains("107");
  }

  @Test
  void anEmergencyPrivateCallReachesABusyUser() throws Exception {
    Handset alice = handset();
    Handset bob = handset();
    Handset carol = handset();
    for (int i = 0; i < 4; i++) {
      carol.dial(PRIVATE, bob);
      bob.answer();
      carol.outcome().is(200);
    }
    alice.dial(PRIVATE, bob);
    alice.outcome().is(486, "124");

    alice.dial(PRIVATE + EMERGENCY, bob);

    bob.answer();
    alice.outcome().is(200);
    assertThat(bob.sip.pending())
        .singleElement()
        .satisfies(bye -> assertThat(bye.header("Reason")).contains("pre-empted"));
  }

  @Test
  void theServiceConfigurationTimesOutBothKindsOfEmergency() throws Exception {
    Handset alice = handset(person("Rail", "user"), 1);
    Handset bob = handset();
    String path = "/xcap-root/org.3gpp.mcptt.service-config/global/%sservice-config.xml";
    String limits =
        "<on-network><emergency-call><private-cancel-timeout>PT5S</private-cancel-timeout><group-time-limit>PT8S</group-time-limit></emergency-call>";
    admin
        .put(
            path.formatted("Rail/"),
            "application/vnd.3gpp.mcptt-service-config+xml",
            admin.get(path.formatted("")).text().replace("<on-network>", limits))
        .is(201);
    String group = group("'organization':'Rail','emergency-timeout':600", alice);
    alice.call(group, EMERGENCY).is(200);
    alice.told();
    alice.hangUp();
    alice.dial(PRIVATE + EMERGENCY, bob);
    bob.answer();
    alice.outcome().is(200);

    clock.advance(Duration.ofSeconds(6));
    assertThat(bob.reinvited().value("emergency-ind")).isEqualTo("false");
    alice.reinvited();
    assertThat(alice.sip.pending()).isEmpty();
    clock.advance(Duration.ofSeconds(3));
    assertThat(alice.told().value("emergency-ind")).isEqualTo("false");
  }
}
