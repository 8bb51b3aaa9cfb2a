package dev.muster.bench.fuzz;

import static dev.muster.bench.fuzz.Inputs.ALICE;
import static dev.muster.bench.fuzz.Inputs.FIRE;
import static dev.muster.bench.fuzz.Target.comesBack;

import dev.muster.core.McService;
import dev.muster.core.McpttId;
import dev.muster.core.catalogue.InvalidValueException;
import dev.muster.core.catalogue.Values;
import dev.muster.core.catalogue.ValuesJson;
import dev.muster.core.configuration.ServiceConfiguration;
import dev.muster.core.configuration.UeInitialConfiguration;
import dev.muster.core.document.DocumentKind;
import dev.muster.core.document.Validator;
import dev.muster.core.group.Group;
import dev.muster.core.group.GroupXml;
import dev.muster.core.profile.ProfileXml;
import dev.muster.core.profile.UserProfile;
import dev.muster.core.xml.InvalidDocumentException;
import dev.muster.core.xml.XmlDocument;
import dev.muster.core.xml.XmlElement;
import dev.muster.core.xml.XmlEncoding;
import dev.muster.core.xml.XmlParser;
import dev.muster.protocol.xcap.DocumentSelector;
import dev.muster.protocol.xcap.DocumentSet;
import dev.muster.protocol.xcap.NodeOperations;
import dev.muster.protocol.xcap.NodeSelector;
import dev.muster.protocol.xcap.XcapUri;
import dev.muster.server.base.Json;
import dev.muster.server.base.Refusal;
import dev.muster.server.base.Resources;
import dev.muster.server.configuration.Defaults;
import dev.muster.server.http.Form;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Documents, and the addresses and values that lead into them. */
final class DocumentTargets {
  private static final int MAX_BYTES = 256 << 10;
  private static final String TREE =
      """
      <?xml version="1.0" encoding="UTF-8"?><!-- c --><r xmlns="urn:r" xmlns:p="urn:p">\
      <a i="1" xml:lang="en">x&amp;&#10;<![CDATA[<]]></a><?pi d?><a i="2"><p:b p:j="'"/></a></r>""";

  private static final String PROFILE_PATCH =
      """
      {"name":"Duty","priority":9,"allow-private-call":false,"aliases":["Engine 1"],\
      "groups":["sip:fire@example.org"],"implicit-affiliations":["sip:fire@example.org"],\
      "service-area":["0,0 0,1 1,1"]}""";
  private static final String GROUP_PATCH =
      """
      {"members":["sip:alice@example.org",{"uri":"tel:+15550100"}],"protect-media":true}""";

  private DocumentTargets() {}

  static List<Target> all() {
    return List.of(
        new Target(
            "xml",
            MAX_BYTES,
            Set.of(InvalidDocumentException.class),
            () -> List.of(Inputs.bytes(TREE), TREE.getBytes(StandardCharsets.UTF_16)),
            DocumentTargets::xml),
        new Target(
            "document",
            MAX_BYTES,
            Set.of(InvalidDocumentException.class),
            DocumentTargets::documents,
            DocumentTargets::document),
        new Target(
            "selector",
            MAX_BYTES,
            Set.of(IllegalArgumentException.class, InvalidDocumentException.class),
            () ->
                Inputs.texts(
                    DocumentSelector.group(FIRE),
                    DocumentSelector.profile(ALICE, 1) + "/~~/r/a%5B2%5D[@i=\"2\"]\n<a i='2'/>",
                    "a/global/b/~~/r/*[2]/q:b/@q:j?xmlns(q=urn:p)xmlns(z=^(^))\n\"&lt;\"",
                    "a/users/sip:urn:uuid:1/b/~~/r/a[3]\n<a><p:c/></a>",
                    "a/global/b/~~/r/a[@i='1']/namespace::*"),
            DocumentTargets::selector),
        new Target(
            "id",
            MAX_BYTES,
            Set.of(Refusal.class),
            () ->
                Inputs.texts(
                    "SIPS:A%2fb@Example.org:5061;a=b",
                    "tel:+1-555;a=b", "sip%3Aa%40b", "a=b+c&d=e"),
            input -> {
              String text = Inputs.text(input);
              McpttId.parse(text).ifPresent(id -> comesBack(id, () -> McpttId.of(id.toString())));
              Form.parse(text);
            }),
        new Target(
            "values",
            MAX_BYTES,
            Set.of(Refusal.class, InvalidValueException.class, InvalidDocumentException.class),
            () ->
                List.of(
                    Inputs.prefixed(0, Inputs.bytes(PROFILE_PATCH)),
                    Inputs.prefixed(0, Json.write(profile(McService.MCPTT).values().toJson())),
                    Inputs.prefixed(1, Inputs.bytes(GROUP_PATCH)),
                    Inputs.prefixed(1, Json.write(Group.initial(FIRE).toJson()))),
            DocumentTargets::values));
  }

