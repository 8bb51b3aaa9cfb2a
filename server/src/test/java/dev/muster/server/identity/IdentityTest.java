package dev.muster.server.identity;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.crypto.MACSigner;
import com.nimbusds.jose.crypto.RSASSASigner;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.gen.RSAKeyGenerator;
import com.nimbusds.jwt.PlainJWT;
import com.nimbusds.jwt.SignedJWT;
import com.nimbusds.oauth2.sdk.id.ClientID;
import com.nimbusds.oauth2.sdk.id.Issuer;
import com.nimbusds.openid.connect.sdk.Nonce;
import com.nimbusds.openid.connect.sdk.op.OIDCProviderMetadata;
import com.nimbusds.openid.connect.sdk.validators.IDTokenValidator;
import dev.muster.server.Settings;
import dev.muster.server.SystemTest;
import dev.muster.server.TestSettings;
import dev.muster.server.base.Limits;
import dev.muster.testkit.Web;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class IdentityTest extends SystemTest {
  @Override
  protected Settings settings() {
    return TestSettings.of(
        folder,
        PASSWORD,
        s -> s.clients = List.of(new RegisteredClient("lab", List.of("lab://back"), "s3cret")));
  }

  /** First, since Nimbus compares the token's times with the real clock. */
  @Test
  @Order(1)
  void anotherLibraryAcceptsDiscoveryKeysAndIdToken() throws Exception {
    Person alice = person();
    OIDCProviderMetadata provider =
        OIDCProviderMetadata.resolve(new Issuer(server.addresses().issuer()));
    String location =
        web.submitLogin(Web.authorize(Web.USER_SCOPE) + "&nonce=n1", alice.name(), PASSWORD)
            .header("Location");
    JsonNode tokens = web.exchange(Web.find("code=([^&]+)", location), Web.VERIFIER).json();

    var claims =
        new IDTokenValidator(
                provider.getIssuer(),
                new ClientID("muster-cli"),
                JWSAlgorithm.RS256,
                provider.getJWKSetURI().toURL())
            .validate(SignedJWT.parse(tokens.path("id_token").asText()), new Nonce("n1"));

    assertThat(claims.getStringClaim("mcptt_id")).isEqualTo(alice.id());
    assertThat(location).startsWith(Web.REDIRECT + "?").contains("state=s1");
    assertThat(JWKSet.parse(web.get("/idms/jwks").text()).getKeys())
        .noneMatch(key -> key.isPrivate());
  }

  @Test
  void forgedUnsignedAndMisusedTokensAreRefusedByName() throws Exception {
    Person alice = person();
    SignedJWT real = SignedJWT.parse(alice.token());
    SignedJWT otherKey = new SignedJWT(new JWSHeader(real.getHeader()), real.getJWTClaimsSet());
    otherKey.sign(new RSASSASigner(new RSAKeyGenerator(2048).generate()));
    SignedJWT symmetric = new SignedJWT(new JWSHeader(JWSAlgorithm.HS256), real.getJWTClaimsSet());
    symmetric.sign(new MACSigner(web.get("/idms/jwks").bytes()));
    String idToken = web.tokens(alice.name(), PASSWORD, "openid").path("id_token").asText();

    web.get(alice.xcap(1)).is(401, "Bearer");
    web.as(otherKey.serialize()).get(alice.xcap(1)).is(401, "signature");
    web.as(symmetric.serialize()).get(alice.xcap(1)).is(401, "signature");
    web.as(new PlainJWT(real.getJWTClaimsSet()).serialize())
        .get(alice.xcap(1))
        .is(401, "not a signed JWT");
    web.as("bnVsbA.bnVsbA.bnVsbA").get(alice.xcap(1)).is(401, "not a signed JWT");
    web.as(idToken).get(alice.xcap(1)).is(401, "not an access token");
    web.as(web.token(alice.name(), PASSWORD, "openid 3gpp:mc:ptt_service"))
        .get(alice.xcap(1))
        .is(403, "3gpp:mc:ptt_config_management_service");
    alice.web().get("/api/v1/users").is(403, "muster:admin");
    alice.web().get(alice.xcap(1)).is(200);
    clock.advance(Duration.ofHours(1));
    alice.web().get(alice.xcap(1)).is(401, "expired");
  }

  @Test
  void release13ScopesMeanTodays() {
    Person alice = person();
    String token = web.token(alice.name(), PASSWORD, "openid 3gpp:mcptt:config_management_server");
    web.as(token).get(alice.xcap(1)).is(200);
  }

  @Test
  void aCodeNeedsItsVerifierAndWorksOnce() {
    Person alice = person();
    web.exchange(web.code(alice.name(), PASSWORD, "openid"), "x".repeat(43))
        .is(400, "code_verifier");

    String code = web.code(alice.name(), PASSWORD, Web.USER_SCOPE);
    String token = web.exchange(code, Web.VERIFIER).is(200).json().path("access_token").asText();
    web.exchange(code, Web.VERIFIER).is(400, "invalid_grant");
    web.as(token).get(alice.xcap(1)).is(401, "revoked");

    String stale = web.code(alice.name(), PASSWORD, "openid");
    clock.advance(Duration.ofSeconds(61));
    web.exchange(stale, Web.VERIFIER).is(400, "expired");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "https://example.com/",
        "http://127.0.0.1.example.com/",
        "http://127.0.0.1@example.com/",
        "javascript:1"
      })
  void nothingIsSentToAnUnregisteredAddress(String uri) {
    String request =
        Web.authorize("openid").replaceFirst("redirect_uri=[^&]*", Web.form("redirect_uri", uri));
    assertThat(web.get(request).is(400, "redirect_uri").header("Location")).isEmpty();
  }

  @Test
  void pkceIsRequired() {
    String plain = Web.authorize("openid").replace("S256", "plain");
    assertThat(web.get(plain).is(302).header("Location")).contains("error=invalid_request");
  }

  @Test
  void aConfidentialClientNeedsItsSecret() {
    String request =
        Web.authorize("openid")
            .replace("muster-cli", "lab")
            .replaceFirst("redirect_uri=[^&]*", "redirect_uri=lab://back");
    String code =
        Web.find("code=([^&]+)", web.submitLogin(request, "admin", PASSWORD).header("Location"));
    String[] form = {
      "grant_type",
      "authorization_code",
      "client_id",
      "lab",
      "code",
      code,
      "redirect_uri",
      "lab://back",
      "code_verifier",
      Web.VERIFIER
    };
    web.post("/idms/token", form).is(401, "invalid_client");
    web.with("Authorization", "Basic bGFiOnMzY3JldA==")
        .post("/idms/token", form)
        .is(200, "id_token");
  }

  @Test
  void aRefreshTokenRotatesAndItsReplayEndsTheSession() {
    Person alice = person();
    JsonNode first = web.tokens(alice.name(), PASSWORD, Web.USER_SCOPE);
    refresh(first, "scope", "openid muster:admin").is(400, "invalid_scope");
    JsonNode narrow = refresh(first, "scope", "openid").is(200).json();
    web.as(narrow.path("access_token").asText()).get(alice.xcap(1)).is(403);
    JsonNode third = refresh(narrow, "scope", "").is(200).json();
    web.as(third.path("access_token").asText()).get(alice.xcap(1)).is(200);

    refresh(first, "scope", "").is(400, "invalid_grant");

    refresh(third, "scope", "").is(400, "invalid_grant");
    web.as(third.path("access_token").asText()).get(alice.xcap(1)).is(401, "revoked");
    alice.web().get(alice.xcap(1)).is(200);
  }

  @Test
  void aRefreshWhoseAnswerWasLostCanBeRepeatedWithItsKey() {
    JsonNode tokens = web.tokens(person().name(), PASSWORD, "openid");
    refresh(tokens, "retry_key", "k1").is(200);
    refresh(tokens, "retry_key", "k1").is(200);
    refresh(tokens, "retry_key", "k2").is(400, "invalid_grant");
  }

  @Test
  void keysSessionsAndRevocationsSurviveARestart() throws Exception {
    Person alice = person();
    JsonNode kept = web.tokens(alice.name(), PASSWORD, Web.USER_SCOPE);
    JsonNode revoked = web.tokens(alice.name(), PASSWORD, Web.USER_SCOPE);
    web.post(
            "/idms/revoke",
            "client_id",
            "muster-cli",
            "token",
            revoked.path("refresh_token").asText())
        .is(200);

    restart();

    web.as(kept.path("access_token").asText()).get(alice.xcap(1)).is(200);
    refresh(kept, "scope", "").is(200);
    web.as(revoked.path("access_token").asText()).get(alice.xcap(1)).is(401, "revoked");
  }

  @Test
  void aNewPasswordSignsOutAndTheSameOneDoesNot() {
    Person alice = person();
    admin.put(alice.api(), "{'password':'" + PASSWORD + "'}").is(200);
    alice.web().get(alice.xcap(1)).is(200);
    admin.put(alice.api(), "{'password':'another'}").is(200);
    alice.web().get(alice.xcap(1)).is(401, "revoked");
  }

  @Test
  void wrongPasswordsAreThrottledForAWhile() {
    Person alice = person();
    String request = Web.authorize("openid");
    for (int i = 0; i < Limits.DEFAULT.loginAttempts(); i++) {
      web.submitLogin(request, i % 2 == 0 ? alice.name() : alice.id(), "wrong")
          .is(401, "wrong user name or password");
    }
    assertThat(web.submitLogin(request, alice.name(), PASSWORD).is(429).header("Retry-After"))
        .isNotEmpty();
    clock.advance(LoginThrottle.WINDOW);
    web.submitLogin(request, alice.name(), PASSWORD).is(302);
  }

  @Test
  void aStrangerCannotLockOutAKnownDevice() {
    LoginThrottle throttle = new LoginThrottle(clock, 2);
    throttle.begin("alice", "radio");
    throttle.succeeded("alice", "radio");
    throttle.begin("alice", "stranger");
    throttle.begin("alice", "stranger");

    assertThatThrownBy(() -> throttle.begin("alice", "elsewhere")).hasMessageContaining("too many");
    throttle.begin("alice", "radio");
    for (int i = 0; i < 18; i++) {
      throttle.begin("guess" + i, "stranger");
    }
    assertThatThrownBy(() -> throttle.begin("bob", "stranger")).hasMessageContaining("too many");
  }

  @Test
  void theLoginPageKeepsAUsersTextAsText() {
    assertThat(
            web.submitLogin(Web.authorize("openid"), "\"><script>{alert}$1\0", "x").is(401).text())
        .contains("&quot;&gt;&lt;script&gt;{alert}$1")
        .doesNotContain("<script>");
  }

  @Test
  void passwordsAreArgon2id() {
    // From the reference implementation's tests: "password" salted with "somesalt".
    String reference =
        "$argon2id$v=19$m=256,t=2,p=1$c29tZXNhbHQ$nf65EOgLrQMR/uIPnA4rEsF5h7TKyQwu9U1bMCHGi/4";
    assertThat(Passwords.matches("password", reference)).isTrue();
    assertThat(Passwords.matches("Password", reference)).isFalse();
    assertThat(Passwords.hash("x")).startsWith("$argon2id$v=19$");
  }

  private Web.Answer refresh(JsonNode tokens, String name, String value) {
    return web.post(
        "/idms/token",
        "grant_type",
        "refresh_token",
        "client_id",
        "muster-cli",
        "refresh_token",
        tokens.path("refresh_token").asText(),
        name,
        value);
  }
}
