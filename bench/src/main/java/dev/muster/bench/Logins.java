package dev.muster.bench;

import dev.muster.client.internal.IdentityClient;
import dev.muster.protocol.mcptt.Mcptt;
import java.io.IOException;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;

/** Whole logins, one after another. Argon2id takes most of the time, as it is meant to. */
final class Logins implements Benchmark {
  private static final int LOGINS = 200;

  @Override
  public void run(Fleet fleet) throws IOException {
    try (ServerProcess server = new ServerProcess(fleet)) {
      IdentityClient identity = IdentityClient.at(server.http(), Clock.systemUTC());
      List<Double> times = new ArrayList<>();
      for (int i = 0; i < 2 * LOGINS; i++) {
        String name = fleet.active().get(i % fleet.active().size()).user().name();
        long start = System.nanoTime();
        identity.signIn(name, Fleet.PASSWORD, Mcptt.SERVICE_SCOPE);
        times.add((System.nanoTime() - start) / 1e6);
      }
      System.out.println("a login: " + Benchmark.spread(times.subList(LOGINS, times.size())));
    }
  }
}
