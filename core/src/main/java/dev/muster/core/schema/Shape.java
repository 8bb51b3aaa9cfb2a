package dev.muster.core.schema;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import javax.xml.XMLConstants;
import javax.xml.namespace.QName;
import org.jspecify.annotations.Nullable;

/**
 * What an element may hold: text of one type, or children in slots, and attributes.
 *
 * @param cycles whether the whole run of slots may come again
 * @param open which undeclared attributes are allowed
 */
public record Shape(
    @Nullable SimpleType text,
    List<Slot> slots,
    boolean cycles,
    Map<QName, Attribute> attributes,
    Open open) {

  /** Undeclared attributes. */
  public enum Open {
    NONE,
    FOREIGN,
    ANY
  }

  /** A declared attribute. */
  public record Attribute(SimpleType type, boolean required) {}

  public static final Shape EMPTY = of();

  /** The {@code anyExt} container of the 3GPP documents. */
  public static final Shape ANYTHING = of(new Slot(Map.of(), null, true, false, true));

  public static Shape of(Slot... slots) {
    return new Shape(null, List.of(slots), false, Map.of(), Open.NONE);
  }

  public static Shape text(SimpleType type) {
    return new Shape(type, List.of(), false, Map.of(), Open.NONE);
  }

  public Shape then(Slot... more) {
    List<Slot> all = Stream.concat(slots.stream(), Stream.of(more)).toList();
    return new Shape(text, all, cycles, attributes, open);
  }

  public Shape cycling() {
    return new Shape(text, slots, true, attributes, open);
  }

  public Shape anyAttribute() {
    return new Shape(text, slots, cycles, attributes, Open.ANY);
  }

  /** Allows attributes that are in a namespace, other than those of the shape's own family. */
  public Shape foreignAttributes() {
    return new Shape(text, slots, cycles, attributes, Open.FOREIGN);
  }

  public Shape attribute(String name, SimpleType type) {
    return with(new QName(name), new Attribute(type, false));
  }

  public Shape requires(String name, SimpleType type) {
    return requires(new QName(name), type);
  }

  public Shape requires(QName name, SimpleType type) {
    return with(name, new Attribute(type, true));
  }

  public Shape indexed() {
    return attribute("index", SimpleType.STRING);
  }

  public Shape withLanguage() {
    return with(
        new QName(XMLConstants.XML_NS_URI, "lang"), new Attribute(SimpleType.LANGUAGE, false));
  }

  private Shape with(QName name, Attribute attribute) {
    Map<QName, Attribute> all = new LinkedHashMap<>(attributes);
    all.put(name, attribute);
    return new Shape(text, slots, cycles, all, open);
  }

  /** The first slot that takes the child, or -1. */
  int slotOf(QName child) {
    for (int i = 0; i < slots.size(); i++) {
      if (slots.get(i).fits(child)) {
        return i;
      }
    }
    return -1;
  }
}
