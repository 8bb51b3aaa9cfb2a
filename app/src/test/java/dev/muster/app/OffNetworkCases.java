package dev.muster.app;

import static dev.muster.app.Case.is;
import static dev.muster.app.Case.key;
import static dev.muster.app.Stage.BOB;
import static dev.muster.app.Stage.until;

import dev.muster.client.Call;
import dev.muster.core.Commencement;
import dev.muster.core.Condition;
import java.time.Duration;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** The parameters of tables A.3-3 and A.4-3, and the others that count off-network. */
final class OffNetworkCases {
  private static final String IN_BOTH = "'allow-offnetwork':true,'off-network-groups':['$G']";
  private static final String FOUND_BY = "'user-info-id':'00000000000B'";

  private OffNetworkCases() {}

  /** All three may use the first group off-network. */
  private static Case off(String key) {
    return key(key).given("alice", IN_BOTH).given("bob", IN_BOTH).given("carol", IN_BOTH);
  }

  private static Call call(Stage s) {
    Stream.of(s.bob, s.carol, s.alice).forEach(client -> client.select(s.g));
    Call call = s.alice.offNetwork().callGroup(s.g);
    Stream.of(s.bob, s.carol).forEach(client -> s.in(client, s.g));
    return call;
  }

  private static Supplier<Object> stateOfACall(Stage s) {
    s.alice.select(s.g);
    Call call = s.alice.offNetwork().callGroup(s.g);
    return () -> call.status().state() + " " + call.status().reason();
  }

  private static Supplier<Object> available(Stage s) {
    return () ->
        s.alice.offNetwork().groups().stream()
            .map(group -> group.unavailable().orElse("usable"))
            .toList();
  }

  /** Bob talks, and then Carol asks for the floor. */
  private static Supplier<Object> contend(Stage s) {
    call(s);
    Call bobs = s.talk(s.in(s.bob, s.g), 500);
    Call carols = s.talk(s.in(s.carol, s.g), 1500);
    return () -> carols.status().floor() + " and " + bobs.status().floor();
  }

  private static Case upgrade(String key, Condition condition) {
    return off(key)
        .with("false", key)
        .with("true", condition + " at Bob")
        .when(
            s -> {
              call(s).upgrade(condition);
              return () -> s.in(s.bob, s.g).status().condition() + " at Bob";
            });
  }

  private static Case timeout(String key, Condition condition) {
    return off("group.off-network-" + key)
        .with("1", "NORMAL")
        .with("600", condition.name())
        .when(
            s -> {
              s.alice.select(s.g);
              s.takeAliceOffNetwork();
              Call call = s.alice.emergencies().callGroup(condition);
              return after(s, () -> call.status().condition());
            });
  }

  private static Case limit(String key, String reason) {
    return off("group.off-network-" + key)
        .with("1", reason)
        .with("600", "ACTIVE")
        .when(s -> after(s, stateOfACall(s)));
  }

  /** The outcome once Alice's clock has moved on by three seconds. */
  private static Supplier<Object> after(Stage s, Supplier<Object> outcome) {
    s.passAtAlice(Duration.ofSeconds(3));
    return outcome;
  }

  /** The DSCP of what Alice sends last, in a call in that condition. */
  private static Case priority(String key, Condition condition, boolean media) {
    return off("group.off-network-" + key + "-pppp")
        .given(
            "alice",
            "'allow-off-network-group-call-change-to-emergency':true,'allow-imminent-peril-change':true")
        .with("'03'", "DSCP 34")
        .with("'06'", "DSCP 10")
        .when(
            s -> {
              Call call = call(s);
              if (condition != Condition.NORMAL) {
                call.upgrade(condition);
              }
              s.talk(call, 500);
              return () -> "DSCP " + (media ? s.fromAlice.mediaDscp : s.fromAlice.signallingDscp);
            });
  }

  /** Alice looks for Bob by the ProSe IDs in her profile. */
  private static Case discovery(String key, String right, String wrong, String entry) {
    boolean emergency = key.startsWith("emergency");
    return off(key)
        .as(entry)
        .given("bob", FOUND_BY)
        .given("g", "'off-network-layer-2-group-id':'00000A'")
        .given("alice", "'allow-emergency-private-call':true")
        .with(wrong, "not in range")
        .with(right, "ACTIVE")
        .when(
            s -> {
              if (emergency) {
                s.takeAliceOffNetwork();
              }
              Call call =
                  emergency
                      ? s.alice.emergencies().callUser()
                      : s.alice.offNetwork().callUser(BOB, Commencement.AUTOMATIC);
              return () -> call.status().state();
            });
  }

