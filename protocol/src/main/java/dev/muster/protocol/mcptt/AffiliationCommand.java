package dev.muster.protocol.mcptt;

import dev.muster.core.McpttId;
import dev.muster.core.xml.Namespace;
import dev.muster.core.xml.XmlElement;
import dev.muster.protocol.sip.Body;
import dev.muster.protocol.sip.SipMessage;
import java.util.List;
import java.util.Optional;

/** The groups that one user asks another to join and to leave (TS 24.379 F.4). */
public record AffiliationCommand(List<McpttId> affiliate, List<McpttId> deaffiliate) {
  public static final String MEDIA_TYPE = "application/vnd.3gpp.mcptt-affiliation-command+xml";
  private static final Namespace NAMESPACE =
      new Namespace("urn:3gpp:ns:affiliationCommand:1.0", "");

  public static Optional<AffiliationCommand> in(SipMessage message) {
    return message
        .body(MEDIA_TYPE)
        .map(content -> XmlBodies.root(content, NAMESPACE.name("command-list")))
        .map(
            root ->
                new AffiliationCommand(
                    XmlBodies.ids(root, "affiliate", "group"),
                    XmlBodies.ids(root, "de-affiliate", "group")));
  }

  public boolean isEmpty() {
    return affiliate.isEmpty() && deaffiliate.isEmpty();
  }

  public Body toBody() {
    XmlElement root = XmlElement.root(NAMESPACE.name("command-list"));
    XmlBodies.addIds(root, "affiliate", "group", affiliate);
    XmlBodies.addIds(root, "de-affiliate", "group", deaffiliate);
    return XmlBodies.body(MEDIA_TYPE, root);
  }
}
