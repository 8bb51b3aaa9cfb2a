package dev.muster.core.catalogue;

import static java.util.stream.Collectors.joining;

import dev.muster.core.Internal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Immutable values by parameter: those of a whole document, or of one list entry. */
public final class Values {
  /** An entry that is not there. It has no parameters. */
  public static final Values NONE = new Values(List.of(), new Object[0]);

  // Side by side. Those of one catalogue share its list, so a profile costs one array.
  private final List<Parameter<?>> parameters;
  private final Object[] values;

  private Values(List<Parameter<?>> parameters, Object[] values) {
    this.parameters = parameters;
    this.values = values;
  }

  @Internal
  public static Values of(List<Parameter<?>> parameters, Function<Parameter<?>, Object> value) {
    Object[] values = new Object[parameters.size()];
    for (int i = 0; i < values.length; i++) {
      values[i] = value.apply(parameters.get(i));
    }
    return new Values(List.copyOf(parameters), values);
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
    int position = parameter.positionIn(parameters);
    if (position < 0) {
      throw new IllegalArgumentException(parameter + " is not among " + parameters);
    }
    return (T) values[position];
  }

  @Internal
  public Parameter<?> first() {
    return parameters.get(0);
  }

  public boolean has(Parameter<?> parameter) {
    return parameter.positionIn(parameters) >= 0;
  }

  /** A copy with one value changed. */
  public <T> Values with(Parameter<T> parameter, T value) {
    if (get(parameter).equals(value)) {
      return this;
    }
    Object[] changed = values.clone();
    changed[parameter.positionIn(parameters)] =
        value instanceof List<?> list ? List.copyOf(list) : value;
    return new Values(parameters, changed);
  }

  public List<Parameter<?>> parameters() {
    return parameters;
  }

  /** The values by catalogue key, as the API gives them. */
  public Map<String, @Nullable Object> toJson() {
    Map<String, @Nullable Object> json = new LinkedHashMap<>();
    parameters.forEach(parameter -> json.put(parameter.key(), toJson(parameter)));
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
        parameters.stream().filter(parameter -> parameter.isFor(entity)).toList(),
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
    parameters.forEach(parameter -> all.addAll(differences(prefix, parameter, after)));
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
    if (!(other instanceof Values that) || values.length != that.values.length) {
      return false;
    }
    for (int i = 0; i < values.length; i++) {
      int position = parameters.get(i).positionIn(that.parameters);
      if (position < 0 || !values[i].equals(that.values[position])) {
        return false;
      }
    }
    return true;
  }

  @Override
  public int hashCode() {
    return Arrays.stream(values).mapToInt(Object::hashCode).sum();
  }

  @Override
  public String toString() {
    return parameters.stream().map(one -> one + "=" + get(one)).collect(joining(", ", "{", "}"));
  }
}
