package dev.muster.server.history;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Takes one change out of a JSON value, and leaves what others have changed since. */
final class Merge {
  private Merge() {}

  /**
   * The object without the change from {@code before} to {@code after}.
   *
   * @param clash hears each key that has since got a third value; the result has the one from
   *     before
   */
  static Map<Object, @Nullable Object> undo(
      Map<?, ?> before, Map<?, ?> after, Map<?, ?> now, Consumer<String> clash) {
    Map<Object, @Nullable Object> result = new LinkedHashMap<>(now);
    for (Object key :
        Stream.<Object>concat(before.keySet().stream(), after.keySet().stream())
            .distinct()
            .toList()) {
      Object old = before.get(key);
      if (!Objects.equals(old, after.get(key))) {
        Object value =
            undoValue(old, after.get(key), now.get(key), inner -> clash.accept(key + inner));
        if (value == null && !before.containsKey(key)) {
          result.remove(key);
        } else {
          result.put(key, value);
        }
      }
    }
    return result;
  }

  private static @Nullable Object undoValue(
      @Nullable Object before,
      @Nullable Object after,
      @Nullable Object now,
      Consumer<String> clash) {
    if (Objects.equals(now, after) || Objects.equals(now, before)) {
      return before;
    }
    if (before instanceof Map<?, ?> a
        && after instanceof Map<?, ?> b
        && now instanceof Map<?, ?> c) {
      return undo(a, b, c, key -> clash.accept("." + key));
    }
    List<Map<?, ?>> lists =
        Stream.of(before, after, now).flatMap(list -> byName(list).stream()).toList();
    if (lists.size() == 3) {
      return new ArrayList<>(
          undo(lists.get(0), lists.get(1), lists.get(2), key -> clash.accept(" " + key)).values());
    }
    clash.accept("");
    return before;
  }

  /** The entries of a list by their first field, unless that does not tell them apart. */
  private static Optional<Map<?, ?>> byName(@Nullable Object json) {
    if (!(json instanceof List<?> list)) {
      return Optional.empty();
    }
    Map<Object, Object> entries = new LinkedHashMap<>();
    list.forEach(
        entry ->
            entries.put(
                entry instanceof Map<?, ?> fields && !fields.isEmpty()
                    ? fields.values().iterator().next()
                    : entry,
                entry));
    return entries.size() == list.size() ? Optional.of(entries) : Optional.empty();
  }
}
