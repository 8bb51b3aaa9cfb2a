package dev.muster.core.catalogue;

import dev.muster.core.Words;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Applies JSON objects, keyed as in the catalogue, to values. */
public final class ValuesJson {
  private ValuesJson() {}

  /** JSON merge patch (RFC 7396): null resets a key to its value when absent. */
  public static Values patch(Values current, Map<?, ?> patch) {
    Map<Object, @Nullable Object> merged = new LinkedHashMap<>(patch);
    merged.replaceAll(
        (key, value) -> merge(current.toJson(find(current.parameters(), "", key)), value));
    return apply(current, current, "", merged);
  }

  /** Keys left out take their value from {@code defaults}. */
  public static Values replace(Values current, Values defaults, Map<?, ?> json) {
    return apply(current, defaults, "", json);
  }

  /**
   * The parameter with that key.
   *
   * @throws InvalidValueException naming the nearest key
   */
  public static Parameter<?> find(List<Parameter<?>> parameters, String prefix, Object key) {
    String name = key.toString();
    return parameters.stream()
        .filter(parameter -> parameter.key().equalsIgnoreCase(name))
        .findFirst()
        .orElseThrow(
            () ->
                new InvalidValueException(
                    "unknown key "
                        + Words.quote(prefix + name)
                        + Words.suggestion(
                            name, parameters.stream().map(Parameter::key).toList())));
  }

  static Values apply(Values current, Values base, String prefix, Map<?, ?> json) {
    List<Parameter<?>> parameters = current.parameters();
    Map<Parameter<?>, Object> given = new HashMap<>();
    json.forEach(
        (key, value) -> {
          Parameter<?> parameter = find(parameters, prefix, key);
          if (given.put(parameter, convert(current, parameter, prefix, value)) != null) {
            throw new InvalidValueException(prefix + parameter.key() + " is given twice");
          }
        });
    return Values.of(parameters, parameter -> given.getOrDefault(parameter, base.get(parameter)));
  }

  private static Object convert(
      Values current, Parameter<?> parameter, String prefix, @Nullable Object json) {
    if (json == null) {
      return parameter.type().absent();
    }
    // What XML admitted and JSON would not must still pass through unchanged.
    return json.equals(current.toJson(parameter))
        ? current.get(parameter)
        : parameter.type().fromJson(prefix + parameter.key(), json);
  }

  private static @Nullable Object merge(@Nullable Object target, @Nullable Object patch) {
    if (!(target instanceof Map<?, ?> old) || !(patch instanceof Map<?, ?> changes)) {
      return patch;
    }
    Map<Object, @Nullable Object> merged = new LinkedHashMap<>(old);
    merged.putAll(changes);
    return merged;
  }
}
