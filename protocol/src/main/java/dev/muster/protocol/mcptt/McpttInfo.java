package dev.muster.protocol.mcptt;

import dev.muster.core.Condition;
import dev.muster.core.McService;
import dev.muster.core.McpttId;
import dev.muster.core.Words;
import dev.muster.core.policy.Warning;
import dev.muster.core.xml.Namespace;
import dev.muster.core.xml.XmlElement;
import dev.muster.protocol.sip.Body;
import dev.muster.protocol.sip.SipMessage;
import dev.muster.protocol.sip.SipRefusal;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import javax.xml.namespace.QName;

/** The mcptt-info body (TS 24.379 F.1). It is read in any order, and written in the schema's. */
public record McpttInfo(Map<Field, String> fields) {
  public static final String MEDIA_TYPE = "application/vnd.3gpp.mcptt-info+xml";
  public static final McpttInfo EMPTY = new McpttInfo(Map.of());

  private static final Namespace NAMESPACE = new Namespace("urn:3gpp:ns:mcpttInfo:1.0", "");

  /**
   * Children of {@code mcptt-Params} in the schema's order, and then those of its {@code anyExt}.
   */
  public enum Field {
    ACCESS_TOKEN("mcptt-access-token", "mcpttString"),
    SESSION_TYPE("session-type", ""),
    REQUEST_URI("mcptt-request-uri", "mcpttURI"),
    CALLING_USER("mcptt-calling-user-id", "mcpttURI"),
    CALLED_PARTY("mcptt-called-party-id", "mcpttURI"),
    CALLING_GROUP("mcptt-calling-group-id", "mcpttURI"),
    EMERGENCY("emergency-ind", "mcpttBoolean"),
    ALERT("alert-ind", "mcpttBoolean"),
    IMMINENT_PERIL("imminentperil-ind", "mcpttBoolean"),
    BROADCAST("broadcast-ind", ""),
    ORGANIZATION("mc-org", ""),
    ORIGINATED_BY("originated-by", "mcpttURI"),
    CLIENT_ID("mcptt-client-id", "mcpttString"),
    ALERT_RECEIVED("alert-ind-rcvd", "mcpttBoolean"),
    AMBIENT_LISTENING_TYPE("ambient-listening-type", ""),
    REQUEST_TYPE("request-type", ""),
    RESPONSE_TYPE("response-type", ""),
    URGENCY("urgency-ind", ""),
    TIME_OF_REQUEST("time-of-request", ""),
    AFFILIATION_REQUIRED("affiliation-required", ""),
    SELECTION_OUTCOME("selected-group-change-outcome", ""),
    /** Ours: the polygon of a system call. */
    AREA("area", ""),
    /** Ours: what was done to the receiver. */
    NOTICE("notice", "");

    private final String element;
    private final String wrapper;

    Field(String element, String wrapper) {
      this.element = element;
      this.wrapper = wrapper;
    }

    private boolean isExtension() {
      return compareTo(AMBIENT_LISTENING_TYPE) >= 0;
    }

    private QName qualified() {
      return (compareTo(AREA) >= 0 ? Namespace.MUSTER : NAMESPACE).name(element);
    }
  }

  private static final Map<QName, Field> BY_NAME =
      Arrays.stream(Field.values()).collect(Collectors.toMap(Field::qualified, field -> field));

  /** Empty if the message has no such body. */
  public static McpttInfo in(SipMessage message) {
    return message.body(MEDIA_TYPE).map(content -> parse(content, McService.MCPTT)).orElse(EMPTY);
  }

  /** The twin of another service has that service's name in place of MCPTT's. */
  public static McpttInfo in(SipMessage message, McService service) {
    return message
        .body(mediaType(service))
        .map(content -> parse(content, service))
        .orElseGet(() -> in(message));
  }

  public static String mediaType(McService service) {
    return MEDIA_TYPE.replace("mcptt", service.key());
  }

  private static McpttInfo parse(byte[] content, McService service) {
    String key = service.key();
    String namespace = NAMESPACE.uri().replace("mcptt", key);
    XmlElement root = XmlBodies.root(content, new QName(namespace, key + "info"));
    Map<Field, String> fields = new EnumMap<>(Field.class);
    for (Optional<XmlElement> parent :
        List.of(root.find(key + "-Params"), root.find(key + "-Params", "anyExt"))) {
      for (XmlElement element : parent.map(XmlElement::children).orElse(List.of())) {
        Field field =
            BY_NAME.get(
                element.name().getNamespaceURI().equals(namespace)
                    ? NAMESPACE.name(element.localName().replace(key, "mcptt"))
                    : element.name());
        if (field != null && !value(element).isEmpty()) {
          fields.putIfAbsent(field, value(element));
        }
      }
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

  /** Empty if the indicator is absent, which is not the same as false. */
  public Optional<Boolean> flag(Field field) {
    return get(field)
        .map(
            text -> {
              if (!text.matches("(?i)true|false|1|0")) {
                throw new SipRefusal(
                    400, field.element + " " + Words.quote(text) + " is not true or false");
              }
              return text.matches("(?i)true|1");
            });
  }

  public boolean is(Field field) {
    return flag(field).orElse(false);
  }

  /** The gravest condition that it raises. */
  public Condition raised() {
    return is(Field.EMERGENCY)
        ? Condition.EMERGENCY
        : is(Field.IMMINENT_PERIL) ? Condition.IMMINENT_PERIL : Condition.NORMAL;
  }

  /** Whether the indicator of the condition is there, and false. */
  public boolean cancels(Condition condition) {
    return condition != Condition.NORMAL && !flag(indicator(condition)).orElse(true);
  }

  /** The condition of a call or group that had {@code before}, once it has been told this. */
  public Condition after(Condition before) {
    return raised() != Condition.NORMAL || cancels(before) ? raised() : before;
  }

  /** With the indicators that take the receiver from one condition to the other. */
  public McpttInfo changing(Condition from, Condition to) {
    McpttInfo ended = from == Condition.NORMAL ? this : with(indicator(from), false);
    return to == Condition.NORMAL ? ended : ended.with(indicator(to), true);
  }

  /** With an indicator for a condition other than the normal one. */
  public McpttInfo raising(Condition condition) {
    return changing(Condition.NORMAL, condition);
  }

  private static Field indicator(Condition condition) {
    return condition == Condition.EMERGENCY ? Field.EMERGENCY : Field.IMMINENT_PERIL;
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
          XmlElement parent =
              field.isExtension()
                  ? parameters.find("anyExt").orElseGet(() -> parameters.add("anyExt"))
                  : parameters;
          XmlElement element = parent.add(field.qualified());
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
