package dev.muster.server.identity;

import dev.muster.core.Words;
import dev.muster.protocol.mcptt.Mcptt;
import dev.muster.server.base.Addresses;
import dev.muster.server.base.Json;
import dev.muster.server.base.StartupException;
import dev.muster.server.http.Endpoints;
import dev.muster.server.http.Forwarder;
import dev.muster.server.http.Reply;
import dev.muster.server.store.Store;
import io.vertx.ext.web.Router;
import java.time.Clock;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executor;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The routes under {@code /idms}. */
public final class IdentityServer {
  private static final int MAX_FORM_BYTES = 32 << 10;

  private final Addresses addresses;
  private final SigningKeys keys;
  private final Forwarder forwarder;
  private final AuthorizationEndpoint authorization;
  private final TokenEndpoint token;

  public IdentityServer(
      Store store,
      SigningKeys keys,
      Authenticator authenticator,
      Federation federation,
      Addresses addresses,
      List<RegisteredClient> registered,
      Logins logins,
      Forwarder forwarder,
      Clock clock) {
    this.forwarder = forwarder;
    this.addresses = addresses;
    this.keys = keys;
    Map<String, RegisteredClient> clients = new HashMap<>();
    for (RegisteredClient client :
        Stream.concat(Stream.of(RegisteredClient.CLI), registered.stream()).toList()) {
      if (clients.put(client.id(), client) != null) {
        throw new StartupException("the client " + Words.quote(client) + " is registered twice");
      }
    }
    AuthorizationCodes codes = new AuthorizationCodes(forwarder.self(), clock);
    authorization = new AuthorizationEndpoint(addresses, clients, codes, logins);
    token =
        new TokenEndpoint(
            store, new Tokens(keys, addresses, clock), authenticator, clients, codes, federation);
  }

  /** Passwords are hashed on {@code logins}, so that a flood of them delays nothing else. */
  public void mount(Router router, Executor workers, Executor logins) {
    Endpoints json = new Endpoints(workers, MAX_FORM_BYTES, OAuthError::render);
    String root = Addresses.IDMS;
    router
        .get(root + "/.well-known/openid-configuration")
        .handler(json.route(call -> Reply.json(200, discovery())));
    router.get(root + "/jwks").handler(json.route(call -> Reply.json(200, keys.published())));
    router
        .get(root + "/authorize")
        .handler(new Endpoints(workers, 0, Reply::text).route(authorization::handle));
    router
        .post(root + "/authorize")
        .handler(new Endpoints(logins, MAX_FORM_BYTES, Reply::text).route(authorization::handle));
    router
        .post(root + "/token")
        .handler(
            json.routeLater(forwarder.toNode("token", AuthorizationCodes::nodeOf, token::token)));
    router.post(root + "/revoke").handler(json.route(token::revoke));
  }

  /** OpenID Connect Discovery 3. */
  private Map<String, @Nullable Object> discovery() {
    List<String> methods = List.of("none", "client_secret_basic", "client_secret_post");
    return Json.object(
        "issuer", addresses.issuer(),
        "authorization_endpoint", addresses.authorizationEndpoint(),
        "token_endpoint", addresses.tokenEndpoint(),
        "revocation_endpoint", addresses.issuer() + "/revoke",
        "jwks_uri", addresses.issuer() + "/jwks",
        "scopes_supported", Scopes.SUPPORTED,
        "response_types_supported", List.of("code"),
        "response_modes_supported", List.of("query"),
        "grant_types_supported",
            List.of("authorization_code", "refresh_token", Mcptt.TOKEN_EXCHANGE, Mcptt.JWT_BEARER),
        "code_challenge_methods_supported", List.of("S256"),
        "acr_values_supported", List.of(Mcptt.PASSWORD_ACR),
        "subject_types_supported", List.of("public"),
        "id_token_signing_alg_values_supported", List.of("RS256"),
        "token_endpoint_auth_methods_supported", methods,
        "revocation_endpoint_auth_methods_supported", methods,
        "claims_supported",
            List.of(
                "sub", "mcptt_id", "mcvideo_id", "mcdata_id", "name", "preferred_username", "acr"),
        "request_uri_parameter_supported", false,
        "authorization_response_iss_parameter_supported", true);
  }
}
