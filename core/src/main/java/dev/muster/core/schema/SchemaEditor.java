package dev.muster.core.schema;

import static java.util.Objects.requireNonNull;

import dev.muster.core.xml.XmlElement;
import dev.muster.core.xml.XmlNode;
import dev.muster.core.xml.XmlWriter;
import java.util.List;
import javax.xml.namespace.QName;
import org.jspecify.annotations.Nullable;

/** Adds and removes elements so that the document stays valid and keeps its indentation. */
public final class SchemaEditor {
  private static final String INDENT = "  ";
  private static final QName INDEX = new QName("index");

  private final Schema schema;
  private final XmlElement root;
  private final boolean indented;

  public SchemaEditor(Schema schema, XmlElement root) {
    this.schema = schema;
    this.root = root;
    this.indented = root.nodes().isEmpty() || root.text().contains("\n");
  }

  /** Adds a child in its proper place, with blanks for whatever it must hold. */
  public XmlElement add(XmlElement parent, QName name) {
    XmlElement child = parent.insert(openGap(parent, name), name);
    fill(child);
    return child;
  }

  /** Puts an element that was detached from {@code parent} back, after those of its name. */
  public void reattach(XmlElement parent, XmlElement child) {
    parent.insert(openGap(parent, child.name()), child);
  }

  /** Takes the element and its indentation out of its parent. */
  public void detach(XmlElement element) {
    XmlElement parent = requireNonNull(element.parent());
    int position = element.position();
    parent.remove(position);
    if (position > 0
        && parent.nodes().get(position - 1) instanceof XmlNode.Text text
        && text.isWhitespace()) {
      parent.remove(position - 1);
    }
  }

  /**
   * Removes the element, or blanks it if it is mandatory. Then removes the containers left with
   * nothing to say, up to but excluding {@code keep} and its ancestors.
   */
  public void clear(XmlElement element, XmlElement keep) {
    XmlElement parent = requireNonNull(element.parent());
    if (isRequired(element)) {
      element.children().forEach(this::detach);
      element.setText("");
      fill(element);
    } else {
      detach(element);
    }
    prune(parent, keep);
  }

  /** Removes the container and its ancestors as long as they say nothing. */
  public void prune(XmlElement container, XmlElement keep) {
    XmlElement parent = container.parent();
    if (parent != null && !contains(container, keep) && isBlank(container)) {
      if (!isRequired(container)) {
        detach(container);
      }
      prune(parent, keep);
    }
  }

  private static boolean contains(XmlElement ancestor, @Nullable XmlElement element) {
    return element != null && (element.equals(ancestor) || contains(ancestor, element.parent()));
  }

  private boolean isBlank(XmlElement element) {
    Shape shape = schema.shapeOf(element);
    SimpleType type = shape.text();
    return element.text().trim().equals(type == null ? "" : type.blank())
        && element.nodes().stream().noneMatch(node -> node instanceof XmlNode.Markup)
        && element.attributes().keySet().stream().allMatch(INDEX::equals)
        && element.children().stream().allMatch(child -> isRequired(child) && isBlank(child));
  }

  private boolean isRequired(XmlElement element) {
    Slot slot = schema.slotOf(element);
    return slot != null && slot.required();
  }

  private void fill(XmlElement element) {
    Shape shape = schema.shapeOf(element);
    if (shape.text() != null) {
      element.setText(shape.text().blank());
    }
    shape
        .attributes()
        .forEach(
            (name, attribute) -> {
              if (attribute.required() && attribute.type().equals(SimpleType.ID)) {
                element.setAttribute(name, unusedId(element.localName()));
              } else if (name.equals(INDEX)) {
                element.setAttribute(name, "1");
              }
            });
    for (Slot slot : shape.slots()) {
      if (slot.required()) {
        add(element, slot.elements().keySet().iterator().next());
      }
    }
  }

  private String unusedId(String stem) {
    String document = XmlWriter.write(root);
    int n = 1;
    while (document.contains(stem + n)) {
      n++;
    }
    return stem + n;
  }

  /** Finds the child's position in the parent's nodes and indents it. */
  private int openGap(XmlElement parent, QName name) {
    Shape shape = schema.shapeOf(parent);
    int rank = rank(shape, name);
    List<XmlNode> nodes = parent.nodes();
    int position = nodes.size();
    while (position > 0
        && !(nodes.get(position - 1) instanceof XmlElement before
            && rank(shape, before.name()) <= rank)) {
      position--;
    }
    if (indented) {
      int depth = 0;
      for (XmlElement up = parent.parent(); up != null; up = up.parent()) {
        depth++;
      }
      if (nodes.isEmpty()) {
        parent.append(new XmlNode.Text("\n" + INDENT.repeat(depth)));
      }
      parent.insert(position++, new XmlNode.Text("\n" + INDENT.repeat(depth + 1)));
    }
    return position;
  }

  /** Orders children by slot, and within a slot as declared, with extensions last. */
  private static int rank(Shape shape, QName name) {
    int slot = shape.slotOf(name);
    if (slot < 0) {
      return Integer.MAX_VALUE;
    }
    int declared = List.copyOf(shape.slots().get(slot).elements().keySet()).indexOf(name);
    return slot * 100 + (declared >= 0 ? declared : name.getLocalPart().equals("anyExt") ? 99 : 98);
  }
}
