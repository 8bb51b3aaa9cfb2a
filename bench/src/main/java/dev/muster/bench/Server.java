package dev.muster.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.muster.client.internal.Http;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;

/** A running server, as its administrator reaches it. */
interface Server {
  Http http();

  int sipPort();

  String adminToken();

  default HttpResponse<byte[]> get(String path) {
    return send(http().request(http().server() + path));
  }

  default HttpResponse<byte[]> write(String method, String path, String json) {
    return send(
        http()
            .request(http().server() + path)
            .timeout(Duration.ofMinutes(2))
            .header("Content-Type", "application/json")
            .method(method, HttpRequest.BodyPublishers.ofString(json)));
  }

  /** Lifts the limit on a talk burst. */
  default void allowEndlessTalk() {
    String limit =
        "/xcap-root/org.3gpp.mcptt.service-config/global/service-config.xml/~~/*/*/on-network/transmit-time/time-limit";
    send(
        http()
            .request(http().server() + limit)
            .header("Content-Type", "application/xcap-el+xml")
            .PUT(HttpRequest.BodyPublishers.ofString("<time-limit>PT1H</time-limit>")));
  }

  /** The sum of the series of that name whose labels hold all the texts. */
  default double metric(String name, String... labels) {
    List<String> series =
        new String(get("/metrics").body(), UTF_8)
            .lines()
            .filter(line -> line.startsWith(name + " ") || line.startsWith(name + "{"))
            .filter(line -> List.of(labels).stream().allMatch(line::contains))
            .toList();
    if (series.isEmpty()) {
      throw new IllegalStateException("the server has no metric " + name);
    }
    return series.stream()
        .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' '))))
        .sum();
  }

  private HttpResponse<byte[]> send(HttpRequest.Builder request) {
    return Http.succeed(http().send(request.header("Authorization", "Bearer " + adminToken())));
  }
}
