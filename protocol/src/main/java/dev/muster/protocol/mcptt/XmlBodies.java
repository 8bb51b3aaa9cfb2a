package dev.muster.protocol.mcptt;

import dev.muster.core.McpttId;
import dev.muster.core.Words;
import dev.muster.core.xml.XmlDocument;
import dev.muster.core.xml.XmlElement;
import dev.muster.core.xml.XmlEncoding;
import dev.muster.core.xml.XmlParser;
import dev.muster.protocol.sip.Body;
import dev.muster.protocol.sip.SipRefusal;
import java.util.List;
import javax.xml.namespace.QName;

/** What the XML bodies share. */
final class XmlBodies {
  private static final int MAX_IDS = 1024;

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

  /** The distinct IDs in the items of a list. */
  static List<McpttId> ids(XmlElement parent, String list, String item) {
    List<McpttId> ids =
        parent.find(list).stream()
            .flatMap(element -> element.children().stream())
            .filter(element -> element.localName().equals(item))
            .map(element -> id(item, element.text()))
            .distinct()
            .toList();
    if (ids.size() > MAX_IDS) {
      throw new SipRefusal(400, list + " has more than " + MAX_IDS + " entries");
    }
    return ids;
  }

  /** Adds the list unless it is empty. */
  static void addIds(XmlElement parent, String list, String item, List<McpttId> ids) {
    if (!ids.isEmpty()) {
      XmlElement element = parent.add(list);
      ids.forEach(id -> element.add(item).setText(id.toString()));
    }
  }
}
