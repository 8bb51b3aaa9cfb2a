package dev.muster.client.internal;

import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/**
 * Things that the server has said stand, such as open alerts. The loop writes; any thread reads.
 */
final class Standing<K, V> {
  private static final int MAX_ENTRIES = 10_000;

  /** Hears of each entry that comes, changes or goes. */
  interface Listener<K, V> {
    void onChange(K key, V value, boolean stands);
  }

  private final Listener<K, V> listener;
  private final Set<K> unconfirmed = new HashSet<>();
  private volatile Map<K, V> entries = Map.of();

  Standing(Listener<K, V> listener) {
    this.listener = listener;
  }

  /** Oldest first. */
  Map<K, V> all() {
    return entries;
  }

  void put(K key, V value) {
    unconfirmed.remove(key);
    if (!value.equals(entries.get(key))) {
      if (entries.size() == MAX_ENTRIES && !entries.containsKey(key)) {
        remove(entries.keySet().iterator().next());
      }
      change(all -> all.put(key, value));
      listener.onChange(key, value, true);
    }
  }

  void remove(K key) {
    V old = entries.get(key);
    if (old != null) {
      change(all -> all.remove(key));
      listener.onChange(key, old, false);
    }
  }

  private void change(Consumer<Map<K, V>> edit) {
    Map<K, V> next = new LinkedHashMap<>(entries);
    edit.accept(next);
    entries = Collections.unmodifiableMap(next);
  }

  /** On a new connection, the server says again all that still stands. */
  void doubt() {
    unconfirmed.addAll(entries.keySet());
  }

  void dropUnconfirmed() {
    List.copyOf(unconfirmed).forEach(this::remove);
    unconfirmed.clear();
  }

  /** Nobody is told, since nothing has ended. */
  void forget() {
    entries = Map.of();
    unconfirmed.clear();
  }
}
