package dev.muster.protocol.mcptt;

import dev.muster.core.McpttId;
import dev.muster.core.xml.Namespace;
import dev.muster.core.xml.XmlElement;
import dev.muster.protocol.sip.Body;
import dev.muster.protocol.sip.SipMessage;
import dev.muster.protocol.sip.SipRefusal;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The body that creates or removes a regroup (TS 24.379 F.7).
 *
 * @param preconfigured the group whose settings it takes
 */
public record RegroupInfo(
    boolean create,
    McpttId id,
    @Nullable McpttId preconfigured,
    List<McpttId> groups,
    List<McpttId> users) {
  public static final String MEDIA_TYPE = "application/vnd.3gpp.mcptt-regroup+xml";
  private static final Namespace NAMESPACE =
      new Namespace("urn:3gpp:ns:preconfiguredRegroup:1.0", "");

  public static RegroupInfo removal(McpttId id) {
    return new RegroupInfo(false, id, null, List.of(), List.of());
  }

  public static Optional<RegroupInfo> in(SipMessage message) {
    return message
        .body(MEDIA_TYPE)
        .map(content -> parse(XmlBodies.root(content, NAMESPACE.name("mcpttregroup"))));
  }

  private static RegroupInfo parse(XmlElement root) {
    XmlElement parameters = root.find("mcpttregroup-Params").orElse(root);
    String action = text(parameters, "regroup-action");
    if (!action.matches("create|remove")) {
      throw new SipRefusal(400, "regroup-action must be create or remove");
    }
    String template = text(parameters, "preconfig-group-id", "preconfigured-group");
    return new RegroupInfo(
        action.equals("create"),
        XmlBodies.id(
            "mcptt-regroup-uri", text(parameters, "mcptt-regroup-uri", "mcptt-regroup-uri")),
        template.isEmpty() ? null : XmlBodies.id("preconfigured-group", template),
        XmlBodies.ids(parameters, "groups-for-regroup", "group"),
        XmlBodies.ids(parameters, "users-for-regroup", "user"));
  }

  private static String text(XmlElement parent, String... path) {
    return parent.find(path).map(XmlElement::text).orElse("").strip();
  }

  public Body toBody() {
    XmlElement root = XmlElement.root(NAMESPACE.name("mcpttregroup"));
    XmlElement parameters = root.add("mcpttregroup-Params");
    XmlElement template = parameters.add("preconfig-group-id");
    if (preconfigured != null) {
      template.add("preconfigured-group").setText(preconfigured.toString());
    }
    XmlBodies.addIds(parameters, "mcptt-regroup-uri", "mcptt-regroup-uri", List.of(id));
    XmlBodies.addIds(parameters, "groups-for-regroup", "group", groups);
    XmlBodies.addIds(parameters, "users-for-regroup", "user", users);
    parameters.add("regroup-action").setText(create ? "create" : "remove");
    return XmlBodies.body(MEDIA_TYPE, root);
  }
}
