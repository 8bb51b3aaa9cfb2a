package dev.muster.core.schema;

import dev.muster.core.Words;
import dev.muster.core.xml.Finding;
import dev.muster.core.xml.Namespace;
import dev.muster.core.xml.XmlElement;
import dev.muster.core.xml.XmlWriter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import javax.xml.XMLConstants;
import javax.xml.namespace.QName;

/** One walk over a document. Extension points are lax: what is known there is still checked. */
final class SchemaCheck {
  private static final int MAX_FAULTS = 20;
  private static final Map<String, SimpleType> XML_ATTRIBUTES =
      Map.of(
          "lang", SimpleType.LANGUAGE,
          "space", SimpleType.oneOf("default", "preserve"),
          "base", SimpleType.ANY_URI,
          "id", SimpleType.ID);

  private final Schema schema;
  private final List<Finding> faults = new ArrayList<>();
  private final List<XmlElement> unknown = new ArrayList<>();
  private final Set<String> ids = new HashSet<>();

  SchemaCheck(Schema schema) {
    this.schema = schema;
  }

  Schema.Report run(XmlElement root) {
    checkLaxly(root, /* reported= */ false);
    faults.sort(Comparator.comparingInt(Finding::line));
    return new Schema.Report(faults, unknown);
  }

  private void checkLaxly(XmlElement element, boolean reported) {
    Shape shape = schema.global(element.name());
    if (shape != null) {
      check(element, shape);
      return;
    }
    if (!reported) {
      unknown.add(element);
    }
    checkAttributes(element, Shape.ANYTHING.anyAttribute());
    element.children().forEach(child -> checkLaxly(child, /* reported= */ true));
  }

  private void check(XmlElement element, Shape shape) {
    if (faults.size() >= MAX_FAULTS) {
      return;
    }
    checkAttributes(element, shape);
    SimpleType type = shape.text();
    String text = element.text();
    if (type != null) {
      checkValue(element, tag(element), type, text);
    } else if (shape.slots().isEmpty() ? !text.isEmpty() : !text.trim().isEmpty()) {
      fault(element, tag(element) + " may not hold text, and has " + Words.quote(text.trim()));
    }
    checkChildren(element, shape);
  }

  private void checkChildren(XmlElement parent, Shape shape) {
    List<Slot> slots = shape.slots();
    int at = -1;
    QName previous = null;
    for (XmlElement child : parent.children()) {
      QName name = child.name();
      if (previous == null || !slots.get(at).fitsAfter(previous, name)) {
        int from = shape.cycles() && at == slots.size() - 1 ? 0 : at + 1;
        int next = from;
        while (next < slots.size() && !slots.get(next).fits(name)) {
          next++;
        }
        if (next == slots.size()) {
          misplaced(child, parent, shape);
          continue;
        }
        missing(slots.subList(from, next), child, parent, " before " + tag(child));
        at = next;
      }
      previous = name;
      Shape local = slots.get(at).elements().get(name);
      if (local == null) {
        checkLaxly(child, /* reported= */ false);
      } else {
        check(child, local);
      }
    }
    missing(slots.subList(at + 1, slots.size()), parent, parent, "");
  }

  private void misplaced(XmlElement child, XmlElement parent, Shape shape) {
    if (faults.size() >= MAX_FAULTS) {
      return;
    }
    List<String> known =
        shape.slots().stream()
            .flatMap(slot -> slot.elements().keySet().stream())
            .map(QName::getLocalPart)
            .toList();
    String problem;
    if (shape.slotOf(child.name()) >= 0) {
      problem = " is out of order or repeated in " + tag(parent);
    } else if (known.contains(child.localName())) {
      problem = " is in the wrong namespace, " + Words.quote(child.name().getNamespaceURI());
    } else {
      problem = " is not allowed in " + tag(parent) + Words.suggestion(child.localName(), known);
    }
    fault(child, tag(child) + problem);
  }

  private void missing(List<Slot> skipped, XmlElement at, XmlElement parent, String where) {
    for (Slot slot : skipped) {
      if (slot.required()) {
        fault(at, tag(parent) + " lacks " + slot.describe() + where);
      }
    }
  }

  private void checkAttributes(XmlElement element, Shape shape) {
    shape
        .attributes()
        .forEach(
            (name, attribute) -> {
              if (attribute.required() && !element.attributes().containsKey(name)) {
                fault(element, tag(element) + " lacks the attribute " + name.getLocalPart());
              }
            });
    element.attributes().forEach((name, value) -> checkAttribute(element, shape, name, value));
  }

  private void checkAttribute(XmlElement element, Shape shape, QName name, String value) {
    String what = "the attribute " + XmlWriter.prefixed(name) + " of " + tag(element);
    Shape.Attribute declared = shape.attributes().get(name);
    if (declared != null) {
      checkValue(element, what, declared.type(), value);
    } else if (name.getNamespaceURI().equals(XMLConstants.W3C_XML_SCHEMA_INSTANCE_NS_URI)) {
      // xsi:type and xsi:nil would let a document choose the rules it is checked by.
      if (!name.getLocalPart().matches("schemaLocation|noNamespaceSchemaLocation")) {
        fault(element, what + " is not supported");
      }
      checkValue(element, what, SimpleType.ANY_URI, value);
      Stream.of(SimpleType.collapse(value).split(" "))
          .forEach(uri -> checkValue(element, what, SimpleType.ANY_URI, uri));
    } else if (shape.open() == Shape.Open.NONE
        || (shape.open() == Shape.Open.FOREIGN && !isForeign(name, shape))) {
      fault(element, what + " is not allowed");
    } else if (name.getNamespaceURI().equals(XMLConstants.XML_NS_URI)) {
      SimpleType type = XML_ATTRIBUTES.getOrDefault(name.getLocalPart(), SimpleType.STRING);
      checkValue(element, what, type, value);
    } else if (name.getNamespaceURI().equals(Namespace.OMA_EXTENSIONS.uri())
        && name.getLocalPart().matches("allow|must-understand")) {
      checkValue(element, what, SimpleType.BOOLEAN, value);
    }
  }

  private static boolean isForeign(QName attribute, Shape shape) {
    String namespace = attribute.getNamespaceURI();
    return !namespace.isEmpty()
        && shape.slots().stream().noneMatch(slot -> namespace.equals(slot.foreignTo()));
  }

  private void checkValue(XmlElement element, String what, SimpleType type, String value) {
    if (!type.accepts().test(value)) {
      fault(element, what + " must be " + type.expected() + ", not " + Words.quote(value));
    } else if (type.equals(SimpleType.ID) && !ids.add(value.trim())) {
      fault(element, what + " repeats the ID " + Words.quote(value));
    }
  }

  private void fault(XmlElement element, String message) {
    if (faults.size() < MAX_FAULTS) {
      faults.add(Finding.at(element, message));
    }
  }

  private static String tag(XmlElement element) {
    return "<" + element.localName() + ">";
  }
}
