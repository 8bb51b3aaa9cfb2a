package dev.muster.testkit;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Stream;
import org.opentest4j.TestAbortedException;

/** The installed PostgreSQL, on loopback and in a folder of its own. It ends with this process. */
public final class PostgreSqlServer implements AutoCloseable {
  private final Path programs = programs();
  private final Path folder = Files.createTempDirectory("muster-postgresql");
  private final int port = freePort();
  private final boolean durable;

  /** It does not sync its writes. */
  public static PostgreSqlServer quick() throws IOException {
    return new PostgreSqlServer(false);
  }

  public static PostgreSqlServer durable() throws IOException {
    return new PostgreSqlServer(true);
  }

  private PostgreSqlServer(boolean durable) throws IOException {
    this.durable = durable;
    Runtime.getRuntime().addShutdownHook(new Thread(this::close));
    run(
        "initdb",
        "--no-sync",
        "--auth=trust",
        "--username=postgres",
        "--encoding=UTF8",
        "--locale=C.UTF-8");
    start();
  }

  /** For {@code EnabledIf}, where a class could not clean up after a server that never started. */
  public static boolean isInstalled() {
    try {
      programs();
      return true;
    } catch (TestAbortedException missing) {
      return false;
    }
  }

  /** Debian's newest, or else those on the PATH. */
  private static Path programs() {
    return Stream.of(
            Objects.requireNonNullElse(new File("/usr/lib/postgresql").listFiles(), new File[0]))
        .map(version -> version.toPath().resolve("bin/initdb"))
        .filter(Files::isExecutable)
        .max(Comparator.naturalOrder())
        .orElseGet(() -> Path.of(Outside.tool("initdb")))
        .resolveSibling("");
  }

  /**
   * Below the ports that the kernel hands out, so that it stays free while the server is stopped.
   */
  private static int freePort() throws IOException {
    while (true) {
      try (ServerSocket socket =
          new ServerSocket(
              ThreadLocalRandom.current().nextInt(10_000, 20_000),
              1,
              InetAddress.getLoopbackAddress())) {
        return socket.getLocalPort();
      } catch (BindException taken) {
        // Another, then.
      }
    }
  }

  public int port() {
    return port;
  }

  /** The database {@code postgres} exists from the start. */
  public String url(String database) {
    return "jdbc:postgresql://127.0.0.1:" + port + "/" + database + "?user=postgres";
  }

  public void start() throws IOException {
    run(
        "pg_ctl",
        "start",
        "--log=" + folder.resolve("log"),
        "-o",
        "-h 127.0.0.1 -k '' -c max_connections=300 -p " + port + (durable ? "" : " -F"));
  }

  public void stop() throws IOException {
    run("pg_ctl", "stop", "--mode=fast");
  }

  private void run(String program, String... arguments) throws IOException {
    // PostgreSQL refuses to run as root, and in a user namespace it is nobody.
    List<String> command =
        new ArrayList<>(
            Files.getAttribute(folder, "unix:uid").equals(0)
                ? List.of("unshare", "-U")
                : List.of());
    command.add(programs.resolve(program).toString());
    command.add("--pgdata=" + folder);
    command.addAll(List.of(arguments));
    try {
      Programs.Result result = Programs.run(new ProcessBuilder(command));
      if (result.status() != 0) {
        throw new IOException(program + " failed: " + result.output());
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IOException(e);
    }
  }

  @Override
  public synchronized void close() {
    if (Files.notExists(folder)) {
      return;
    }
    try {
      if (Files.exists(folder.resolve("postmaster.pid"))) {
        run("pg_ctl", "stop", "--mode=immediate");
      }
      Folders.delete(folder);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