  private static Stream<Case> discovery(String list, String open, String close) {
    String entry = "'" + list + "':" + open + "{'uri':'$BOB',";
    return Stream.of(
        discovery(
            list + ".user-info-id",
            "'00000000000B'",
            "'00000000000C'",
            entry + "'discovery-group-id':'00000A','user-info-id':%s}" + close),
        discovery(
            list + ".discovery-group-id",
            "'00000A'",
            "'00000F'",
            entry + FOUND_BY + ",'discovery-group-id':%s}" + close));
  }

  static List<Case> all() {
    String bobByDiscovery =
        "'private-call-list':[{'uri':'$BOB','discovery-group-id':'00000A'," + FOUND_BY + "}]";
    Stream<Case> cases =
        Stream.of(
            off("allow-offnetwork")
                .with("false", "allow-offnetwork")
                .with("true", "ACTIVE")
                .when(OffNetworkCases::stateOfACall),
            off("allow-manual-off-network-switch")
                .with("false", "allow-manual-off-network-switch")
                .with("true", "OFF_NETWORK_USER")
                .when(
                    s -> {
                      s.later(() -> s.alice.offNetwork().switchTo(false));
                      s.alice.offNetwork().switchTo(true);
                      return s.alice::deviceState;
                    }),
            off("off-network-groups.uri")
                .as("'off-network-groups':[%s]")
                .with("'$H'", "does not list")
                .with("'$G'", "ACTIVE")
                .when(OffNetworkCases::stateOfACall),
            off("off-network-groups.gms-uri")
                .as("'groups':[],'off-network-groups':[{'uri':'$G','gms-uri':%s}]")
                .with("'$URL/elsewhere'", "no configuration")
                .with("'$URL/xcap-root/'", "usable")
                .when(OffNetworkCases::available),
            off("off-network-groups.idms-uri")
                .as("'groups':[],'off-network-groups':[{'uri':'$G','idms-uri':%s}]")
                .with("'$URL/elsewhere'", "no configuration")
                .with("'$URL/idms/token'", "usable")
                .when(OffNetworkCases::available),
            off("allow-transmit-during-override")
                .on("bob")
                .given("carol", "'priority':9")
                .with("false", "TALKING and LISTENING")
                .with("true", "TALKING and TALKING")
                .when(OffNetworkCases::contend),
            off("allow-listen-both-overriding-and-overridden")
                .given("carol", "'priority':9")
                .given("bob", "'allow-transmit-during-override':true")
                .with("false", "one")
                .with("true", "both")
                .when(
                    s -> {
                      contend(s);
                      until(() -> s.atAlice.heard(1500) >= 600);
                      return is(s.atAlice.heard(500, 1500) >= 300 ? "both" : "one");
                    }),
            upgrade("allow-off-network-group-call-change-to-emergency", Condition.EMERGENCY),
            upgrade("allow-imminent-peril-change", Condition.IMMINENT_PERIL),
            discovery("user-info-id", "'00000000000B'", "'00000000000C'", "'user-info-id':%s")
                .on("bob")
                .given("alice", bobByDiscovery),
            discovery(
                    "group.off-network-layer-2-group-id",
                    "'00000A'",
                    "'00000F'",
                    "'off-network-layer-2-group-id':%s")
                .given("alice", bobByDiscovery),
            off("group.off-network-multicast-address")
                .with("'239.1.1.1'", "/239.1.1.1")
                .with("'239.2.2.2'", "/239.2.2.2")
                .when(
                    s -> {
                      call(s);
                      return () -> s.fromAlice.address;
                    }),
            off("group.off-network-queue-usage")
                .with("false", "LISTENING and TALKING")
                .with("true", "QUEUED and TALKING")
                .when(OffNetworkCases::contend),
            timeout("emergency-timeout", Condition.EMERGENCY),
            timeout("imminent-peril-timeout", Condition.IMMINENT_PERIL),
            limit("hang-timer", "nobody has talked"),
            limit("maximum-duration", "maximum duration"),
            priority("signalling", Condition.NORMAL, false),
            priority("media", Condition.NORMAL, true),
            priority("emergency-call-signalling", Condition.EMERGENCY, false),
            priority("emergency-call-media", Condition.EMERGENCY, true),
            priority("imminent-peril-call-signalling", Condition.IMMINENT_PERIL, false),
            priority("imminent-peril-call-media", Condition.IMMINENT_PERIL, true));
    return Stream.of(
            cases,
            discovery("private-call-list", "[", "]"),
            discovery("emergency-private-recipient", "", ""))
        .flatMap(some -> some)
        .toList();
  }
}
