package dev.muster.core.group;

import static dev.muster.core.xml.InvalidDocumentException.constraint;
import static dev.muster.core.xml.Namespace.COMMON_POLICY;
import static dev.muster.core.xml.Namespace.LIST_SERVICE;
import static dev.muster.core.xml.Namespace.OMA_EXTENSIONS;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.muster.core.McpttId;
import dev.muster.core.Words;
import dev.muster.core.catalogue.Parameter;
import dev.muster.core.catalogue.Reading;
import dev.muster.core.catalogue.Values;
import dev.muster.core.catalogue.ValuesXml;
import dev.muster.core.schema.SchemaEditor;
import dev.muster.core.xml.Finding;
import dev.muster.core.xml.XmlDocument;
import dev.muster.core.xml.XmlElement;
import dev.muster.core.xml.XmlParser;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Moves a group between its document, which is the record, and its typed view. */
public final class GroupXml {
  private static final String ICSI = "urn:urn-7:3gpp-service.ims.icsi.mcptt";
  private static final String SKELETON =
      """
      <group xmlns="urn:oma:xml:poc:list-service" xmlns:rl="urn:ietf:params:xml:ns:resource-lists"
          xmlns:cp="urn:ietf:params:xml:ns:common-policy" xmlns:oxe="urn:oma:xml:xdm:extensions"
          xmlns:gi="urn:3gpp:ns:mcpttGroupInfo:1.0" xmlns:m="urn:muster:ext:1">
        <list-service uri="">
          <cp:ruleset>
            <cp:rule id="members">
              <cp:conditions><is-list-member/></cp:conditions>
            </cp:rule>
          </cp:ruleset>
          <oxe:supported-services>
            <oxe:service enabler="urn:urn-7:3gpp-service.ims.icsi.mcptt">
              <oxe:group-media><gi:mcptt-speech/></oxe:group-media>
            </oxe:service>
          </oxe:supported-services>
        </list-service>
      </group>
      """;

  private GroupXml() {}

  /** The typed view of a valid document. */
  public static Group parse(byte[] document) {
    return read(service(XmlParser.parse(document).root()), new Reading());
  }

  /** Applies the constraints of TS 24.481 7.2.6 to a document that fits the schema. */
  public static List<Finding> check(XmlElement root) {
    if (root.children().size() > 1) {
      throw constraint(
          root.children().get(1).line(), "No more than one list-service element allowed");
    }
    XmlElement service = service(root);
    id(service);
    Set<McpttId> seen = new HashSet<>();
    for (XmlElement entry : entries(service)) {
      if (!seen.add(id(entry))) {
        throw constraint(entry.line(), "Duplicate entry: " + id(entry));
      }
    }
    for (XmlElement conditions : service.descendants(COMMON_POLICY.name("conditions"))) {
      if (conditions.children().stream().filter(GroupXml::isAboutIdentity).count() > 1) {
        throw constraint(conditions.line(), "Complex rules are not allowed");
      }
    }
    checkOmaChoices(service);
    Reading reading = new Reading();
    Group group = read(service, reading);
    if (!group.isChat() && !has(service, GroupCatalogue.MAXIMUM_DURATION)) {
      throw constraint(service.line(), "A pre-arranged group needs on-network-maximum-duration");
    }
    if (!has(service, GroupCatalogue.PROTECT_MEDIA)) {
      reading.warn(
          service,
          "without <protect-media> Muster takes clear calls, and a device may not; say which");
    }
    if (!group.isForMcptt()) {
      reading.warn(service, "<supported-services> lacks MCPTT, so the group takes no calls");
    }
    service
        .find("list", "external")
        .ifPresent(external -> reading.warn(external, "an external list makes nobody a member"));
    return reading.warnings();
  }

  private static boolean isAboutIdentity(XmlElement condition) {
    return condition
        .localName()
        .matches("identity|is-list-member|other-identity|external-list|anonymous-request");
  }

  /** The schema has these as the only child, which its shapes here cannot say. */
  private static void checkOmaChoices(XmlElement service) {
    for (String name : List.of("all-media-except", "all-services-except")) {
      for (XmlElement all : service.descendants(OMA_EXTENSIONS.name(name))) {
        if (requireNonNull(all.parent()).children().size() > 1) {
          throw constraint(all.line(), "<" + name + "> must stand alone");
        }
      }
    }
  }

  private static McpttId id(XmlElement element) {
    String uri = requireNonNullElse(element.attribute("uri"), "");
    return McpttId.parse(uri)
        .orElseThrow(() -> constraint(element.line(), "URI syntax error: " + Words.quote(uri)));
  }

  private static boolean has(XmlElement service, Parameter<?> parameter) {
    return !service.children(parameter.location().last()).isEmpty();
  }

