package dev.muster.bench.crash;

import com.fasterxml.jackson.databind.JsonNode;
import dev.muster.app.Muster;
import dev.muster.client.internal.Http;
import dev.muster.client.internal.IdentityClient;
import dev.muster.server.identity.Scopes;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** {@code muster serve} in a process of its own, and its administrator. */
final class Server implements AutoCloseable {
  private static final Pattern READY = Pattern.compile("is ready .* (http://\\S+)");
  private static final String PASSWORD = "only for benchmarks";

  private final Process process;
  private final Http http;
  private final String token;

  /** The log goes on in {@code log} of the scratch folder. */
  Server(Path scratch, List<String> options) throws IOException {
    List<String> command = java(Muster.class, "-Djava.io.tmpdir=" + scratch);
    command.addAll(List.of("serve", "--http-port", "0", "--sip-port", "0"));
    command.addAll(options);
    Path log = scratch.resolve("log");
    ProcessBuilder builder =
        new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.appendTo(log.toFile()));
    builder.environment().keySet().removeIf(name -> name.startsWith("MUSTER_"));
    builder.environment().put("MUSTER_ADMIN_PASSWORD", PASSWORD);
    process = builder.start();
    try {
      Matcher ready =
          process
              .inputReader()
              .lines()
              .map(READY::matcher)
              .filter(Matcher::find)
              .findFirst()
              .orElse(null);
      if (ready == null) {
        throw new IOException("the server did not start: " + Files.readString(log));
      }
      http = new Http(URI.create(ready.group(1)), null);
      token =
          IdentityClient.at(http, Clock.systemUTC())
              .signIn("admin", PASSWORD, "openid " + Scopes.ADMIN)
              .accessToken();
    } catch (IOException | RuntimeException e) {
      kill();
      throw e;
    }
  }

  /** Runs a class of this class path, in a JVM that is quick to start. */
  static List<String> java(Class<?> main, String... options) {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-Xmx512m", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"));
    command.addAll(List.of("-XX:-UsePerfData", "--enable-native-access=ALL-UNNAMED"));
    command.addAll(List.of(options));
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), main.getName()));
    return command;
  }

  JsonNode get(String path) {
    return Http.json(Http.succeed(send("GET", path, "")).body());
  }

  boolean has(String path) {
    HttpResponse<byte[]> answer = send("GET", path, "");
    return answer.statusCode() != 404 && Http.succeed(answer).statusCode() == 200;
  }

  /** Returns only if the write is acknowledged. Single quotes stand for double ones. */
  void write(String method, String path, String body) {
    Http.succeed(send(method, path, body.replace('\'', '"')));
  }

  private HttpResponse<byte[]> send(String method, String path, String body) {
    return http.send(
        http.request(http.server() + "/api/v1/" + path)
            .header("Authorization", "Bearer " + token)
            .header("Content-Type", path.startsWith("imports") ? "text/csv" : "application/json")
            .method(method, HttpRequest.BodyPublishers.ofString(body)));
  }

  /** SIGKILL. */
  void kill() {
    process.destroyForcibly().onExit().join();
  }

  @Override
  public void close() {
    kill();
  }
}
