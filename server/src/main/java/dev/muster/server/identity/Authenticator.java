package dev.muster.server.identity;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.muster.core.Keys;
import dev.muster.core.ServiceStatus;
import dev.muster.protocol.mcptt.Mcptt;
import dev.muster.server.base.Refusal;
import dev.muster.server.store.Device;
import dev.muster.server.store.DisabledDevices;
import dev.muster.server.store.Homes;
import dev.muster.server.store.Kept;
import dev.muster.server.store.Role;
import dev.muster.server.store.Session;
import dev.muster.server.store.Store;
import dev.muster.server.store.User;
import java.time.Clock;
import java.time.Instant;
import java.util.Collection;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Finds who holds an access token. Roles come from the account as it is now, not from the token.
 */
public final class Authenticator {
  static final String USER_IS = "the user is ";
  private static final String BEARER = "Bearer ";
  private static final int MAX_VERIFIED = 50_000;

  /**
   * Hashed by the end of its signature, which is random: all of it would take a tenth of a read.
   */
  private record Token(String text) {
    @Override
    public int hashCode() {
      return text.substring(Math.max(0, text.length() - 16)).hashCode();
    }

    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Token token && text.equals(token.text);
    }
  }

  private final Tokens tokens;
  private final Clock clock;
  private final Cache<Token, Tokens.Claims> verified =
      Caffeine.newBuilder().executor(Runnable::run).maximumSize(MAX_VERIFIED).build();

  /** Until when each matters. Never evicted early, since that would bring its tokens back. */
  private final Map<String, Instant> revoked = new ConcurrentHashMap<>();

  private volatile DisabledDevices disabled;

  /** Commits come one at a time. */
  private Instant nextPurge = Instant.MIN;

  public Authenticator(Store store, Tokens tokens, Clock clock) {
    this.tokens = tokens;
    this.clock = clock;
    revoke(store.read(tables -> tables.sessions().revoked(clock.instant())));
    disabled = store.read(tables -> tables.devices().disabled());
    store.onCommit(
        commit -> {
          revoke(commit.revokedSessions());
          disabled = requireNonNullElse(commit.devices(), disabled);
        });
  }

  /** Refuses with 403 unless the user and the device are both enabled. */
  public void checkService(Caller caller, String clientId) {
    checkEnabled(Mcptt.DEVICE_IS, disabled.of(new Device(caller.user().organization(), clientId)));
    checkService(caller);
  }

  public void checkService(Caller caller) {
    checkDeviceOf(caller.session());
    checkEnabled(USER_IS, caller.user().status());
  }

  void checkDeviceOf(String session) {
    checkEnabled(Mcptt.DEVICE_IS, disabled.ofSession(session));
  }

  static void checkEnabled(String what, ServiceStatus status) {
    if (status != ServiceStatus.ENABLED) {
      throw new Refusal(
          403, what + Keys.words(status), Map.of(Mcptt.STATUS_HEADER, Keys.of(status)));
    }
  }

  private void revoke(Collection<String> sessions) {
    Instant now = clock.instant();
    sessions.forEach(session -> revoked.put(session, now.plus(Session.ACCESS_LIFETIME)));
    // Not each time, or a thousand visits that end would go through it a thousand times.
    if (now.isAfter(nextPurge)) {
      nextPurge = now.plusSeconds(60);
      revoked.values().removeIf(now::isAfter);
      verified
          .asMap()
          .values()
          .removeIf(
              claims -> now.isAfter(claims.expires()) || revoked.containsKey(claims.session()));
    }
  }

  /** The caller behind an Authorization header (RFC 6750 2.1), or a refusal with 401. */
  public Caller bearer(@Nullable String authorization, Homes homes) {
    return caller(required(authorization), homes);
  }

  /** Refuses with 401 unless the header has a live token. It needs no database. */
  public void check(@Nullable String authorization) {
    claims(required(authorization));
  }

  /** The same, and with 403 unless the token was granted for administration. */
  public void checkAdministration(@Nullable String authorization) {
    Caller.require(claims(required(authorization)).scopes(), Scopes.ADMIN);
  }

  private static String required(@Nullable String authorization) {
    return tokenIn(authorization)
        .orElseThrow(
            () ->
                new Refusal(
                    401,
                    "send an access token as Authorization: Bearer",
                    Map.of("WWW-Authenticate", "Bearer")));
  }

  public static Optional<String> tokenIn(@Nullable String authorization) {
    return authorization != null && authorization.regionMatches(true, 0, BEARER, 0, BEARER.length())
        ? Optional.of(authorization.substring(BEARER.length()).strip())
        : Optional.empty();
  }

  private Tokens.Claims claims(String token) {
    Tokens.Claims claims =
        requireNonNull(verified.get(new Token(token), key -> tokens.read(key.text)));
    if (!clock.instant().isBefore(claims.expires())) {
      throw Tokens.invalid("the access token has expired");
    }
    checkNotRevoked(claims.session());
    return claims;
  }

  private void checkNotRevoked(String session) {
    if (revoked.containsKey(session)) {
      throw Tokens.invalid("the access token is revoked");
    }
  }

  /** The holder of the token. Refuses with 401, or with 403 if the user or device is disabled. */
  public Caller caller(String token, Homes homes) {
    Tokens.Claims claims = claims(token);
    return caller(
        homes.get(claims.mcpttId()).user(), claims.subject(), claims.session(), claims.scopes());
  }

  /** One whom another node has admitted, refused in the same way if that no longer holds. */
  public Caller resume(Kept caller, Homes homes) {
    checkNotRevoked(caller.text("session"));
    return caller(
        homes.get(caller.text("id")).user(),
        caller.text("subject"),
        caller.text("session"),
        Set.copyOf(caller.list("scopes")));
  }

  private Caller caller(@Nullable User user, String subject, String session, Set<String> scopes) {
    if (user == null || !user.subject().equals(subject)) {
      throw Tokens.invalid("the user of the access token no longer exists");
    }
    Caller caller = new Caller(user, session, scopes);
    // No dispatcher can lock an administrator out of administration.
    if (caller.role() == Role.USER) {
      checkService(caller);
    }
    return caller;
  }
}
