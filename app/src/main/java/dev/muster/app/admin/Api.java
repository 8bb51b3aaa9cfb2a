package dev.muster.app.admin;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.muster.client.internal.Http;
import dev.muster.client.internal.IdentityClient;
import dev.muster.client.internal.TokenKeeper;
import dev.muster.core.Percent;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Clock;
import java.util.Arrays;
import java.util.Map;
import java.util.function.Function;

/** The administration API and XCAP, as a signed-in administrator. */
public final class Api {
  static final String SCOPE = "muster:admin";
  static final ObjectMapper JSON = new ObjectMapper();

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
    return pattern.formatted(
        Arrays.stream(values).map(value -> Percent.encode(value.toString(), "")).toArray());
  }

  public JsonNode get(String path) {
    return Http.json(send(request("/api/v1/" + path)).body());
  }

  public JsonNode put(String path, Object body) {
    return write("PUT", path, body, Map.of());
  }

  public JsonNode patch(String path, Object body) {
    return write("PATCH", path, body, Map.of());
  }

  JsonNode write(String method, String path, Object body, Map<String, String> headers) {
    HttpRequest.Builder request =
        request("/api/v1/" + path)
            .header("Content-Type", "application/json")
            .method(method, HttpRequest.BodyPublishers.ofString(JSON.valueToTree(body).toString()));
    headers.forEach(request::header);
    return Http.json(send(request).body());
  }

  public void delete(String path) {
    send(request("/api/v1/" + path).DELETE());
  }

  HttpRequest.Builder request(String path) {
    return http.request(http.server() + path);
  }

  HttpResponse<byte[]> send(HttpRequest.Builder request) {
    return Http.succeed(authorised.apply(request));
  }
}
