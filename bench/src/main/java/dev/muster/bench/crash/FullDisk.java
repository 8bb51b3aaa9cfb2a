package dev.muster.bench.crash;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.muster.testkit.PostgreSqlServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;

/**
 * Writes until the database's disk is full, makes room, and writes on. The disk is a small tmpfs,
 * for which the run starts itself again in a mount namespace of its own. Of PostgreSQL it holds the
 * tables: without room for its own log, that server stops, which is an outage like any other.
 */
public final class FullDisk {
  private static final int MOST_ROOM_BYTES = 1 << 20;

  private FullDisk() {}

  /** Takes the properties {@code rounds} and {@code seed}. */
  public static void main(String[] arguments) throws Exception {
    int rounds = Integer.getInteger("rounds", 10);
    long seed = Long.getLong("seed", new Random().nextInt(1_000_000));
    System.out.printf("%d full disks under each database, with seed %d%n", rounds, seed);
    System.out.println("SQLite: " + run("sqlite", rounds, seed));
    System.out.println("PostgreSQL: " + run("postgresql", rounds, seed));
    System.out.println("every refusal named the full disk, and nothing was damaged: met");
  }

  static String run(String database, int rounds, long seed)
      throws IOException, InterruptedException {
    try (Scratch scratch = new Scratch()) {
      Path disk = Files.createDirectory(scratch.folder().resolve("disk"));
      List<String> command = new ArrayList<>(List.of("unshare", "-rm", "sh", "-c"));
      command.add("mount -t tmpfs -o size=128m,mode=700 tmpfs \"$0\" && exec \"$@\"");
      command.add(disk.toString());
      command.addAll(Server.java(Inside.class));
      command.addAll(List.of(database, scratch.folder().toString(), "" + rounds, "" + seed));
      Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
      try {
        String output = new String(process.getInputStream().readAllBytes(), UTF_8).strip();
        if (process.waitFor() != 0) {
          throw new IllegalStateException(output);
        }
        return output;
      } finally {
        process.descendants().forEach(ProcessHandle::destroyForcibly);
        process.destroyForcibly();
      }
    }
  }

  /** The part that sees the disk. */
  record Inside(Scratch scratch, int rounds, long seed) {
    public static void main(String[] arguments) throws IOException, SQLException {
      Inside run =
          new Inside(
              new Scratch(Path.of(arguments[1])),
              Integer.parseInt(arguments[2]),
              Long.parseLong(arguments[3]));
      System.out.println(arguments[0].equals("sqlite") ? run.onSqlite() : run.onPostgreSql());
    }

    private Path disk() {
      return scratch.folder().resolve("disk");
    }

    private Ledger onSqlite() throws IOException, SQLException {
      Path data = disk().resolve("data");
      Ledger ledger = fillAgainAndAgain(List.of("--data", data.toString()));
      Scratch.checkSqlite(data);
      return ledger;
    }

    private Ledger onPostgreSql() throws IOException, SQLException {
      try (PostgreSqlServer postgres = PostgreSqlServer.durable();
          Connection connection = DriverManager.getConnection(postgres.url("postgres"));
          Statement statement = connection.createStatement()) {
        Path tables = Files.createDirectory(disk().resolve("tables"));
        statement.execute("CREATE TABLESPACE small LOCATION '" + tables + "'");
        statement.execute("CREATE DATABASE muster TABLESPACE small");
        return fillAgainAndAgain(
            List.of(
                "--data",
                scratch.folder().resolve("data").toString(),
                "--db",
                postgres.url("muster")));
      }
    }

    /** One server lives through all rounds, and a second reads what it left. */
    private Ledger fillAgainAndAgain(List<String> options) throws IOException {
      Random random = new Random(seed);
      Ledger ledger;
      try (Server server = new Server(scratch.folder(), options)) {
        ledger = new Ledger(server, seed);
        for (int round = 0; round < rounds; round++) {
          long room = Files.getFileStore(disk()).getUsableSpace();
          Path ballast = disk().resolve("ballast");
          Files.write(ballast, new byte[(int) room - random.nextInt(MOST_ROOM_BYTES)]);
          for (CompletableFuture<String> writer : ledger.start(server, ledger.latch())) {
            if (!writer.join().contains("disk is full")) {
              throw new IllegalStateException("a write failed otherwise: " + writer.join());
            }
          }
          ledger.check(server);
          if (ledger.unansweredAndApplied() > 0) {
            throw new IllegalStateException("a write was refused, and is there");
          }
          Files.delete(ballast);
          ledger.writeOnce(server);
        }
      }
      try (Server server = new Server(scratch.folder(), options)) {
        ledger.check(server);
      }
      return ledger;
    }
  }
}
