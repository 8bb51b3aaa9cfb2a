package dev.muster.app.admin;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import dev.muster.app.terminal.Failure;
import dev.muster.app.terminal.Terminal;
import dev.muster.client.internal.Http;
import dev.muster.client.internal.IdentityClient;
import dev.muster.client.internal.TokenKeeper;
import dev.muster.core.Percent;
import dev.muster.core.document.DocumentKind;
import dev.muster.protocol.xcap.DocumentSelector;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Clock;
import java.time.Duration;
import java.util.Arrays;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The administration API and XCAP, as whoever is signed in. */
public final class Api {
  static final String SCOPE = "muster:admin";
  static final int MAX_UPLOAD_BYTES = 64 << 20;
  static final ObjectMapper JSON = new ObjectMapper();

  /** For requests whose work grows with the fleet. */
  private static final Duration PATIENCE = Duration.ofMinutes(30);

  private static final int PAGE = 500;

  private final Http http;
  private final Function<HttpRequest.Builder, HttpResponse<byte[]>> authorised;

  Api(Http http, Function<HttpRequest.Builder, HttpResponse<byte[]>> authorised) {
    this.http = http;
    this.authorised = authorised;
  }

  /** Signs in for this process only. */
  public static Api signIn(URI server, String user, String password) {
    Http http = new Http(server, null);
    Clock clock = Clock.systemUTC();
    IdentityClient identity = IdentityClient.at(http, clock);
    TokenKeeper tokens = new TokenKeeper(identity, identity.signIn(user, password, SCOPE), clock);
    return new Api(http, request -> tokens.send(http, request));
  }

  /** Fills each {@code %s} of a path or query with a value, encoded. */
  public static String path(String pattern, Object... values) {
    if (!pattern.contains("=") && Arrays.asList(values).contains("")) {
      throw new Failure("a name must not be empty");
    }
    return pattern.formatted(
        Arrays.stream(values).map(value -> Percent.encode(value.toString(), "")).toArray());
  }

  /** A query that ends in ? or &, so that more can follow. */
  static String query(Map<String, @Nullable Object> parameters) {
    StringBuilder query = new StringBuilder("?");
    parameters.forEach((name, value) -> query.append(path(name + "=%s&", String.valueOf(value))));
    return query.toString();
  }

  public JsonNode get(String path) {
    return Http.json(send(request("/api/v1/" + path)).body());
  }

  /**
   * Every page of a list. The query ends in ? or &, and {@code key} is what the list is sorted by.
   */
  ArrayNode getAll(String query, String key) {
    return getAll(query, "", last -> last.path(key).asText());
  }

  /** The same, where {@code list} points at the list in a page. */
  ArrayNode getAll(String query, String list, Function<JsonNode, String> position) {
    ArrayNode all = JSON.createArrayNode();
    JsonNode page;
    do {
      String after = all.isEmpty() ? "" : position.apply(all.get(all.size() - 1));
      page = get(query + path("after=%s&limit=%s", after, PAGE)).at(list);
      page.forEach(all::add);
    } while (!page.isEmpty());
    return all;
  }

  /** The start of a list that is sorted by {@code key}, newest first. */
  ArrayNode getNewest(String query, String key, int limit) {
    ArrayNode all = JSON.createArrayNode();
    JsonNode page;
    do {
      String before = all.path(all.size() - 1).path(key).asText();
      page = get(query + path("before=%s&limit=%s", before, Math.min(PAGE, limit - all.size())));
      page.forEach(all::add);
    } while (!page.isEmpty() && all.size() < limit);
    return all;
  }

  void printDocument(Terminal terminal, DocumentSelector selector) {
    terminal.out().print(new String(send(request("/xcap-root/" + selector)).body(), UTF_8));
    terminal.out().flush();
  }

  /** Prints the server's warnings. */
  void putDocument(
      Terminal terminal, DocumentKind kind, DocumentSelector selector, byte[] document) {
    printWarnings(
        terminal,
        send(
            request("/xcap-root/" + selector)
                .header("Content-Type", kind.mediaType())
                .PUT(HttpRequest.BodyPublishers.ofByteArray(document))));
  }

  static void printWarnings(Terminal terminal, HttpResponse<?> response) {
    response
        .headers()
        .allValues("Warning")
        .forEach(warning -> terminal.error("warning: " + warning.replaceAll("^[^\"]*\"|\"$", "")));
  }

  public JsonNode put(String path, Object body) {
    return write("PUT", path, body, Map.of());
  }

  public JsonNode post(String path, Object body) {
    return write("POST", path, body, Map.of());
  }

  /** Posts a file as it is. */
  public JsonNode upload(String path, byte[] content) {
    return Http.json(
        send(slowRequest(path)
                .header("Content-Type", "application/octet-stream")
                .POST(HttpRequest.BodyPublishers.ofByteArray(content)))
            .body());
  }

  public JsonNode patch(String path, Object body) {
    return write("PATCH", path, body, Map.of());
  }

  JsonNode write(String method, String path, Object body, Map<String, String> headers) {
    return Http.json(send(method, path, body, headers).body());
  }

  HttpResponse<byte[]> send(String method, String path, Object body, Map<String, String> headers) {
    return Http.succeed(attempt(method, path, body, headers));
  }

  /** Gives a refusal as it came. */
  HttpResponse<byte[]> attempt(
      String method, String path, Object body, Map<String, String> headers) {
    HttpRequest.Builder request =
        slowRequest(path)
            .header("Content-Type", "application/json")
            .method(method, HttpRequest.BodyPublishers.ofString(JSON.valueToTree(body).toString()));
    headers.forEach(request::header);
    return authorised.apply(request);
  }

  public void delete(String path) {
    send(request("/api/v1/" + path).DELETE());
  }

  HttpRequest.Builder slowRequest(String path) {
    return request("/api/v1/" + path).timeout(PATIENCE);
  }

  HttpRequest.Builder request(String path) {
    return http.request(http.server() + path);
  }

  HttpResponse<byte[]> send(HttpRequest.Builder request) {
    return Http.succeed(authorised.apply(request));
  }
}