  static UserProfile profile(McService service) {
    return UserProfile.initial(service, ALICE, 1, "Alice", "City Fire");
  }

  private static void xml(byte[] input) {
    byte[] utf8 = XmlEncoding.toUtf8(input);
    XmlDocument document = XmlParser.parse(utf8);
    String written = Inputs.text(document.toBytes());
    comesBack(written, () -> Inputs.text(XmlParser.parse(written).toBytes()));
    DocumentSet.parse(utf8);
  }

  private static List<byte[]> documents() {
    Stream<byte[]> masters =
        Stream.of("DEFAULT-MCPTT-INITIAL-UE.xml", "DEFAULT-MCPTT-UE.xml", "service-config.xml")
            .map(name -> Inputs.text(Resources.read(Defaults.class, name)))
            .map(text -> text.replace("{domain}", "example.org").replaceAll("\\{[\\w-]+}", "a:b"))
            .map(Inputs::bytes);
    Stream<byte[]> generated =
        Stream.of(
            ProfileXml.generate(
                new UserProfile(patched(profile(McService.MCPTT).values(), PROFILE_PATCH))),
            ProfileXml.generate(profile(McService.MCVIDEO)),
            ProfileXml.generate(profile(McService.MCDATA)),
            GroupXml.generate(patched(Group.initial(FIRE), GROUP_PATCH)));
    return Stream.concat(masters, generated).toList();
  }

  private static Values patched(Values values, String json) {
    return ValuesJson.patch(values, Json.readObject(Inputs.bytes(json)));
  }

  /** What may be stored can be read, and an edit that changes nothing keeps it so. */
  private static void document(byte[] input) {
    XmlElement root = XmlParser.parse(input).root();
    DocumentKind kind = Validator.kindOf(root);
    Validator.validate(kind, root);
    try {
      switch (kind) {
        case GROUP -> {
          Group group = GroupXml.parse(input);
          comesBack(group, () -> GroupXml.parse(GroupXml.update(input, group.values())));
        }
        case UE_INITIAL -> UeInitialConfiguration.read(root);
        case SERVICE -> ServiceConfiguration.read(root);
        case UE -> {}
        default -> {
          UserProfile profile = ProfileXml.parse(input);
          comesBack(profile, () -> ProfileXml.parse(ProfileXml.update(input, profile)));
        }
      }
    } catch (InvalidDocumentException e) {
      throw new AssertionError("a valid document cannot be read", e);
    }
  }

  /** An address, and on the next line what is put there. */
  private static void selector(byte[] input) {
    String[] lines = Inputs.text(input).split("\n", 2);
    XcapUri uri = XcapUri.parse(lines[0]).orElse(null);
    if (uri == null) {
      return;
    }
    // An ID may be raw or encoded, so what is no ID can become one once it is written.
    DocumentSelector written = XcapUri.parse(uri.document().toString()).orElseThrow().document();
    comesBack(written, () -> XcapUri.parse(written.toString()).orElseThrow().document());
    NodeSelector node = uri.node();
    if (node != null) {
      byte[] tree = Inputs.bytes(TREE);
      NodeOperations.get(tree, node);
      if (node.target() != NodeSelector.Target.NAMESPACES && lines.length == 2) {
        byte[] changed = NodeOperations.put(tree, node, Inputs.bytes(lines[1]));
        // RFC 4825 8.2.3 and 8.4.
        comesBack(true, () -> NodeOperations.get(changed, node).isPresent());
        NodeOperations.delete(changed, node)
            .ifPresent(less -> comesBack(Optional.empty(), () -> NodeOperations.get(less, node)));
      }
    }
  }

  /** The API's JSON, on its way into a document and back. */
  private static void values(byte[] input) {
    Map<?, ?> patch = Json.readObject(Inputs.rest(input));
    if (Inputs.choice(input, 2) == 0) {
      Values values = ValuesJson.patch(profile(McService.MCPTT).values(), patch);
      byte[] document = ProfileXml.generate(new UserProfile(values));
      Validator.validate(DocumentKind.USER_PROFILE, XmlParser.parse(document).root());
      comesBack(List.of(), () -> values.differences(ProfileXml.parse(document).values()));
    } else {
      Values values = ValuesJson.patch(Group.initial(FIRE), patch);
      byte[] document = GroupXml.generate(values);
      Validator.validate(DocumentKind.GROUP, XmlParser.parse(document).root());
      comesBack(List.of(), () -> values.differences(GroupXml.parse(document).values()));
    }
  }
}
