package dev.muster.bench;

import static java.util.Objects.requireNonNull;

import dev.muster.bench.crash.FullDisk;
import dev.muster.bench.crash.Kills;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Runs the benchmarks named, or all. The load comes from CPU 1, and the servers have CPU 0. */
public final class Bench {
  private Bench() {}

  public static void main(String[] arguments) throws Exception {
    Map<String, Benchmark> all = new LinkedHashMap<>();
    all.put("start", new StartUp());
    all.put("reads", new ProfileReads());
    all.put("notify", new NotifyLatency());
    all.put("logins", new Logins());
    all.put("busy", new BusyGroups());
    all.put("large", new LargeCall());
    all.put("off-network", new OffNetworkKpis());
    all.put("keys", new ProtectedCalls());
    all.put("migration", new Migrations());
    all.put("fleet", new Administration());
    all.put("browser", new Browsers());
    all.put("reconnect", new Reconnect());
    all.put("soak", new Soak());
    all.put("failover", new Failover());
    all.put("kills", fleet -> Kills.main(new String[0]));
    all.put("full-disk", fleet -> FullDisk.main(new String[0]));
    List<String> chosen = arguments.length == 0 ? List.copyOf(all.keySet()) : List.of(arguments);
    if (!all.keySet().containsAll(chosen)) {
      System.err.println("usage: bench/run " + all.keySet());
      System.exit(2);
    }
    Runtime.getRuntime()
        .addShutdownHook(
            new Thread(() -> ProcessHandle.current().children().forEach(ProcessHandle::destroy)));
    try (Fleet fleet =
        new Fleet(
            "example.org",
            Integer.getInteger("users", 100_000),
            Integer.getInteger("active", 10_000))) {
      for (String name : chosen) {
        System.out.println("\n== " + name);
        requireNonNull(all.get(name)).run(fleet);
      }
    }
  }
}
