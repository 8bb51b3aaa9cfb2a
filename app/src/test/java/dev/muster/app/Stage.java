package dev.muster.app;

import static org.awaitility.Awaitility.await;

import dev.muster.client.Bearer;
import dev.muster.client.Call;
import dev.muster.client.ClientListener;
import dev.muster.client.ConnectionState;
import dev.muster.client.MusterClient;
import dev.muster.client.Order;
import dev.muster.core.McpttId;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.testkit.TestClock;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;

/**
 * Three real clients of one organisation, and for each trial two new groups of all three. The
 * server's clock moves only when told to.
 */
final class Stage implements AutoCloseable {
  static final McpttId ALICE = McpttId.of("sip:alice@example.org");
  static final McpttId BOB = McpttId.of("sip:bob@example.org");
  static final McpttId CAROL = McpttId.of("sip:carol@example.org");
  static final Duration PATIENCE = Duration.ofSeconds(15);

  final RunningSystem system = new RunningSystem();
  final TestClock clock = new TestClock();
  final MusterClient alice;
  final MusterClient bob;
  final MusterClient carol;
  final Tunnel toCarol;
  final Tap fromAlice;
  final List<Order> ordersAtBob = new CopyOnWriteArrayList<>();

  volatile Ear atAlice = new Ear();
  McpttId g;
  McpttId h;
  Instant began;

  /** The value on trial, for a case that must apply it by itself. */
  String value;

  private final Deque<Runnable> undoing = new ArrayDeque<>();
  private int trials;
  private volatile Duration aheadAtAlice = Duration.ZERO;

  Stage(Path folder) throws IOException {
    system.start(folder, clock);
    Stream.of("alice", "bob", "carol").forEach(system::addUser);
    toCarol = new Tunnel(system.server().sipPort());
    Path air = folder.resolve("air");
    fromAlice = new Tap(Bearer.loopback(air));
    InstantSource time = () -> Instant.now().plus(aheadAtAlice);
    alice =
        system.signIn(
            builder()
                .clock(time.withZone(ZoneOffset.UTC))
                .bearer(fromAlice)
                .speaker(frame -> atAlice.write(frame)),
            "alice");
    ClientListener listener =
        new ClientListener() {
          @Override
          public void onOrder(Order order) {
            ordersAtBob.add(order);
          }
        };
    bob = system.signIn(builder().bearer(Bearer.loopback(air)).listener(listener), "bob");
    carol = system.signIn(builder().bearer(Bearer.loopback(air)).sipProxy(toCarol.uri()), "carol");
  }

  MusterClient.Builder builder() {
    return system.builder().clock(Clock.systemUTC()).microphone(() -> Ear.endless(700));
  }

  /** The settings are members of a JSON object, under a user's name or under g or h. */
  void set(Map<String, List<String>> settings) {
    g = McpttId.of("sip:g" + ++trials + "@example.org");
    h = McpttId.of("sip:h" + trials + "@example.org");
    began = clock.instant();
    atAlice = new Ear();
    ordersAtBob.clear();
    for (McpttId group : List.of(g, h)) {
      String path = "/api/v1/groups/" + group;
      system
          .admin()
          .put(
              path,
              "{'members':[{'name':'alice','profiles':[]},{'name':'bob','profiles':[]},{'name':'carol','profiles':[]}]}")
          .is(201);
      settings
          .getOrDefault(group.equals(g) ? "g" : "h", List.of())
          .forEach(json -> patch(path, json));
      later(() -> system.admin().delete(path).is(204));
    }
    clients()
        .forEach(
            (name, client) -> {
              String path = "/api/v1/users/" + name + "/profiles/1";
              // Every client fetches every write, so there are as few as can be. The name comes
              // last.
              String groups = "'groups':['$G','$H']";
              String mark = "'name':'trial " + trials + "'";
              (settings.containsKey(name)
                      ? Stream.of(List.of(groups), settings.get(name), List.of(mark))
                          .flatMap(List::stream)
                      : Stream.of(groups + "," + mark))
                  .forEach(json -> patch(path, json));
              later(() -> system.admin().put(path, "{}").is(200));
            });
    for (MusterClient client : clients().values()) {
      until(() -> client.profiles().get(0).name().equals("trial " + trials));
    }
  }

  void patch(String path, String members) {
    system.admin().patch(path, "{" + expand(members) + "}").is(200);
  }

  String expand(String text) {
    return text.replace("$G", g.toString())
        .replace("$H", h.toString())
        .replace("$ALICE", ALICE.toString())
        .replace("$BOB", BOB.toString())
        .replace("$CAROL", CAROL.toString())
        .replace("$URL", system.server().addresses().base().toString());
  }

  /** Her timers run too. */
  void passAtAlice(Duration time) {
    aheadAtAlice = aheadAtAlice.plus(time);
  }

  void takeAliceOffNetwork() {
    patch("/api/v1/users/alice/profiles/1", "'allow-manual-off-network-switch':true");
    until(() -> alice.profiles().get(0).get(ProfileCatalogue.ALLOW_MANUAL_OFF_NETWORK_SWITCH));
    alice.offNetwork().switchTo(true);
    later(() -> alice.offNetwork().switchTo(false));
  }

  void later(Runnable undo) {
    undoing.push(undo);
  }

  void clear() {
    toCarol.release();
    clients().values().forEach(client -> client.calls().forEach(Call::hangUp));
    while (!undoing.isEmpty()) {
      undoing.pop().run();
    }
    for (MusterClient client : clients().values()) {
      until(
          () ->
              client.state() == ConnectionState.AUTHORISED
                  && client.affiliations().isEmpty()
                  && client.calls().isEmpty());
    }
    // A user's alerts go to no group that could be deleted.
    if (!alice.emergencies().alerts().isEmpty()) {
      alice.emergencies().cancelAlerts(ALICE);
    }
    until(() -> bob.emergencies().alerts().isEmpty() && carol.emergencies().alerts().isEmpty());
  }

  private Map<String, MusterClient> clients() {
    return Map.of("alice", alice, "bob", bob, "carol", carol);
  }

  /** All select the first group, and Alice calls it. */
  void groupCall() {
    Stream.of(bob, carol, alice).forEach(client -> client.select(g));
    alice.callGroup(g);
    Stream.of(bob, carol).forEach(client -> in(client, g));
  }

  /** The client's call with that peer, once it is active. */
  Call in(MusterClient client, McpttId peer) {
    until(
        () ->
            call(client, peer)
                .filter(call -> call.status().state() == Call.State.ACTIVE)
                .isPresent());
    return call(client, peer).orElseThrow();
  }

  Optional<Call> call(MusterClient client, McpttId peer) {
    return client.calls().stream().filter(call -> call.peer().equals(peer)).findFirst();
  }

  /** Asks for the floor, and waits until that is granted, queued or denied. */
  Call talk(Call call, int hertz) {
    CompletableFuture<Void> burst = call.talk(Ear.endless(hertz));
    until(
        () ->
            burst.isDone()
                || EnumSet.of(Call.Floor.TALKING, Call.Floor.QUEUED)
                    .contains(call.status().floor()));
    return call;
  }

  static void until(Callable<Boolean> condition) {
    await()
        .pollInSameThread()
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(2))
        .atMost(PATIENCE)
        .until(condition);
  }

  @Override
  public void close() throws IOException {
    toCarol.release();
    system.afterEach(null);
    toCarol.close();
  }
}
