package dev.muster.bench.crash;

import dev.muster.testkit.PostgreSqlServer;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;

/** {@code kill -9} during writes, again and again, on each database. */
public final class Kills {
  private static final int LONGEST_WAIT_MILLIS = 600;

  private Kills() {}

  /** Takes the properties {@code rounds} and {@code seed}. */
  public static void main(String[] arguments) throws Exception {
    int rounds = Integer.getInteger("rounds", 100);
    long seed = Long.getLong("seed", new Random().nextInt(1_000_000));
    System.out.printf("%d kills on each database, with seed %d%n", rounds, seed);
    System.out.println("SQLite: " + onSqlite(rounds, seed));
    System.out.println("PostgreSQL: " + onPostgreSql(rounds, seed));
    System.out.println("no acknowledged write lost, and none half applied: met");
  }

  static Ledger onSqlite(int rounds, long seed)
      throws IOException, InterruptedException, SQLException {
    try (Scratch scratch = new Scratch()) {
      Ledger ledger = run(scratch.folder(), List.of(), rounds, seed);
      Scratch.checkSqlite(scratch.folder().resolve("data"));
      return ledger;
    }
  }

  static Ledger onPostgreSql(int rounds, long seed) throws IOException, InterruptedException {
    try (Scratch scratch = new Scratch();
        PostgreSqlServer postgres = PostgreSqlServer.durable()) {
      return run(scratch.folder(), List.of("--db", postgres.url("postgres")), rounds, seed);
    }
  }

  private static Ledger run(Path folder, List<String> database, int rounds, long seed)
      throws IOException, InterruptedException {
    List<String> options = new ArrayList<>(database);
    options.addAll(List.of("--data", folder.resolve("data").toString()));
    Random random = new Random(seed);
    Server server = new Server(folder, options);
    try {
      Ledger ledger = new Ledger(server, seed);
      for (int round = 0; round < rounds; round++) {
        CountDownLatch underWay = ledger.latch();
        List<CompletableFuture<String>> writers = ledger.start(server, underWay);
        underWay.await();
        Thread.sleep(random.nextInt(LONGEST_WAIT_MILLIS));
        for (CompletableFuture<String> writer : writers) {
          if (writer.isDone()) {
            throw new IllegalStateException("a write failed before the kill: " + writer.join());
          }
        }
        server.kill();
        writers.forEach(CompletableFuture::join);
        server = new Server(folder, options);
        ledger.check(server);
      }
      return ledger;
    } finally {
      server.close();
    }
  }
}
