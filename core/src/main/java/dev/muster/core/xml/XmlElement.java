package dev.muster.core.xml;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import javax.xml.XMLConstants;
import javax.xml.namespace.QName;
import org.jspecify.annotations.Nullable;

/** An element. Mutable and not thread-safe: parse a tree for each use. */
public final class XmlElement implements XmlNode {
  private QName name;
  private final int line;

  // Most elements have neither. A change makes a new map, so copies can share them.
  private Map<String, String> declarations = Map.of();
  private Map<QName, String> attributes = Map.of();

  private final List<XmlNode> nodes = new ArrayList<>();
  private @Nullable XmlElement parent;

  XmlElement(QName name, int line) {
    this.name = name;
    this.line = line;
  }

  /** A new root that declares its own namespace. */
  public static XmlElement root(QName name) {
    return new XmlElement(name, 0).declare(name.getPrefix(), name.getNamespaceURI());
  }

  public QName name() {
    return name;
  }

  public String localName() {
    return name.getLocalPart();
  }

  /** The line it was read from, or 0. */
  public int line() {
    return line;
  }

  public @Nullable XmlElement parent() {
    return parent;
  }

  public List<XmlNode> nodes() {
    return Collections.unmodifiableList(nodes);
  }

  public List<XmlElement> children() {
    List<XmlElement> children = new ArrayList<>();
    for (XmlNode node : nodes) {
      if (node instanceof XmlElement child) {
        children.add(child);
      }
    }
    return children;
  }

  public List<XmlElement> children(QName childName) {
    List<XmlElement> children = new ArrayList<>();
    for (XmlNode node : nodes) {
      if (node instanceof XmlElement child && child.name.equals(childName)) {
        children.add(child);
      }
    }
    return children;
  }

  /** The first element down a path of local names in this element's namespace. */
  public Optional<XmlElement> find(String... path) {
    Stream<XmlElement> found = Stream.of(this);
    for (String step : path) {
      found = found.flatMap(e -> e.children(new QName(name.getNamespaceURI(), step)).stream());
    }
    return found.findFirst();
  }

  /** The elements of that name at any depth below this one, in document order. */
  public List<XmlElement> descendants(QName wanted) {
    List<XmlElement> found = new ArrayList<>();
    collect(wanted, found);
    return found;
  }

  private void collect(QName wanted, List<XmlElement> found) {
    for (XmlNode node : nodes) {
      if (node instanceof XmlElement child) {
        if (child.name.equals(wanted)) {
          found.add(child);
        }
        child.collect(wanted, found);
      }
    }
  }

  /** The character data directly inside. */
  public String text() {
    StringBuilder text = new StringBuilder();
    for (XmlNode node : nodes) {
      if (node instanceof Text part) {
        text.append(part.value());
      }
    }
    return text.toString();
  }

  /** Replaces the character data and keeps any comments. */
  public XmlElement setText(String text) {
    nodes.removeIf(node -> node instanceof Text);
    if (!text.isEmpty()) {
      nodes.add(new Text(text));
    }
    return this;
  }

  public Map<QName, String> attributes() {
    return attributes;
  }

  public @Nullable String attribute(String localName) {
    return attributes.get(new QName(localName));
  }

  public XmlElement setAttribute(String localName, String value) {
    return setAttribute(new QName(localName), value);
  }

  public XmlElement setAttribute(QName attribute, String value) {
    attributes = with(attributes, bind(attribute, /* isAttribute= */ true), value);
    return this;
  }

  public void removeAttribute(QName attribute) {
    Map<QName, String> rest = new LinkedHashMap<>(attributes);
    rest.remove(attribute);
    attributes = Collections.unmodifiableMap(rest);
  }

  /** Namespaces declared on this element, by prefix. */
  public Map<String, String> declarations() {
    return declarations;
  }

  public XmlElement declare(String prefix, String namespace) {
    declarations = with(declarations, prefix, namespace);
    return this;
  }

  /** Namespaces in scope here, by prefix. */
  public Map<String, String> scope() {
    Map<String, String> scope = parent == null ? new LinkedHashMap<>() : parent.scope();
    scope.putAll(declarations);
    return scope;
  }

  /** Appends a child in this element's namespace and returns the child. */
  public XmlElement add(String localName) {
    return add(new QName(name.getNamespaceURI(), localName));
  }

  /** Appends a child and returns it. */
  public XmlElement add(QName childName) {
    return insert(nodes.size(), childName);
  }

  /** Inserts a child at a position in {@link #nodes()}, declaring its namespace if needed. */
  public XmlElement insert(int position, QName childName) {
    XmlElement child = new XmlElement(childName, 0);
    insert(position, child);
    child.name = child.bind(childName, /* isAttribute= */ false);
    return child;
  }

  /** Inserts a node whose prefixes are bound here. */
  public void insert(int position, XmlNode node) {
    if (node instanceof XmlElement child) {
      child.parent = this;
    }
    nodes.add(position, node);
  }

  public void append(XmlNode node) {
    insert(nodes.size(), node);
  }

  public void remove(int position) {
    if (nodes.remove(position) instanceof XmlElement child) {
      child.parent = null;
    }
  }

  /** Removes every node that fails the test. */
  public void retain(Predicate<XmlNode> keep) {
    nodes.removeIf(keep.negate());
  }

  /** Where this element is in its parent's {@link #nodes()}. */
  public int position() {
    return requireNonNull(parent).nodes.indexOf(this);
  }

  /** A copy that declares every namespace in scope, and so can be put anywhere. */
  public XmlElement standalone() {
    XmlElement copy = copy();
    scope().forEach(copy::declare);
    return copy.declarations.containsKey("") ? copy : copy.declare("", "");
  }

  private XmlElement copy() {
    XmlElement copy = new XmlElement(name, line);
    copy.declarations = declarations;
    copy.attributes = attributes;
    nodes.forEach(node -> copy.append(node instanceof XmlElement child ? child.copy() : node));
    return copy;
  }

  void putParsedAttribute(QName attribute, String value) {
    attributes = with(attributes, attribute, value);
  }

  private static <K> Map<K, String> with(Map<K, String> map, K key, String value) {
    if (map.isEmpty()) {
      return Map.of(key, value);
    }
    Map<K, String> more = new LinkedHashMap<>(map);
    more.put(key, value);
    return Collections.unmodifiableMap(more);
  }

  /** The name under a prefix that is bound here, declaring one if none is. */
  private QName bind(QName wanted, boolean isAttribute) {
    String namespace = wanted.getNamespaceURI();
    if (isAttribute && namespace.isEmpty()) {
      return wanted;
    }
    if (namespace.equals(XMLConstants.XML_NS_URI)) {
      return new QName(namespace, wanted.getLocalPart(), XMLConstants.XML_NS_PREFIX);
    }
    Map<String, String> scope = scope();
    for (Map.Entry<String, String> bound : scope.entrySet()) {
      if (bound.getValue().equals(namespace) && !(isAttribute && bound.getKey().isEmpty())) {
        return new QName(namespace, wanted.getLocalPart(), bound.getKey());
      }
    }
    String prefix = wanted.getPrefix();
    for (int n = 1; isAttribute && (prefix.isEmpty() || scope.containsKey(prefix)); n++) {
      prefix = "ns" + n;
    }
    declare(prefix, namespace);
    return new QName(namespace, wanted.getLocalPart(), prefix);
  }
}
