package dev.muster.console.web;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToLongFunction;

/** Keeps things from one request to a later one. When it is full, the oldest make room. */
public final class Shelf<T> {
  private final Map<String, Item<T>> items = new LinkedHashMap<>();
  private final Clock clock;
  private final Duration life;
  private final long capacity;
  private final ToLongFunction<T> size;
  private long used;

  private record Item<T>(T value, Instant expires) {}

  public Shelf(Clock clock, Duration life, long capacity, ToLongFunction<T> size) {
    this.clock = clock;
    this.life = life;
    this.capacity = capacity;
    this.size = size;
  }

  public synchronized void put(String key, T value) {
    take(key);
    items.put(key, new Item<>(value, clock.instant().plus(life)));
    used += size.applyAsLong(value);
    tidy();
  }

  public synchronized Optional<T> get(String key) {
    tidy();
    return Optional.ofNullable(items.get(key)).map(Item::value);
  }

  public synchronized Optional<T> take(String key) {
    tidy();
    Optional<T> taken = Optional.ofNullable(items.remove(key)).map(Item::value);
    taken.ifPresent(value -> used -= size.applyAsLong(value));
    return taken;
  }

  private void tidy() {
    for (Iterator<Item<T>> oldest = items.values().iterator(); oldest.hasNext(); ) {
      Item<T> item = oldest.next();
      if (used <= capacity && item.expires().isAfter(clock.instant())) {
        return;
      }
      used -= size.applyAsLong(item.value());
      oldest.remove();
    }
  }
}