  private static Group read(XmlElement service, Reading reading) {
    boolean forMcptt =
        service.children(OMA_EXTENSIONS.name("supported-services")).stream()
            .flatMap(services -> services.children(OMA_EXTENSIONS.name("service")).stream())
            .anyMatch(one -> ICSI.equals(one.attribute("enabler")));
    return new Group(
        ValuesXml.read(GroupCatalogue.all(), service, reading), personalRights(service), forMcptt);
  }

  /** What rules grant whose only condition lists identities (RFC 4745 7.1.2). */
  private static Map<McpttId, Set<Parameter<Boolean>>> personalRights(XmlElement service) {
    Map<McpttId, Set<Parameter<Boolean>>> rights = new HashMap<>();
    for (XmlElement rule : service.descendants(COMMON_POLICY.name("rule"))) {
      List<XmlElement> named =
          rule.find("conditions")
              .filter(conditions -> conditions.children().size() == 1)
              .flatMap(conditions -> conditions.find("identity"))
              .map(identity -> identity.children(COMMON_POLICY.name("one")))
              .orElse(List.of());
      for (Parameter<Boolean> right : GroupCatalogue.rights()) {
        if (rule.find("actions").stream()
            .flatMap(actions -> actions.children(right.location().last()).stream())
            .anyMatch(flag -> flag.text().trim().matches("true|1"))) {
          named.stream()
              .flatMap(one -> McpttId.parse(String.valueOf(one.attribute("id"))).stream())
              .forEach(user -> rights.computeIfAbsent(user, unused -> new HashSet<>()).add(right));
        }
      }
    }
    return rights;
  }

  /** A new document that spells out every flag and number. */
  public static byte[] generate(Values values) {
    XmlDocument document = XmlParser.parse(SKELETON);
    SchemaEditor editor = new SchemaEditor(GroupSchema.SCHEMA, document.root());
    for (Parameter<?> parameter : GroupCatalogue.all()) {
      Object value = values.get(parameter);
      // To another reader, a limit of zero would be a limit.
      boolean noLimit =
          value.equals(Duration.ZERO) || parameter.equals(GroupCatalogue.MAX_PARTICIPANTS);
      if (!(noLimit && value.equals(parameter.type().absent()))
          || parameter.equals(GroupCatalogue.MAXIMUM_DURATION)) {
        ValuesXml.write(parameter, values, service(document.root()), editor);
      }
    }
    return document.toBytes();
  }

  /** The document with those values; comments and extensions stay. */
  public static byte[] update(byte[] content, Values wanted) {
    XmlDocument document = XmlParser.parse(content);
    XmlElement service = service(document.root());
    if (read(service, new Reading()).values().equals(wanted)) {
      return content;
    }
    SchemaEditor editor = new SchemaEditor(GroupSchema.SCHEMA, document.root());
    ValuesXml.update(wanted, service, editor);
    if (wanted.get(GroupCatalogue.INVITE_MEMBERS)
        && !has(service, GroupCatalogue.MAXIMUM_DURATION)) {
      ValuesXml.write(GroupCatalogue.MAXIMUM_DURATION, wanted, service, editor);
    }
    return document.toBytes();
  }

  /** The document as a member sees it who may not know the others: no entry or rule names them. */
  public static byte[] onlyAbout(byte[] content, McpttId member) {
    XmlDocument document = XmlParser.parse(content);
    XmlElement service = service(document.root());
    service
        .find("list")
        .ifPresent(
            list ->
                list.retain(
                    node -> node instanceof XmlElement entry && names(entry, "uri", member)));
    for (XmlElement ruleset : service.children(COMMON_POLICY.name("ruleset"))) {
      for (XmlElement identity : ruleset.descendants(COMMON_POLICY.name("identity"))) {
        identity.retain(
            node ->
                node instanceof XmlElement one
                    && one.localName().equals("one")
                    && names(one, "id", member));
      }
      ruleset.retain(
          node ->
              !(node instanceof XmlElement rule)
                  || rule.descendants(COMMON_POLICY.name("identity")).stream()
                      .noneMatch(left -> left.nodes().isEmpty()));
    }
    return document.toBytes();
  }

  private static boolean names(XmlElement element, String attribute, McpttId user) {
    return McpttId.parse(String.valueOf(element.attribute(attribute))).equals(Optional.of(user));
  }

  private static List<XmlElement> entries(XmlElement service) {
    return service
        .find("list")
        .map(list -> list.children(LIST_SERVICE.name("entry")))
        .orElse(List.of());
  }

  private static XmlElement service(XmlElement root) {
    return root.find("list-service")
        .orElseThrow(() -> constraint(root.line(), "<group> lacks <list-service>"));
  }
}
