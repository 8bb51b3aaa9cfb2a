package dev.muster.core.xml;

import java.util.Map;
import java.util.TreeMap;
import javax.xml.namespace.QName;

/** Turns a tree back into text. */
public final class XmlWriter {
  private XmlWriter() {}

  /** The element as it stands in its document, without its ancestors' declarations. */
  public static String write(XmlElement element) {
    StringBuilder out = new StringBuilder();
    write(element, out);
    return out.toString();
  }

  static void write(XmlElement element, StringBuilder out) {
    String name = prefixed(element.name());
    out.append('<').append(name);
    element.declarations().forEach((prefix, uri) -> out.append(declaration(prefix, uri)));
    element.attributes().forEach((key, value) -> out.append(attribute(prefixed(key), value)));
    if (element.nodes().isEmpty()) {
      out.append("/>");
      return;
    }
    out.append('>');
    for (XmlNode node : element.nodes()) {
      if (node instanceof XmlElement child) {
        write(child, out);
      } else if (node instanceof XmlNode.Text text) {
        out.append(escape(text.value(), /* inAttribute= */ false));
      } else if (node instanceof XmlNode.Markup markup) {
        out.append(markup.source());
      }
    }
    out.append("</").append(name).append('>');
  }

  /** A form that is equal for elements differing only in prefixes, comments and layout. */
  public static String canonical(XmlElement element) {
    Map<String, String> attributes = new TreeMap<>();
    element.attributes().forEach((name, value) -> attributes.put(name.toString(), value));
    StringBuilder out = new StringBuilder("<").append(element.name());
    attributes.forEach((name, value) -> out.append(attribute(name, value)));
    out.append('>').append(escape(element.text().trim(), /* inAttribute= */ false));
    element.children().forEach(child -> out.append(canonical(child)));
    return out.append("</>").toString();
  }

  public static String prefixed(QName name) {
    return name.getPrefix().isEmpty()
        ? name.getLocalPart()
        : name.getPrefix() + ":" + name.getLocalPart();
  }

  static String declaration(String prefix, String namespace) {
    return attribute(prefix.isEmpty() ? "xmlns" : "xmlns:" + prefix, namespace);
  }

  private static String attribute(String name, String value) {
    return " " + name + "=\"" + escapeAttribute(value) + "\"";
  }

  /** Escapes text for use between double quotes, in XML or HTML. */
  public static String escapeAttribute(String value) {
    return escape(value, /* inAttribute= */ true);
  }

  /** Whether XML 1.0 can hold the character at all. */
  public static boolean isLegal(int c) {
    return c >= 0x20
        ? (c < 0xD800 || c > 0xDFFF) && c != 0xFFFE && c != 0xFFFF
        : c == '\t' || c == '\n' || c == '\r';
  }

  private static boolean isPlain(String text, boolean inAttribute) {
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c < ' '
          ? inAttribute || c != '\n'
          : c >= 0xD800 || c == '&' || c == '<' || c == '>' || c == '"') {
        return false;
      }
    }
    return true;
  }

  private static String escape(String text, boolean inAttribute) {
    if (isPlain(text, inAttribute)) {
      return text;
    }
    StringBuilder out = new StringBuilder(text.length());
    for (int i = 0; i < text.length(); ) {
      int c = text.codePointAt(i);
      i += Character.charCount(c);
      switch (c) {
        case '&' -> out.append("&amp;");
        case '<' -> out.append("&lt;");
        case '>' -> out.append("&gt;");
        case '\r' -> out.append("&#13;");
        case '"' -> out.append(inAttribute ? "&quot;" : "\"");
        case '\n' -> out.append(inAttribute ? "&#10;" : "\n");
        case '\t' -> out.append(inAttribute ? "&#9;" : "\t");
        default -> out.appendCodePoint(isLegal(c) ? c : 0xFFFD);
      }
    }
    return out.toString();
  }
}
