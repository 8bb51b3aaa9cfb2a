package dev.muster.core.xml;

/** What an element can hold. */
public sealed interface XmlNode permits XmlElement, XmlNode.Text, XmlNode.Markup {
  /** Character data, unescaped. */
  record Text(String value) implements XmlNode {
    public boolean isWhitespace() {
      return value.chars().allMatch(c -> c == ' ' || c == '\t' || c == '\n' || c == '\r');
    }
  }

  /** A comment or processing instruction, as written. */
  record Markup(String source) implements XmlNode {}
}
