package dev.muster.core.catalogue;

import dev.muster.core.schema.SchemaEditor;
import dev.muster.core.xml.InvalidDocumentException;
import dev.muster.core.xml.XmlElement;
import java.util.List;
import java.util.Optional;

/** Reads and writes all the parameters of a document or entry. */
public final class ValuesXml {
  private ValuesXml() {}

  public static Values read(List<Parameter<?>> parameters, XmlElement context, Reading reading) {
    return Values.of(parameters, parameter -> read(parameter, context, reading));
  }

  static <T> T read(Parameter<T> parameter, XmlElement context, Reading reading) {
    return parameter.type().read(parameter, context, reading);
  }

  /** Writes the values that differ from the document's, and touches nothing else. */
  public static void update(Values values, XmlElement context, SchemaEditor editor) {
    values.parameters().forEach(parameter -> update(parameter, values, context, editor));
  }

  static void update(
      Parameter<?> parameter, Values values, XmlElement context, SchemaEditor editor) {
    if (!read(parameter, context, new Reading()).equals(values.get(parameter))) {
      write(parameter, values, context, editor);
    }
  }

  /** Writes one value out even if it is what an absent element means. */
  public static <T> void write(
      Parameter<T> parameter, Values values, XmlElement context, SchemaEditor editor) {
    parameter.type().write(parameter, context, values.get(parameter), editor);
  }

  /** The schema's repeated choices would let a second element contradict the first. */
  static Optional<XmlElement> single(Parameter<?> parameter, XmlElement context, Reading reading) {
    List<XmlElement> found = parameter.location().find(context, reading);
    if (found.size() > 1) {
      throw InvalidDocumentException.constraint(
          found.get(1).line(),
          "<" + found.get(1).localName() + "> (" + parameter.key() + ") is given twice");
    }
    return found.stream().findFirst();
  }
}
