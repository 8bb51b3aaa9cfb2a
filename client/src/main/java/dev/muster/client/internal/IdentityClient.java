package dev.muster.client.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.muster.client.MusterException;
import dev.muster.client.MusterException.Reason;
import dev.muster.core.McpttId;
import dev.muster.core.Secrets;
import dev.muster.protocol.mcptt.Mcptt;
import java.net.URI;
import java.net.URLDecoder;
import java.net.http.HttpResponse;
import java.time.Clock;
import java.util.Base64;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The identity management client: the code flow with PKCE of TS 33.180 B.4, with no browser. */
public sealed class IdentityClient permits GatewayIdentity {
  private static final String CLIENT_ID = "muster-cli";

  /** Never contacted: the code is read from the redirect itself. */
  private static final String REDIRECT_URI = "http://127.0.0.1/signed-in";

  private static final Pattern ACTION = Pattern.compile("<form[^>]* action=\"([^\"]*)\"");

  private final Http http;
  private final String authorizationEndpoint;
  private final String tokenEndpoint;
  private final Clock clock;

  public IdentityClient(
      Http http, String authorizationEndpoint, String tokenEndpoint, Clock clock) {
    this.http = http;
    this.authorizationEndpoint = authorizationEndpoint;
    this.tokenEndpoint = tokenEndpoint;
    this.clock = clock;
  }

  /** The identity server at the system's own address. */
  public static IdentityClient at(Http http, Clock clock) {
    String issuer = http.server() + "/idms";
    return new IdentityClient(http, issuer + "/authorize", issuer + "/token", clock);
  }

  public TokenSet signIn(String user, String password, String scope) {
    String verifier = Secrets.randomToken();
    String state = Secrets.randomTag();
    String query =
        Http.encode(
            Map.of(
                "response_type",
                "code",
                "client_id",
                CLIENT_ID,
                "redirect_uri",
                REDIRECT_URI,
                "scope",
                "openid " + scope,
                "state",
                state,
                "acr_values",
                Mcptt.PASSWORD_ACR,
                "code_challenge",
                Secrets.digest(verifier),
                "code_challenge_method",
                "S256"));
    HttpResponse<byte[]> page =
        Http.succeed(http.send(http.request(authorizationEndpoint + "?" + query)));
    Matcher action = ACTION.matcher(new String(page.body(), UTF_8));
    if (!action.find()) {
      throw new MusterException(Reason.REFUSED, "the identity server shows no login form");
    }
    HttpResponse<byte[]> answer =
        http.post(
            page.uri().resolve(action.group(1).replace("&amp;", "&")).toString(),
            Map.of("username", user, "password", password));
    String location =
        answer.headers().firstValue("Location").orElseThrow(() -> Http.refusal(answer));
    if (!parameter(location, "state").equals(state) || parameter(location, "code").isEmpty()) {
      throw new MusterException(
          Reason.REFUSED, "the login failed: " + parameter(location, "error_description"));
    }
    return tokens(
        http.post(
            tokenEndpoint,
            Map.of(
                "grant_type", "authorization_code",
                "client_id", CLIENT_ID,
                "redirect_uri", REDIRECT_URI,
                "code", parameter(location, "code"),
                "code_verifier", verifier)),
        null);
  }

  /** An empty scope asks for all that the sign-in has. */
  public TokenSet refresh(TokenSet old, String scope) {
    return tokens(
        http.post(
            tokenEndpoint,
            Map.of(
                "grant_type",
                "refresh_token",
                "client_id",
                CLIENT_ID,
                "refresh_token",
                old.refreshToken(),
                "scope",
                scope,
                "retry_key",
                old.retryKey())),
        old);
  }

  /** TS 33.180 B.7: a token from home vouches for the user, so the password stays there. */
  String exchange(String accessToken, String otherEndpoint, String scope) {
    return accessTokenIn(
        present(vouch(accessToken, otherEndpoint), otherEndpoint, "openid " + scope));
  }

  /** The first step, at home. */
  String vouch(String accessToken, String otherEndpoint) {
    return accessTokenIn(
        http.post(
            tokenEndpoint,
            Map.of(
                "grant_type",
                Mcptt.TOKEN_EXCHANGE,
                "client_id",
                CLIENT_ID,
                "resource",
                otherEndpoint,
                "subject_token",
                accessToken,
                "subject_token_type",
                Mcptt.JWT_TOKEN_TYPE)));
  }

  /** The second step, at a partner. */
  TokenSet signInAsVisitor(McpttId user, String assertion, String scope) {
    return tokens(
        Http.succeed(present(assertion, tokenEndpoint, scope)),
        TokenSet.stored(user.toString(), "", ""));
  }

  private HttpResponse<byte[]> present(String assertion, String endpoint, String scope) {
    return http.post(
        endpoint,
        Map.of(
            "grant_type",
            Mcptt.JWT_BEARER,
            "client_id",
            CLIENT_ID,
            "assertion",
            assertion,
            "scope",
            scope));
  }

  private static String accessTokenIn(HttpResponse<byte[]> response) {
    return Http.json(Http.succeed(response).body()).path("access_token").asText();
  }

  public void revoke(TokenSet tokens) {
    URI discovery = URI.create(tokenEndpoint).resolve(".well-known/openid-configuration");
    JsonNode provider =
        Http.json(Http.succeed(http.send(http.request(discovery.toString()))).body());
    Http.succeed(
        http.post(
            provider.path("revocation_endpoint").asText(),
            Map.of("client_id", CLIENT_ID, "token", tokens.refreshToken())));
  }

  private TokenSet tokens(HttpResponse<byte[]> response, @Nullable TokenSet old) {
    if (response.statusCode() == 400
        && Http.json(response.body()).path("error").asText().equals("invalid_grant")) {
      throw new MusterException(Reason.SIGNED_OUT, "the sign-in has ended; sign in again");
    }
    JsonNode json = Http.json(Http.succeed(response).body());
    long now = clock.instant().getEpochSecond();
    long lifetime = json.path("expires_in").asLong(300);
    return new TokenSet(
        old == null ? mcpttId(json.path("id_token").asText()) : old.mcpttId(),
        json.path("access_token").asText(),
        json.path("refresh_token").asText(old == null ? "" : old.refreshToken()),
        Secrets.randomToken(),
        now + lifetime / 2,
        now + lifetime);
  }

  /** The token came straight from the issuer, so its signature adds nothing (OIDC Core 3.1.3.7). */
  private static String mcpttId(String idToken) {
    String[] parts = idToken.split("\\.", -1);
    return Optional.of(parts)
        .filter(jwt -> jwt.length == 3 && jwt[1].matches("[\\w-]+"))
        .map(jwt -> Http.json(Base64.getUrlDecoder().decode(jwt[1])).path("mcptt_id").asText())
        .flatMap(McpttId::parse)
        .orElseThrow(() -> new MusterException(Reason.REFUSED, "the ID token has no mcptt_id"))
        .toString();
  }

  private static String parameter(String uri, String name) {
    Matcher value = Pattern.compile("[?&]" + name + "=([^&#]*)").matcher(uri);
    return value.find() ? URLDecoder.decode(value.group(1), UTF_8) : "";
  }
}
