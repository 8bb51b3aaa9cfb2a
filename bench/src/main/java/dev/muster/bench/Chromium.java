package dev.muster.bench;

import com.fasterxml.jackson.databind.JsonNode;
import dev.muster.client.internal.Http;
import dev.muster.server.base.Json;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Headless Chromium, through as much of WebDriver as a benchmark needs. It resolves no name. */
final class Chromium implements AutoCloseable {
  private static final Pattern STARTED = Pattern.compile("started successfully on port (\\d+)");

  private final Process driver =
      new ProcessBuilder("chromedriver", "--port=0")
          .redirectError(ProcessBuilder.Redirect.DISCARD)
          .start();
  private final Http http;
  private final String session;

  Chromium() throws IOException {
    String port =
        driver
            .inputReader()
            .lines()
            .map(STARTED::matcher)
            .filter(Matcher::find)
            .findFirst()
            .orElseThrow()
            .group(1);
    http = new Http(URI.create("http://127.0.0.1:" + port), null);
    List<String> flags =
        List.of(
            "--headless=new",
            "--no-sandbox",
            "--disable-gpu",
            "--disable-dev-shm-usage",
            "--window-size=1920,1080",
            "--disable-background-networking",
            "--disable-component-update",
            "--no-proxy-server",
            "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
            "--autoplay-policy=no-user-gesture-required");
    session =
        "/session/"
            + post(
                    "/session",
                    Map.of(
                        "capabilities",
                        Map.of(
                            "alwaysMatch",
                            Map.of(
                                "timeouts",
                                Map.of("script", 300_000),
                                "goog:chromeOptions",
                                Map.of("args", flags)))))
                .path("sessionId")
                .asText();
  }

  /** Opens a window, and works in it from now on. */
  void open(String address) {
    post(
        session + "/window",
        Map.of(
            "handle",
            post(session + "/window/new", Map.of("type", "window")).path("handle").asText()));
    post(session + "/url", Map.of("url", address));
  }

  /** Waits for the promise that the script returns. */
  JsonNode run(String script, Object... arguments) {
    return post(session + "/execute/sync", Map.of("script", script, "args", List.of(arguments)));
  }

  private JsonNode post(String path, Object body) {
    HttpResponse<byte[]> response =
        http.send(
            http.request(http.server() + path)
                .timeout(Duration.ofMinutes(5))
                .POST(HttpRequest.BodyPublishers.ofByteArray(Json.write(body))));
    JsonNode value = Http.json(response.body()).path("value");
    if (response.statusCode() != 200) {
      throw new IllegalStateException(value.path("message").asText());
    }
    return value;
  }

  @Override
  public void close() {
    try {
      http.send(http.request(http.server() + session).DELETE());
    } finally {
      driver.destroy();
    }
  }
}
