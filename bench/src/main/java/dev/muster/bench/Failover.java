package dev.muster.bench;

import com.fasterxml.jackson.databind.JsonNode;
import dev.muster.client.MusterClient;
import dev.muster.client.MusterException;
import dev.muster.client.internal.Http;
import dev.muster.core.Commencement;
import dev.muster.server.store.Device;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;

/** Three nodes with a crowd of clients, and a fault in the middle of a talk burst. */
final class Failover implements Benchmark {
  private static final int GROUP_SIZE = 20;
  private static final int TALKERS = 6;
  private static final Duration OUTAGE = Duration.ofSeconds(10);

  /** Seconds of silence for a talker on the node that failed, and for one on another. */
  record Silence(double own, double elsewhere) {}

  @Override
  public void run(Fleet fleet) throws Exception {
    int crowd = Math.min(Integer.getInteger("crowd", 3_000), fleet.active().size() - TALKERS);
    System.out.println(crowd + " more clients are authorised, subscribed and affiliated");
    try (Nodes nodes = new Nodes(fleet);
        Run run = new Run(nodes, fleet.active(), crowd)) {
      for (int round = 0; round < Integer.getInteger("rounds", 3); round++) {
        judge(
            "a node without control is killed",
            run.fail(nodes.otherThan(nodes.inControl()).get(0), "KILL"));
        judge("the controlling node is killed", run.fail(nodes.inControl(), "KILL"));
      }
      judge("the controlling node is stopped", run.fail(nodes.inControl(), "TERM"));
      System.out.printf("the controlling node freezes: silence elsewhere %.2f s%n", run.freeze());
      System.out.printf(
          "PostgreSQL is restarted: no call dropped, longest silence %.2f s%n",
          run.restartDatabase(OUTAGE));
      judge("a node without control is killed while PostgreSQL is down", run.failWithoutDatabase());
    }
  }

  private static void judge(String fault, Silence silence) {
    System.out.printf("%s: silence elsewhere %.2f s%n", fault, silence.elsewhere());
    Benchmark.verdict("  its users talk again after seconds", silence.own(), "<=", 5);
  }

  static void until(String what, BooleanSupplier condition) {
    long deadline = System.nanoTime() + TimeUnit.MINUTES.toNanos(1);
    while (!condition.getAsBoolean()) {
      if (System.nanoTime() > deadline) {
        throw new IllegalStateException("it never came about that " + what);
      }
      LockSupport.parkNanos(100_000_000);
    }
  }

  /** Each step throws unless service comes back whole. */
  static final class Run implements AutoCloseable {
    private final Nodes nodes;
    private final List<Fleet.Member> talkers;
    private final List<Fleet.Member> crowd;
    private final Map<Integer, Swarm> swarms = new HashMap<>();
    private int groups;

    Run(Nodes nodes, List<Fleet.Member> members, int crowdSize) throws IOException {
      this.nodes = nodes;
      talkers = members.subList(0, TALKERS);
      crowd = members.subList(TALKERS, TALKERS + crowdSize);
      Server any = nodes.inControl();
      any.allowEndlessTalk();
      for (int first = 0; first < crowd.size(); first += GROUP_SIZE) {
        Fleet.group(
            any,
            "crew" + first / GROUP_SIZE,
            crowd.subList(first, Math.min(crowd.size(), first + GROUP_SIZE)),
            "");
      }
      for (Nodes.Node node : nodes.all()) {
        populate(node);
      }
    }

    private IntStream shareOf(Nodes.Node node) {
      return IntStream.range(0, crowd.size()).filter(i -> i % nodes.all().size() == node.number());
    }

    private void populate(Nodes.Node node) throws IOException {
      Swarm swarm = new Swarm(node);
      Optional.ofNullable(swarms.put(node.number(), swarm)).ifPresent(Swarm::close);
      shareOf(node)
          .mapToObj(
              i ->
                  swarm.new Device(crowd.get(i), Fleet.id("crew" + i / GROUP_SIZE), new UUID(0, i)))
          // A node that has just joined closes the connections that came too early.
          .map(device -> device.signOn().exceptionallyCompose(closed -> device.signOn()))
          .toList()
          .forEach(CompletableFuture::join);
    }

    private Conversation converse(int pair, Server talker, Server listener) {
      return new Conversation(
          talker, listener, talkers.subList(2 * pair, 2 * pair + 2), "talk" + ++groups);
    }

    /** Sends the signal, and starts the node again once it has ended. */
    Silence fail(Nodes.Node victim, String signal) throws IOException, InterruptedException {
      Silence silence = end(victim, signal);
      populate(nodes.restart(victim));
      return silence;
    }

