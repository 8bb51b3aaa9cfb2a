package dev.muster.core;

import dev.muster.core.catalogue.InvalidValueException;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Enum constants as the API, the command and the database spell them: {@code like-this}. */
public final class Keys {
  private Keys() {}

  public static String of(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** For a sentence. */
  public static String words(Enum<?> constant) {
    return of(constant).replace('-', ' ');
  }

  public static <E extends Enum<E>> Optional<E> find(Class<E> type, String key) {
    return Arrays.stream(type.getEnumConstants()).filter(one -> of(one).equals(key)).findFirst();
  }

  /** Throws {@link InvalidValueException}, which calls the value {@code name}. */
  public static <E extends Enum<E>> E parse(Class<E> type, String name, @Nullable Object key) {
    return find(type, String.valueOf(key))
        .orElseThrow(
            () ->
                new InvalidValueException(
                    "%s must be one of %s, not %s"
                        .formatted(
                            name,
                            Arrays.stream(type.getEnumConstants()).map(Keys::of).toList(),
                            Words.quote(key))));
  }
}
