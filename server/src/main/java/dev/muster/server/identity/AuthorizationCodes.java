package dev.muster.server.identity;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.muster.core.Secrets;
import dev.muster.server.http.Form;
import dev.muster.server.store.User;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.atomic.AtomicBoolean;

/** Codes that wait to be exchanged (RFC 6749 4.1.2). Each works once, for a minute. */
final class AuthorizationCodes {
  private static final Duration LIFETIME = Duration.ofMinutes(1);

  /**
   * A finished login.
   *
   * @param session the ID that its session will have
   */
  record Grant(User user, Form request, String session, Instant issued, AtomicBoolean used) {}

  private final Clock clock;
  private final Cache<String, Grant> grants =
      Caffeine.newBuilder().maximumSize(10_000).expireAfterWrite(LIFETIME.multipliedBy(5)).build();

  AuthorizationCodes(Clock clock) {
    this.clock = clock;
  }

  String issue(User user, Form request) {
    String code = Secrets.randomToken();
    grants.put(
        code, new Grant(user, request, Secrets.randomTag(), clock.instant(), new AtomicBoolean()));
    return code;
  }

  Grant find(String code) {
    Grant grant = grants.getIfPresent(code);
    if (grant == null || clock.instant().isAfter(grant.issued().plus(LIFETIME))) {
      throw OAuthError.invalidGrant("the code is unknown or has expired");
    }
    return grant;
  }
}
