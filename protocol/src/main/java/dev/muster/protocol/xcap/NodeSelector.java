package dev.muster.protocol.xcap;

import dev.muster.core.Words;
import dev.muster.core.xml.InvalidDocumentException;
import dev.muster.core.xml.XmlElement;
import dev.muster.core.xml.XmlParser;
import dev.muster.core.xml.XmlWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.xml.XMLConstants;
import javax.xml.namespace.QName;
import org.jspecify.annotations.Nullable;

/**
 * Steps down to an element, and perhaps on to its attribute or namespace bindings (RFC 4825 6.3).
 *
 * @param attribute set if the target is an attribute
 */
public record NodeSelector(List<Step> steps, Target target, @Nullable QName attribute) {
  private static final Pattern STEP =
      Pattern.compile(
          "([^\\[\\]@]+)(?:\\[(\\d{1,9})])?(?:\\[@([^=\\[\\]]+)=(\"[^\"]*\"|'[^']*')])?");
  private static final Pattern BINDING =
      Pattern.compile("\\s*xmlns\\(\\s*([^=\\s]+)\\s*=\\s*((?:[^()^]++|\\^[()^])*+)\\)\\s*");

  /** What is selected, with its media type (RFC 4825 15.2). */
  public enum Target {
    ELEMENT("application/xcap-el+xml"),
    ATTRIBUTE("application/xcap-att+xml"),
    NAMESPACES("application/xcap-ns+xml");

    private final String mediaType;

    Target(String mediaType) {
      this.mediaType = mediaType;
    }

    public String mediaType() {
      return mediaType;
    }
  }

  /**
   * One step.
   *
   * @param name null for {@code *}; one without a prefix is in the namespace of the root
   * @param position from 1, or null
   */
  public record Step(
      String source,
      @Nullable QName name,
      @Nullable Integer position,
      @Nullable QName attribute,
      String value) {

    /** The candidates that pass the name test. */
    List<XmlElement> named(List<XmlElement> candidates, String defaultNamespace) {
      if (name == null) {
        return candidates;
      }
      QName wanted =
          name.getPrefix().isEmpty() ? new QName(defaultNamespace, name.getLocalPart()) : name;
      return candidates.stream().filter(element -> element.name().equals(wanted)).toList();
    }

    List<XmlElement> select(List<XmlElement> candidates, String defaultNamespace) {
      List<XmlElement> found = named(candidates, defaultNamespace);
      if (position != null) {
        found =
            position < 1 || position > found.size() ? List.of() : List.of(found.get(position - 1));
      }
      return found.stream()
          .filter(element -> attribute == null || value.equals(element.attributes().get(attribute)))
          .toList();
    }
  }

  /** Both parts are already percent-decoded. */
  static NodeSelector parse(String selector, String query) {
    Map<String, String> prefixes = bindings(query);
    List<String> parts = split(selector);
    String last = parts.get(parts.size() - 1);
    Target target =
        last.equals("namespace::*")
            ? Target.NAMESPACES
            : last.startsWith("@") ? Target.ATTRIBUTE : Target.ELEMENT;
    List<String> steps = target == Target.ELEMENT ? parts : parts.subList(0, parts.size() - 1);
    if (steps.isEmpty()) {
      throw new IllegalArgumentException("a node selector starts with the root element");
    }
    return new NodeSelector(
        steps.stream().map(step -> step(step, prefixes)).toList(),
        target,
        target == Target.ATTRIBUTE ? attributeName(last.substring(1), prefixes) : null);
  }

  private static Step step(String text, Map<String, String> prefixes) {
    Matcher step = STEP.matcher(text);
    if (!step.matches()) {
      throw new IllegalArgumentException(Words.quote(text) + " is not a step of a node selector");
    }
    try {
      return new Step(
          text,
          step.group(1).equals("*") ? null : name(step.group(1), prefixes),
          step.group(2) == null ? null : Integer.valueOf(step.group(2)),
          step.group(3) == null ? null : attributeName(step.group(3), prefixes),
          step.group(4) == null ? "" : XmlParser.parseAttributeValue(step.group(4)));
    } catch (InvalidDocumentException e) {
      throw new IllegalArgumentException(Words.quote(text) + " has a bad attribute value", e);
    }
  }

