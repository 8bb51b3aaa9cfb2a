package dev.muster.app;

import static dev.muster.app.Case.is;
import static dev.muster.app.Case.key;
import static dev.muster.app.Case.right;
import static dev.muster.app.Stage.until;

import dev.muster.client.Call;
import dev.muster.core.Coordinate;
import dev.muster.core.group.GroupCatalogue;
import dev.muster.core.profile.ProfileCatalogue;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** The parameters of affiliation, group calls and their floor. */
final class GroupCases {
  private static final String CAROL_IS_REQUIRED =
      "'members':['alice','bob',{'name':'carol','required':true}]";
  private static final String ABANDON = "'acknowledgement-action':'abandon'";
  private static final String ONE_CALL = "'max-simultaneous-calls':1";

  private GroupCases() {}

  private static Supplier<Object> affiliate(Stage s) {
    s.alice.affiliate(s.h);
    s.alice.affiliate(s.g);
    return () -> "in " + s.alice.affiliations().size();
  }

  private static Supplier<Object> call(Stage s) {
    s.bob.affiliate(s.g);
    s.alice.select(s.g);
    s.alice.callGroup(s.g);
    return () -> s.call(s.bob, s.g).map(call -> call.kind() + " " + call.status().state());
  }

  /** Bob talks, and then Alice asks for the floor. */
  private static Supplier<Object> contend(Stage s) {
    s.groupCall();
    Call bobs = s.talk(s.in(s.bob, s.g), 500);
    Call hers = s.talk(s.in(s.alice, s.g), 1500);
    return () -> hers.status().floor() + " and " + bobs.status().floor();
  }

  private static Supplier<Object> talker(Stage s) {
    s.alice.setLocation(new Coordinate(48.2, 16.4));
    s.groupCall();
    s.talk(s.in(s.alice, s.g), 500);
    return () -> s.in(s.bob, s.g).status().talkerDetails();
  }

  private static Supplier<Object> threeSecondsLater(Stage s) {
    s.groupCall();
    Call call = s.in(s.bob, s.g);
    // The floor is open, and its timers are running, once it has been granted.
    s.talk(call, 500).stopTalking();
    until(
        () ->
            call.status().floor() == Call.Floor.LISTENING
                && s.in(s.alice, s.g).status().talkers().isEmpty());
    return () -> {
      if (s.clock.instant().isBefore(s.began.plusSeconds(3))) {
        s.clock.advance(Duration.ofMillis(500));
      }
      return call.status().state() + call.status().reason();
    };
  }

  /** Carol is out of coverage when Alice calls, and six seconds pass. */
  private static Supplier<Object> withoutCarol(Stage s) {
    s.carol.setLocation(new Coordinate(1, 1));
    Stream.of(s.alice, s.bob, s.carol).forEach(client -> client.select(s.g));
    s.toCarol.hold();
    CompletableFuture<Object> outcome =
        CompletableFuture.<Object>supplyAsync(
                () -> s.alice.callGroup(s.g).status().state(), task -> new Thread(task).start())
            .exceptionally(Throwable::getMessage);
    s.in(s.bob, s.g);
    s.bob.affiliate(s.g);
    s.clock.advance(Duration.ofSeconds(6));
    return () -> outcome.getNow("waiting");
  }

  /** Bob has room for one call. Carol calls the second group, and then Alice the first. */
  private static Supplier<Object> twoCalls(Stage s) {
    s.bob.affiliate(s.g);
    s.bob.affiliate(s.h);
    s.carol.select(s.h);
    s.carol.callGroup(s.h);
    s.in(s.bob, s.h);
    s.alice.select(s.g);
    s.alice.callGroup(s.g);
    return () -> s.bob.calls().stream().map(Call::peer).toList();
  }

  private static Case preEmption(String key) {
    return key(key)
        .given("bob", ONE_CALL)
        .given("g", "'pre-emption-capability':true,'priority':5")
        .given("h", "'pre-empted-capability':true,'priority':3")
        .when(GroupCases::twoCalls);
  }

  private static Case member(String field) {
    return key("group.members." + field)
        .as("'members':[{'name':'alice','" + field + "':%s},'bob','carol']");
  }

