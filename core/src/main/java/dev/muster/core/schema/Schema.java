package dev.muster.core.schema;

import dev.muster.core.xml.Finding;
import dev.muster.core.xml.XmlElement;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import javax.xml.namespace.QName;
import org.jspecify.annotations.Nullable;

/** The structure of one kind of document in one release. */
public final class Schema {
  private final Map<QName, Shape> globals = new HashMap<>();

  public Schema(Vocabulary... vocabularies) {
    Stream.of(vocabularies).forEach(vocabulary -> globals.putAll(vocabulary.globals()));
  }

  /** Faults, and elements that an extension point admitted but nobody here knows. */
  public record Report(List<Finding> faults, List<XmlElement> unknown) {}

  public Report check(XmlElement root) {
    return new SchemaCheck(this).run(root);
  }

  /** Every element name that the schema declares, at any depth. */
  public Set<String> names() {
    Set<String> names = new TreeSet<>();
    collect(globals, names);
    return names;
  }

  private static void collect(Map<QName, Shape> elements, Set<String> names) {
    elements.forEach(
        (name, shape) -> {
          names.add(name.getLocalPart());
          shape.slots().forEach(slot -> collect(slot.elements(), names));
        });
  }

  @Nullable Shape global(QName name) {
    return globals.get(name);
  }

  /** The shape an element has in its place; an unknown one may hold anything. */
  Shape shapeOf(XmlElement element) {
    Slot slot = slotOf(element);
    Shape local = slot == null ? null : slot.elements().get(element.name());
    return local != null ? local : globals.getOrDefault(element.name(), Shape.ANYTHING);
  }

  @Nullable Slot slotOf(XmlElement element) {
    XmlElement parent = element.parent();
    if (parent == null) {
      return null;
    }
    Shape shape = shapeOf(parent);
    int index = shape.slotOf(element.name());
    return index < 0 ? null : shape.slots().get(index);
  }
}
