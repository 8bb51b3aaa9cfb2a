package dev.muster.core.catalogue;

import dev.muster.core.Internal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Immutable values by parameter: those of a whole document, or of one list entry. */
public final class Values {
  /** An entry that is not there. It has no parameters. */
  public static final Values NONE = new Values(Map.of());

  private final Map<Parameter<?>, Object> values;

  private Values(Map<Parameter<?>, Object> values) {
    this.values = values;
  }

  @Internal
  public static Values of(List<Parameter<?>> parameters, Function<Parameter<?>, Object> value) {
    Map<Parameter<?>, Object> values = new LinkedHashMap<>(2 * parameters.size());
    parameters.forEach(parameter -> values.put(parameter, value.apply(parameter)));
    return new Values(values);
  }

  @Internal
  public static Values absent(List<Parameter<?>> parameters) {
    return of(parameters, parameter -> parameter.type().absent());
  }

  /**
   * The parameter's value.
   *
   * @throws IllegalArgumentException if the parameter is not among {@link #parameters()}
   */
  @SuppressWarnings("unchecked") // Only a parameter's own type makes its values.
  public <T> T get(Parameter<T> parameter) {
    Object value = values.get(parameter);
    if (value == null) {
      throw new IllegalArgumentException(parameter + " is not among " + values.keySet());
    }
    return (T) value;
  }

  @Internal
  public Parameter<?> first() {
    return values.keySet().iterator().next();
  }

  public boolean has(Parameter<?> parameter) {
    return values.containsKey(parameter);
  }

  /** A copy with one value changed. */
  public <T> Values with(Parameter<T> parameter, T value) {
    if (get(parameter).equals(value)) {
      return this;
    }
    Map<Parameter<?>, Object> changed = new LinkedHashMap<>(values);
    changed.put(parameter, value instanceof List<?> list ? List.copyOf(list) : value);
    return new Values(changed);
  }

  public List<Parameter<?>> parameters() {
    return List.copyOf(values.keySet());
  }

  /** The values by catalogue key, as the API gives them. */
  public Map<String, @Nullable Object> toJson() {
    Map<String, @Nullable Object> json = new LinkedHashMap<>();
    values.keySet().forEach(parameter -> json.put(parameter.key(), toJson(parameter)));
    return json;
  }

  @Internal
  public <T> @Nullable Object toJson(Parameter<T> parameter) {
    return parameter.type().toJson(get(parameter));
  }

  /** Only what the entity receives, at every depth. */
  @Internal
  public Values view(Entity entity) {
    return of(
        values.keySet().stream().filter(parameter -> parameter.isFor(entity)).toList(),
        parameter -> mapEntries(parameter, entry -> entry.view(entity)));
  }

  /** The parameter's value with {@code change} applied to each of its entries. */
  @Internal
  public <T> T mapEntries(Parameter<T> parameter, UnaryOperator<Values> change) {
    return parameter.type().mapEntries(get(parameter), change);
  }

  /** What {@code after} changes. */
  @Internal
  public List<Difference> differences(Values after) {
    return differences("", after);
  }

  List<Difference> differences(String prefix, Values after) {
    List<Difference> all = new ArrayList<>();
    values.keySet().forEach(parameter -> all.addAll(differences(prefix, parameter, after)));
    return all;
  }

  private <T> List<Difference> differences(String prefix, Parameter<T> parameter, Values after) {
    T value = after.get(parameter);
    return get(parameter).equals(value)
        ? List.of()
        : parameter.type().differences(prefix + parameter.key(), parameter, this, value);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Values that && values.equals(that.values);
  }

  @Override
  public int hashCode() {
    return values.hashCode();
  }

  @Override
  public String toString() {
    return values.toString();
  }
}
