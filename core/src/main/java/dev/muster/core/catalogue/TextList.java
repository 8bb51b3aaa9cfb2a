package dev.muster.core.catalogue;

import dev.muster.core.schema.SchemaEditor;
import dev.muster.core.xml.XmlElement;
import java.util.List;

/** A list whose entries have one field, so that each is just a string. */
public final class TextList implements ValueType<List<String>> {
  private final Parameter<String> item;
  private final EntryList entries;

  public TextList(Parameter<String> item) {
    this.item = item;
    this.entries = new EntryList(List.of(item), null);
  }

  public Parameter<String> item() {
    return item;
  }

  @Override
  public String expected() {
    return "a list, each " + item.type().expected();
  }

  @Override
  public List<String> absent() {
    return List.of();
  }

  @Override
  public List<String> read(Parameter<List<String>> parameter, XmlElement context, Reading reading) {
    return texts(entries.read(parameter.location(), context, reading));
  }

  @Override
  public void write(
      Parameter<List<String>> parameter,
      XmlElement context,
      List<String> value,
      SchemaEditor editor) {
    List<Values> wanted = value.stream().map(text -> Values.of(List.of(item), f -> text)).toList();
    entries.write(parameter.location(), context, wanted, editor);
  }

  @Override
  public List<String> fromJson(String key, Object json) {
    return texts(entries.fromJson(key, json));
  }

  @Override
  public Object toJson(List<String> value) {
    return value;
  }

  private List<String> texts(List<Values> values) {
    return values.stream().map(entry -> entry.get(item)).toList();
  }
}
