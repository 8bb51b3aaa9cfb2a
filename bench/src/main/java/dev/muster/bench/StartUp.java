package dev.muster.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** From launching the JVM to its line that says it is ready, on both CPUs. */
final class StartUp implements Benchmark {
  private static final int STARTS = 5;

  @Override
  public void run(Fleet fleet) throws IOException {
    List<Double> first = new ArrayList<>();
    List<Double> later = new ArrayList<>();
    for (int i = 0; i < STARTS; i++) {
      first.add(seconds(Files.createTempDirectory(fleet.folder(), "empty")));
      later.add(seconds(fleet.folder()));
    }
    System.out.printf(
        "first start, with keys and tables to make: median %.2f s%n",
        Benchmark.percentile(first, 50));
    System.out.printf(
        "with the fleet: slowest of %d %.2f s%n", STARTS, Benchmark.percentile(later, 100));
    Benchmark.verdict("with the fleet, median seconds", Benchmark.percentile(later, 50), "<=", 3);
  }

  private static double seconds(Path data) throws IOException {
    long start = System.nanoTime();
    try (ServerProcess server = new ServerProcess(data, "", "0,1")) {
      double seconds = (System.nanoTime() - start) / 1e9;
      server.get("/readyz");
      return seconds;
    }
  }
}
