package dev.muster.bench.fuzz;

import static java.util.Objects.requireNonNull;

import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The steps of {@code bench/fuzz}, and the class that Jazzer calls. */
public final class Fuzz {
  /** Of the processor's time, for one input of the largest size. */
  private static final Duration LIMIT = Duration.ofSeconds(1);

  private static @Nullable Target fuzzed;

  private Fuzz() {}

  /** The seeds load the classes, so that instrumenting them is not timed as an input. */
  public static void fuzzerInitialize(String[] args) throws Exception {
    fuzzed = Target.named(args[0]);
    for (byte[] seed : fuzzed.seeds().get()) {
      fuzzed.takes(seed);
    }
  }

  public static void fuzzerTestOneInput(byte[] input) throws Exception {
    requireNonNull(fuzzed).takes(input);
  }

  /** {@code list}, {@code prepare TARGET FOLDER SECONDS} or {@code replay TARGET FILE}. */
  public static void main(String[] args) throws Exception {
    switch (args[0]) {
      case "list" -> Target.all().forEach(target -> System.out.println(target.name()));
      case "replay" -> {
        boolean taken = Target.named(args[1]).takes(Files.readAllBytes(Path.of(args[2])));
        System.out.println(taken ? "taken" : "refused");
      }
      default -> {
        Target target = Target.named(args[1]);
        Path folder = Path.of(args[2]);
        List<byte[]> seeds = target.seeds().get();
        Path corpus = Files.createDirectories(folder.resolve("corpus"));
        for (int i = 0; i < seeds.size(); i++) {
          Files.write(corpus.resolve("seed-" + i), seeds.get(i));
        }
        stretch(target, seeds, folder, Duration.ofSeconds(Long.parseLong(args[3])));
      }
    }
  }

  /** The input is on disk while it is read, so it outlasts a hang or a crash. */
  private static void stretch(Target target, List<byte[]> seeds, Path folder, Duration time)
      throws Exception {
    Mutations mutations = new Mutations(seeds, System.nanoTime());
    Path file = folder.resolve("crash-stretched");
    long end = System.nanoTime() + time.toNanos();
    int count = 0;
    long slowestNs = 0;
    for (; System.nanoTime() < end; count++) {
      byte[] input = mutations.stretched(target.maxBytes());
      Files.write(file, input);
      long ns = timeNs(target, input);
      // The first time may have been spent loading and compiling.
      slowestNs = Math.max(slowestNs, ns > slowestNs ? Math.min(ns, timeNs(target, input)) : 0);
      Target.require(slowestNs < LIMIT.toNanos(), "it took " + slowestNs / 1_000_000 + " ms");
    }
    Files.deleteIfExists(file);
    System.out.printf(
        "%d inputs of %d KiB, at most %d ms%n",
        count, target.maxBytes() >> 10, slowestNs / 1_000_000);
  }

  private static long timeNs(Target target, byte[] input) throws Exception {
    long start = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
    target.takes(input);
    return ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime() - start;
  }
}
