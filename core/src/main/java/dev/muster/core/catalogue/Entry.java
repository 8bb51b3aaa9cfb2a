package dev.muster.core.catalogue;

import dev.muster.core.schema.SchemaEditor;
import dev.muster.core.xml.XmlElement;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** One entry with several fields, or {@link Values#NONE}. A bare string sets its first field. */
public record Entry(List<Parameter<?>> fields) implements ValueType<Values> {
  @Override
  public String expected() {
    return "an object, or just its " + fields.get(0).key();
  }

  @Override
  public Values absent() {
    return Values.NONE;
  }

  @Override
  public Values read(Parameter<Values> parameter, XmlElement context, Reading reading) {
    return ValuesXml.single(parameter, context, reading)
        .filter(element -> !fields.get(0).location().find(element).isEmpty())
        .map(element -> ValuesXml.read(fields, element, reading))
        .orElse(Values.NONE);
  }

  @Override
  public void write(
      Parameter<Values> parameter, XmlElement context, Values value, SchemaEditor editor) {
    if (value.equals(Values.NONE)) {
      parameter.location().find(context).forEach(element -> editor.clear(element, context));
      return;
    }
    XmlElement element = parameter.location().findOrAdd(context, editor);
    // Attributes go first and always: other readers have no default for them.
    fields.stream()
        .filter(field -> field.location().attribute() != null)
        .forEach(field -> ValuesXml.write(field, value, element, editor));
    ValuesXml.update(value, element, editor);
  }

  @Override
  public Values fromJson(String key, Object json) {
    Object object = json instanceof String first ? Map.of(fields.get(0).key(), first) : json;
    if (!(object instanceof Map<?, ?> map)) {
      throw InvalidValueException.expected(key, expected(), json);
    }
    Values blank = Values.absent(fields);
    return ValuesJson.apply(blank, blank, key + ".", map);
  }

  @Override
  public @Nullable Object toJson(Values value) {
    Map<String, @Nullable Object> json = value.toJson();
    json.values().removeIf(Objects::isNull);
    return json.isEmpty() ? null : json;
  }

  @Override
  public Values mapEntries(Values value, UnaryOperator<Values> change) {
    return value.equals(Values.NONE) ? value : change.apply(value);
  }

  @Override
  public List<Difference> differences(
      String key, Parameter<Values> parameter, Values scope, Values after) {
    Values before = scope.get(parameter);
    List<Difference> all = new ArrayList<>();
    if (before.equals(Values.NONE) || after.equals(Values.NONE)) {
      all.addAll(ValueType.super.differences(key, parameter, scope, after));
    }
    if (!after.equals(Values.NONE)) {
      all.addAll(
          (before.equals(Values.NONE) ? Values.absent(fields) : before)
              .differences(key + ".", after));
    }
    return all;
  }
}
