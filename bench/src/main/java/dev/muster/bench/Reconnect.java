package dev.muster.bench;

import dev.muster.core.McpttId;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/** Every active user connects at once, and emergencies are raised until all of them are served. */
final class Reconnect implements Benchmark {
  private static final int GROUP_SIZE = 20;
  private static final int IDLE_SAMPLES = 50;
  private static final int PAUSE_MS = 100;
  private static final int PATIENCE_MINUTES = 5;

  /** Milliseconds. The latecomer has to connect and authorise before it can alert. */
  record Times(List<Double> alert, List<Double> call, List<Double> latecomer) {
    void print() {
      System.out.println("  an alert:              " + Benchmark.spread(alert));
      System.out.println("  an emergency call:     " + Benchmark.spread(call));
      System.out.println("  connect, then alert:   " + Benchmark.spread(latecomer));
    }
  }

  @Override
  public void run(Fleet fleet) throws Exception {
    try (ServerProcess server = new ServerProcess(fleet.folder(), fleet.adminToken(), "0,1")) {
      createGroups(server, fleet.active());
    }
    Commands.runOn("1");
    try (ServerProcess server = new ServerProcess(fleet);
        Storm storm = new Storm(server, fleet.active())) {
      int[] left = {IDLE_SAMPLES};
      System.out.printf("idle, with %.0f MiB of live heap:%n", server.liveHeapMib());
      storm.raiseEmergenciesWhile(() -> --left[0] > 0).print();
      for (String round : List.of("after a start", "after all lost their connections")) {
        System.out.println(round + ":");
        Times times = storm.blow();
        times.print();
        Benchmark.verdict(
            "the slowest emergency call, milliseconds",
            Benchmark.percentile(times.call(), 100),
            "<=",
            1000);
        System.out.printf("  %.0f MiB of live heap%n", server.liveHeapMib());
        storm.dropAll();
      }
    } finally {
      Commands.runOn("0,1");
    }
  }

  /** The first three members also have a group for emergencies. */
  static void createGroups(Server server, List<Fleet.Member> members) {
    Fleet.group(server, "trouble", members.subList(0, 3), "");
    for (int first = 0; first < members.size(); first += GROUP_SIZE) {
      Fleet.group(
          server,
          "crew" + first / GROUP_SIZE,
          members.subList(first, Math.min(members.size(), first + GROUP_SIZE)),
          "");
    }
  }

  /** The crowd, and those in trouble. Each has a loop of its own, so neither waits in the load. */
  static final class Storm implements AutoCloseable {
    private final Server server;
    private final Swarm crowd;
    private final Swarm apart;
    private final List<Swarm.Device> devices = new ArrayList<>();
    private final Pair pair;
    private final Swarm.Device latecomer;
    private final McpttId latecomersId;
    private final double subscriptionsOfPair;

    Storm(Server server, List<Fleet.Member> members) throws IOException {
      this.server = server;
      crowd = new Swarm(server);
      apart = new Swarm(server);
      for (int i = 0; i < members.size(); i++) {
        devices.add(crowd.new Device(members.get(i), Fleet.id("crew" + i / GROUP_SIZE)));
      }
      pair = new Pair(server, members, List.of(Fleet.id("trouble")));
      latecomer = apart.new Device(members.get(2), Fleet.id("trouble"));
      latecomersId = members.get(2).user().id();
      subscriptionsOfPair = server.metric("muster_subscriptions");
    }

    /** Returns once every client is served, and throws if any client or emergency is not. */
    Times blow() throws InterruptedException {
      long start = System.nanoTime();
      List<CompletableFuture<Double>> served =
          devices.stream()
              .map(device -> device.signOn().thenApply(done -> (System.nanoTime() - start) / 1e9))
              .toList();
      CompletableFuture<Void> all =
          CompletableFuture.allOf(served.toArray(CompletableFuture<?>[]::new))
              .orTimeout(PATIENCE_MINUTES, TimeUnit.MINUTES);
      Times times = raiseEmergenciesWhile(() -> !all.isDone());
      all.join();
      List<Double> seconds = served.stream().map(CompletableFuture::join).toList();
      System.out.printf(
          "  %d clients are served after %.1f s, half after %.1f s; %d refusals with Retry-After, %d time-outs%n",
          seconds.size(),
          Benchmark.percentile(seconds, 100),
          Benchmark.percentile(seconds, 50),
          crowd.retries.getAndSet(0),
          crowd.timeouts.getAndSet(0));
      if (apart.retries.get() > 0) {
        throw new IllegalStateException("a client in trouble was told to retry");
      }
      return times;
    }

    Times raiseEmergenciesWhile(BooleanSupplier goesOn) throws InterruptedException {
      Times times = new Times(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
      do {
        times.alert().add(pair.alert());
        times.call().add(pair.callInEmergency(() -> {}));
        long start = System.nanoTime();
        latecomer.connectAndAlert().join();
        Kpis.until(() -> pair.listenerIsAlertedBy(latecomersId));
        times.latecomer().add((System.nanoTime() - start) / 1e6);
        latecomer.alert(false).join();
        latecomer.logOff().join();
        Kpis.until(() -> !pair.listenerIsAlertedBy(latecomersId));
        TimeUnit.MILLISECONDS.sleep(PAUSE_MS);
      } while (goesOn.getAsBoolean());
      return times;
    }

    /** Returns once the server has noticed. */
    void dropAll() {
      devices.forEach(Swarm.Device::drop);
      Kpis.until(() -> server.metric("muster_subscriptions") < subscriptionsOfPair + GROUP_SIZE);
    }

    @Override
    public void close() {
      pair.close();
      crowd.close();
      apart.close();
    }
  }
}
