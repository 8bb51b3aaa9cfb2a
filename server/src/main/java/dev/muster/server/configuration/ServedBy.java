package dev.muster.server.configuration;

import dev.muster.core.xml.Namespace;
import dev.muster.core.xml.XmlDocument;
import dev.muster.core.xml.XmlElement;
import dev.muster.core.xml.XmlParser;
import dev.muster.server.base.Addresses;
import dev.muster.server.store.StoredDocument;
import javax.xml.namespace.QName;

/**
 * The addresses of the node that serves a UE initial configuration. A stored copy names the node
 * that it came from, and must not tie a device to that node.
 */
record ServedBy(String http, String sip) {
  static final QName ELEMENT = Namespace.MUSTER.name("served-by");

  static ServedBy of(Addresses addresses) {
    return new ServedBy(addresses.base().toString(), addresses.sip().toString());
  }

  String mark() {
    return http + " " + sip + " " + check();
  }

  /** Whoever replaces an address all through the document means it, and so voids the mark. */
  private String check() {
    return Defaults.etag(http + " " + sip).substring(0, 8);
  }

  /** The document with these addresses in place of those that it was served with. */
  StoredDocument readdress(StoredDocument stored) {
    XmlDocument document = XmlParser.parse(stored.content());
    for (XmlElement mark : document.root().descendants(ELEMENT)) {
      String[] was = mark.text().strip().split("\\s+", -1);
      if (was.length == 3
          && was[2].equals(new ServedBy(was[0], was[1]).check())
          && !was[2].equals(check())) {
        replace(document.root(), new ServedBy(was[0], was[1]));
        mark.setText(mark());
        return new StoredDocument(stored.selector(), stored.etag(), document.toBytes());
      }
    }
    return stored;
  }

  private void replace(XmlElement element, ServedBy old) {
    String text = element.text().strip();
    if (text.equals(old.sip)) {
      element.setText(sip);
    } else if (text.startsWith(old.http + "/")) {
      element.setText(http + text.substring(old.http.length()));
    }
    element.children().forEach(child -> replace(child, old));
  }
}
