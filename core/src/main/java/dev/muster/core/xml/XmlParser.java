package dev.muster.core.xml;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.ctc.wstx.api.WstxInputProperties;
import com.ctc.wstx.io.WstxInputData;
import com.ctc.wstx.stax.WstxInputFactory;
import dev.muster.core.Words;
import dev.muster.core.xml.InvalidDocumentException.Condition;
import java.io.StringReader;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;

/** The one place that reads XML. It takes no DTD and bounds the depth. */
public final class XmlParser {
  public static final int MAX_DEPTH = 64;

  private static final XMLInputFactory FACTORY = factory();

  private XmlParser() {}

  private static XMLInputFactory factory() {
    XMLInputFactory factory = new WstxInputFactory();
    factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
    factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
    factory.setProperty(XMLInputFactory.IS_COALESCING, true);
    factory.setProperty(WstxInputProperties.P_MAX_ATTRIBUTES_PER_ELEMENT, 256);
    factory.setProperty("com.ctc.wstx.lazyParsing", false);
    return factory;
  }

  /** Parses UTF-8. */
  public static XmlDocument parse(byte[] bytes) {
    return parse(XmlEncoding.utf8(bytes));
  }

  public static XmlDocument parse(String text) {
    return parse(text, MAX_DEPTH);
  }

  /** For a wrapper around documents, which may each be as deep as is allowed. */
  public static XmlDocument parse(String text, int maxDepth) {
    if (text.isBlank()) {
      throw notWellFormed(1, "the document is empty");
    }
    refuseIllegalCharacters(text);
    try {
      XMLStreamReader reader = FACTORY.createXMLStreamReader(new StringReader(text));
      try {
        return read(reader, maxDepth);
      } finally {
        reader.close();
      }
    } catch (XMLStreamException e) {
      throw notWellFormed(
          e.getLocation() == null ? 0 : e.getLocation().getLineNumber(),
          Words.oneLine(String.valueOf(e.getMessage()).lines().findFirst().orElse("")));
    }
  }

  /** Parses one element whose prefixes may be bound by the place it is meant for. */
  public static XmlElement parseFragment(String text, Map<String, String> scope) {
    StringBuilder wrapped = new StringBuilder("<fragment");
    scope.forEach((prefix, uri) -> wrapped.append(XmlWriter.declaration(prefix, uri)));
    wrapped.append('>').append(text.replaceFirst("^<\\?xml\\s[^>]*\\?>", "")).append("</fragment>");
    XmlElement wrapper;
    try {
      wrapper = parse(wrapped.toString()).root();
    } catch (InvalidDocumentException e) {
      throw new InvalidDocumentException(Condition.NOT_XML_FRAG, e.findings());
    }
    if (wrapper.children().size() != 1 || !wrapper.text().isBlank()) {
      throw new InvalidDocumentException(Condition.NOT_XML_FRAG, 0, "the body must be one element");
    }
    XmlElement element = wrapper.children().get(0);
    wrapper.remove(element.position());
    return element;
  }

  /** Reads an attribute value given with or without its quotes (RFC 4825 15.2.2). */
  public static String parseAttributeValue(String text) {
    String quoted = text.strip();
    char quote = quoted.length() < 2 ? 0 : quoted.charAt(0);
    if ((quote != '"' && quote != '\'') || quoted.indexOf(quote, 1) != quoted.length() - 1) {
      quoted = '"' + text.replace("\"", "&quot;") + '"';
    }
    try {
      return requireNonNull(parse("<e a=" + quoted + "/>").root().attribute("a"));
    } catch (InvalidDocumentException e) {
      throw new InvalidDocumentException(Condition.NOT_XML_ATT_VALUE, e.findings());
    }
  }

  /** Whether the text is an NCName of XML 1.0. */
  public static boolean isName(String text) {
    return !text.isEmpty()
        && WstxInputData.findIllegalNameChar(text, /* nsAware= */ true, /* xml11= */ false) < 0;
  }

  /** Woodstox lets the non-characters through when it reads from text. */
  private static void refuseIllegalCharacters(String text) {
    int line = 1;
    for (int i = 0; i < text.length(); ) {
      int c = text.codePointAt(i);
      if (!XmlWriter.isLegal(c)) {
        throw notWellFormed(line, "character U+%04X is not allowed in XML".formatted(c));
      }
      line += c == '\n' ? 1 : 0;
      i += Character.charCount(c);
    }
  }

  private static XmlDocument read(XMLStreamReader reader, int maxDepth) throws XMLStreamException {
    if ("1.1".equals(reader.getVersion())) {
      throw notWellFormed(1, "XML 1.1 is not supported; declare version 1.0");
    }
    List<XmlNode.Markup> before = new ArrayList<>();
    List<XmlNode.Markup> after = new ArrayList<>();
    Deque<XmlElement> open = new ArrayDeque<>();
    XmlElement root = null;
    while (reader.hasNext()) {
      int event = reader.next();
      XmlElement parent = open.peek();
      switch (event) {
        case XMLStreamConstants.DTD -> throw notWellFormed(line(reader), "a DTD is not allowed");
        case XMLStreamConstants.START_ELEMENT -> {
          if (open.size() == maxDepth) {
            throw notWellFormed(line(reader), "nesting exceeds the depth limit of " + MAX_DEPTH);
          }
          XmlElement element = element(reader);
          if (parent == null) {
            root = element;
          } else {
            parent.append(element);
          }
          open.push(element);
        }
        case XMLStreamConstants.END_ELEMENT -> open.pop();
        case XMLStreamConstants.COMMENT, XMLStreamConstants.PROCESSING_INSTRUCTION -> {
          if (parent == null) {
            (root == null ? before : after).add(markup(reader));
          } else {
            parent.append(markup(reader));
          }
        }
        default -> {
          if (parent != null && reader.hasText()) {
            parent.append(new XmlNode.Text(reader.getText()));
          }
        }
      }
    }
    if (root == null) {
      throw notWellFormed(1, "the document has no root element");
    }
    return new XmlDocument(before, root, after);
  }

  private static XmlElement element(XMLStreamReader reader) {
    XmlElement element = new XmlElement(reader.getName(), line(reader));
    for (int i = 0; i < reader.getNamespaceCount(); i++) {
      element.declare(
          requireNonNullElse(reader.getNamespacePrefix(i), ""),
          requireNonNullElse(reader.getNamespaceURI(i), ""));
    }
    for (int i = 0; i < reader.getAttributeCount(); i++) {
      element.putParsedAttribute(reader.getAttributeName(i), reader.getAttributeValue(i));
    }
    return element;
  }

  private static XmlNode.Markup markup(XMLStreamReader reader) {
    return new XmlNode.Markup(
        reader.getEventType() == XMLStreamConstants.COMMENT
            ? "<!--" + reader.getText() + "-->"
            : "<?" + reader.getPITarget() + " " + reader.getPIData() + "?>");
  }

  private static int line(XMLStreamReader reader) {
    return reader.getLocation().getLineNumber();
  }

  private static InvalidDocumentException notWellFormed(int line, String message) {
    return new InvalidDocumentException(Condition.NOT_WELL_FORMED, line, message);
  }
}
