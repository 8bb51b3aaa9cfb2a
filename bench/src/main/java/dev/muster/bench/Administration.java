package dev.muster.bench;

import static java.util.stream.Collectors.joining;

import dev.muster.protocol.floor.FloorMessage;
import dev.muster.protocol.mcptt.McpttInfo;
import dev.muster.protocol.mcptt.PocSettings;
import dev.muster.protocol.net.Flow;
import dev.muster.protocol.net.Loop;
import dev.muster.protocol.net.SipSockets;
import dev.muster.protocol.sip.ServerTransaction;
import dev.muster.protocol.sip.SipEndpoint;
import dev.muster.protocol.sip.SipMessage;
import dev.muster.protocol.sip.SipRequest;
import dev.muster.protocol.sip.SipResponse;
import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;

/**
 * Search, imports and a template edit, while groups talk and one member keeps asking for the floor.
 */
final class Administration implements Benchmark, SipEndpoint.Handler {
  private static final int ROWS = 10_000;
  private static final int GROUPS = 10;
  private static final int MEMBERS = 20;
  private static final int SEARCHES = 1000;
  private static final List<String> TEMPLATES =
      List.of("responder", "responder", "supervisor", "dispatcher");

  private final Semaphore notified = new Semaphore(0);

  @Override
  public void run(Fleet fleet) throws Exception {
    try (ServerProcess server = new ServerProcess(fleet.folder(), fleet.adminToken(), "0,1");
        Crowd crowd = new Crowd(server);
        DatagramSocket probe = new DatagramSocket(0, InetAddress.getLoopbackAddress())) {
      search(server);
      server.allowEndlessTalk();
      List<List<Crowd.Station>> groups = new ArrayList<>();
      for (int i = 0; i <= GROUPS; i++) {
        groups.add(
            crowd.group("shift" + i, fleet.active().subList(i * MEMBERS, (i + 1) * MEMBERS)));
      }
      Crowd.Station prober = groups.get(GROUPS).get(0);
      prober.useFloorSocket(probe);
      for (List<Crowd.Station> group : groups) {
        crowd.call(group);
      }
      try (Talkers load =
          new Talkers(
              groups.subList(0, GROUPS).stream().map(group -> group.get(0)).toList(),
              Talkers.VOICE_PACKETS_PER_SECOND)) {
        Watcher calls = new Watcher(server, probe, prober.serverFloor());
        calls.during(
            "nothing else",
            () -> {
              TimeUnit.SECONDS.sleep(5);
              return true;
            });
        calls.during("the imports", () -> imports(server, fleet));
        editTemplate(server, fleet, calls);
      }
    }
  }

  private static void search(ServerProcess server) {
    System.out.printf(
        "the first search, which loads the directory: %.2f s%n",
        seconds(() -> server.get("/api/v1/directory")));
    Random random = new Random(1);
    List<Double> times = new ArrayList<>();
    for (int i = 0; i < SEARCHES; i++) {
      // From a word that all have to one that nobody has, alone and with a filter.
      String query =
          "user%06d"
                  .formatted(random.nextInt(200_000))
                  .substring(random.nextInt(4), 5 + random.nextInt(6))
              + (i % 2 == 0 ? "" : "&organization=City%20Fire&status=enabled");
      times.add(1000 * seconds(() -> server.get("/api/v1/directory?search=" + query)));
    }
    System.out.println("search: " + Benchmark.spread(times));
    Benchmark.verdict("search, p95 milliseconds", Benchmark.percentile(times, 95), "<=", 30);
  }

  private static boolean imports(ServerProcess server, Fleet fleet) throws IOException {
    double large = 0;
    for (String round : List.of("first", "second")) {
      String sheet = sheet(round, ROWS);
      Benchmark.verdict(
          "the " + round + " import's check, seconds",
          seconds(
              () -> server.write("POST", "/api/v1/imports?createGroups=true&dryRun=true", sheet)),
          "<=",
          2);
      large = seconds(() -> server.write("POST", "/api/v1/imports?createGroups=true", sheet));
      Benchmark.verdict("the " + round + " import's apply, seconds", large, "<=", 5);
    }
    String small = sheet("small", ROWS / 10);
    System.out.printf(
        "ten times the rows take %.1f times as long%n",
        large / seconds(() -> server.write("POST", "/api/v1/imports?createGroups=true", small)));
    try (FileChannel file =
        FileChannel.open(
            Files.createTempFile(fleet.folder(), "sync", ""), StandardOpenOption.WRITE)) {
      long start = System.nanoTime();
      for (int i = 0; i < 2 * ROWS; i++) {
        file.write(ByteBuffer.allocate(6 << 10));
      }
      file.force(true);
      System.out.printf(
          "a synced write of as many profiles and their history to this disk: %.2f s%n",
          (System.nanoTime() - start) / 1e9);
    }
    return true;
  }

