package dev.muster.protocol.mcptt;

import dev.muster.core.McpttId;
import dev.muster.core.xml.XmlElement;
import dev.muster.protocol.sip.Body;
import dev.muster.protocol.sip.SipMessage;
import java.util.List;
import java.util.Map;

/**
 * A group's affiliated members (TS 24.379 9.2.1.6): PIDF with one tuple for each user.
 *
 * @param clients the IDs of each member's affiliated clients
 */
public record GroupPresence(McpttId group, Map<McpttId, List<String>> clients) {
  public static List<McpttId> membersIn(SipMessage message) {
    return Presence.in(message).stream()
        .flatMap(presence -> presence.clients().stream())
        .flatMap(tuple -> McpttId.parse(tuple.id()).stream())
        .toList();
  }

  public Body toBody() {
    XmlElement root =
        XmlElement.root(Presence.PIDF.name("presence"))
            .declare(Presence.MCPTT.prefix(), Presence.MCPTT.uri())
            .setAttribute("entity", group.toString());
    clients.forEach(
        (user, ids) -> {
          XmlElement status = root.add("tuple").setAttribute("id", user.toString()).add("status");
          ids.forEach(
              id -> status.add(Presence.MCPTT.name("affiliation")).setAttribute("client", id));
        });
    return XmlBodies.body(Presence.MEDIA_TYPE, root);
  }
}
