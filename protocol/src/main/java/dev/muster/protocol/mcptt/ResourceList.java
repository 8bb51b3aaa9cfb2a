package dev.muster.protocol.mcptt;

import static java.util.Objects.requireNonNullElse;

import dev.muster.core.xml.Namespace;
import dev.muster.core.xml.XmlElement;
import dev.muster.protocol.sip.Body;
import dev.muster.protocol.sip.SipMessage;
import java.util.List;
import java.util.Optional;

/** The entries of a resource-lists body (RFC 4826 3), with nested lists flattened. */
public record ResourceList(List<String> uris) {
  public static final String MEDIA_TYPE = "application/resource-lists+xml";

  private static final Namespace NAMESPACE =
      new Namespace("urn:ietf:params:xml:ns:resource-lists", "");

  public static Optional<ResourceList> in(SipMessage message) {
    return message.body(MEDIA_TYPE).map(ResourceList::parse);
  }

  private static ResourceList parse(byte[] content) {
    XmlElement root = XmlBodies.root(content, NAMESPACE.name("resource-lists"));
    return new ResourceList(
        root.descendants(NAMESPACE.name("entry")).stream()
            .map(entry -> requireNonNullElse(entry.attribute("uri"), "").strip())
            .distinct()
            .toList());
  }

  public Body toBody() {
    XmlElement root = XmlElement.root(NAMESPACE.name("resource-lists"));
    XmlElement list = root.add("list");
    uris.forEach(uri -> list.add("entry").setAttribute("uri", uri));
    return XmlBodies.body(MEDIA_TYPE, root);
  }
}
