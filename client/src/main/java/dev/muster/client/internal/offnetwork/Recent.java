package dev.muster.client.internal.offnetwork;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/** The last entries that were put, for telling a repeat or a replay from news. */
final class Recent<K, V> {
  private static final int SIZE = 256;

  private final Map<K, V> entries = new LinkedHashMap<>();

  void put(K key, V value) {
    entries.remove(key);
    entries.put(key, value);
    if (entries.size() > SIZE) {
      entries.remove(entries.keySet().iterator().next());
    }
  }

  Optional<V> get(K key) {
    return Optional.ofNullable(entries.get(key));
  }
}
