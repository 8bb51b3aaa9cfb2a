package dev.muster.server.identity;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.muster.core.Secrets;
import dev.muster.server.base.Refusal;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;

/**
 * Limits wrong passwords for each account and each address. An address from which the account has
 * signed in before counts apart, so that a stranger cannot lock a responder out.
 */
final class LoginThrottle {
  static final Duration WINDOW = Duration.ofMinutes(5);

  private static final int MAX_TRACKED = 200_000;
  private static final int ACCOUNTS_PER_ADDRESS = 10;

  private record Failures(int count, Instant until) {}

  /** Either part is empty where it does not count. */
  private record Key(String account, String address) {}

  private final Clock clock;
  private final int attempts;
  private final Cache<Key, Failures> failures =
      Caffeine.newBuilder().maximumSize(MAX_TRACKED).build();
  private final Cache<Key, Boolean> familiar =
      Caffeine.newBuilder().maximumSize(MAX_TRACKED).build();

  LoginThrottle(Clock clock, int attempts) {
    this.clock = clock;
    this.attempts = attempts;
  }

  /** Counts an attempt as wrong until {@link #succeeded}, or refuses it with 429. */
  synchronized void begin(String account, String address) {
    List<Key> keys = keys(account, address);
    Instant now = clock.instant();
    for (Key key : keys) {
      Failures known = current(key, now);
      if (known.count >= (key.account.isEmpty() ? attempts * ACCOUNTS_PER_ADDRESS : attempts)) {
        long seconds = Duration.between(now, known.until).toSeconds() + 1;
        throw new Refusal(
            429,
            "too many wrong passwords; try again in " + seconds + " seconds",
            Map.of("Retry-After", String.valueOf(seconds)));
      }
    }
    keys.forEach(key -> add(key, 1));
  }

  synchronized void succeeded(String account, String address) {
    for (Key key : keys(account, address)) {
      if (key.account.isEmpty()) {
        add(key, -1);
      } else {
        failures.invalidate(key);
      }
    }
    familiar.put(new Key(Secrets.digest(account), address), true);
  }

  private List<Key> keys(String account, String address) {
    Key pair = new Key(Secrets.digest(account), address);
    return familiar.getIfPresent(pair) != null
        ? List.of(pair)
        : List.of(new Key(pair.account, ""), new Key("", address));
  }

  private void add(Key key, int count) {
    Failures known = current(key, clock.instant());
    failures.put(key, new Failures(Math.max(0, known.count + count), known.until));
  }

  private Failures current(Key key, Instant now) {
    Failures known = failures.getIfPresent(key);
    return known != null && known.until.isAfter(now) ? known : new Failures(0, now.plus(WINDOW));
  }
}