    Silence end(Nodes.Node victim, String signal) throws IOException, InterruptedException {
      List<Nodes.Node> rest = nodes.otherThan(victim);
      try (Conversation own = converse(0, victim, rest.get(0));
          Conversation elsewhere = converse(1, rest.get(0), rest.get(1));
          MusterClient caller = Pair.signIn(rest.get(0), talkers.get(4));
          MusterClient callee = Pair.signIn(rest.get(1), talkers.get(5))) {
        if (victim.isInControl()) {
          caller.callUser(callee.mcpttId().orElseThrow(), Commencement.MANUAL, true);
          until("the callee rings", () -> !callee.calls().isEmpty());
        }
        victim.signal(signal);
        victim.process().onExit().join();
        Silence silence = new Silence(own.awaitSpeech(), elsewhere.awaitSpeech());
        until("the ringing ends", () -> caller.calls().isEmpty() && callee.calls().isEmpty());
        awaitCrowd(rest);
        return silence;
      }
    }

    Silence failWithoutDatabase() throws IOException, InterruptedException {
      Nodes.Node victim = nodes.otherThan(nodes.inControl()).get(0);
      List<Nodes.Node> rest = nodes.otherThan(victim);
      try (Conversation own = converse(0, victim, rest.get(0));
          Conversation elsewhere = converse(1, rest.get(0), rest.get(1))) {
        nodes.stopPostgreSql();
        victim.signal("KILL");
        victim.process().onExit().join();
        return new Silence(own.awaitSpeech(), elsewhere.awaitSpeech());
      }
    }

    /** The light clients never reconnect, so they are served only if they were taken over. */
    private void awaitCrowd(List<Nodes.Node> alive) {
      long subscriptions = 2 * alive.stream().mapToLong(node -> shareOf(node).count()).sum();
      until(
          "the crowd has its subscriptions",
          () ->
              alive.stream()
                  .anyMatch(
                      node ->
                          node.isInControl()
                              && node.metric("muster_subscriptions") >= subscriptions));
      for (Nodes.Node node : alive) {
        for (int i : shareOf(node).limit(5).toArray()) {
          JsonNode clients =
              Http.json(
                  node.get("/api/v1/users/" + crowd.get(i).user().name() + "/clients").body());
          if (clients
              .valueStream()
              .noneMatch(
                  client ->
                      client.path("connected").asBoolean()
                          && !client.path("affiliations").isEmpty())) {
            throw new IllegalStateException("a client was not taken over: " + clients);
          }
        }
      }
    }

    /** To the others it is a partition, and the node wakes up believing that it has the lease. */
    double freeze() throws IOException, InterruptedException {
      Nodes.Node victim = nodes.inControl();
      List<Nodes.Node> rest = nodes.otherThan(victim);
      try (Conversation elsewhere = converse(1, rest.get(0), rest.get(1))) {
        victim.signal("STOP");
        double silence = elsewhere.awaitSpeech();
        until(
            "the others have lost sight of it",
            () -> rest.get(0).metric("muster_cluster_nodes") == 2);
        victim.signal("CONT");
        nodes.awaitWhole();
        int presses = elsewhere.presses.get();
        populate(victim);
        elsewhere.awaitSpeech();
        if (victim.isInControl() || elsewhere.presses.get() > presses) {
          throw new IllegalStateException("the node that woke up disturbed its successor");
        }
        awaitCrowd(nodes.all());
        return silence;
      }
    }

    double restartDatabase(Duration outage) throws IOException, InterruptedException {
      List<Nodes.Node> all = nodes.all();
      try (Conversation first = converse(0, all.get(0), all.get(1));
          Conversation second = converse(1, all.get(2), all.get(0))) {
        int presses = first.presses.get() + second.presses.get();
        nodes.stopPostgreSql();
        for (long end = System.nanoTime() + outage.toNanos(); System.nanoTime() < end; ) {
          if (all.stream().anyMatch(this::takesWrites)) {
            throw new IllegalStateException("a write was acknowledged without the database");
          }
          TimeUnit.MILLISECONDS.sleep(100);
        }
        nodes.startPostgreSqlAgain();
        until("all nodes take writes", () -> all.stream().allMatch(this::takesWrites));
        double silence = Math.max(first.awaitSpeech(), second.awaitSpeech());
        if (first.presses.get() + second.presses.get() > presses) {
          throw new IllegalStateException("a call was dropped");
        }
        awaitCrowd(all);
        return silence;
      }
    }

    private boolean takesWrites(Server node) {
      try {
        node.write(
            "PATCH",
            "/api/v1/users/" + talkers.get(0).user().name() + "/profiles/1",
            "{\"name\":\"edit " + ++groups + "\"}");
        return true;
      } catch (MusterException e) {
        if (e.reason() != MusterException.Reason.UNAVAILABLE) {
          throw e;
        }
        return false;
      }
    }

    @Override
    public void close() {
      swarms.values().forEach(Swarm::close);
    }
  }
}
