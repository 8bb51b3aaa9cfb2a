package dev.muster.server.identity;

import com.nimbusds.jose.JOSEObjectType;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.SignedJWT;
import dev.muster.core.McService;
import dev.muster.core.Secrets;
import dev.muster.protocol.mcptt.Mcptt;
import dev.muster.protocol.sip.HeaderValue;
import dev.muster.server.base.Addresses;
import dev.muster.server.base.Refusal;
import dev.muster.server.store.Session;
import dev.muster.server.store.User;
import java.text.ParseException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Writes ID tokens and access tokens (TS 33.180 B.2, RFC 9068), and reads access tokens back. */
@SuppressWarnings("JavaUtilDate") // Nimbus takes nothing else.
public final class Tokens {
  private static final JOSEObjectType ACCESS = new JOSEObjectType("at+jwt");
  private static final int MAX_LENGTH = 8192;

  private final SigningKeys keys;
  private final Addresses addresses;
  private final Clock clock;

  public Tokens(SigningKeys keys, Addresses addresses, Clock clock) {
    this.keys = keys;
    this.addresses = addresses;
    this.clock = clock;
  }

  /** What a genuine access token says. */
  record Claims(
      String subject,
      String mcpttId,
      String clientId,
      String session,
      Set<String> scopes,
      Instant expires) {}

  public String access(User user, String clientId, String session, String scope) {
    return keys.sign(
        ACCESS,
        claims(user, session)
            .audience(addresses.base().toString())
            .jwtID(Secrets.randomTag())
            .claim("client_id", clientId)
            .claim("scope", scope)
            .build());
  }

  String id(User user, Session session, @Nullable String nonce) {
    return keys.sign(
        JOSEObjectType.JWT,
        claims(user, session.id())
            .audience(session.clientId())
            .claim("acr", Mcptt.PASSWORD_ACR)
            .claim("auth_time", session.signedIn().getEpochSecond())
            .claim("nonce", nonce)
            .claim("preferred_username", user.name())
            .claim("name", user.displayName())
            .build());
  }

  /** The security token of TS 33.180 B.7, which only the identity server that it names accepts. */
  String security(Caller caller, String clientId, String resource, Duration lifetime) {
    return keys.sign(
        JOSEObjectType.JWT,
        claims(caller.user(), caller.session())
            .audience(List.of(clientId, resource))
            .expirationTime(Date.from(clock.instant().plus(lifetime)))
            .build());
  }

  /**
   * The same for migration. It names the partner's domain too, and the user's ID in each service
   * that may go.
   */
  String security(Caller caller, String clientId, String resource, Federation.Leave leave) {
    User user = caller.user();
    JWTClaimsSet.Builder claims =
        fromSystem(PartnerToken.Kind.ASSERTION)
            .subject(user.subject())
            .audience(List.of(clientId, resource, leave.domain()))
            .claim("sid", caller.session())
            .claim("name", user.displayName())
            .claim("mcptt_id", user.id().toString())
            .claim("services", leave.services().stream().map(McService::key).toList());
    leave
        .services()
        .forEach(service -> claims.claim(service.key() + "_id", user.id(service).toString()));
    return keys.sign(PartnerToken.Kind.ASSERTION.type(), claims.build());
  }

  /** Signs a request to another system, which the digest stands for. */
  public String request(String domain, String digest) {
    return keys.sign(
        PartnerToken.Kind.REQUEST.type(),
        fromSystem(PartnerToken.Kind.REQUEST).audience(domain).claim("digest", digest).build());
  }

  private JWTClaimsSet.Builder fromSystem(PartnerToken.Kind kind) {
    return issued(kind.lifetime()).claim("system", addresses.domain()).jwtID(Secrets.randomTag());
  }

  private JWTClaimsSet.Builder claims(User user, String session) {
    JWTClaimsSet.Builder claims =
        issued(Session.ACCESS_LIFETIME).subject(user.subject()).claim("sid", session);
    Stream.of(McService.values())
        .forEach(service -> claims.claim(service.key() + "_id", user.id(service).toString()));
    return claims;
  }

  private JWTClaimsSet.Builder issued(Duration lifetime) {
    Instant now = clock.instant();
    return new JWTClaimsSet.Builder()
        .issuer(addresses.issuer())
        .issueTime(Date.from(now))
        .expirationTime(Date.from(now.plus(lifetime)));
  }

  /**
   * Checks the signature and the type. The issuer is not compared: only this system has the key,
   * and a new public address must not sign everyone out.
   */
  Claims read(String token) {
    try {
      if (token.length() > MAX_LENGTH) {
        throw invalid("the access token is too long");
      }
      SignedJWT jwt = SignedJWT.parse(token);
      if (!keys.signed(jwt)) {
        throw invalid("the access token has no valid signature of this system");
      }
      if (!ACCESS.equals(jwt.getHeader().getType())) {
        throw invalid("this is not an access token");
      }
      JWTClaimsSet claims = jwt.getJWTClaimsSet();
      return new Claims(
          claims.getSubject(),
          claims.getStringClaim("mcptt_id"),
          claims.getStringClaim("client_id"),
          claims.getStringClaim("sid"),
          Scopes.meaning(claims.getStringClaim("scope")),
          claims.getExpirationTime().toInstant());
    } catch (ParseException | NullPointerException | IllegalArgumentException e) {
      throw invalid("the access token is not a signed JWT");
    }
  }

  /** RFC 6750 3.1. */
  static Refusal invalid(String cause) {
    return new Refusal(
        401,
        cause,
        Map.of(
            "WWW-Authenticate",
            "Bearer error=\"invalid_token\", error_description=" + HeaderValue.quote(cause)));
  }
}
