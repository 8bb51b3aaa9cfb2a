package dev.muster.bench;

import static java.util.Objects.requireNonNull;

import dev.muster.core.McpttId;
import dev.muster.core.Secrets;
import dev.muster.protocol.mcptt.McpttInfo;
import dev.muster.protocol.mcptt.ResourceList;
import dev.muster.protocol.mcptt.XcapDiff;
import dev.muster.protocol.net.Flow;
import dev.muster.protocol.net.Loop;
import dev.muster.protocol.net.SipSockets;
import dev.muster.protocol.sip.ServerTransaction;
import dev.muster.protocol.sip.SipEndpoint;
import dev.muster.protocol.sip.SipRequest;
import dev.muster.protocol.sip.SipResponse;
import dev.muster.protocol.xcap.DocumentSelector;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;

/**
 * From sending an administrator's write to the device receiving its NOTIFY, while every active user
 * holds a subscription on a TCP connection of its own.
 */
final class NotifyLatency implements Benchmark, SipEndpoint.Handler {
  private static final int WARM_UP_WRITES = 3000;
  private static final int WRITES = 3000;
  private static final int PATIENCE_SECONDS = 30;

  private record Arrival(long nanos, SipRequest request) {}

  private final BlockingQueue<Arrival> arrivals = new LinkedBlockingQueue<>();

  @Override
  public void run(Fleet fleet) throws Exception {
    Commands.runOn("1");
    try (ServerProcess server = new ServerProcess(fleet);
        Loop loop = new Loop("bench", Clock.systemUTC())) {
      SipEndpoint endpoint = new SipEndpoint(loop, null, this);
      SipSockets sockets = new SipSockets(loop, endpoint, SipSockets.DEFAULT_MAX_BYTES);
      for (Fleet.Member member : fleet.active()) {
        Flow flow = sockets.connect("127.0.0.1", server.sipPort(), null);
        loop.execute(() -> endpoint.send(flow, subscribe(member), response -> {}));
        next();
      }
      Random random = new Random(1);
      List<Double> latencies = new ArrayList<>();
      for (int i = 0; i < WARM_UP_WRITES + WRITES; i++) {
        latencies.add(write(server, fleet.active().get(random.nextInt(fleet.active().size()))));
      }
      List<Double> measured = latencies.subList(WARM_UP_WRITES, latencies.size());
      System.out.println(fleet.active().size() + " subscriptions");
      System.out.println(
          "while warming up: " + Benchmark.spread(latencies.subList(0, WARM_UP_WRITES)));
      System.out.println("write to NOTIFY:  " + Benchmark.spread(measured));
      System.out.println(
          "a synced write of 16 KiB to this disk: " + Benchmark.spread(syncs(fleet.folder())));
      Benchmark.verdict("p99 milliseconds", Benchmark.percentile(measured, 99), "<=", 20);
    } finally {
      Commands.runOn("0,1");
    }
  }

  static SipRequest subscribe(Fleet.Member member) {
    McpttId id = member.user().id();
    return SipRequest.initial("SUBSCRIBE", id.toString(), "sip:cms@example.org")
        .with("Event", XcapDiff.EVENT)
        .with(
            McpttInfo.EMPTY.with(McpttInfo.Field.ACCESS_TOKEN, member.token()).toBody(),
            new ResourceList(List.of(DocumentSelector.profiles(id).toString())).toBody());
  }

  private double write(ServerProcess server, Fleet.Member member) throws Exception {
    String path = "/api/v1/users/" + member.user().name() + "/profiles/1";
    String patch = "{\"name\":\"" + Secrets.randomTag() + "\"}";
    long start = System.nanoTime();
    String etag = server.write("PATCH", path, patch).headers().firstValue("ETag").orElseThrow();
    Arrival arrival = next();
    if (!etag.equals('"' + XcapDiff.documentsIn(arrival.request()).get(0).newEtag() + '"')) {
      throw new IOException("the NOTIFY is not that of the write");
    }
    return (arrival.nanos() - start) / 1e6;
  }

  /** The floor under any durable write. */
  private static List<Double> syncs(Path folder) throws IOException {
    List<Double> times = new ArrayList<>();
    try (FileChannel file =
        FileChannel.open(Files.createTempFile(folder, "sync", ""), StandardOpenOption.WRITE)) {
      for (int i = 0; i < 1000; i++) {
        long start = System.nanoTime();
        file.write(ByteBuffer.allocate(16 << 10));
        file.force(true);
        times.add((System.nanoTime() - start) / 1e6);
      }
    }
    return times;
  }

  private Arrival next() throws InterruptedException {
    return requireNonNull(arrivals.poll(PATIENCE_SECONDS, TimeUnit.SECONDS), "no NOTIFY came");
  }

  @Override
  public void onRequest(ServerTransaction transaction) {
    long now = System.nanoTime();
    transaction.respond(SipResponse.of(200));
    arrivals.add(new Arrival(now, transaction.request()));
  }

  @Override
  public void onClosed(Flow flow) {}
}
