package dev.muster.client.internal.keys;

import dev.muster.core.Keys;
import dev.muster.protocol.keys.KeyException;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Counts what a client has dropped. */
public final class Drops {
  private final Map<String, Long> counts = new ConcurrentHashMap<>();

  void count(KeyException cause) {
    counts.merge(Keys.of(cause.fault()), 1L, Long::sum);
  }

  public Map<String, Long> all() {
    return Map.copyOf(counts);
  }
}
