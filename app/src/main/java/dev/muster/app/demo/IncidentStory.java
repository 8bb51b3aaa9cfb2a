package dev.muster.app.demo;

import dev.muster.app.admin.Api;
import dev.muster.app.admin.HistoryCommand;
import dev.muster.client.Alert;
import dev.muster.client.Call;
import dev.muster.client.MusterClient;
import dev.muster.client.Order;
import dev.muster.core.Condition;
import dev.muster.core.Coordinate;
import dev.muster.core.Keys;
import dev.muster.core.McpttId;
import dev.muster.core.Secrets;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;

/** An emergency that cuts into a running call, and a dispatcher who deals with it. */
final class IncidentStory implements AutoCloseable {
  private final Narrator narrator;
  private final Api admin;
  private final MusterClient alice;
  private final MusterClient bob;
  private final MusterClient dana;
  private final Queue<Order> ordersAtBob;

  IncidentStory(
      Narrator narrator,
      Api admin,
      URI server,
      MusterClient alice,
      MusterClient bob,
      Queue<Order> ordersAtBob) {
    this.narrator = narrator;
    this.admin = admin;
    this.alice = alice;
    this.bob = bob;
    this.ordersAtBob = ordersAtBob;
    this.dana = MusterClient.builder(server).build();
  }

  void tell() {
    String password = Secrets.randomTag();
    admin.put(
        "users/dana",
        Map.of("displayName", "Dana Moreau", "organization", "City Fire", "password", password));
    admin.patch(
        "users/dana/profiles/1",
        Map.of(
            "allow-cancel-group-emergency", true,
            "allow-cancel-any-emergency-alert", true,
            "allow-request-to-affiliate-other-users", true,
            "remote-group-selection-list", List.of(bob.mcpttId().orElseThrow().toString())));
    McpttId attack = group("attack", "alice", "bob", "dana");
    McpttId rescue = group("rescue", "bob", "dana");
    dana.signIn("dana", password);
    dana.affiliate(attack);
    emergency(attack);
    move(attack, rescue);
    standDown(attack);
  }

  private McpttId group(String name, String... members) {
    return McpttId.of(
        admin.put("groups/" + name, Map.of("members", List.of(members))).path("id").asText());
  }

  private void emergency(McpttId attack) {
    narrator.chapter("Bob is talking in another group when Alice presses her emergency button.");
    alice.select(attack);
    bob.select(attack);
    Call bobs = bob.callGroup(attack);
    CompletableFuture<Void> report = bobs.talk(GroupCallStory.tone());
    narrator.waitUntil("Bob had the floor", () -> bobs.status().floor() == Call.Floor.TALKING);
    alice.setLocation(new Coordinate(59.3293, 18.0686));
    alice.emergencies().raiseAlert();
    long start = System.nanoTime();
    Call hers = alice.emergencies().callGroup(Condition.EMERGENCY);
    CompletableFuture<Void> mayday = hers.talk(GroupCallStory.tone());
    narrator.waitUntil("she had the floor", () -> hers.status().floor() == Call.Floor.TALKING);
    narrator.say("radio", "had the floor within " + Narrator.millisecondsSince(start) + " ms");
    narrator.waitUntil(
        "Bob was cut off",
        () -> report.isDone() && bobs.status().condition() == Condition.EMERGENCY);
    narrator.say(
        "bob",
        "lost the floor ("
            + bobs.status().reason()
            + ") and is in an "
            + Keys.words(bobs.status().condition())
            + " call");
    narrator.waitUntil("Dana had the alert", () -> !dana.emergencies().alerts().isEmpty());
    Alert alert = dana.emergencies().alerts().get(0);
    narrator.say(
        "dana", "has an alert from " + alert.user() + " at " + alert.location().orElseThrow());
    hers.stopTalking();
    mayday.join();
  }

  private void move(McpttId attack, McpttId rescue) {
    narrator.chapter("Dana, the dispatcher, moves Bob to the rescue group.");
    McpttId id = bob.mcpttId().orElseThrow();
    dana.dispatch().changeAffiliations(id, List.of(rescue), List.of(attack));
    dana.dispatch().selectGroupOf(id, rescue);
    narrator.waitUntil("Bob was told", () -> ordersAtBob.size() == 2);
    ordersAtBob.forEach(
        order ->
            narrator.say("bob", "was told by " + order.from() + ": " + Keys.words(order.kind())));
    narrator.say("bob", "now talks in " + bob.selectedGroup().orElseThrow());
    narrator.say(
        "bob",
        "cannot move Alice: "
            + narrator.refusalOf(
                () ->
                    bob.dispatch()
                        .changeAffiliations(
                            alice.mcpttId().orElseThrow(), List.of(), List.of(attack))));
  }

  private void standDown(McpttId attack) {
    narrator.chapter("Alice is safe. Dana cancels the emergency, and the history has all she did.");
    dana.emergencies().cancelCondition(attack);
    dana.emergencies().cancelAlerts(alice.mcpttId().orElseThrow());
    narrator.waitUntil(
        "Alice knew",
        () -> alice.emergencies().conditions().isEmpty() && alice.emergencies().alerts().isEmpty());
    narrator.say("radio", "has no emergency and no alert");
    admin
        .get("history?limit=4")
        .forEach(change -> narrator.say("server", HistoryCommand.describe(change).get(0)));
    alice.calls().forEach(Call::hangUp);
  }

  @Override
  public void close() {
    dana.close();
  }
}
