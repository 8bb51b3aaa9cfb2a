package dev.muster.bench;

import dev.muster.protocol.floor.FloorCodec;
import dev.muster.protocol.floor.FloorMessage;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;

/** Floor control, the KPIs and the relay, with 100 groups of 20 in calls. */
final class BusyGroups implements Benchmark {
  private static final String RELAYED = "muster_media_relayed_total";
  private static final int GROUPS = 100;
  private static final int MEMBERS = 20;
  private static final int WARM_UP_REQUESTS = 25_000;
  private static final int REQUESTS = 5000;
  private static final int ROUNDS = 5;
  private static final int ROUND_SECONDS = 2;

  /** More than the server can pass on. */
  private static final int FLOOD_PACKETS_PER_SECOND = 250;

  @Override
  public void run(Fleet fleet) throws Exception {
    Commands.runOn("1");
    try (ServerProcess server = new ServerProcess(fleet);
        Crowd crowd = new Crowd(server);
        DatagramSocket probe = new DatagramSocket(0, InetAddress.getLoopbackAddress())) {
      server.allowEndlessTalk();
      List<List<Crowd.Station>> groups = new ArrayList<>();
      for (int i = 0; i <= GROUPS; i++) {
        groups.add(crowd.group("busy" + i, fleet.active().subList(i * MEMBERS, (i + 1) * MEMBERS)));
      }
      Crowd.Station prober = groups.get(GROUPS).get(0);
      prober.useFloorSocket(probe);
      for (List<Crowd.Station> group : groups) {
        crowd.call(group);
      }
      crowd.giveWay();
      List<Crowd.Station> talking =
          groups.subList(0, GROUPS).stream().map(group -> group.get(0)).toList();
      try (Talkers load = new Talkers(talking, Talkers.VOICE_PACKETS_PER_SECOND)) {
        floor(server, probe, prober.serverFloor());
        new Kpis(
                server,
                fleet.active().subList((GROUPS + 1) * MEMBERS, (GROUPS + 1) * MEMBERS + 3),
                null)
            .measure();
      }
      List<String> sinks =
          groups.subList(0, GROUPS).stream()
              .flatMap(group -> group.stream().skip(1))
              .map(one -> String.valueOf(one.audio.local().getPort()))
              .toList();
      relay(server, crowd, talking, sinks);
    } finally {
      Commands.runOn("0,1");
    }
  }

  private static void floor(ServerProcess server, DatagramSocket probe, InetSocketAddress floor)
      throws IOException {
    Process echo = BareUdp.start(List.of("echo"));
    try (DatagramSocket other = new DatagramSocket(0, InetAddress.getLoopbackAddress())) {
      InetSocketAddress echoing =
          new InetSocketAddress(
              InetAddress.getLoopbackAddress(), Integer.parseInt(echo.inputReader().readLine()));
      List<Double> grants = new ArrayList<>();
      List<Double> echoes = new ArrayList<>();
      long start = 0;
      double relayed = 0;
      for (int i = -WARM_UP_REQUESTS; i < REQUESTS; i++) {
        if (i == 0) {
          grants.clear();
          echoes.clear();
          relayed = server.metric(RELAYED);
          start = System.nanoTime();
        }
        grants.add(exchange(probe, floor, FloorMessage.Type.REQUEST, FloorMessage.Type.GRANTED));
        exchange(probe, floor, FloorMessage.Type.RELEASE, FloorMessage.Type.IDLE);
        LockSupport.parkNanos(i < 0 ? 100_000 : 1_000_000);
        echoes.add(exchange(other, echoing, FloorMessage.Type.REQUEST, FloorMessage.Type.REQUEST));
        LockSupport.parkNanos(i < 0 ? 100_000 : 1_000_000);
      }
      System.out.printf(
          "meanwhile the server relayed %.0f packets/s of %d%n",
          (server.metric(RELAYED) - relayed) / ((System.nanoTime() - start) / 1e9),
          GROUPS * (MEMBERS - 1) * Talkers.VOICE_PACKETS_PER_SECOND);
      System.out.println("bare UDP echo:    " + Benchmark.spread(echoes));
      System.out.println("request to grant: " + Benchmark.spread(grants));
      Benchmark.verdict(
          "request to grant, p99 milliseconds", Benchmark.percentile(grants, 99), "<=", 2);
    } finally {
      echo.destroy();
    }
  }

  static double exchange(
      DatagramSocket socket,
      InetSocketAddress to,
      FloorMessage.Type sent,
      FloorMessage.Type awaited)
      throws IOException {
    byte[] request = FloorCodec.encode(FloorMessage.of(sent)).array();
    byte first = FloorCodec.encode(FloorMessage.of(awaited)).get(0);
    DatagramPacket reply = new DatagramPacket(new byte[256], 256);
    socket.setSoTimeout(5000);
    long start = System.nanoTime();
    socket.send(new DatagramPacket(request, request.length, to));
    do {
      socket.receive(reply);
    } while (reply.getData()[0] != first);
    return (System.nanoTime() - start) / 1e6;
  }

  /**
   * Both send to the same sockets. Nobody reads them meanwhile, since one CPU could not keep up.
   */
  private static void relay(
      ServerProcess server, Crowd crowd, List<Crowd.Station> talking, List<String> sinks)
      throws Exception {
    List<Double> bare = new ArrayList<>();
    List<Double> relayed = new ArrayList<>();
    for (int round = 0; round < ROUNDS; round++) {
      try (Talkers flood = new Talkers(talking, FLOOD_PACKETS_PER_SECOND)) {
        crowd.whileDeaf(() -> relayed.add(rate(server)));
      }
      List<String> arguments =
          Stream.concat(Stream.of("send", String.valueOf(ROUND_SECONDS)), sinks.stream()).toList();
      crowd.whileDeaf(
          () -> bare.add(Double.parseDouble(BareUdp.start(arguments).inputReader().readLine())));
    }
    System.out.printf(
        "bare send loop: %.0f packets/s; relay: %.0f packets/s%n",
        Benchmark.percentile(bare, 50), Benchmark.percentile(relayed, 50));
    Benchmark.verdict(
        "relay's share of the bare loop",
        Benchmark.percentile(relayed, 50) / Benchmark.percentile(bare, 50),
        ">=",
        0.7);
  }

  private static double rate(ServerProcess server) throws InterruptedException {
    TimeUnit.SECONDS.sleep(2);
    double before = server.metric(RELAYED);
    long start = System.nanoTime();
    TimeUnit.SECONDS.sleep(ROUND_SECONDS);
    return (server.metric(RELAYED) - before) / ((System.nanoTime() - start) / 1e9);
  }
}
