package dev.muster.bench;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** From a caller's INVITE until each of 500 members has had its first floor message. */
final class LargeCall implements Benchmark {
  private static final int MEMBERS = 500;
  private static final int WARM_UP_CALLS = 5;
  private static final int CALLS = 20;

  @Override
  public void run(Fleet fleet) throws Exception {
    Commands.runOn("1");
    try (ServerProcess server = new ServerProcess(fleet);
        Crowd crowd = new Crowd(server)) {
      List<Fleet.Member> active = fleet.active();
      List<Crowd.Station> group =
          crowd.group("large", active.subList(active.size() - MEMBERS, active.size()));
      List<Double> times = new ArrayList<>();
      for (int i = 0; i < WARM_UP_CALLS + CALLS; i++) {
        long start = System.nanoTime();
        crowd.call(group);
        times.add((System.nanoTime() - start) / 1e6);
        crowd.hangUp(group);
        while (server.metric("muster_media_ports") > 0) {
          TimeUnit.MILLISECONDS.sleep(100);
        }
        TimeUnit.MILLISECONDS.sleep(200);
      }
      List<Double> warm = times.subList(WARM_UP_CALLS, times.size());
      System.out.println("set-up: " + Benchmark.spread(warm));
      Benchmark.verdict("the first call after a start, milliseconds", times.get(0), "<=", 1000);
      Benchmark.verdict("the slowest later call, milliseconds", Collections.max(warm), "<=", 1000);
    } finally {
      Commands.runOn("0,1");
    }
  }
}
