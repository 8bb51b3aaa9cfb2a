package dev.muster.bench;

import dev.muster.client.AudioSink;
import dev.muster.client.AudioSource;
import dev.muster.client.Bearer;
import dev.muster.client.Call;
import dev.muster.client.MusterClient;
import dev.muster.core.McpttId;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The four KPIs of TS 22.179 6.15, through the client library with Opus. */
final class Kpis {
  private static final McpttId GROUP = McpttId.of("sip:kpi@example.org");
  private static final int WARM_UP = 5;
  private static final int SAMPLES = 40;

  /** A frame is spoken before it can be read. */
  private static final double CAPTURE_MS = 20;

  private final ServerProcess server;
  private final List<Fleet.Member> members;
  private final @Nullable Path air;
  private final Ear listener = new Ear();
  private final Ear latecomer = new Ear();

  /**
   * With {@code air}, the folder of a loopback bearer, the clients leave the server once they are
   * signed in.
   */
  Kpis(ServerProcess server, List<Fleet.Member> members, @Nullable Path air) {
    this.air = air;
    this.server = server;
    this.members = members;
  }

  void measure() throws IOException {
    measure(/* protect= */ false);
  }

  void measure(boolean protect) throws IOException {
    server.write(
        "PUT",
        "/api/v1/groups/kpi",
        "{\"minimum-number-to-start\":1,\"protect-media\":%1$b,\"protect-floor-control-signalling\":%1$b,\"members\":%2$s}"
            .formatted(protect, Fleet.names(members)));
    try (MusterClient talker = signIn(0, frame -> {});
        MusterClient member = signIn(1, listener);
        MusterClient late = signIn(2, latecomer)) {
      until(
          () ->
              Stream.of(talker, member, late)
                  .allMatch(client -> client.security().missingKey(GROUP).isEmpty()));
      talker.select(GROUP);
      member.affiliate(GROUP);
      List<List<Double>> kpis = Stream.<List<Double>>generate(ArrayList::new).limit(4).toList();
      for (int i = -WARM_UP; i < SAMPLES; i++) {
        List<Double> sample = sample(talker, member, late);
        for (int kpi = 0; i >= 0 && kpi < 4; kpi++) {
          kpis.get(kpi).add(sample.get(kpi));
        }
      }
      List<String> names =
          List.of("1 access time", "2 end-to-end access", "3 mouth to ear", "4 late entry");
      List<Integer> limits = List.of(300, 1000, 300, 150);
      for (int kpi = 0; kpi < 4; kpi++) {
        Benchmark.verdict(
            "KPI " + names.get(kpi) + ", p95 milliseconds",
            Benchmark.percentile(kpis.get(kpi), 95),
            "<=",
            limits.get(kpi));
      }
    }
  }

  private List<Double> sample(MusterClient talker, MusterClient member, MusterClient late) {
    long start = System.nanoTime();
    Call call = talker.callGroup(GROUP);
    Voice first = new Voice(call);
    double endToEnd = (first.startedNs - start) / 1e6;
    double mouthToEar = (listener.awaitSound() - first.startedNs) / 1e6 + CAPTURE_MS;
    start = System.nanoTime();
    late.affiliate(GROUP);
    double lateEntry = (latecomer.awaitSound() - start) / 1e6;
    late.deaffiliate(GROUP);
    first.stop();
    until(() -> member.calls().get(0).status().talkers().isEmpty());
    start = System.nanoTime();
    Voice second = new Voice(call);
    double access = (second.startedNs - start) / 1e6;
    second.stop();
    call.hangUp();
    member.calls().stream().filter(Call::isOffNetwork).forEach(Call::hangUp);
    until(() -> member.calls().isEmpty() && talker.calls().isEmpty());
    listener.awaitSilence();
    latecomer.awaitSilence();
    return List.of(access, endToEnd, mouthToEar, lateEntry);
  }

  private MusterClient signIn(int member, AudioSink speaker) throws IOException {
    String name = members.get(member).user().name();
    MusterClient.Builder builder = MusterClient.builder(server.http().server()).speaker(speaker);
    if (air != null) {
      server.write(
          "PATCH",
          "/api/v1/users/" + name + "/profiles/1",
          "{\"allow-offnetwork\":true,\"allow-manual-off-network-switch\":true,\"off-network-groups\":[\""
              + GROUP
              + "\"]}");
      builder.bearer(Bearer.loopback(air));
    }
    MusterClient client = builder.build();
    client.signIn(name, Fleet.PASSWORD);
    client.offNetwork().switchTo(air != null);
    return client;
  }

  static void until(BooleanSupplier condition) {
    long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(20);
    while (!condition.getAsBoolean()) {
      if (System.nanoTime() > deadline) {
        throw new IllegalStateException("what a client waited for did not happen");
      }
      LockSupport.parkNanos(2_000_000);
    }
  }

  /** Presses the button, and waits until the library reads its first frame. */
  private static final class Voice {
    private final Call call;
    private final CompletableFuture<Void> burst;
    volatile long startedNs;

    Voice(Call call) {
      this.call = call;
      this.burst = call.talk(this::read);
      until(() -> startedNs != 0);
    }

    private boolean read(short[] frame) {
      if (startedNs == 0) {
        startedNs = System.nanoTime();
      }
      for (int i = 0; i < frame.length; i++) {
        frame[i] = (short) (8000 * Math.sin(2 * Math.PI * 500 * i / AudioSource.SAMPLE_RATE));
      }
      return true;
    }

    void stop() {
      call.stopTalking();
      burst.join();
    }
  }

  /** Notes when sound begins. */
  private static final class Ear implements AudioSink {
    private static final int AUDIBLE = 2000;

    private volatile long soundNs;
    private volatile long lastSoundNs;

    @Override
    public void write(short[] frame) {
      if (IntStream.range(0, frame.length).anyMatch(i -> frame[i] > AUDIBLE)) {
        lastSoundNs = System.nanoTime();
        if (soundNs == 0) {
          soundNs = lastSoundNs;
        }
      }
    }

    long awaitSound() {
      until(() -> soundNs != 0);
      return soundNs;
    }

    void awaitSilence() {
      until(() -> System.nanoTime() - lastSoundNs > 200_000_000);
      soundNs = 0;
    }
  }
}
