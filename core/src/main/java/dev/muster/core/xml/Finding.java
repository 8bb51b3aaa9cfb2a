package dev.muster.core.xml;

/** A fault or warning in a document. Line 0 means that no line is known. */
public record Finding(int line, String message) {
  public static Finding at(XmlElement element, String message) {
    return new Finding(element.line(), message);
  }

  @Override
  public String toString() {
    return line > 0 ? "line " + line + ": " + message : message;
  }
}
