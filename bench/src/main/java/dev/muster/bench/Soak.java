package dev.muster.bench;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** Mixed work for a long time, with samples of what a leak would use up. */
final class Soak implements Benchmark {
  private static final Duration LENGTH = Duration.ofSeconds(Long.getLong("soak.seconds", 1200));
  private static final int SHIFTS = 4;
  private static final int SAMPLES = 21;
  private static final double ALLOWED_GROWTH_PERCENT = 5;
  private static final List<String> LENT =
      List.of("clients", "subscriptions", "calls", "sip_dialogs", "media_ports", "alerts");

  private record Sample(double heapMib, double threads, double descriptors) {}

  @Override
  public void run(Fleet fleet) throws Exception {
    try (ServerProcess server = new ServerProcess(fleet.folder(), fleet.adminToken(), "0,1");
        Swarm swarm = new Swarm(server)) {
      long seed = Long.getLong("seed", 1);
      List<Shift> shifts =
          IntStream.range(0, SHIFTS)
              .mapToObj(
                  i ->
                      new Shift(
                          server,
                          swarm,
                          "soak" + i,
                          fleet.active().subList(i * Shift.MEMBERS, (i + 1) * Shift.MEMBERS),
                          seed + i))
              .toList();
      List<Sample> samples = new ArrayList<>();
      long start = System.nanoTime();
      int rounds = 0;
      for (int i = 1; i <= SAMPLES; i++) {
        rounds += workUntil(start + LENGTH.toNanos() / SAMPLES * i, shifts);
        Sample sample = sample(server);
        samples.add(sample);
        System.out.printf(
            "%4.0f s, %4d rounds: heap %.1f MiB, %.0f threads, %.0f descriptors%n",
            (System.nanoTime() - start) / 1e9,
            rounds,
            sample.heapMib(),
            sample.threads(),
            sample.descriptors());
      }
      judge("heap", samples, Sample::heapMib);
      judge("threads", samples, Sample::threads);
      judge("descriptors", samples, Sample::descriptors);
      shifts.forEach(Shift::close);
      TimeUnit.SECONDS.sleep(1);
      Benchmark.verdict(
          "kinds of things not given back " + held(server), held(server).size(), "<=", 0);
    }
  }

  /** Returns how many rounds were done. */
  private static int workUntil(long endNs, List<Shift> shifts) {
    List<CompletableFuture<Integer>> working =
        shifts.stream()
            .map(
                shift ->
                    CompletableFuture.supplyAsync(
                        () -> workUntil(endNs, shift), task -> new Thread(task, "shift").start()))
            .toList();
    return working.stream().mapToInt(CompletableFuture::join).sum();
  }

  private static int workUntil(long endNs, Shift shift) {
    int rounds = 0;
    do {
      shift.work();
      rounds++;
    } while (System.nanoTime() - endNs < 0);
    shift.connectAll();
    return rounds;
  }

  private static Sample sample(ServerProcess server) throws IOException, InterruptedException {
    // Java 17 closes the connections of a finished HTTP client only once it is collected.
    System.gc();
    return new Sample(
        server.liveHeapMib(),
        server.metric("jvm_threads_live_threads"),
        server.metric("process_files_open_files"));
  }

  private static void judge(String what, List<Sample> samples, ToDoubleFunction<Sample> value) {
    Benchmark.verdict(
        "growth of " + what + ", per cent",
        growthPercent(samples.stream().map(value::applyAsDouble).toList()),
        "<=",
        ALLOWED_GROWTH_PERCENT);
  }

  /** From the median of the middle third to that of the last. The first third is warm-up. */
  static double growthPercent(List<Double> samples) {
    int third = samples.size() / 3;
    double middle = Benchmark.percentile(samples.subList(third, 2 * third), 50);
    double last = Benchmark.percentile(samples.subList(2 * third, samples.size()), 50);
    return 100 * (last - middle) / middle;
  }

  /** What the server holds on behalf of clients, by kind. */
  static Map<String, Double> held(Server server) {
    Map<String, Double> held = new LinkedHashMap<>();
    LENT.forEach(kind -> held.put(kind, server.metric("muster_" + kind)));
    held.values().removeIf(count -> count == 0);
    return held;
  }
}