  static List<Case> all() {
    return List.of(
        key("groups.uri")
            .as("'groups':[%s,'$H']")
            .with("'sip:other@example.org'", "does not list")
            .with("'$G'", "in 2")
            .when(GroupCases::affiliate),
        key("groups.gms-uri")
            .as("'groups':[{'uri':'$G','gms-uri':%s}]")
            .with("'$URL/elsewhere'", "[]")
            .with("'$URL/xcap-root/'", "[$G]")
            .when(s -> s.alice::groups),
        key("groups.idms-uri")
            .as("'groups':[{'uri':'$G','idms-uri':%s}]")
            .with("'$URL/elsewhere'", "[]")
            .with("'$URL/idms/token'", "[$G]")
            .when(s -> s.alice::groups),
        key("implicit-affiliations")
            .with("['$G']", "[$G]")
            .with("['$H']", "[$H]")
            .when(s -> s.alice::affiliations),
        key("max-affiliations").with("1", "102").with("2", "in 2").when(GroupCases::affiliate),
        key("group.disabled").with("true", "115").with("false", "in 2").when(GroupCases::affiliate),
        key("group.members.uri")
            .as("'members':[%s]")
            .with("'bob'", "116")
            .with("'alice'", "in 2")
            .when(GroupCases::affiliate),
        key("group.on-network-allow-getting-member-list")
            .with("false", "1")
            .with("true", "3")
            .when(s -> () -> s.alice.groups().get(0).get(GroupCatalogue.MEMBERS).size()),
        right("group.allow-initiate-conference", "119", "ACTIVE").when(GroupCases::call),
        right("group.join-handling", "121", "ACTIVE")
            .given("g", "'invite-members':false")
            .when(GroupCases::call),
        key("group.invite-members")
            .with("false", "CHAT ACTIVE")
            .with("true", "PREARRANGED ACTIVE")
            .when(GroupCases::call),
        key("group.max-participants").with("1", "empty").with("2", "ACTIVE").when(GroupCases::call),
        key("group.preferred-voice-encodings")
            .with("['AMR-WB']", "codecs are")
            .with("['PCMA']", "ACTIVE")
            .when(GroupCases::call),
        member("receive-only")
            .with("true", "only listen")
            .with("false", "ACTIVE")
            .when(GroupCases::call),
        key("group.hang-timer")
            .with("1", "nobody has talked")
            .with("600", "ACTIVE")
            .when(GroupCases::threeSecondsLater),
        key("group.maximum-duration")
            .with("1", "maximum duration")
            .with("600", "ACTIVE")
            .when(GroupCases::threeSecondsLater),
        key("group.minimum-number-to-start")
            .given("g", ABANDON)
            .with("2", "112")
            .with("1", "ACTIVE")
            .when(GroupCases::withoutCarol),
        key("group.members.required")
            .as("'members':['alice','bob',{'name':'carol','required':%s}]")
            .given("g", ABANDON)
            .with("true", "112")
            .with("false", "ACTIVE")
            .when(GroupCases::withoutCarol),
        key("group.acknowledgement-area")
            .given("g", ABANDON)
            .with("'0,0 0,3 3,0'", "112")
            .with("'3,3 0,3 3,0'", "ACTIVE")
            .when(GroupCases::withoutCarol),
        key("group.acknowledgement-timeout")
            .given("g", CAROL_IS_REQUIRED)
            .with("20", "waiting")
            .with("2", "ACTIVE")
            .when(GroupCases::withoutCarol),
        key("group.acknowledgement-action")
            .given("g", CAROL_IS_REQUIRED)
            .with("'abandon'", "112")
            .with("'proceed'", "ACTIVE")
            .when(GroupCases::withoutCarol),
        key("max-simultaneous-calls")
            .on("bob")
            .with("1", "[$H]")
            .with("2", "[$H, $G]")
            .when(GroupCases::twoCalls),
        preEmption("group.priority").with("2", "[$H]").with("4", "[$G]"),
        preEmption("group.pre-emption-capability").with("false", "[$H]").with("true", "[$G]"),
        preEmption("group.pre-empted-capability")
            .on("h")
            .with("false", "[$H]")
            .with("true", "[$G]"),
        preEmption("priority").given("g", "'priority':3").with("0", "[$H]").with("1", "[$G]"),
        member("priority")
            .with("0", "QUEUED and TALKING")
            .with("9", "TALKING and LISTENING")
            .when(GroupCases::contend),
        key("group.override-priority")
            .given("alice", "'priority':9")
            .with("10", "QUEUED and TALKING")
            .with("9", "TALKING and LISTENING")
            .when(GroupCases::contend),
        key("group.dual-floor")
            .given("alice", "'priority':9")
            .with("true", "TALKING and TALKING")
            .with("false", "TALKING and LISTENING")
            .when(GroupCases::contend),
        key("group.audio-cut-in")
            .with("false", "QUEUED and TALKING")
            .with("true", "TALKING and LISTENING")
            .when(GroupCases::contend),
        key("max-simultaneous-transmissions")
            .given("g", "'dual-floor':true")
            .given("carol", "'priority':9")
            .with("1", "one")
            .with("2", "both")
            .when(
                s -> {
                  s.groupCall();
                  s.talk(s.in(s.bob, s.g), 500);
                  s.talk(s.in(s.carol, s.g), 1500);
                  until(() -> s.atAlice.heard(1500) >= 500);
                  return is(s.atAlice.heard(500, 1500) >= 300 ? "both" : "one");
                }),
        key("aliases")
            .with("['Engine 7']", "alias=Engine 7")
            .with("['Ladder <2>']", "alias=Ladder <2>")
            .when(GroupCases::talker),
        right("allow-create-delete-user-alias", "refused", "alias=Rookie")
            .when(
                s -> {
                  s.alice.update(1, ProfileCatalogue.ALIASES, List.of("Rookie"));
                  return talker(s);
                }),
        key("allow-location-info-when-talking")
            .with("false", "location=Optional.empty")
            .with("true", "location=Optional[48.")
            .when(GroupCases::talker));
  }
}
