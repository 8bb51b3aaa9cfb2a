package dev.muster.protocol.mcptt;

import dev.muster.core.McpttId;
import dev.muster.core.Words;
import dev.muster.core.xml.XmlDocument;
import dev.muster.core.xml.XmlElement;
import dev.muster.core.xml.XmlEncoding;
import dev.muster.core.xml.XmlParser;
import dev.muster.protocol.sip.Body;
import dev.muster.protocol.sip.SipRefusal;
import javax.xml.namespace.QName;

/** What the XML bodies share. */
final class XmlBodies {
  private XmlBodies() {}

  static XmlElement root(byte[] content, QName expected) {
    // SIP stacks often leave blank lines before the XML declaration.
    XmlElement root = XmlParser.parse(XmlEncoding.utf8(content).strip()).root();
    if (!root.name().equals(expected)) {
      throw new SipRefusal(
          400,
          "the body's root must be <%s> in %s"
              .formatted(expected.getLocalPart(), expected.getNamespaceURI()));
    }
    return root;
  }

  static Body body(String mediaType, XmlElement root) {
    return new Body(mediaType, XmlDocument.of(root).toBytes());
  }

  static McpttId id(String place, String text) {
    return McpttId.parse(text)
        .orElseThrow(() -> new SipRefusal(400, place + " " + Words.quote(text) + " is not a URI"));
  }
}
