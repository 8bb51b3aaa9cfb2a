package dev.muster.testkit;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ssl.SSLContext;

/** Plain HTTP to a system, sharing no code with Muster's own client. */
public final class Web {
  public static final String USER_SCOPE =
      "openid 3gpp:mc:ptt_service 3gpp:mc:ptt_config_management_service"
          + " 3gpp:mc:ptt_group_management_service";
  public static final String ADMIN_SCOPE = "openid muster:admin";
  public static final String REDIRECT = "http://127.0.0.1:1/back";

  /** The example of RFC 7636 appendix B. */
  public static final String VERIFIER = "dBjftJeZ4CVP-mB92K27uhbUJU1p1r_wW1gFWFOEjXk";

  public static final String CHALLENGE = "E9Melhoa2OwvFrEMTJguCHaoeK1t8URWbuGJSstw-cM";

  private static final ObjectMapper JSON = new ObjectMapper();

  private final HttpClient client;
  private final URI base;
  private final Map<String, String> headers;

  public Web(URI base) {
    this(HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build(), base, Map.of());
  }

  public Web(URI base, SSLContext tls) {
    this(HttpClient.newBuilder().sslContext(tls).build(), base, Map.of());
  }

  private Web(HttpClient client, URI base, Map<String, String> headers) {
    this.client = client;
    this.base = base;
    this.headers = headers;
  }

  /** A response. */
  public record Answer(HttpResponse<byte[]> response) {
    public int status() {
      return response.statusCode();
    }

    public byte[] bytes() {
      return response.body();
    }

    public String text() {
      return new String(response.body(), UTF_8);
    }

    public JsonNode json() {
      try {
        return JSON.readTree(response.body());
      } catch (IOException e) {
        throw new AssertionError("not JSON: " + text(), e);
      }
    }

    public String header(String name) {
      return String.join(", ", response.headers().allValues(name));
    }

    /** Without its quotes. */
    public String etag() {
      return header("ETag").replace("\"", "");
    }

    /** Asserts the status, and that the body holds each of the words. */
    public Answer is(int status, String... words) {
      if (status() != status || !Arrays.stream(words).allMatch(text()::contains)) {
        throw new AssertionError(
            "expected %d %s, got %d %s".formatted(status, List.of(words), status(), text()));
      }
      return this;
    }
  }

  public Web with(String header, String value) {
    Map<String, String> more = new HashMap<>(headers);
    more.put(header, value);
    return new Web(client, base, more);
  }

  public Web as(String token) {
    return with("Authorization", "Bearer " + token);
  }

  public Answer get(String path) {
    return send("GET", path, "", new byte[0]);
  }

  public Answer delete(String path) {
    return send("DELETE", path, "", new byte[0]);
  }

  public Answer put(String path, String type, String body) {
    return send("PUT", path, type, body.getBytes(UTF_8));
  }

  /** Single quotes stand for double ones. */
  public Answer put(String path, String json) {
    return put(path, "application/json", json.replace('\'', '"'));
  }

  /** Single quotes stand for double ones. */
  public Answer patch(String path, String json) {
    return send(
        "PATCH", path, "application/merge-patch+json", json.replace('\'', '"').getBytes(UTF_8));
  }

  /** Single quotes stand for double ones. */
  public Answer postJson(String path, String json) {
    return send("POST", path, "application/json", json.replace('\'', '"').getBytes(UTF_8));
  }

  public Answer post(String path, String... namesAndValues) {
    return send(
        "POST", path, "application/x-www-form-urlencoded", form(namesAndValues).getBytes(UTF_8));
  }

  public Answer send(String method, String path, String type, byte[] body) {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create(base + escape(path)))
            .timeout(Duration.ofSeconds(30))
            .method(method, HttpRequest.BodyPublishers.ofByteArray(body));
    headers.forEach(request::header);
    if (!type.isEmpty()) {
      request.header("Content-Type", type);
    }
    try {
      return new Answer(client.send(request.build(), HttpResponse.BodyHandlers.ofByteArray()));
    } catch (IOException | InterruptedException e) {
      throw new AssertionError(e);
    }
  }

  private static String escape(String path) {
    return Pattern.compile("[\\[\\]\" <>^]")
        .matcher(path)
        .replaceAll(found -> "%%%02X".formatted((int) found.group().charAt(0)));
  }

  public static String form(String... namesAndValues) {
    StringJoiner form = new StringJoiner("&");
    for (int i = 0; i < namesAndValues.length; i += 2) {
      form.add(namesAndValues[i] + "=" + URLEncoder.encode(namesAndValues[i + 1], UTF_8));
    }
    return form.toString();
  }

  /** The path and query of an authorization request. */
  public static String authorize(String scope) {
    return "/idms/authorize?"
        + form(
            "response_type", "code",
            "client_id", "muster-cli",
            "redirect_uri", REDIRECT,
            "scope", scope,
            "state", "s1",
            "code_challenge", CHALLENGE,
            "code_challenge_method", "S256");
  }

  /** Fills in the form that an authorization request shows. */
  public Answer submitLogin(String request, String user, String password) {
    String action = find("action=\"([^\"]+)\"", get(request).is(200).text());
    return post(action, "username", user, "password", password);
  }

  public String code(String user, String password, String scope) {
    return find(
        "code=([^&]+)", submitLogin(authorize(scope), user, password).is(302).header("Location"));
  }

  public Answer exchange(String code, String verifier) {
    return post(
        "/idms/token",
        "grant_type",
        "authorization_code",
        "client_id",
        "muster-cli",
        "redirect_uri",
        REDIRECT,
        "code",
        code,
        "code_verifier",
        verifier);
  }

  /** The token response of a whole login. */
  public JsonNode tokens(String user, String password, String scope) {
    return exchange(code(user, password, scope), VERIFIER).is(200).json();
  }

  public String token(String user, String password, String scope) {
    return tokens(user, password, scope).path("access_token").asText();
  }

  /** The first group of the first match. */
  public static String find(String regex, String text) {
    Matcher matcher = Pattern.compile(regex).matcher(text);
    if (!matcher.find()) {
      throw new AssertionError("no " + regex + " in " + text);
    }
    return matcher.group(1);
  }
}
