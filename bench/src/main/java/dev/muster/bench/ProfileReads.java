package dev.muster.bench;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** XCAP reads of users' own profiles, in turns with nginx and Kamailio serving the same bytes. */
final class ProfileReads implements Benchmark {
  private static final int ROUNDS = 5;
  private static final int ROUND_SECONDS = 5;
  private static final int WARM_UP_SECONDS = 40;
  private static final String SCRIPT =
      """
      local requests, turn = {}, 0
      function init(arguments)
        for line in io.lines(arguments[1]) do
          local path, token = line:match("(%S+) (%S+)")
          requests[#requests + 1] = wrk.format("GET", path, {Authorization = "Bearer " .. token})
        end
      end
      function request()
        turn = turn % #requests + 1
        return requests[turn]
      end
      """;

  @Override
  public void run(Fleet fleet) throws Exception {
    Path script = Files.writeString(fleet.folder().resolve("reads.lua"), SCRIPT);
    Path requests =
        Files.write(
            fleet.folder().resolve("reads.txt"),
            fleet.active().stream()
                .map(one -> "/xcap-root/" + one.profile() + " " + one.token())
                .toList());
    try (ServerProcess server = new ServerProcess(fleet)) {
      byte[] profile = server.get("/xcap-root/" + fleet.active().get(0).profile()).body();
      Path document = Files.write(fleet.folder().resolve("profile.xml"), profile);
      System.out.printf("a profile has %d bytes%n", profile.length);
      Process peers =
          new ProcessBuilder("bash", "../shared/bench/peers", document.toString())
              .redirectError(ProcessBuilder.Redirect.INHERIT)
              .start();
      try {
        Map<String, List<String>> targets = new LinkedHashMap<>();
        peers
            .inputReader()
            .lines()
            .limit(2)
            .map(line -> line.split(" ", 2))
            .forEach(peer -> targets.put(peer[0], List.of(peer[1])));
        if (targets.size() < 2) {
          throw new IOException("nginx and Kamailio did not start");
        }
        List<String> muster =
            List.of(
                "-s",
                script.toString(),
                server.http().server().toString(),
                "--",
                requests.toString());
        targets.put("muster", muster);
        rate(muster, WARM_UP_SECONDS);
        compare(targets);
      } finally {
        peers.destroy();
        peers.waitFor();
      }
    }
  }

  private static void compare(Map<String, List<String>> targets) throws Exception {
    Map<String, List<Double>> rates = new LinkedHashMap<>();
    for (int round = 0; round < ROUNDS; round++) {
      for (Map.Entry<String, List<String>> target : targets.entrySet()) {
        rates
            .computeIfAbsent(target.getKey(), name -> new ArrayList<>())
            .add(rate(target.getValue(), ROUND_SECONDS));
      }
    }
    ToDoubleFunction<String> median =
        name -> Benchmark.percentile(requireNonNull(rates.get(name)), 50);
    rates.forEach(
        (name, all) ->
            System.out.printf(
                "%-9s median %.0f requests/s (%.0f to %.0f)%n",
                name, median.applyAsDouble(name), Collections.min(all), Collections.max(all)));
    double ours = median.applyAsDouble("muster");
    Benchmark.verdict("share of nginx", ours / median.applyAsDouble("nginx"), ">=", 0.6);
    Benchmark.verdict("times Kamailio", ours / median.applyAsDouble("kamailio"), ">=", 5);
  }

  private static double rate(List<String> target, int seconds) throws Exception {
    List<String> command =
        new ArrayList<>(List.of("taskset", "-c", "1", "wrk", "-t1", "-c32", "-d" + seconds + "s"));
    command.addAll(target);
    String output = Commands.run(command);
    Matcher rate = Pattern.compile("Requests/sec: +([\\d.]+)").matcher(output);
    if (!rate.find() || output.contains("Non-2xx")) {
      throw new IOException("some requests failed: " + output);
    }
    return Double.parseDouble(rate.group(1));
  }
}
