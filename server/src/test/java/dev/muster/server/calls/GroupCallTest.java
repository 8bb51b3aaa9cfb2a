package dev.muster.server.calls;

import static dev.muster.protocol.floor.FloorMessage.Type.DENY;
import static dev.muster.protocol.floor.FloorMessage.Type.GRANTED;
import static dev.muster.protocol.floor.FloorMessage.Type.IDLE;
import static dev.muster.protocol.floor.FloorMessage.Type.RELEASE;
import static dev.muster.protocol.floor.FloorMessage.Type.REQUEST;
import static dev.muster.protocol.floor.FloorMessage.Type.REVOKE;
import static dev.muster.protocol.floor.FloorMessage.Type.TAKEN;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.muster.protocol.floor.FloorCause;
import dev.muster.protocol.floor.FloorField;
import dev.muster.protocol.floor.FloorMessage;
import dev.muster.server.Handset;
import dev.muster.testkit.OfficialSchemas;
import dev.muster.testkit.SipText;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GroupCallTest extends CallTest {
  private Handset alice;
  private Handset bob;
  private Handset carol;

  @BeforeEach
  void signIn() throws IOException {
    signInAsAdministrator();
    alice = handset();
    bob = handset();
    carol = handset();
  }

  private String runningCall(String settings) {
    String group = group(settings, alice, bob, carol);
    alice.call(group).is(200);
    bob.answer();
    carol.answer();
    return group;
  }

  @Test
  void affiliatedMembersAreInvitedAndHearOnlyTheFloorHolder() {
    String group = group("", alice, bob, carol);
    carol.affiliate();
    bob.payloadType = 104;

    SipText answer =
        alice.invite(
            alice.groupInvite(
                "prearranged", group, alice.sdp("mc_queueing;mc_priority=5;mc_implicit_request")));
    SipText invite = bob.answer();

    answer.is(200, "isfocus", "mc_queueing;mc_priority=0;mc_implicit_request");
    assertThat(invite.toString())
        .contains("prearranged", alice.person.id(), Handset.id(group), "Answer-Mode: Auto");
    OfficialSchemas.assertValid(
        "mcptt-info", invite.find("(?s)(<mcpttinfo.*</mcpttinfo>)").getBytes(UTF_8));
    alice.floor(GRANTED);
    assertThat(bob.floor(TAKEN).text(FloorField.GRANTED_PARTY)).contains(alice.person.id());
    bob.say("out of turn");
    assertThat(FloorCause.of(bob.floor(REVOKE)).code()).isEqualTo(3);
    alice.say("first");
    assertThat(bob.hear()).isEqualTo("first");
    alice.send(RELEASE).floor(IDLE);
    bob.takeFloor().say("second");
    assertThat(alice.hear()).isEqualTo("second");
    assertThat(carol.sip.pending()).isEmpty();

    carol.affiliate(group);
    carol.answer();
    assertThat(carol.floor(TAKEN).text(FloorField.GRANTED_PARTY)).contains(bob.person.id());
  }

  @Test
  void oneWhoLeftCanJoinAgainAndTheLastButOneEndsTheCall() {
    String group = runningCall("");
    carol.hangUp();
    edit(carol, "{'priority':1}");
    assertThat(carol.sip.pending()).isEmpty();

    String session = carol.call(group).is(200, "\"123 ").find("Contact: <([^>]+)>");
    carol.hangUp();
    String rejoin =
        carol
            .groupInvite("prearranged", group, carol.sdp(""))
            .replaceFirst("sip:mcptt@example.org", session);
    carol.invite(rejoin).is(200);
    carol.hangUp();
    bob.hangUp();

    alice.sip.accept("BYE");
    carol.invite(rejoin.replace("z9hG4bK", "z9hG4bKagain")).is(404, "\"137 ");
  }

  @Test
  void aChatInvitesNobodyAndJoiningAffiliates() {
    String group = newGroup("'invite-members':false,'max-participants':2", alice, bob, carol);
    alice.chat(group).is(200);
    assertThat(FloorCause.of(alice.send(REQUEST).floor(DENY)).code()).isEqualTo(3);
    bob.invite(
            bob.groupInvite("chat", group, bob.sdp("").replace("AMR-WB/16000/1", "opus/48000/2")))
        .is(488, "AMR-WB");
    assertThat(affiliations(bob)).isEmpty();

    bob.chat(group).is(200);
    carol.chat(group).is(486, "\"122 ");
    bob.takeFloor().say("hello");

    assertThat(alice.hear()).isEqualTo("hello");
    assertThat(affiliations(bob)).containsExactly(group);
  }

  @Test
  void eachRefusalHasItsStatusAndWarning() {
    String group = newGroup("", alice, bob);
    alice.call("nowhere").is(404, "\"113 ");
    carol.call(group).is(403, "\"116 ");
    alice.call(group).is(403, "\"120 user is not affiliated to this group\"");
    alice.select("", group);
    alice.call(group).is(403, "\"100 ", "selected");
    alice.affiliate(group);
    alice.chat(group).is(404, "\"117 ");
    alice
        .invite(
            alice.groupInvite(
                "prearranged", group, alice.sdp("").replace("AMR-WB/16000/1", "GSM/8000")))
        .is(488);
    alice.invite(alice.groupInvite("prearranged", group, "v=0\r\nm=audio x")).is(400, "SDP");
    alice
        .invite(
            alice
                .groupInvite("prearranged", group, alice.sdp(""))
                .replace("Accept-Contact", "Accept-Nothing"))
        .is(403, "Accept-Contact");
    alice
        .invite(
            alice
                .groupInvite("prearranged", group, alice.sdp(""))
                .replaceFirst("\r\n", "\r\nSession-Expires: 5\r\n"))
        .is(422);
    edit(group, "{'protect-media':true}");
    alice.call(group).is(488, "in clear", "protect-media");
    edit(group, "{'protect-media':false,'allow-initiate-conference':false}");
    alice.call(group).is(403, "\"119 ");
    edit(group, "{'invite-members':false,'join-handling':false}");
    alice.call(group).is(404, "\"118 ");
    alice.chat(group).is(403, "\"121 ");
    edit(alice, "{'groups':[]}");
    alice.chat(group).is(403, "\"108 ");
    edit(group, "{'disabled':true}");
    bob.chat(group).is(403, "\"115 ");
  }

  @Test
  void theCallHasTheGroupsMostPreferredCodec() {
    String group = group("'preferred-voice-encodings':['PCMU','AMR-WB']", alice);
    String offer = alice.sdp("").replace("RTP/AVP 96", "RTP/AVP 96 0");
    alice.invite(alice.groupInvite("prearranged", group, offer)).is(200, "RTP/AVP 0\r\n");
  }

  @Test
  void n6HoldsBackAnInvitationUntilThereIsRoom() {
    String first = newGroup("", alice, bob);
    String second = newGroup("", carol, bob);
    alice.affiliate(first);
    carol.affiliate(second);
    bob.affiliate(first, second);
    edit(bob, "{'max-simultaneous-calls':1}");
    alice.call(first).is(200);
    bob.answer();
    carol.call(second).is(200);

    assertThat(bob.sip.pending()).isEmpty();
    bob.call(second).is(486, "\"103 ");
    edit(bob, "{'max-simultaneous-calls':2}");
    assertThat(bob.answer().body()).contains(second);
    edit(bob, "{'max-simultaneous-calls':1}");
    assertThat(bob.sip.accept("BYE").header("Reason")).contains("103");
    assertThat(alice.sip.pending()).isEmpty();
  }

  @Test
  void theHangTimerEndsASilentCall() {
    runningCall("'hang-timer':'PT10S'");
    alice.takeFloor().send(RELEASE).floor(IDLE);
    clock.advance(Duration.ofSeconds(10));
    assertThat(bob.sip.accept("BYE").header("Reason")).contains("nobody has talked");
  }

  @Test
  void theMaximumDurationEndsACallAndFollowsAnEdit() {
    String group = runningCall("'hang-timer':0");
    clock.advance(Duration.ofMinutes(5));
    assertThat(alice.sip.pending()).isEmpty();
    edit(group, "{'maximum-duration':'PT4M'}");
    assertThat(alice.sip.accept("BYE").header("Reason")).contains("maximum duration");
  }

  @Test
  void theCallerWaitsForTheMinimumAndTheRequiredMembers() {
    String group = group("'minimum-number-to-start':1", alice, bob, carol);
    edit(group, carol, "'required':true");
    alice.sip.send(alice.groupInvite("prearranged", group, alice.sdp("")));
    bob.answer();
    alice.sip.request("OPTIONS", "");
    assertThat(alice.sip.next(SipText::isResponse).status()).isEqualTo(100);

    carol.answer();

    assertThat(alice.outcome().is(200).header("Warning")).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"proceed, 200, 111", "abandon, 480, 112"})
  void withoutARequiredMemberTheGroupDecides(String action, int status, String warning) {
    String group =
        group(
            "'acknowledgement-timeout':3,'acknowledgement-action':'" + action + "'",
            alice,
            bob,
            carol);
    edit(group, carol, "'required':true");
    alice.sip.send(alice.groupInvite("prearranged", group, alice.sdp("")));
    carol.sip.answer(carol.sip.receive("INVITE"), 180);
    bob.answer();

    clock.advance(Duration.ofSeconds(3));

    alice.outcome().is(status, "\"" + warning + " ");
    if (status != 200) {
      bob.sip.accept("BYE");
      carol.sip.accept("CANCEL");
    }
  }

  @Test
  void removingAMemberInMidSentenceStopsTheSpeechBeforeTheWriteIsAnswered() {
    String group = runningCall("");
    alice.takeFloor().say("before");
    assertThat(carol.hear()).isEqualTo("before");

    edit(group, "{'members':['%s','%s']}".formatted(bob.person.name(), carol.person.name()));
    alice.say("after");

    assertThat(alice.sip.accept("BYE").header("Reason")).contains("116");
    bob.takeFloor().say("next");
    assertThat(carol.hear()).isEqualTo("next");
  }

  @Test
  void losingTheRightToTalkTakesTheFloorAndKeepsTheCall() {
    String group = runningCall("");
    alice.takeFloor();
    edit(group, alice, "'receive-only':true");
    alice.say("too late");
    assertThat(FloorCause.of(alice.floor(REVOKE)).code()).isEqualTo(3);
    assertThat(FloorCause.of(alice.send(REQUEST).floor(DENY)).code()).isEqualTo(5);

    bob.select(group, group);
    bob.takeFloor().say("selected");
    assertThat(List.of(alice.hear(), carol.hear())).containsOnly("selected");
    bob.select("", group);
    bob.floor(REVOKE);
    assertThat(FloorCause.of(bob.send(REQUEST).floor(DENY)).phrase()).contains("selected group");
  }

  @Test
  void disablingAProfileOrProtectingTheGroupEndsTheirPart() {
    String group = runningCall("");
    edit(carol, "{'enabled':false}");
    assertThat(carol.sip.accept("BYE").header("Reason")).contains("logged off");
    assertThat(bob.sip.pending()).isEmpty();
    edit(group, "{'protect-floor-control-signalling':true}");
    alice.sip.accept("BYE");
    bob.sip.accept("BYE");
  }

  @Test
  void withADualFloorN7DecidesWhoHearsBoth() throws IOException {
    Handset dave = handset();
    String group = group("'dual-floor':true", alice, bob, carol, dave);
    edit(group, bob, "'priority':9");
    edit(carol, "{'max-simultaneous-transmissions':2}");
    alice.call(group).is(200);
    Stream.of(bob, carol, dave).forEach(Handset::answer);
    alice.takeFloor();

    assertThat(bob.send(REQUEST).floor(GRANTED).indicates(FloorMessage.DUAL_FLOOR)).isTrue();
    alice.say("overridden");
    assertThat(carol.hear()).isEqualTo("overridden");
    bob.say("overriding");

    assertThat(List.of(alice.hear(), carol.hear(), dave.hear())).containsOnly("overriding");
  }

  @Test
  void twoWhoCallAtOnceEndUpInOneCall() {
    String group = group("'join-handling':false", alice, bob);
    alice.call(group).is(200);
    SipText crossing = bob.sip.receive("INVITE");
    bob.call(group).is(200, "\"123 ");

    bob.sip.answer(crossing, 486);
    edit(bob, "{'name':'any edit has the leg judged again'}");

    alice.takeFloor().say("one call");
    assertThat(bob.hear()).isEqualTo("one call");
  }

  @Test
  void aTalkerWhoVanishesFreesTheFloor() throws IOException {
    runningCall("");
    alice.takeFloor();
    bob.send(REQUEST).floor(FloorMessage.Type.QUEUE_POSITION_INFO);
    alice.sip.close();
    bob.floor(GRANTED);

    carol.send(REQUEST).floor(FloorMessage.Type.QUEUE_POSITION_INFO);
    clock.advance(Duration.ofSeconds(4));
    carol.floor(GRANTED);
  }

  @Test
  void aFullCallInvitesTheNextWhenOneDeclinesAndAnUnreachableOneAgain() {
    String group = group("'max-participants':2", alice, bob, carol);
    alice.call(group).is(200);
    bob.sip.answer(bob.sip.receive("INVITE"), 503);
    carol.answer();

    edit(group, "{'max-participants':3}");
    clock.advance(Duration.ofSeconds(5));
    bob.answer();
    edit(group, "{'max-participants':2}");

    assertThat(bob.sip.accept("BYE").header("Reason")).contains("122");
  }

  @Test
  void aReleaseDoesNotOvertakeTheLastWords() {
    runningCall("");
    alice.takeFloor();
    List<String> words = IntStream.range(0, 40).mapToObj(String::valueOf).toList();
    words.forEach(alice::say);
    alice.send(RELEASE);
    assertThat(words.stream().map(word -> bob.hear())).isEqualTo(words);
  }
}
