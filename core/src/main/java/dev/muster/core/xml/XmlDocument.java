package dev.muster.core.xml;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;

/** A root element with the comments around it. */
public final class XmlDocument {
  private final List<XmlNode.Markup> before;
  private final XmlElement root;
  private final List<XmlNode.Markup> after;

  XmlDocument(List<XmlNode.Markup> before, XmlElement root, List<XmlNode.Markup> after) {
    this.before = before;
    this.root = root;
    this.after = after;
  }

  public static XmlDocument of(XmlElement root) {
    return new XmlDocument(List.of(), root, List.of());
  }

  public XmlElement root() {
    return root;
  }

  public XmlDocument withRoot(XmlElement newRoot) {
    return new XmlDocument(before, newRoot, after);
  }

  /** The document in UTF-8. */
  public byte[] toBytes() {
    StringBuilder out =
        new StringBuilder(8192).append("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    before.forEach(markup -> out.append(markup.source()).append('\n'));
    XmlWriter.write(root, out);
    out.append('\n');
    after.forEach(markup -> out.append(markup.source()).append('\n'));
    return out.toString().getBytes(UTF_8);
  }
}
