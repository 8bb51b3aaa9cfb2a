package dev.muster.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.muster.client.internal.Http;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** {@code muster serve} from the jar, in a process of its own with a 1 GiB heap. */
final class ServerProcess implements AutoCloseable {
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

  Http http() {
    return http;
  }

  int sipPort() {
    return sipPort;
  }

  HttpResponse<byte[]> get(String path) {
    return send(http.request(http.server() + path));
  }

  HttpResponse<byte[]> write(String method, String path, String json) {
    return send(
        http.request(http.server() + path)
            .timeout(Duration.ofMinutes(2))
            .header("Content-Type", "application/json")
            .method(method, HttpRequest.BodyPublishers.ofString(json)));
  }

  /** Lifts the limit on a talk burst. */
  void allowEndlessTalk() {
    String limit =
        "/xcap-root/org.3gpp.mcptt.service-config/global/service-config.xml/~~/*/*/on-network/transmit-time/time-limit";
    send(
        http.request(http.server() + limit)
            .header("Content-Type", "application/xcap-el+xml")
            .PUT(HttpRequest.BodyPublishers.ofString("<time-limit>PT1H</time-limit>")));
  }

  double metric(String name) {
    return new String(get("/metrics").body(), UTF_8)
        .lines()
        .filter(line -> line.startsWith(name + " "))
        .mapToDouble(line -> Double.parseDouble(line.substring(name.length())))
        .sum();
  }

  private HttpResponse<byte[]> send(HttpRequest.Builder request) {
    return Http.succeed(http.send(request.header("Authorization", "Bearer " + adminToken)));
  }

  @Override
  public void close() {
    process.destroy();
    process.onExit().join();
  }
}
