package dev.muster.protocol.mcptt;

import static java.util.Objects.requireNonNullElse;

import dev.muster.core.McpttId;
import dev.muster.core.xml.Namespace;
import dev.muster.core.xml.XmlElement;
import dev.muster.protocol.sip.Body;
import dev.muster.protocol.sip.SipMessage;
import java.util.List;
import java.util.Optional;
import javax.xml.namespace.QName;
import org.jspecify.annotations.Nullable;

/**
 * The affiliation body of TS 24.379 9.3.1: PIDF with one tuple for each client.
 *
 * @param publicationId its p-id, or empty
 */
public record Presence(McpttId user, List<Client> clients, String publicationId) {
  public static final String EVENT = "presence";
  public static final String MEDIA_TYPE = "application/pidf+xml";

  static final Namespace PIDF = new Namespace("urn:ietf:params:xml:ns:pidf", "");
  static final Namespace MCPTT = new Namespace("urn:3gpp:ns:mcpttPresInfo:1.0", "mcpttPI10");
  private static final QName SELECTION = Namespace.MUSTER.name("selection");

  /**
   * One client's groups. The selection is Muster's extension, since the standard has none.
   *
   * @param reportsSelection false for a client that does not say which group it transmits in
   */
  public record Client(
      String id, List<McpttId> groups, boolean reportsSelection, @Nullable McpttId selected) {}

  public static Optional<Presence> in(SipMessage message) {
    return message
        .body(MEDIA_TYPE)
        .map(content -> parse(XmlBodies.root(content, PIDF.name("presence"))));
  }

  private static Presence parse(XmlElement root) {
    return new Presence(
        XmlBodies.id("entity", String.valueOf(root.attribute("entity"))),
        root.children(PIDF.name("tuple")).stream().map(Presence::client).toList(),
        root.children(MCPTT.name("p-id")).stream()
            .map(id -> id.text().strip())
            .findFirst()
            .orElse(""));
  }

  private static Client client(XmlElement tuple) {
    Optional<XmlElement> selection = tuple.descendants(SELECTION).stream().findFirst();
    return new Client(
        requireNonNullElse(tuple.attribute("id"), "").strip(),
        tuple.descendants(MCPTT.name("affiliation")).stream()
            .flatMap(
                affiliation ->
                    McpttId.parse(String.valueOf(affiliation.attribute("group"))).stream())
            .distinct()
            .toList(),
        selection.isPresent(),
        selection
            .map(element -> element.attribute("group"))
            .map(text -> XmlBodies.id("group", text))
            .orElse(null));
  }

  public Optional<Client> client(String id) {
    return clients.stream().filter(client -> client.id().equalsIgnoreCase(id)).findFirst();
  }

  /** What a client wants has no status; what the server reports has. */
  public Body toBody(boolean withStatus) {
    XmlElement root =
        XmlElement.root(PIDF.name("presence"))
            .declare(MCPTT.prefix(), MCPTT.uri())
            .setAttribute("entity", user.toString());
    for (Client client : clients) {
      XmlElement status = root.add("tuple").setAttribute("id", client.id()).add("status");
      for (McpttId group : client.groups()) {
        XmlElement affiliation =
            status.add(MCPTT.name("affiliation")).setAttribute("group", group.toString());
        if (withStatus) {
          affiliation.setAttribute("status", "affiliated");
        }
      }
      if (client.reportsSelection()) {
        XmlElement selection = status.add(SELECTION);
        Optional.ofNullable(client.selected())
            .ifPresent(group -> selection.setAttribute("group", group.toString()));
      }
    }
    if (!publicationId.isEmpty()) {
      root.add(MCPTT.name("p-id")).setText(publicationId);
    }
    return XmlBodies.body(MEDIA_TYPE, root);
  }
}
