package dev.muster.client.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.muster.client.MusterException;
import dev.muster.client.MusterException.Reason;
import dev.muster.core.Keys;
import dev.muster.core.Percent;
import dev.muster.core.Problems;
import dev.muster.core.Words;
import dev.muster.protocol.mcptt.Mcptt;
import dev.muster.protocol.xcap.XcapError;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/** HTTP to one system. It follows no redirect, and never steps down from TLS. */
public final class Http {
  private static final Duration TIMEOUT = Duration.ofSeconds(30);
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final Pattern ALERT = Pattern.compile("role=\"alert\">([^<]*)<");

  private static final int MAX_NODES = 64;

  private final HttpClient client;
  private final URI configured;

  /** Where requests for the server are really sent, if not to it. */
  private final @Nullable URI entrance;

  private volatile URI server;
  private volatile List<String> nodes = List.of();

  public Http(URI server, @Nullable SSLContext tls) {
    this.configured = base(server);
    this.server = configured;
    this.entrance = null;
    HttpClient.Builder builder =
        HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .connectTimeout(Duration.ofSeconds(5));
    this.client = (tls == null ? builder : builder.sslContext(tls)).build();
  }

  private Http(URI server, @Nullable URI entrance, HttpClient client) {
    this.configured = server;
    this.server = server;
    this.entrance = entrance;
    this.client = client;
  }

  /** The way to another system, with the same trust. */
  Http at(String address) {
    URI other = base(request(address).build().uri());
    return new Http(other, null, client);
  }

  /** For a client in the server's own process, to which its public address may be closed. */
  public Http through(URI local) {
    return new Http(server, local, client);
  }

  /** The address without slashes at its end. */
  public static URI base(URI server) {
    if (!String.valueOf(server.getScheme()).matches("https?") || server.getHost() == null) {
      throw new IllegalArgumentException(
          Words.quote(server) + " is not an address like https://mcptt.example.org");
    }
    return URI.create(server.toString().replaceFirst("/+$", ""));
  }

  /** The configured address, or the node that the client has moved to. */
  public URI server() {
    return server;
  }

  /**
   * The addresses of a cluster's nodes, as its server last gave them. Empty for any other system.
   */
  List<String> nodes() {
    return nodes;
  }

  void learn(List<String> addresses) {
    if (entrance == null) {
      String scheme = configured.getScheme();
      nodes =
          addresses.stream()
              .filter(
                  one -> one.matches(scheme + "://(\\[[0-9a-fA-F:]+]|[a-zA-Z0-9.-]+)(:\\d{1,5})?"))
              .limit(MAX_NODES)
              .toList();
    }
  }

  /** The other ways in, shuffled so that a node's clients spread over the rest. */
  List<URI> alternatives() {
    List<URI> others =
        new ArrayList<>(
            Stream.concat(Stream.of(configured), nodes.stream().map(URI::create))
                .distinct()
                .toList());
    others.remove(server);
    Collections.shuffle(others);
    return others;
  }

  void moveTo(URI node) {
    server = node;
  }

  boolean isSecure() {
    return server.getScheme().equals("https");
  }

  public HttpRequest.Builder request(String address) {
    try {
      URI uri = base(URI.create(address));
      if (isSecure() && !uri.getScheme().equals("https")) {
        throw new MusterException(Reason.REFUSED, "will not leave TLS for " + Words.quote(address));
      }
      String own = server + "/";
      return HttpRequest.newBuilder(
              URI.create(
                  entrance != null && address.startsWith(own)
                      ? entrance + "/" + address.substring(own.length())
                      : address))
          .timeout(TIMEOUT);
    } catch (IllegalArgumentException e) {
      throw new MusterException(Reason.REFUSED, Words.quote(address) + " is not an HTTP address");
    }
  }

  public HttpResponse<byte[]> send(HttpRequest.Builder builder) {
    HttpRequest request = builder.build();
    try {
      // On two cores, sendAsync would start a thread for every answer.
      return client.send(request, head -> new TimedBody(TIMEOUT));
    } catch (IOException | IllegalArgumentException e) {
      throw new MusterException(
          Reason.UNAVAILABLE,
          "cannot reach %s: %s".formatted(request.uri().getAuthority(), Problems.describe(e)));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new MusterException(Reason.UNAVAILABLE, "interrupted");
    }
  }

  HttpResponse<byte[]> post(String address, Map<String, String> form) {
    return send(
        request(address)
            .header("Content-Type", "application/x-www-form-urlencoded")
            .POST(HttpRequest.BodyPublishers.ofString(encode(form))));
  }

  static String encode(Map<String, String> form) {
    return form.entrySet().stream()
        .filter(field -> !field.getValue().isEmpty())
        .map(field -> field.getKey() + "=" + Percent.encode(field.getValue(), ""))
        .collect(joining("&"));
  }

  /** Returns the response if it is a success, and throws its cause if not. */
  public static HttpResponse<byte[]> succeed(HttpResponse<byte[]> response) {
    if (response.statusCode() / 100 != 2) {
      throw refusal(response);
    }
    return response;
  }

  static MusterException refusal(HttpResponse<byte[]> response) {
    int status = response.statusCode();
    Reason reason =
        status >= 500 || status == 429
            ? Reason.UNAVAILABLE
            : status == 412 ? Reason.CONFLICT : Reason.REFUSED;
    String cause = cause(response).strip();
    return new MusterException(
        disabled(response.headers().firstValue(Mcptt.STATUS_HEADER)).orElse(reason),
        cause.isEmpty() ? "HTTP " + status + " from " + response.uri().getPath() : cause);
  }

  /** What the status header of a refusal says. */
  static Optional<Reason> disabled(Optional<String> status) {
    return status.flatMap(key -> Keys.find(Reason.class, key));
  }

  private static String cause(HttpResponse<byte[]> response) {
    String type = response.headers().firstValue("Content-Type").orElse("");
    String text = new String(response.body(), UTF_8);
    if (type.startsWith(XcapError.MEDIA_TYPE)) {
      return XcapError.cause(response.body());
    }
    if (type.contains("json")) {
      JsonNode json = json(response.body());
      return json.path("detail").asText(json.path("error_description").asText());
    }
    Matcher alert = ALERT.matcher(text);
    return type.startsWith("text/plain") ? text : alert.find() ? alert.group(1) : "";
  }

  public static JsonNode json(byte[] body) {
    try {
      return JSON.readTree(body);
    } catch (IOException e) {
      throw new MusterException(Reason.UNAVAILABLE, "the server's answer is not JSON");
    }
  }
}
