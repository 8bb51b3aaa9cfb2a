package dev.muster.core;

import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Values by key, in the order they were added. Not thread-safe. */
public final class Index<K, V> {
  private final Map<K, Set<V>> values = new HashMap<>();

  public void add(K key, V value) {
    values.computeIfAbsent(key, unused -> new LinkedHashSet<>(2)).add(value);
  }

  public void remove(K key, V value) {
    Set<V> set = values.get(key);
    if (set != null && set.remove(value) && set.isEmpty()) {
      values.remove(key);
    }
  }

  /** A copy, so the caller may change the index while it goes through them. */
  public List<V> get(K key) {
    return List.copyOf(values.getOrDefault(key, Set.of()));
  }

  public boolean contains(K key, V value) {
    return values.getOrDefault(key, Set.of()).contains(value);
  }

  public int count(K key) {
    return values.getOrDefault(key, Set.of()).size();
  }
}
