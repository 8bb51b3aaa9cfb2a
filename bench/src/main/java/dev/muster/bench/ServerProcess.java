package dev.muster.bench;

import dev.muster.client.internal.Http;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** {@code muster serve} from the jar, in a process of its own with a 1 GiB heap. */
final class ServerProcess implements Server, AutoCloseable {
  private static final Pattern READY =
      Pattern.compile("is ready .* (http://\\S+) and \\S+:(\\d+);");

  private final Process process;
  private final Http http;
  private final int sipPort;
  private final String adminToken;

  ServerProcess(Path data, String adminToken, String cpus, String... options) throws IOException {
    this.adminToken = adminToken;
    List<String> command = new ArrayList<>(List.of("taskset", "-c", cpus));
    command.add(Commands.JAVA);
    command.add("-Xmx1g");
    Pattern.compile(" +")
        .splitAsStream(System.getenv().getOrDefault("SERVER_OPTS", ""))
        .filter(word -> !word.isEmpty())
        .forEach(command::add);
    command.addAll(List.of("-jar", "app/target/muster.jar", "serve", "--data", data.toString()));
    command.addAll(List.of("--http-port", "0", "--sip-port", "0"));
    command.addAll(List.of(options));
    process = new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.INHERIT).start();
    Matcher ready =
        process
            .inputReader()
            .lines()
            .map(READY::matcher)
            .filter(Matcher::find)
            .findFirst()
            .orElseThrow(() -> new IOException("the server did not start"));
    http = new Http(URI.create(ready.group(1)), null);
    sipPort = Integer.parseInt(ready.group(2));
  }

  /** On CPU 0. */
  ServerProcess(Fleet fleet) throws IOException {
    this(fleet.folder(), fleet.adminToken(), "0");
  }

  @Override
  public Http http() {
    return http;
  }

  @Override
  public int sipPort() {
    return sipPort;
  }

  @Override
  public String adminToken() {
    return adminToken;
  }

  /** Runs a full collection. */
  double liveHeapMib() throws IOException, InterruptedException {
    String jcmd = Path.of(Commands.JAVA).resolveSibling("jcmd").toString();
    Commands.run(List.of(jcmd, String.valueOf(process.pid()), "GC.run"));
    return metric("jvm_gc_live_data_size_bytes") / (1 << 20);
  }

  @Override
  public void close() {
    process.destroy();
    process.onExit().join();
  }
}
