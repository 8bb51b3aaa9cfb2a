package dev.muster.core.catalogue;

import dev.muster.core.schema.SchemaEditor;
import dev.muster.core.xml.XmlElement;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** How values of one type look in XML and JSON. JSON is plain maps, lists and scalars. */
public interface ValueType<T> {
  /** Completes "must be ...". */
  String expected();

  /** The value in force where the document says nothing. */
  T absent();

  /** The fields of each entry, if this is a list of entries or a single one. */
  default List<Parameter<?>> fields() {
    return List.of();
  }

  T read(Parameter<T> parameter, XmlElement context, Reading reading);

  void write(Parameter<T> parameter, XmlElement context, T value, SchemaEditor editor);

  /**
   * Converts and checks a JSON value.
   *
   * @throws InvalidValueException naming {@code key}
   */
  T fromJson(String key, Object json);

  @Nullable Object toJson(T value);

  /** The value with {@code change} applied to each of its entries. */
  default T mapEntries(T value, UnaryOperator<Values> change) {
    return value;
  }

  /** How two unequal values differ, as finely as ownership needs. */
  default List<Difference> differences(String key, Parameter<T> parameter, Values scope, T after) {
    return List.of(
        new Difference(key, parameter, scope, toJson(scope.get(parameter)), toJson(after)));
  }
}
