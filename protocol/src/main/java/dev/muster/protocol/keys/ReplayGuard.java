package dev.muster.protocol.keys;

import dev.muster.core.Secrets;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.function.Supplier;

/** Lets each MIKEY message count once, and only near its time (RFC 3830 5.4). */
public final class ReplayGuard {
  /** Wide, since a clock that is hours out must not cost anybody a call. */
  private static final Duration SKEW = Duration.ofHours(24);

  private final int capacity;
  private final Set<String> seen = new LinkedHashSet<>();

  public ReplayGuard(int capacity) {
    this.capacity = capacity;
  }

  /** Only a message that opens is remembered, so forgeries push nothing out. */
  public TrafficKey once(Mikey message, Instant now, Supplier<TrafficKey> open) {
    if (Duration.between(message.time(), now).abs().compareTo(SKEW) > 0) {
      throw new KeyException(
          KeyException.Fault.EXPIRED,
          "the key message is dated %s, more than a day from %s".formatted(message.time(), now));
    }
    // Opening is costly, and anybody can repeat a recording.
    String digest = Secrets.base64Url(Derivation.sha256(message.signed()));
    if (knows(digest)) {
      throw replayed();
    }
    TrafficKey key = open.get();
    if (!remember(digest)) {
      throw replayed();
    }
    return key;
  }

  private static KeyException replayed() {
    return new KeyException(KeyException.Fault.REPLAYED, "the key message was used before");
  }

  private synchronized boolean knows(String digest) {
    return seen.contains(digest);
  }

  private synchronized boolean remember(String digest) {
    boolean isNew = seen.add(digest);
    if (seen.size() > capacity) {
      seen.remove(seen.iterator().next());
    }
    return isNew;
  }
}
