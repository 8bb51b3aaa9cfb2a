package dev.muster.app;

import static dev.muster.app.Case.is;
import static dev.muster.app.Case.key;
import static dev.muster.app.Case.right;
import static dev.muster.app.Stage.BOB;
import static dev.muster.app.Stage.CAROL;
import static dev.muster.app.Stage.until;

import dev.muster.client.Call;
import dev.muster.client.Combined;
import dev.muster.client.MusterClient;
import dev.muster.client.Order;
import dev.muster.core.Coordinate;
import dev.muster.core.McpttId;
import dev.muster.core.ServiceStatus;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** The parameters that give a user power over others, or knowledge of them. */
final class PowerCases {
  private static final McpttId MADE = McpttId.of("sip:made@example.org");
  private static final String MAY_SEE_BOB =
      "'allow-request-presence':true,'presence-list':['$BOB']";

  private PowerCases() {}

  private static Supplier<Object> presence(Stage s) {
    return is(s.alice.dispatch().presenceOf(BOB));
  }

  private static Supplier<Object> affiliations(Stage s) {
    s.bob.affiliate(s.h);
    return is(s.alice.dispatch().affiliationsOf(BOB));
  }

  private static Supplier<Object> ordersAtBob(Stage s) {
    return () ->
        s.ordersAtBob.stream().map(Order::kind).toList()
            + " "
            + s.bob.affiliations()
            + " "
            + s.bob.selectedGroup();
  }

  private static Supplier<Object> callsAt(MusterClient client) {
    return () -> client.calls().stream().map(call -> call.kind() + " " + call.peer()).toList();
  }

  private static Case.Scenario broadcastTo(Function<Stage, Combined> group) {
    return s -> {
      s.bob.affiliate(s.h);
      s.alice.dispatch().createBroadcastGroup(group.apply(s));
      s.later(() -> s.alice.dispatch().deleteBroadcastGroup(MADE));
      s.alice.broadcast(s.alice.dispatch().broadcastGroups().get(0).id());
      return callsAt(s.bob);
    };
  }

  /** Bob calls his group, and Carol hears it in hers. */
  private static Supplier<Object> regroup(Stage s) {
    s.bob.select(s.g);
    s.carol.affiliate(s.h);
    s.alice.dispatch().regroup(Combined.ofGroups(MADE, List.of(s.g, s.h)));
    s.later(() -> s.alice.dispatch().removeRegroup(MADE));
    until(() -> !s.bob.regroups().isEmpty());
    s.bob.callGroup(s.g);
    return callsAt(s.carol);
  }

  private static Case.Scenario disable(BiConsumer<Stage, ServiceStatus> set) {
    return s -> {
      set.accept(s, ServiceStatus.TEMPORARILY_DISABLED);
      s.later(() -> set.accept(s, ServiceStatus.ENABLED));
      return s.bob::state;
    };
  }

  static List<Case> all() {
    return List.of(
        right("allow-request-affiliated-groups", "refused", "[$H]").when(PowerCases::affiliations),
        key("other-organizations")
            .given("alice", "'allow-request-affiliated-groups':true")
            .with("['Rail']", "within reach")
            .with("['Police']", "[$H]")
            .when(
                s -> {
                  s.system.admin().put("/api/v1/users/bob", "{'organization':'Police'}").is(200);
                  s.later(
                      () ->
                          s.system
                              .admin()
                              .put("/api/v1/users/bob", "{'organization':'example.org'}")
                              .is(200));
                  return affiliations(s);
                }),
        right("group.on-network-allow-getting-affiliation-list", "refused", "[$BOB]")
            .when(
                s -> {
                  s.bob.affiliate(s.g);
                  return is(s.alice.dispatch().affiliatedMembers(s.g));
                }),
        right("allow-request-to-affiliate-other-users", "refused", "[AFFILIATIONS_CHANGED] [$H]")
            .when(
                s -> {
                  s.bob.select(s.g);
                  s.alice.dispatch().changeAffiliations(BOB, List.of(s.h), List.of(s.g));
                  return ordersAtBob(s);
                }),
        right(
                "allow-recommend-to-affiliate-other-users",
                "refused",
                "[AFFILIATIONS_RECOMMENDED] []")
            .when(
                s -> {
                  s.alice.dispatch().recommendAffiliations(BOB, List.of(s.h), List.of());
                  return ordersAtBob(s);
                }),
        key("remote-group-selection-list")
            .with("['$CAROL']", "155")
            .with("['$BOB']", "[GROUP_SELECTED] [$H] Optional[$H]")
            .when(
                s -> {
                  s.alice.dispatch().selectGroupOf(BOB, s.h);
                  return ordersAtBob(s);
                }),
        right("allow-revoke-transmit", "refused", "revoked by another user")
            .when(
                s -> {
                  s.groupCall();
                  Call bobs = s.talk(s.in(s.bob, s.g), 500);
                  Call hers = s.in(s.alice, s.g);
                  until(() -> hers.status().talkers().contains(BOB));
                  hers.revokeFloor();
                  return () -> bobs.status().reason();
                }),
        right("allow-enable-disable-user", "refused", "DISABLED")
            .when(disable((s, status) -> s.alice.dispatch().setStatus(BOB, status))),
        right("allow-enable-disable-UE", "refused", "DISABLED")
            .when(
                disable(
                    (s, status) ->
                        s.alice
                            .dispatch()
                            .setStatus(
                                BOB,
                                s.alice.dispatch().devicesOf(BOB).keySet().iterator().next(),
                                status))),
        right("allow-request-presence", "refused", "HIDDEN")
            .given("alice", MAY_SEE_BOB)
            .when(PowerCases::presence),
        key("presence-list")
            .given("alice", MAY_SEE_BOB)
            .with("['$CAROL']", "not listed")
            .with("['$BOB']", "HIDDEN")
            .when(PowerCases::presence),
        key("allow-presence-status")
            .on("bob")
            .given("alice", MAY_SEE_BOB)
            .with("false", "HIDDEN")
            .with("true", "ONLINE")
            .when(PowerCases::presence),
        right("allow-query-availability-for-private-calls", "refused", "[true, false]")
            .given("carol", "'allow-private-call-participation':false")
            .when(
                s ->
                    is(Stream.of(BOB, CAROL).map(s.alice.dispatch()::canTakePrivateCall).toList())),
        right("allow-regroup", "160", "PREARRANGED " + MADE).when(PowerCases::regroup),
        key("group.organization")
            .given("alice", "'allow-regroup':true")
            .given("g", "'members':['bob']")
            .with("'Police'", "within reach")
            .with("'example.org'", "PREARRANGED " + MADE)
            .when(PowerCases::regroup),
        right("allow-create-group-broadcast-group", "refused", "BROADCAST " + MADE)
            .when(broadcastTo(s -> Combined.ofGroups(MADE, List.of(s.g, s.h)))),
        right("allow-create-user-broadcast-group", "refused", "BROADCAST " + MADE)
            .when(broadcastTo(s -> Combined.ofUsers(MADE, List.of(BOB)))),
        right("allow-system-call", "refused", "BROADCAST sip:system-call")
            .when(
                s -> {
                  s.bob.setLocation(new Coordinate(-33.9, -70.7));
                  s.alice
                      .dispatch()
                      .callArea(
                          Stream.of("-33,-70", "-35,-70", "-34,-73").map(Coordinate::of).toList());
                  return callsAt(s.bob);
                }));
  }
}
