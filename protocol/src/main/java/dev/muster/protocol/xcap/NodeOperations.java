package dev.muster.protocol.xcap;

import dev.muster.core.Words;
import dev.muster.core.xml.InvalidDocumentException;
import dev.muster.core.xml.InvalidDocumentException.Condition;
import dev.muster.core.xml.XmlDocument;
import dev.muster.core.xml.XmlElement;
import dev.muster.core.xml.XmlEncoding;
import dev.muster.core.xml.XmlParser;
import dev.muster.core.xml.XmlWriter;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import javax.xml.namespace.QName;

/** GET, PUT and DELETE of a node (RFC 4825 8.2 to 8.4). Each takes and gives whole documents. */
public final class NodeOperations {
  private NodeOperations() {}

  /** The body of a GET; empty unless exactly one node matches. */
  public static Optional<String> get(byte[] document, NodeSelector selector) {
    XmlElement root = XmlParser.parse(document).root();
    return switch (selector.target()) {
      case ELEMENT -> selector.element(root).map(XmlWriter::write);
      case ATTRIBUTE -> selector.attributeValue(root).map(XmlWriter::escapeAttribute);
      case NAMESPACES -> selector.element(root).map(NodeOperations::bindings);
    };
  }

  /** RFC 4825 10. */
  private static String bindings(XmlElement element) {
    XmlElement empty = XmlElement.root(element.name());
    element.scope().forEach(empty::declare);
    return XmlWriter.write(empty);
  }

  /** Creates or replaces the node. If that changes nothing, the same bytes come back. */
  public static byte[] put(byte[] document, NodeSelector selector, byte[] body) {
    XmlDocument tree = XmlParser.parse(document);
    byte[] before = tree.toBytes();
    String text = XmlEncoding.utf8(body);
    byte[] after =
        (selector.attribute() == null
                ? putElement(tree, selector, text)
                : putAttribute(tree, selector, selector.attribute(), text))
            .toBytes();
    return Arrays.equals(before, after) ? document : after;
  }

  private static XmlDocument putAttribute(
      XmlDocument tree, NodeSelector selector, QName name, String text) {
    String value = XmlParser.parseAttributeValue(text);
    parent(tree.root(), selector, selector.steps().size()).setAttribute(name, value);
    if (!selector.attributeValue(tree.root()).equals(Optional.of(value))) {
      throw cannotInsert("the URI would no longer select the attribute");
    }
    return tree;
  }

  private static XmlDocument putElement(XmlDocument tree, NodeSelector selector, String text) {
    XmlElement root = tree.root();
    int depth = selector.steps().size();
    XmlDocument result = tree;
    XmlElement element;
    if (depth == 1) {
      if (selector.element(root).isEmpty()) {
        throw cannotInsert("a document has only one root element");
      }
      element = XmlParser.parseFragment(text, Map.of());
      result = tree.withRoot(element);
    } else {
      XmlElement parent = parent(root, selector, depth - 1);
      element = XmlParser.parseFragment(text, parent.scope());
      List<XmlElement> existing = selector.select(root, depth);
      if (existing.size() == 1) {
        int position = existing.get(0).position();
        parent.remove(position);
        parent.insert(position, element);
      } else {
        parent.insert(place(parent, selector.steps().get(depth - 1), element, root), element);
      }
    }
    if (!selector.element(result.root()).equals(Optional.of(element))) {
      throw cannotInsert("a GET of this URI would not return the element that was put");
    }
    return result;
  }

  /** RFC 4825 8.2.3. */
  private static int place(
      XmlElement parent, NodeSelector.Step step, XmlElement element, XmlElement root) {
    Integer nth = step.position();
    List<XmlElement> siblings =
        nth == null
            ? parent.children(element.name())
            : step.named(parent.children(), root.name().getNamespaceURI());
    int before = nth == null ? siblings.size() : nth - 1;
    if (before < 0 || before > siblings.size()) {
      throw cannotInsert("position " + nth + " would leave a gap");
    }
    if (siblings.isEmpty()) {
      return parent.nodes().size();
    }
    return before == 0 ? siblings.get(0).position() : siblings.get(before - 1).position() + 1;
  }

  private static XmlElement parent(XmlElement root, NodeSelector selector, int depth) {
    List<XmlElement> found = selector.select(root, depth);
    if (found.size() != 1) {
      throw new InvalidDocumentException(
          Condition.NO_PARENT,
          0,
          Words.quote(selector.steps().get(depth - 1).source())
              + " selects "
              + found.size()
              + " elements, not one");
    }
    return found.get(0);
  }

  /** The document without the node; empty unless exactly one node matches. */
  public static Optional<byte[]> delete(byte[] document, NodeSelector selector) {
    XmlDocument tree = XmlParser.parse(document);
    XmlElement element = selector.element(tree.root()).orElse(null);
    QName attribute = selector.attribute();
    if (element == null || (attribute != null && !element.attributes().containsKey(attribute))) {
      return Optional.empty();
    }
    if (attribute != null) {
      element.removeAttribute(attribute);
      return Optional.of(tree.toBytes());
    }
    XmlElement parent = element.parent();
    if (parent == null) {
      throw cannotDelete("a document needs its root element; delete the document instead");
    }
    parent.remove(element.position());
    if (selector.element(tree.root()).isPresent()) {
      throw cannotDelete("the URI would then select another element");
    }
    return Optional.of(tree.toBytes());
  }

  private static InvalidDocumentException cannotInsert(String phrase) {
    return new InvalidDocumentException(Condition.CANNOT_INSERT, 0, phrase);
  }

  private static InvalidDocumentException cannotDelete(String phrase) {
    return new InvalidDocumentException(Condition.CANNOT_DELETE, 0, phrase);
  }
}
