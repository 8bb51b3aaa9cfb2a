package dev.muster.bench;

import dev.muster.app.Muster;
import dev.muster.client.internal.Http;
import dev.muster.server.store.Backup;
import dev.muster.server.store.Database;
import dev.muster.testkit.PostgreSqlServer;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A fleet on PostgreSQL, served by three processes that can be killed and started again. */
final class Nodes implements AutoCloseable {
  private static final int COUNT = 3;
  private static final Pattern READY =
      Pattern.compile("is ready .* (http://\\S+) and \\S+:(\\d+);");

  /** One run of a node. */
  record Node(int number, Process process, Http http, int sipPort, String adminToken)
      implements Server {
    boolean isInControl() {
      return metric("muster_cluster_control") == 1;
    }

    void signal(String name) throws IOException, InterruptedException {
      Commands.run(List.of("sh", "-c", "kill -" + name + " " + process.pid()));
    }
  }

  private final Fleet fleet;
  private final List<String> javaOptions;
  private final Path folder;
  private final List<Process> processes = new CopyOnWriteArrayList<>();
  private final List<Node> running = new ArrayList<>();
  private final PostgreSqlServer postgres;

  Nodes(Fleet fleet, String... javaOptions) throws IOException {
    this.fleet = fleet;
    this.javaOptions = List.of(javaOptions);
    folder = Files.createTempDirectory(fleet.folder(), "nodes");
    postgres = PostgreSqlServer.durable();
    try {
      Path backup = folder.resolve("backup");
      Backup.write(
          Database.sqliteUrl(fleet.folder().resolve("muster.db")),
          backup,
          Instant.EPOCH,
          secret -> "");
      Backup.restore(url(), backup, /* replace= */ false, admitted -> {});
      List<Process> launched = new ArrayList<>();
      for (int number = 0; number < COUNT; number++) {
        launched.add(launch(number));
      }
      launched.forEach(process -> running.add(ready(running.size(), process)));
      awaitWhole();
    } catch (IOException | RuntimeException e) {
      close();
      throw e;
    }
  }

  private String url() {
    return postgres.url("postgres");
  }

  private Process launch(int number) throws IOException {
    List<String> command =
        new ArrayList<>(List.of(Commands.JAVA, "-Xmx1g", "-Djava.io.tmpdir=" + folder));
    command.addAll(javaOptions);
    command.addAll(
        List.of("-cp", System.getProperty("java.class.path"), Muster.class.getName(), "serve"));
    command.addAll(List.of("--db", url(), "--data", folder.resolve("node" + number).toString()));
    command.addAll(List.of("--master-key-file", fleet.folder().resolve("master.key").toString()));
    command.addAll(List.of("--http-port", "0", "--sip-port", "0", "--drain-seconds", "0"));
    Process process =
        new ProcessBuilder(command)
            .redirectError(ProcessBuilder.Redirect.appendTo(log().toFile()))
            .start();
    processes.add(process);
    return process;
  }

  Path log() {
    return folder.resolve("log");
  }

  private Node ready(int number, Process process) {
    Matcher ready =
        process
            .inputReader()
            .lines()
            .map(READY::matcher)
            .filter(Matcher::find)
            .findFirst()
            .orElseThrow(() -> new IllegalStateException("a node did not start"));
    return new Node(
        number,
        process,
        new Http(URI.create(ready.group(1)), null),
        Integer.parseInt(ready.group(2)),
        fleet.adminToken());
  }

  List<Node> all() {
    return List.copyOf(running);
  }

  Node inControl() {
    return running.stream().filter(Node::isInControl).findFirst().orElseThrow();
  }

  List<Node> otherThan(Node node) {
    return running.stream().filter(other -> !other.equals(node)).toList();
  }

  Node restart(Node dead) throws IOException {
    dead.process().onExit().join();
    running.set(dead.number(), ready(dead.number(), launch(dead.number())));
    awaitWhole();
    return running.get(dead.number());
  }

  /** Until each node lists all as in sight. It throws if two are ever seen in control. */
  void awaitWhole() {
    Failover.until(
        "the nodes see each other",
        () -> {
          List<Node> inControl = running.stream().filter(Node::isInControl).toList();
          if (inControl.size() > 1 && inControl.stream().allMatch(Node::isInControl)) {
            throw new IllegalStateException("two nodes are in control");
          }
          return inControl.size() == 1
              && running.stream()
                  .allMatch(
                      node ->
                          Collections.frequency(
                                  Http.json(node.get("/api/v1/nodes").body())
                                      .findValuesAsText("inSight"),
                                  "true")
                              == COUNT);
        });
  }

  void stopPostgreSql() throws IOException {
    postgres.stop();
  }

  void startPostgreSqlAgain() throws IOException {
    postgres.start();
  }

  @Override
  public void close() throws IOException {
    processes.forEach(process -> process.destroyForcibly().onExit().join());
    postgres.close();
  }
}
