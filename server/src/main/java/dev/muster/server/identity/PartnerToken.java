package dev.muster.server.identity;

import com.nimbusds.jose.JOSEObjectType;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.SignedJWT;
import dev.muster.core.Keys;
import dev.muster.core.Secrets;
import dev.muster.server.base.Refusal;
import java.text.ParseException;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;

/**
 * A JWT that says it is from another system. Its claims count once {@link PartnerKeys} has checked
 * it.
 */
@SuppressWarnings("JavaUtilDate") // Nimbus takes nothing else.
public final class PartnerToken {
  /** How far two systems' clocks may differ (TS 33.180 B.2.1.2). */
  public static final Duration SKEW = Duration.ofSeconds(30);

  private static final int MAX_LENGTH = 8192;

  /** What it is for. Neither passes for the other. */
  public enum Kind {
    /** Vouches for a user (TS 33.180 B.7). */
    ASSERTION("JWT", 600),
    /** Ours: signs one request between two systems. */
    REQUEST("muster-request+jwt", 60);

    private final String type;
    private final int seconds;

    Kind(String type, int seconds) {
      this.type = type;
      this.seconds = seconds;
    }

    JOSEObjectType type() {
      return new JOSEObjectType(type);
    }

    public Duration lifetime() {
      return Duration.ofSeconds(seconds);
    }
  }

  final SignedJWT jwt;
  private final Kind kind;
  private final JWTClaimsSet claims;

  private PartnerToken(SignedJWT jwt, Kind kind) throws ParseException {
    this.jwt = jwt;
    this.kind = kind;
    this.claims = jwt.getJWTClaimsSet();
  }

  /** Refuses with 401 unless it has the form of one. */
  public static PartnerToken parse(Kind kind, String text) {
    PartnerToken token;
    try {
      token = new PartnerToken(SignedJWT.parse(text.length() > MAX_LENGTH ? "" : text), kind);
    } catch (ParseException | RuntimeException e) {
      throw invalid(kind, "is not a signed JWT");
    }
    if (!kind.type().equals(token.jwt.getHeader().getType())) {
      throw invalid(kind, "must have the type " + kind.type);
    }
    if (token.claims.getIssueTime() == null
        || token.claims.getExpirationTime() == null
        || token.claims.getJWTID() == null
        || !(token.claims.getClaim("system") instanceof String)) {
      throw invalid(kind, "needs the claims system, iat, exp and jti");
    }
    return token;
  }

  /** The domain of its sender. */
  public String system() {
    return String.valueOf(claims.getClaim("system"));
  }

  /** Unique among all senders. */
  public String id() {
    return Secrets.digest(system() + " " + claims.getJWTID());
  }

  public Instant issued() {
    return claims.getIssueTime().toInstant();
  }

  public Map<String, Object> claims() {
    return claims.getClaims();
  }

  /** Refuses with 401 unless it is for that system and that time. */
  public void checkUse(String domain, Instant now) {
    Instant expires = claims.getExpirationTime().toInstant();
    if (!claims.getAudience().contains(domain)) {
      throw invalid("is not meant for " + domain);
    }
    if (!now.isBefore(expires.plus(SKEW))) {
      throw invalid("has expired, or the two systems' clocks differ");
    }
    if (issued().isAfter(now.plus(SKEW))) {
      throw invalid("is from the future; the two systems' clocks differ");
    }
    if (expires.isAfter(issued().plus(kind.lifetime()))) {
      throw invalid("may last at most " + kind.seconds + " s");
    }
  }

  public Refusal invalid(String why) {
    return invalid(kind, why);
  }

  private static Refusal invalid(Kind kind, String why) {
    return new Refusal(
        401, "the " + Keys.words(kind) + " " + why, Map.of("WWW-Authenticate", "Bearer"));
  }
}