  /** Each user has a name, a call sign and two groups, so no two profiles are alike. */
  private static String sheet(String prefix, int rows) {
    return IntStream.range(0, rows)
        .mapToObj(
            n ->
                "%1$s%2$d,\"Müller %2$d, Jo\",City Fire,%3$s,%1$s-station%4$d;%1$s-region%5$d,Unit %2$d,%6$d"
                    .formatted(
                        prefix, n, TEMPLATES.get(n % TEMPLATES.size()), n / 100, n / 1000, n % 50))
        .collect(
            joining("\n", "name,display name,organization,template,groups,aliases,priority\n", ""));
  }

  private void editTemplate(ServerProcess server, Fleet fleet, Watcher calls) throws Exception {
    server.write("PUT", "/api/v1/templates/bench", "{}");
    server.write(
        "POST",
        "/api/v1/imports",
        fleet.active().stream()
            .map(member -> member.user().name() + ",bench")
            .collect(joining("\n", "name,template\n", "")));
    try (Loop loop = new Loop("bench", Clock.systemUTC())) {
      SipEndpoint endpoint = new SipEndpoint(loop, null, this);
      SipSockets sockets = new SipSockets(loop, endpoint, SipSockets.DEFAULT_MAX_BYTES);
      for (Fleet.Member member : fleet.active()) {
        Flow flow = sockets.connect("127.0.0.1", server.sipPort(), null);
        loop.execute(
            () -> {
              endpoint.send(
                  flow,
                  SipRequest.initial(
                          "PUBLISH", member.user().id().toString(), "sip:mcptt@example.org")
                      .with("Event", PocSettings.EVENT)
                      .with("Expires", SipMessage.FOREVER)
                      .with(
                          McpttInfo.EMPTY
                              .with(McpttInfo.Field.CLIENT_ID, "urn:uuid:" + UUID.randomUUID())
                              .with(McpttInfo.Field.ACCESS_TOKEN, member.token())
                              .toBody()),
                  response -> {});
              endpoint.send(flow, NotifyLatency.subscribe(member), response -> {});
            });
        Crowd.await(notified, 1);
      }
      System.out.printf("%.0f clients are online%n", server.metric("muster_clients"));
      for (int priority : List.of(1, 2)) {
        calls.during(
            "the template edit",
            () -> {
              long start = System.nanoTime();
              System.out.printf(
                  "a template edit is committed after %.2f s%n",
                  seconds(
                      () ->
                          server.write(
                              "PATCH",
                              "/api/v1/templates/bench",
                              "{\"values\":{\"priority\":" + priority + "}}")));
              Crowd.await(notified, fleet.active().size());
              Benchmark.verdict(
                  fleet.active().size() + " devices notified, seconds",
                  (System.nanoTime() - start) / 1e9,
                  "<=",
                  10);
              return true;
            });
      }
    }
  }

  private static double seconds(Runnable work) {
    long start = System.nanoTime();
    work.run();
    return (System.nanoTime() - start) / 1e9;
  }

  /** Measures the calls while something else is done. */
  record Watcher(ServerProcess server, DatagramSocket probe, InetSocketAddress floor) {
    void during(String what, Callable<Boolean> work) throws Exception {
      double relayed = server.metric("muster_media_relayed_total");
      long start = System.nanoTime();
      FutureTask<Boolean> task = new FutureTask<>(work);
      new Thread(task, "administrator").start();
      List<Double> grants = new ArrayList<>();
      while (!task.isDone()) {
        grants.add(
            BusyGroups.exchange(
                probe, floor, FloorMessage.Type.REQUEST, FloorMessage.Type.GRANTED));
        BusyGroups.exchange(probe, floor, FloorMessage.Type.RELEASE, FloorMessage.Type.IDLE);
        TimeUnit.MILLISECONDS.sleep(20);
      }
      task.get();
      System.out.printf(
          "during %s: request to grant %s; relayed %.0f packets/s of %d%n",
          what,
          Benchmark.spread(grants),
          (server.metric("muster_media_relayed_total") - relayed)
              / ((System.nanoTime() - start) / 1e9),
          GROUPS * (MEMBERS - 1) * Talkers.VOICE_PACKETS_PER_SECOND);
    }
  }

  @Override
  public void onRequest(ServerTransaction transaction) {
    transaction.respond(SipResponse.of(200));
    notified.release();
  }

  @Override
  public void onClosed(Flow flow) {}
}
