package dev.muster.protocol.mcptt;

import dev.muster.core.McpttId;
import dev.muster.core.policy.Warning;
import dev.muster.core.xml.Namespace;
import dev.muster.core.xml.XmlElement;
import dev.muster.protocol.sip.Body;
import dev.muster.protocol.sip.SipMessage;
import dev.muster.protocol.sip.SipRefusal;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The mcptt-info body (TS 24.379 F.1). It is read in any order, and written in the schema's. */
public record McpttInfo(Map<Field, String> fields) {
  public static final String MEDIA_TYPE = "application/vnd.3gpp.mcptt-info+xml";
  public static final McpttInfo EMPTY = new McpttInfo(Map.of());

  private static final Namespace NAMESPACE = new Namespace("urn:3gpp:ns:mcpttInfo:1.0", "");

  /** Children of {@code mcptt-Params}, in the schema's order. */
  public enum Field {
    ACCESS_TOKEN("mcptt-access-token", "mcpttString"),
    SESSION_TYPE("session-type", ""),
    REQUEST_URI("mcptt-request-uri", "mcpttURI"),
    CALLING_USER("mcptt-calling-user-id", "mcpttURI"),
    CALLING_GROUP("mcptt-calling-group-id", "mcpttURI"),
    CLIENT_ID("mcptt-client-id", "mcpttString");

    private final String element;
    private final String wrapper;

    Field(String element, String wrapper) {
      this.element = element;
      this.wrapper = wrapper;
    }
  }

  /** Empty if the message has no such body. */
  public static McpttInfo in(SipMessage message) {
    return message.body(MEDIA_TYPE).map(McpttInfo::parse).orElse(EMPTY);
  }

  private static McpttInfo parse(byte[] content) {
    XmlElement root = XmlBodies.root(content, NAMESPACE.name("mcpttinfo"));
    Map<Field, String> fields = new EnumMap<>(Field.class);
    for (Field field : Field.values()) {
      root.find("mcptt-Params", field.element)
          .map(McpttInfo::value)
          .filter(value -> !value.isEmpty())
          .ifPresent(value -> fields.put(field, value));
    }
    return new McpttInfo(fields);
  }

  private static String value(XmlElement element) {
    if ("Encrypted".equals(element.attribute("type"))) {
      throw new SipRefusal(Warning.CANNOT_DECRYPT.because("encrypted values are not supported"));
    }
    List<XmlElement> wrappers = element.children();
    return (wrappers.isEmpty() ? element : wrappers.get(0)).text().strip();
  }

  public Optional<String> get(Field field) {
    return Optional.ofNullable(fields.get(field));
  }

  /** A field that holds an MCPTT ID or a group ID. */
  public Optional<McpttId> id(Field field) {
    return get(field).map(text -> XmlBodies.id(field.element, text));
  }

  public McpttInfo with(Field field, Object value) {
    Map<Field, String> more = new EnumMap<>(Field.class);
    more.putAll(fields);
    more.put(field, value.toString());
    return new McpttInfo(more);
  }

  public Body toBody() {
    XmlElement root = XmlElement.root(NAMESPACE.name("mcpttinfo"));
    XmlElement parameters = root.add("mcptt-Params");
    fields.forEach(
        (field, value) -> {
          XmlElement element = parameters.add(field.element);
          (field.wrapper.isEmpty()
                  ? element
                  : element.setAttribute("type", "Normal").add(field.wrapper))
              .setText(value);
        });
    return XmlBodies.body(MEDIA_TYPE, root);
  }

  /** Leaves out the values, one of which is a token. */
  @Override
  public String toString() {
    return "mcptt-info " + fields.keySet();
  }
}
