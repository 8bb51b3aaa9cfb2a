package dev.muster.app.demo;

import com.fasterxml.jackson.databind.JsonNode;
import dev.muster.app.admin.Api;
import dev.muster.client.AudioSource;
import dev.muster.client.Call;
import dev.muster.client.ClientListener;
import dev.muster.client.MusterClient;
import dev.muster.client.Order;
import dev.muster.core.McpttId;
import dev.muster.core.Secrets;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;

/** A group call, and a right that is withdrawn in the middle of it. */
final class GroupCallStory implements AutoCloseable {

  private final Narrator narrator;
  private final Api admin;
  private final MusterClient alice;
  private final MusterClient bob;
  private final IncidentStory incident;
  private final Ear atBob = new Ear();

  GroupCallStory(Narrator narrator, Api admin, URI server, MusterClient alice) {
    this.narrator = narrator;
    this.admin = admin;
    this.alice = alice;
    Queue<Order> orders = new ConcurrentLinkedQueue<>();
    ClientListener listener =
        new ClientListener() {
          @Override
          public void onOrder(Order order) {
            orders.add(order);
          }
        };
    this.bob = MusterClient.builder(server).speaker(atBob).listener(listener).build();
    this.incident = new IncidentStory(narrator, admin, server, alice, bob, orders);
  }

  void tell() {
    narrator.chapter("Bob joins her in a group, and she talks.");
    String password = Secrets.randomTag();
    admin.put(
        "users/bob",
        Map.of("displayName", "Bob Lindqvist", "organization", "City Fire", "password", password));
    JsonNode created =
        admin.put(
            "groups/fireground",
            Map.of("displayName", "Fireground", "members", List.of("alice", "bob")));
    McpttId group = McpttId.of(created.path("id").asText());
    narrator.say(
        "server", "created " + group + " with " + created.path("members").size() + " members");
    bob.signIn("bob", password);
    bob.affiliate(group);
    narrator.say("bob", "is affiliated to " + bob.affiliations().get(0));
    alice.select(group);
    narrator.say("radio", "selected " + alice.selectedGroup().orElseThrow());
    long start = System.nanoTime();
    Call call = alice.callGroup(group);
    CompletableFuture<Void> speech = call.talk(tone());
    narrator.waitUntil("she had the floor", () -> call.status().floor() == Call.Floor.TALKING);
    narrator.say(
        "radio",
        "set up the call and had the floor within " + Narrator.millisecondsSince(start) + " ms");
    narrator.waitUntil("Bob heard her", () -> atBob.heardMs() >= 500);
    narrator.say(
        "bob", "has heard " + atBob.heardMs() + " ms of sound from " + talkersAtBob().get(0));

    narrator.chapter("While she talks, the administrator makes her a listener.");
    admin.patch(
        "groups/fireground",
        Map.of("members", List.of(Map.of("name", "alice", "receive-only", true), "bob")));
    narrator.waitUntil("she lost the floor", speech::isDone);
    narrator.say(
        "radio",
        "lost the floor: " + speech.handle((done, failure) -> call.status().reason()).join());
    narrator.waitUntil("the floor was idle", () -> talkersAtBob().isEmpty());
    narrator.say("bob", "is still in the call, with " + talkersAtBob().size() + " talkers");
    narrator.say(
        "radio", "cannot select the group again: " + narrator.refusalOf(() -> alice.select(group)));
    call.hangUp();
    incident.tell();
  }

  private List<McpttId> talkersAtBob() {
    return bob.calls().get(0).status().talkers();
  }

  /** It stands in for a microphone, and never ends. */
  static AudioSource tone() {
    return frame -> {
      for (int i = 0; i < frame.length; i++) {
        frame[i] = (short) (8000 * Math.sin(2 * Math.PI * 450 * i / AudioSource.SAMPLE_RATE));
      }
      return true;
    };
  }

  @Override
  public void close() {
    incident.close();
    bob.close();
  }
}
