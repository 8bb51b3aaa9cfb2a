package dev.muster.server.calls;

import static dev.muster.protocol.floor.FloorMessage.Type.GRANTED;
import static dev.muster.protocol.floor.FloorMessage.Type.QUEUE_POSITION_INFO;
import static dev.muster.protocol.floor.FloorMessage.Type.RELEASE;
import static dev.muster.protocol.floor.FloorMessage.Type.REQUEST;
import static dev.muster.protocol.floor.FloorMessage.Type.REVOKE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.muster.protocol.floor.FloorCause;
import dev.muster.protocol.floor.FloorField;
import dev.muster.protocol.floor.FloorMessage;
import dev.muster.server.Handset;
import dev.muster.testkit.SipBodies;
import dev.muster.testkit.SipText;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.function.Predicate;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class PrivateCallTest extends CallTest {
  private static final String AUTO = "Answer-Mode: Auto";
  private static final String MANUAL = "Answer-Mode: Manual";
  private static final String FORCED = "Priv-Answer-Mode: Auto";

  private Handset alice;
  private Handset bob;

  @BeforeEach
  void signIn() throws IOException {
    signInAsAdministrator();
    alice = handset();
    bob = handset();
  }

  private String dial(String mode) {
    String invite = alice.privateInvite(bob.person.id(), mode, alice.sdp("mc_queueing"));
    alice.sip.send(invite);
    return invite;
  }

  private SipText refused(String mode) {
    dial(mode);
    return alice.outcome();
  }

  private void connect() {
    dial(AUTO);
    bob.answer();
    alice.outcome().is(200);
  }

  @Test
  void aManualCallRingsOnEveryClientAndTheFirstToAnswerGetsIt() throws IOException {
    Handset tablet = handset(bob.person, 2);
    dial(MANUAL);
    SipText invite = bob.sip.receive("INVITE");
    bob.sip.answer(invite, 180);
    alice.sip.next(one -> one.isResponse() && one.status() == 180);

    assertThat(tablet.answer().toString())
        .contains(MANUAL, "<session-type>private", alice.person.id());

    alice.outcome().is(200);
    bob.sip.accept("CANCEL");
    bob.sip.answer(invite, 487);
    alice.takeFloor().say("just us");
    assertThat(tablet.hear()).isEqualTo("just us");
    tablet.hangUp();
    alice.sip.accept("BYE");
  }

  @Test
  void theCalleesSettingTurnsAutomaticIntoManualButNotForced() {
    bob.sip
        .request(
            "PUBLISH",
            "Event: poc-settings",
            SipBodies.SETTINGS,
            SipBodies.settings(1, null).replace("automatic", "manual"))
        .is(200);
    edit(alice, "{'allow-force-auto-answer':true}");
    dial(AUTO);
    assertThat(bob.sip.receive("INVITE").head()).contains(MANUAL);
    dial(FORCED);
    assertThat(bob.sip.receive("INVITE").head()).contains(FORCED);
  }

  @Test
  void withoutFloorControlBothTalkAtOnce() {
    alice.sip.send(alice.privateInvite(bob.person.id(), AUTO, alice.sdp(null)));
    assertThat(bob.answer().body()).doesNotContain("MCPTT");
    alice.outcome().is(200);
    alice.say("ping");
    bob.say("pong");
    assertThat(List.of(bob.hear(), alice.hear())).containsExactly("ping", "pong");
  }

  @Test
  void onlyTheRightToOverrideLetsOneInterrupt() {
    edit(bob, "{'priority':200}");
    connect();
    alice.takeFloor();
    bob.send(REQUEST).floor(QUEUE_POSITION_INFO);
    bob.send(RELEASE).floor(FloorMessage.Type.TAKEN);
    assertThat(
            bob.send(FloorMessage.Type.QUEUE_POSITION_REQUEST)
                .floor(QUEUE_POSITION_INFO)
                .octet(FloorField.QUEUE_INFO))
        .contains(254);

    edit(bob, "{'allow-override-of-transmission':true}");
    bob.send(REQUEST);

    assertThat(FloorCause.of(alice.floor(REVOKE)).code()).isEqualTo(4);
    alice.send(RELEASE);
    bob.floor(GRANTED);
  }

  @Test
  void eachRefusalHasItsStatusAndWarning() throws IOException {
    refused(FORCED).is(403, "\"143 ");
    edit(alice, "{'allow-automatic-commencement':false,'allow-manual-commencement':false}");
    refused(AUTO).is(403, "\"125 ");
    refused(MANUAL).is(403, "\"126 ");
    edit(alice, "{'allow-manual-commencement':true,'allow-private-call-to-any-user':false}");
    refused(MANUAL).is(403, "\"144 ");
    edit(alice, "{'private-call-list':['%s','sip:away@example.org']}".formatted(bob.person.id()));
    alice.invite(alice.privateInvite("sip:away@example.org", MANUAL, alice.sdp(""))).is(404);
    alice.invite(alice.privateInvite("nonsense", MANUAL, alice.sdp(""))).is(403, "\"145 ");
    edit(bob, "{'allow-private-call-participation':false}");
    refused(MANUAL).is(403, "\"127 ");
    edit(alice, "{'allow-private-call':false}");
    refused(MANUAL).is(403, "\"107 ");
    peer("TCP")
        .exchange(bob.privateInvite(alice.person.id(), MANUAL, bob.sdp("")))
        .is(404, "\"141 ");

    Person unset = person();
    peer("TCP")
        .request(
            "REGISTER",
            "",
            SipBodies.INFO,
            SipBodies.info(SipBodies.token(unset.token()), SipBodies.clientId(1)))
        .is(200);
    bob.invite(bob.privateInvite(unset.id(), MANUAL, bob.sdp(""))).is(480, "\"146 ");
    assertThat(bob.sip.pending()).isEmpty();
  }

  @Test
  void theCalleesProfileCanHideTheReason() {
    for (boolean hidden : List.of(false, true)) {
      edit(bob, "{'allow-failure-restriction':" + hidden + "}");
      dial(MANUAL);
      bob.sip.answer(bob.sip.receive("INVITE"), 486, "Warning: 399 bob \"in a meeting\"", "");
      assertThat(alice.outcome().is(hidden ? 480 : 486).header("Warning").contains("meeting"))
          .isEqualTo(!hidden);
    }
    edit(
        bob,
        "{'allow-failure-restriction':false,'allow-setup-failure-restriction':true,'allow-private-call-participation':false}");
    assertThat(refused(MANUAL).is(480).header("Warning")).isEmpty();
  }

  @Test
  void withdrawingTheRightEndsARunningCall() {
    connect();
    edit(alice, "{'allow-private-call':false}");
    assertThat(alice.sip.accept("BYE").header("Reason")).contains("107");
    assertThat(bob.sip.accept("BYE").header("Reason")).doesNotContain("107");
  }

  @Test
  void anAnswerThatCrossesACancelIsHungUp() {
    SipText sent = new SipText(dial(MANUAL), "");
    SipText invite = bob.sip.receive("INVITE");
    bob.sip.answer(invite, 180);

    cancel(sent).is(200);
    alice.outcome().is(487);
    bob.sip.accept("CANCEL");
    bob.answer(invite);

    bob.sip.accept("BYE");
  }

  @Test
  void aCancelThatCrossesTheAnswerAndAnotherFlowsByeLeaveTheCallUp() throws IOException {
    SipText sent = new SipText(dial(AUTO), "");
    bob.answer();
    cancel(sent).is(200);
    alice.outcome().is(200);

    handset().sip.request("BYE", alice.dialog).is(403);

    alice.takeFloor().say("still up");
    assertThat(bob.hear()).isEqualTo("still up");
  }

  @Test
  void overUdpARepeatedInviteMakesOneCallAndAMissingAckEndsIt() throws IOException {
    Handset radio = closeLater(new Handset(person(), peer("UDP"), 1));
    String invite = radio.privateInvite(bob.person.id(), AUTO, radio.sdp(null));
    radio.sip.send(invite);
    radio.sip.send(invite);
    bob.answer();
    assertThat(bob.sip.pending()).isEmpty();
    Predicate<SipText> accepted = one -> one.isResponse() && one.status() == 200;
    SipText first = radio.sip.next(accepted);

    clock.advance(Duration.ofMillis(500));
    assertThat(radio.sip.next(accepted)).isEqualTo(first);
    clock.advance(Duration.ofSeconds(32));

    radio.sip.accept("BYE");
    bob.sip.accept("BYE");
  }

  @Test
  void aReInviteRefreshesTheSessionAndSilenceEndsIt() {
    String timer = "\nSupported: timer\nSession-Expires: 90\n";
    alice.sip.send(alice.privateInvite(bob.person.id(), AUTO + timer, alice.sdp(null)));
    bob.answer();
    String answer = alice.outcome().is(200, "90;refresher=uac").body();
    clock.advance(Duration.ofSeconds(60));
    assertThat(
            alice
                .invite(
                    alice.sip.compose(
                        "INVITE", alice.dialog + timer, "application/sdp", alice.sdp(null)))
                .is(200)
                .body())
        .isEqualTo(answer);
    assertThat(alice.sip.pending()).isEmpty();

    clock.advance(Duration.ofSeconds(90));

    bob.sip.accept("BYE");
  }

  private SipText cancel(SipText invite) {
    return alice.sip.request(
        "CANCEL",
        "Via: %s\nCall-ID: %s\nCSeq: %s"
            .formatted(
                invite.header("Via"),
                invite.header("Call-ID"),
                invite.header("CSeq").replace("INVITE", "CANCEL")));
  }
}
