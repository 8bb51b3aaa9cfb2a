package dev.muster.app;

import static org.assertj.core.api.Assertions.assertThat;

import dev.muster.testkit.Outside;
import dev.muster.testkit.Programs;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;

/** Network namespaces on one bridge, with no way out. They end with their processes. */
final class Namespaces implements AutoCloseable {
  static final String INTERFACE = "air0";

  private final List<Process> processes = new ArrayList<>();
  private final Process hub;

  /** Skips the test where the kernel gives none. */
  Namespaces() throws IOException, InterruptedException {
    Stream.of("ip", "unshare", "nsenter").forEach(Outside::tool);
    Programs.Result trial =
        Programs.run(
            "unshare",
            "-rn",
            "sh",
            "-c",
            "ip link add br0 type bridge && ip link add v0 type veth peer name v1");
    if (trial.status() != 0) {
      System.err.println("SKIPPED: there are no network namespaces: " + trial.output());
      Assumptions.abort("there are no network namespaces");
    }
    hub = start(new ProcessBuilder("unshare", "-rn", "sh", "-c", "echo; exec cat"));
    assertThat(hub.getInputStream().read()).isEqualTo('\n');
    run(hub, "ip link add br0 type bridge mcast_snooping 0 && ip link set br0 up");
  }

  private Process start(ProcessBuilder builder) throws IOException {
    processes.add(builder.start());
    return processes.get(processes.size() - 1);
  }

  private static List<String> inside(Process owner, List<String> command) {
    return Stream.concat(
            Stream.of("nsenter", "-t", "" + owner.pid(), "-U", "-n", "--preserve-credentials"),
            command.stream())
        .toList();
  }

  /** Beside the bridge, {@code br0}. */
  Process startAtHub(ProcessBuilder builder) throws IOException {
    return start(builder.command(inside(hub, builder.command())));
  }

  /** In a namespace of its own, with no interface yet. */
  Process startApart(ProcessBuilder builder) throws IOException {
    return startAtHub(
        builder.command(
            Stream.concat(Stream.of("unshare", "-n"), builder.command().stream()).toList()));
  }

  /** Once the process runs, gives it {@link #INTERFACE} with the address 10.77.0.N. */
  void plugIn(Process process, int n) throws IOException, InterruptedException {
    run(
        hub,
        "ip link add v%d type veth peer name %s netns %d && ip link set v%d master br0 up"
            .formatted(n, INTERFACE, process.pid(), n));
    run(
        process,
        "ip addr add 10.77.0.%d/24 dev %s && ip link set %s up".formatted(n, INTERFACE, INTERFACE));
  }

  void run(Process owner, String script) throws IOException, InterruptedException {
    Programs.Result result =
        Programs.run(new ProcessBuilder(inside(owner, List.of("sh", "-c", script))));
    assertThat(result.status()).as(result.output()).isZero();
  }

  @Override
  public void close() {
    for (Process process : processes) {
      process.descendants().forEach(ProcessHandle::destroyForcibly);
      process.destroyForcibly();
    }
  }
}
