package dev.muster.protocol.mcptt;

import static java.util.Objects.requireNonNullElse;

import dev.muster.core.xml.Namespace;
import dev.muster.core.xml.XmlElement;
import dev.muster.protocol.sip.Body;
import dev.muster.protocol.sip.SipMessage;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What changed below an XCAP root (RFC 5874). It points at documents and holds no patches. */
public record XcapDiff(String xcapRoot, List<Change> changes) {
  public static final String EVENT = "xcap-diff";
  public static final String MEDIA_TYPE = "application/xcap-diff+xml";

  private static final Namespace NAMESPACE = new Namespace("urn:ietf:params:xml:ns:xcap-diff", "");

  /** One child of the root. */
  public sealed interface Change {}

  /** A new document has no previous ETag, and a removed one no new ETag. */
  public record Document(String sel, @Nullable String previousEtag, @Nullable String newEtag)
      implements Change {}

  /** The content is null if the element does not exist. */
  public record Element(String sel, @Nullable XmlElement content) implements Change {}

  /** The value is null if the attribute does not exist. */
  public record Attribute(String sel, @Nullable String value) implements Change {}

  /** The documents that a NOTIFY points at. */
  public static List<Document> documentsIn(SipMessage message) {
    return message.body(MEDIA_TYPE).stream()
        .map(content -> XmlBodies.root(content, NAMESPACE.name("xcap-diff")))
        .flatMap(root -> root.children(NAMESPACE.name("document")).stream())
        .map(
            document ->
                new Document(
                    requireNonNullElse(document.attribute("sel"), ""),
                    document.attribute("previous-etag"),
                    document.attribute("new-etag")))
        .toList();
  }

  public Body toBody() {
    XmlElement root =
        XmlElement.root(NAMESPACE.name("xcap-diff")).setAttribute("xcap-root", xcapRoot);
    for (Change change : changes) {
      if (change instanceof Document document) {
        XmlElement element = root.add("document").setAttribute("sel", document.sel());
        if (document.previousEtag() != null) {
          element.setAttribute("previous-etag", document.previousEtag());
        }
        if (document.newEtag() != null) {
          element.setAttribute("new-etag", document.newEtag());
        }
      } else if (change instanceof Element node) {
        XmlElement element = node(root, "element", node.sel(), node.content() != null);
        if (node.content() != null) {
          element.append(node.content().standalone());
        }
      } else if (change instanceof Attribute node) {
        node(root, "attribute", node.sel(), node.value() != null)
            .setText(requireNonNullElse(node.value(), ""));
      }
    }
    return XmlBodies.body(MEDIA_TYPE, root);
  }

  private static XmlElement node(XmlElement root, String name, String sel, boolean exists) {
    return root.add(name).setAttribute("sel", sel).setAttribute("exists", String.valueOf(exists));
  }

  /** The elements that a NOTIFY carries. */
  public static List<Element> elementsIn(SipMessage message) {
    return message.body(MEDIA_TYPE).stream()
        .map(content -> XmlBodies.root(content, NAMESPACE.name("xcap-diff")))
        .flatMap(root -> root.children(NAMESPACE.name("element")).stream())
        .map(
            element ->
                new Element(
                    requireNonNullElse(element.attribute("sel"), ""),
                    element.children().stream().findFirst().orElse(null)))
        .toList();
  }
}
