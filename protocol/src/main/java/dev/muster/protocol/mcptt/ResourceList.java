package dev.muster.protocol.mcptt;

import static java.util.Objects.requireNonNullElse;

import dev.muster.core.McpttId;
import dev.muster.core.policy.Warning;
import dev.muster.core.xml.Namespace;
import dev.muster.core.xml.XmlElement;
import dev.muster.protocol.sip.Body;
import dev.muster.protocol.sip.SipMessage;
import dev.muster.protocol.sip.SipRefusal;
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

  public static ResourceList of(List<McpttId> users) {
    return new ResourceList(users.stream().map(McpttId::toString).toList());
  }

  /** The users that a request is for: one to {@code most}, or else a refusal with warning 145. */
  public static List<McpttId> users(SipMessage message, int most) {
    List<String> uris = in(message).map(ResourceList::uris).orElse(List.of());
    if (uris.isEmpty()
        || uris.size() > most
        || uris.stream().anyMatch(uri -> McpttId.parse(uri).isEmpty())) {
      throw new SipRefusal(
          Warning.NO_CALLED_PARTY.because(
              "the resource list must have "
                  + (most == 1 ? "one MCPTT ID" : "1 to " + most + " MCPTT IDs")));
    }
    return uris.stream().map(McpttId::of).distinct().toList();
  }

  public static McpttId user(SipMessage message) {
    return users(message, 1).get(0);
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
