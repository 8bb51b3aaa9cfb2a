package dev.muster.bench;

import dev.muster.client.ConnectionState;
import dev.muster.client.MusterClient;
import dev.muster.client.internal.Http;
import dev.muster.core.Keys;
import dev.muster.core.MigrationProcedure;
import java.security.GeneralSecurityException;
import java.security.KeyPairGenerator;
import java.security.Signature;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;

/**
 * Migration between two server processes, by each procedure: of one radio, and of 1,000 users at
 * once.
 */
final class Migrations implements Benchmark {
  private static final String COUNTY = "county.example";
  private static final int CROWD = 1000;
  private static final int SINGLES = Integer.getInteger("singles", 100);
  private static final int ROUNDS = Integer.getInteger("rounds", 3);

  @Override
  public void run(Fleet fleet) throws Exception {
    List<Fleet.Member> members = fleet.active().subList(0, CROWD);
    try (Fleet hosts = new Fleet(COUNTY, 1, 1);
        ServerProcess city = new ServerProcess(fleet);
        ServerProcess county =
            new ServerProcess(hosts.folder(), hosts.adminToken(), "1", "--domain", COUNTY)) {
      county.write("PUT", "/api/v1/groups/mutual-aid", "{}");
      county.write(
          "PUT",
          "/api/v1/partners/example.org",
          """
          {"url": "%s", "visitors": {"maxPriority": 50, "addGroups": ["mutual-aid"], "deny": ["allow-private-call"]}}
          """
              .formatted(city.http().server()));
      city.write(
          "PUT", "/api/v1/partners/" + COUNTY, "{\"url\": \"" + county.http().server() + "\"}");
      members.forEach(
          member ->
              city.write(
                  "PUT", "/api/v1/users/" + member.user().name() + "/migrations/" + COUNTY, "{}"));
      signatures();
      for (int round = 0; round < ROUNDS; round++) {
        for (MigrationProcedure procedure : MigrationProcedure.values()) {
          try (Convoy convoy = new Convoy(city, county, COUNTY, members)) {
            String what =
                "%d at once by procedure %s%s, s"
                    .formatted(
                        CROWD,
                        Keys.of(procedure),
                        round == 0 && procedure == MigrationProcedure.HOME
                            ? ", the first after a start"
                            : "");
            Benchmark.verdict(what, convoy.migrate(procedure), "<=", 10);
            convoy.returnHome();
          }
          awaitNoVisit(city);
        }
      }
      for (MigrationProcedure procedure : MigrationProcedure.values()) {
        one(city, members.get(0), procedure);
      }
      city.write("DELETE", "/api/v1/partners/" + COUNTY, "");
    }
  }

  /**
   * The baseline: what the crowd would take if it cost nothing but its four signatures each, on
   * both CPUs.
   */
  private static void signatures() throws GeneralSecurityException {
    KeyPairGenerator generator = KeyPairGenerator.getInstance("RSA");
    generator.initialize(2048);
    Signature signer = Signature.getInstance("SHA256withRSA");
    signer.initSign(generator.generateKeyPair().getPrivate());
    List<Double> times = new ArrayList<>();
    for (int i = 0; i < CROWD; i++) {
      long start = System.nanoTime();
      signer.sign();
      times.add((System.nanoTime() - start) / 1e6);
    }
    double one = Benchmark.percentile(times, 50);
    System.out.printf(
        "an RSA signature: %.2f ms, so %d migrations' signatures alone take %.1f s%n",
        one, CROWD, one * 4 * CROWD / 2 / 1000);
  }

  private static void awaitNoVisit(ServerProcess city) {
    for (int tries = 0; !Http.json(city.get("/api/v1/visits").body()).isEmpty(); tries++) {
      if (tries == 300) {
        throw new IllegalStateException("the visits did not end");
      }
      LockSupport.parkNanos(100_000_000);
    }
  }

  /**
   * A client of the library, until it is in service there. Its return is the baseline: connecting,
   * and little else.
   */
  private static void one(ServerProcess city, Fleet.Member member, MigrationProcedure procedure) {
    List<Double> out = new ArrayList<>();
    List<Double> back = new ArrayList<>();
    try (MusterClient radio =
        MusterClient.builder(city.http().server()).migration(procedure).build()) {
      radio.signIn(member.user().name(), Fleet.PASSWORD);
      for (int i = 0; i < 2 * SINGLES; i++) {
        long start = System.nanoTime();
        radio.migration().migrate(COUNTY);
        long arrived = System.nanoTime();
        if (radio.state() != ConnectionState.AUTHORISED || radio.groups().isEmpty()) {
          throw new IllegalStateException("the radio is not in service");
        }
        radio.migration().returnHome();
        out.add((arrived - start) / 1e6);
        back.add((System.nanoTime() - arrived) / 1e6);
        awaitNoVisit(city);
      }
    }
    System.out.println("one migration: " + Benchmark.spread(out.subList(SINGLES, out.size())));
    System.out.println("one return: " + Benchmark.spread(back.subList(SINGLES, back.size())));
    Benchmark.verdict(
        "one migration by procedure " + Keys.of(procedure) + ", p95 ms",
        Benchmark.percentile(out.subList(SINGLES, out.size()), 95),
        "<=",
        100);
  }
}
