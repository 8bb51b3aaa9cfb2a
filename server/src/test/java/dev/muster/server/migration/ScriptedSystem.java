package dev.muster.server.migration;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JOSEObjectType;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.crypto.RSASSASigner;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.RSAKey;
import com.nimbusds.jose.jwk.gen.RSAKeyGenerator;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.SignedJWT;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.muster.testkit.Web;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.Clock;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;

/**
 * Another system as a script, written from docs/migration.md. It shares no code with Muster's side.
 */
final class ScriptedSystem implements AutoCloseable {
  private static final ObjectMapper JSON = new ObjectMapper();

  /** Status 0 never answers. */
  record Script(int status, String body) {
    static Script ok(Object json) {
      return new Script(200, JSON.valueToTree(json).toString());
    }
  }

  final String domain;
  final String url;
  final Map<String, Function<JsonNode, Script>> routes = new ConcurrentHashMap<>();
  final List<String> heard = new CopyOnWriteArrayList<>();
  volatile RSAKey key = newKey();

  private final Clock clock;
  private final HttpServer server =
      HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 100);

  ScriptedSystem(String domain, Clock clock) throws IOException {
    this.domain = domain;
    this.clock = clock;
    url = "http://127.0.0.1:" + server.getAddress().getPort();
    routes.put("jwks", request -> new Script(200, new JWKSet(key).toString()));
    routes.put("notices", request -> Script.ok(Map.of("unknown", List.of())));
    server.createContext("/", this::answer);
    server.start();
  }

  static RSAKey newKey() {
    try {
      return new RSAKeyGenerator(2048).keyIDFromThumbprint(true).generate();
    } catch (JOSEException e) {
      throw new AssertionError(e);
    }
  }

  private void answer(HttpExchange exchange) throws IOException {
    String route = exchange.getRequestURI().getPath().replaceFirst(".*/", "");
    JsonNode request = JSON.readTree(exchange.getRequestBody());

    heard.add(route);
    Script script = routes.getOrDefault(route, any -> new Script(404, "no")).apply(request);
    if (script.status() != 0) {
      byte[] body = script.body().getBytes(UTF_8);
      exchange.getResponseHeaders().add("Location", url + "/elsewhere");
      exchange.sendResponseHeaders(script.status(), body.length);
      exchange.getResponseBody().write(body);
      exchange.close();
    }
  }

  JWTClaimsSet.Builder claims(String audience, int fromSeconds, int toSeconds) {
    return new JWTClaimsSet.Builder()
        .claim("system", domain)
        .audience(audience)
        .jwtID(UUID.randomUUID().toString())
        .claim("iat", clock.instant().getEpochSecond() + fromSeconds)
        .claim("exp", clock.instant().getEpochSecond() + toSeconds);
  }

  String sign(String type, JWTClaimsSet.Builder claims) {
    SignedJWT token =
        new SignedJWT(
            new JWSHeader.Builder(JWSAlgorithm.RS256)
                .type(new JOSEObjectType(type))
                .keyID(key.getKeyID())
                .build(),
            claims.build());
    try {
      token.sign(new RSASSASigner(key));
    } catch (JOSEException e) {
      throw new AssertionError(e);
    }
    return token.serialize();
  }

  String signRequest(Site to, String route, String body) {
    try {
      byte[] digest =
          MessageDigest.getInstance("SHA-256").digest(("/" + route + "\n" + body).getBytes(UTF_8));
      return sign(
          "muster-request+jwt",
          claims(to.domain, 0, 60)
              .claim("digest", Base64.getUrlEncoder().withoutPadding().encodeToString(digest)));
    } catch (NoSuchAlgorithmException e) {
      throw new AssertionError(e);
    }
  }

  Web.Answer call(Site to, String route, Object json) {
    String body = Script.ok(json).body();
    return to.web
        .as(signRequest(to, route, body))
        .send("POST", "/migration/v1/" + route, "application/json", body.getBytes(UTF_8));
  }

  @Override
  public void close() {
    server.stop(0);
  }
}
