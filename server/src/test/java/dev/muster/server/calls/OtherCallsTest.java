package dev.muster.server.calls;

import static dev.muster.protocol.floor.FloorMessage.Type.DENY;
import static dev.muster.protocol.floor.FloorMessage.Type.GRANTED;
import static dev.muster.protocol.floor.FloorMessage.Type.RELEASE;
import static dev.muster.protocol.floor.FloorMessage.Type.REQUEST;
import static dev.muster.protocol.floor.FloorMessage.Type.TAKEN;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.muster.protocol.floor.FloorField;
import dev.muster.server.Handset;
import dev.muster.testkit.SipText;
import dev.muster.testkit.Web;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class OtherCallsTest extends CallTest {
  static final String REGROUP = "application/vnd.3gpp.mcptt-regroup+xml";
  private static final String BROADCAST = "<broadcast-ind>true</broadcast-ind>";

  static String regroup(String name, String action, String item, String... ids) {
    return "<mcpttregroup xmlns='urn:3gpp:ns:preconfiguredRegroup:1.0'><mcpttregroup-Params><mcptt-regroup-uri><mcptt-regroup-uri>%s</mcptt-regroup-uri></mcptt-regroup-uri><%ss-for-regroup>%s</%2$ss-for-regroup><regroup-action>%s</regroup-action></mcpttregroup-Params></mcpttregroup>"
        .formatted(
            Handset.id(name),
            item,
            Stream.of(ids).map(id -> "<%s>%s</%1$s>".formatted(item, id)).collect(joining()),
            action);
  }

  private static String ambient(String type) {
    return "<session-type>ambient-listening</session-type>"
        + Handset.extension("ambient-listening-type", type);
  }

  @Test
  void theFirstToAnswerGetsTheCallAndOnlyThoseWhoMayBeCalledRing() throws Exception {
    Handset bob = handset();
    Handset carol = handset();
    Handset dave = handset();
    Handset alice =
        handset(
            "{'allow-private-call-to-any-user':false,'private-call-list':['%s','%s']}"
                .formatted(bob.person.id(), carol.person.id()));
    String type = "<session-type>first-to-answer</session-type>";
    alice.dial(type, bob, carol);
    alice.outcome().is(403, "156");
    edit(alice, "{'allow-request-first-to-answer-call':true}");
    alice.dial(type, dave, alice);
    alice.outcome().is(403, "153");

    alice.dial(type, bob, carol, dave);
    SipText ringing = bob.sip.receive("INVITE");
    bob.sip.answer(ringing, 180);
    carol.answer();

    assertThat(ringing.header("Priv-Answer-Mode")).isEqualTo("Manual");
    assertThat(alice.outcome().is(200).value("mcptt-called-party-id")).isEqualTo(carol.person.id());
    bob.sip.accept("CANCEL");
    assertThat(dave.sip.pending()).isEmpty();
  }

  @Test
  void ambientListeningIsRecordedFirstOneWayUntimedAndEndsWithTheRight() throws Exception {
    Handset dana = handset("{'allow-request-remote-initiated-ambient-listening':true}");
    Handset bob = handset("{'allow-private-call-participation':false}");

    dana.dial(ambient("remote-init"), bob);
    SipText invite = bob.answer();
    dana.outcome().is(200);

    assertThat(invite.toString())
        .contains("Priv-Answer-Mode: Auto", "Alert-Info: <file:///dev/null>", "a=recvonly");
    assertThat(history(bob)).startsWith(dana.person.name() + " used remote ambient listening");
    assertThat(bob.floor(GRANTED).number(FloorField.DURATION)).contains(0xFFFF);
    dana.send(REQUEST).floor(DENY);
    for (int i = 0; i < 15; i++) {
      bob.say("room " + i);
      assertThat(dana.hear()).isEqualTo("room " + i);
      clock.advance(Duration.ofSeconds(3));
    }
    edit(dana, "{'allow-request-remote-initiated-ambient-listening':false}");
    bob.sip.accept("BYE");
    assertThat(history(bob))
        .startsWith(dana.person.name() + " used the end of remote ambient listening");
  }

  @Test
  void aBroadcastHasOneTalkerAndOneBurst() throws Exception {
    Handset alice = handset();
    Handset bob = handset("{'priority':255}");
    String group = group("", alice, bob);

    alice.call(group, BROADCAST).is(200);

    assertThat(bob.answer().value("broadcast-ind")).isEqualTo("true");
    assertThat(bob.floor(TAKEN).indicates(0x4000)).isTrue();
    assertThat(bob.send(REQUEST).floor(DENY).number(FloorField.REJECT_CAUSE)).contains(5);
    bob.call(group, BROADCAST).is(486);
    alice.say("all units");
    alice.send(RELEASE);
    assertThat(bob.hear()).isEqualTo("all units");
    assertThat(bob.sip.accept("BYE").header("Reason")).contains("broadcast is over");
  }

  @Test
  void anEmergencyCutsIntoABroadcast() throws Exception {
    Handset alice = handset();
    Handset bob = handset();
    alice.call(group("", alice, bob), BROADCAST).is(200);
    bob.answer();
    alice.floor(GRANTED);

    bob.reinvite(EMERGENCY).is(200);
    bob.takeFloor().send(RELEASE);

    assertThat(alice.reinvited().value("broadcast-ind")).isEmpty();
    alice.takeFloor();
  }

  @Test
  void aBroadcastGroupReachesItsGroupsAndLastsUntilDeleted() throws Exception {
    Handset chief = handset("{'allow-create-group-broadcast-group':true}");
    Handset bob = handset();
    Handset carol = handset();
    String north = group("'organization':'Fire'", bob);
    String south = group("'organization':'Fire'", carol);
    String route = "/mcptt/v1/broadcast-groups/all";
    Web asChief = chief.person.web();
    asChief
        .put(route, "{'groups':['%s']}".formatted(newGroup("'organization':'Police'", bob)))
        .is(403, "within reach");
    asChief
        .put(route, "{'groups':['%s']}".formatted(newGroup("'protect-media':true", chief)))
        .is(403, "protect-media");
    asChief.put(route, "{'groups':[7]}").is(400, "list");
    asChief
        .put("/mcptt/v1/broadcast-groups/" + north, "{'groups':['%s']}".formatted(south))
        .is(409);

    asChief.put(route, "{'groups':['%s','%s']}".formatted(north, south)).is(201);
    restart();

    chief = handset(chief.person, 1);
    bob = handset(bob.person, 1);
    carol = handset(carol.person, 1);
    bob.affiliate(north);
    bob.call("all").is(403, "allow-create-group-broadcast-group");
    chief.call("all", BROADCAST).is(200);
    bob.answer();
    assertThat(carol.sip.pending()).isEmpty();
    carol.affiliate(south);
    assertThat(carol.answer().value("mcptt-calling-group-id")).isEqualTo(Handset.id("all"));
    web.as(bob.person.token()).delete(route).is(404);
    web.as(chief.person.token()).delete(route).is(204);
    carol.sip.accept("BYE");
  }

  @Test
  void aSystemCallReachesThoseInTheAreaAndWithinReach() throws Exception {
    Handset chief = handset("{'allow-system-call':true}");
    Handset inside = handset();
    Handset outside = handset();
    Handset unknown = handset();
    Handset foreign = handset(person("Police", "user"), 1);
    locate(inside, 10, 179.5);
    locate(foreign, 10, 179.5);
    locate(outside, 10, 100);
    String area = BROADCAST + "<anyExt><area xmlns='urn:muster:ext:1'>%s</area></anyExt>";
    String acrossTheDateLine = area.formatted("9,179 11,179 11,-179 9,-179");
    inside.call("any", acrossTheDateLine).is(403, "allow-system-call");
    chief.call("any", area.formatted("9,179 11,179")).is(400, "corners");

    chief.call("any", acrossTheDateLine).is(200);

    inside.answer();
    assertThat(inside.floor(TAKEN).indicates(0x2000)).isTrue();
    assertThat(Stream.of(outside, unknown, foreign).flatMap(other -> other.sip.pending().stream()))
        .isEmpty();
    locate(outside, 10, 179.9);
    outside.answer();
    chief.say("evacuate");
    assertThat(List.of(inside.hear(), outside.hear())).containsOnly("evacuate");
  }

  @Test
  void regroupedGroupsHaveOneCallUntilTheRegroupIsRemoved() throws Exception {
    Handset dana = handset("{'allow-regroup':true,'allow-cancel-group-emergency':true}");
    Handset bob = handset();
    Handset carol = handset();
    String north = group("'organization':'Fire'", bob, dana);
    String south = group("'organization':'Fire'", carol);
    edit(south, carol, "'receive-only':true");
    String create = regroup("both", "create", "group", Handset.id(north), Handset.id(south));
    String remove = regroup("both", "remove", "group");
    bob.message("", REGROUP, create).is(403, "160");
    dana.message("", REGROUP, remove).is(403, "163");

    dana.message("", REGROUP, create).is(200);

    dana.message("", REGROUP, create).is(403, "165");
    dana.message("", REGROUP, create.replace("both", "again")).is(403, "148");
    assertThat(Stream.of(dana, bob, carol).map(member -> member.told().value("regroup-action")))
        .containsOnly("create");
    bob.call(north).is(403, "148");
    assertThat(bob.call(north, EMERGENCY).is(200).value("mcptt-calling-group-id"))
        .isEqualTo(Handset.id("both"));
    carol.answer();
    dana.answer();
    assertThat(carol.floor(TAKEN).indicates(0x0100)).isTrue();
    carol.send(REQUEST).floor(DENY);
    bob.say("mayday");
    assertThat(carol.hear()).isEqualTo("mayday");

    dana.message("", REGROUP, remove).is(403, "169");
    dana.reinvite(NO_EMERGENCY).is(200);
    bob.message("", REGROUP, remove).is(403, "161");
    dana.message("", REGROUP, remove).is(200);
    assertThat(carol.sip.pending())
        .anyMatch(one -> one.value("regroup-action").equals("remove"))
        .anyMatch(one -> one.head().startsWith("BYE"));
    bob.call(north).is(200);
  }

  @Test
  void regroupedUsersCountAsAffiliatedAlsoAfterARestart() throws Exception {
    Handset dana = handset("{'allow-regroup':true}");
    Person bob = person();
    Person carol = person();
    dana.message("", REGROUP, regroup("team", "create", "user", bob.id(), carol.id())).is(200);
    restart();
    Handset first = handset(bob, 1);
    Handset second = handset(carol, 1);

    assertThat(second.told().value("mcptt-regroup-uri")).isEqualTo(Handset.id("team"));
    handset().call("team").is(403, "120");
    first.call("team").is(200);
    second.answer();
    second.takeFloor();

    admin.delete(carol.api()).is(204);
    admin.put(carol.api(), "{'organization':'Fire','password':'" + PASSWORD + "'}").is(201);
    handset(new Person(carol.name(), web.token(carol.name(), PASSWORD, Web.USER_SCOPE), web), 1)
        .call("team")
        .is(403, "120");
  }

  @Test
  void aHigherCallTakesAClientAtN6WhichReturnsAfterwards() throws Exception {
    Handset alice = handset();
    Handset bob = handset("{'max-simultaneous-calls':1}");
    Handset carol = handset();
    String low = group("'pre-empted-capability':true,'invite-members':true", alice, carol, bob);
    Handset dave = handset();
    String high = group("'priority':9,'pre-emption-capability':true", dave, bob);
    bob.affiliate(low, high);
    alice.call(low).is(200);
    bob.answer();
    carol.answer();

    dave.call(high).is(200);

    assertThat(bob.answer().value("mcptt-calling-group-id")).isEqualTo(Handset.id(high));
    assertThat(bob.sip.accept("BYE").header("Reason")).contains("pre-empted");
    bob.call(low).is(486, "103");
    dave.hangUp();
    assertThat(bob.answer().value("mcptt-calling-group-id")).isEqualTo(Handset.id(low));
  }
}
