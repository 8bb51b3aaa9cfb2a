package dev.muster.core.catalogue;

import dev.muster.core.schema.SchemaEditor;
import dev.muster.core.xml.XmlElement;

/** A flag that is true where its empty element is present. */
public final class Mark implements ValueType<Boolean> {
  @Override
  public String expected() {
    return Scalar.FLAG.expected();
  }

  @Override
  public Boolean absent() {
    return false;
  }

  @Override
  public Boolean read(Parameter<Boolean> parameter, XmlElement context, Reading reading) {
    return ValuesXml.single(parameter, context, reading).isPresent();
  }

  @Override
  public void write(
      Parameter<Boolean> parameter, XmlElement context, Boolean value, SchemaEditor editor) {
    if (value) {
      parameter.location().findOrAdd(context, editor);
    } else {
      parameter.location().find(context).forEach(editor::detach);
    }
  }

  @Override
  public Boolean fromJson(String key, Object json) {
    return Scalar.FLAG.fromJson(key, json);
  }

  @Override
  public Object toJson(Boolean value) {
    return value;
  }
}
