package dev.muster.server.identity;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.muster.core.Secrets;
import dev.muster.server.http.Call;
import dev.muster.server.http.Form;
import dev.muster.server.store.User;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Codes that wait to be exchanged (RFC 6749 4.1.2). Each works once, for a minute. */
final class AuthorizationCodes {
  private static final Duration LIFETIME = Duration.ofMinutes(1);
  private static final Pattern NODE = Pattern.compile("(?:^|&)code=[\\w-]+\\.([\\w-]+)");

  /**
   * A finished login.
   *
   * @param session the ID that its session will have
   */
  record Grant(User user, Form request, String session, Instant issued, AtomicBoolean used) {}

  private final String node;
  private final Clock clock;
  private final Cache<String, Grant> grants =
      Caffeine.newBuilder().maximumSize(10_000).expireAfterWrite(LIFETIME.multipliedBy(5)).build();

  AuthorizationCodes(String node, Clock clock) {
    this.node = node;
    this.clock = clock;
  }

  String issue(User user, Form request) {
    String code = Secrets.randomToken() + (node.isEmpty() ? "" : "." + node);
    grants.put(
        code, new Grant(user, request, Secrets.randomTag(), clock.instant(), new AtomicBoolean()));
    return code;
  }

  /** The node that issued the code of a token request, and so has its grant. */
  static String nodeOf(Call call) {
    Matcher code = NODE.matcher(new String(call.body(), UTF_8));
    return code.find() ? code.group(1) : "";
  }

  Grant find(String code) {
    Grant grant = grants.getIfPresent(code);
    if (grant == null || clock.instant().isAfter(grant.issued().plus(LIFETIME))) {
      throw OAuthError.invalidGrant("the code is unknown or has expired");
    }
    return grant;
  }
}