  private static QName attributeName(String text, Map<String, String> prefixes) {
    if (text.equals("xmlns") || text.startsWith("xmlns:")) {
      throw new IllegalArgumentException("a namespace declaration is not an attribute");
    }
    return name(text, prefixes);
  }

  private static QName name(String text, Map<String, String> prefixes) {
    String[] parts = text.split(":", 2);
    if (!Arrays.stream(parts).allMatch(XmlParser::isName)) {
      throw new IllegalArgumentException(Words.quote(text) + " is not an XML name");
    }
    if (parts.length == 1) {
      return new QName(text);
    }
    String namespace = prefixes.get(parts[0]);
    if (namespace == null) {
      throw new IllegalArgumentException(
          "the prefix " + Words.quote(parts[0]) + " is unbound; add ?xmlns(prefix=namespace)");
    }
    return new QName(namespace, parts[1], parts[0]);
  }

  /** The xmlns() scheme of XPointer (RFC 4825 6.4). */
  private static Map<String, String> bindings(String query) {
    Map<String, String> prefixes = new HashMap<>();
    Matcher binding = BINDING.matcher(query);
    for (int at = 0; at < query.length(); at = binding.end()) {
      if (!binding.region(at, query.length()).lookingAt() || binding.group(2).isBlank()) {
        throw new IllegalArgumentException("the query must be a row of xmlns(prefix=namespace)");
      }
      String namespace = binding.group(2).replaceAll("\\^(.)", "$1").strip();
      checkBinding(binding.group(1), namespace);
      prefixes.put(binding.group(1), namespace);
    }
    prefixes.put(XMLConstants.XML_NS_PREFIX, XMLConstants.XML_NS_URI);
    return prefixes;
  }

  /** A PUT declares it in the document, which must stay well-formed (XML Namespaces 3). */
  private static void checkBinding(String prefix, String namespace) {
    if (prefix.equals(XMLConstants.XMLNS_ATTRIBUTE)
        || namespace.equals(XMLConstants.XMLNS_ATTRIBUTE_NS_URI)
        || (namespace.equals(XMLConstants.XML_NS_URI) && !prefix.equals(XMLConstants.XML_NS_PREFIX))
        || !namespace.codePoints().allMatch(XmlWriter::isLegal)) {
      throw new IllegalArgumentException(
          "XML cannot bind " + Words.quote(prefix) + " to " + Words.quote(namespace));
    }
  }

  private static List<String> split(String selector) {
    List<String> parts = new ArrayList<>();
    char quote = 0;
    int start = 0;
    for (int i = 0; i < selector.length(); i++) {
      char c = selector.charAt(i);
      if (quote != 0) {
        quote = c == quote ? 0 : quote;
      } else if (c == '"' || c == '\'') {
        quote = c;
      } else if (c == '/') {
        parts.add(selector.substring(start, i));
        start = i + 1;
      }
    }
    parts.add(selector.substring(start));
    return parts;
  }

  /** What the first {@code count} steps select. */
  List<XmlElement> select(XmlElement root, int count) {
    String defaultNamespace = root.name().getNamespaceURI();
    List<XmlElement> found = steps.get(0).select(List.of(root), defaultNamespace);
    for (Step step : steps.subList(1, count)) {
      found =
          found.stream()
              .flatMap(parent -> step.select(parent.children(), defaultNamespace).stream())
              .toList();
    }
    return found;
  }

  /** The element that the steps select, if there is exactly one. */
  public Optional<XmlElement> element(XmlElement root) {
    List<XmlElement> found = select(root, steps.size());
    return found.size() == 1 ? Optional.of(found.get(0)) : Optional.empty();
  }

  /** The value of the selected attribute. */
  public Optional<String> attributeValue(XmlElement root) {
    return element(root).map(element -> element.attributes().get(attribute));
  }
}
