package dev.muster.core.profile;

import dev.muster.core.catalogue.Location;
import dev.muster.core.configuration.UeInitialConfiguration;
import dev.muster.core.document.DocumentKind;
import dev.muster.core.schema.SchemaEditor;
import dev.muster.core.xml.XmlDocument;
import dev.muster.core.xml.XmlElement;
import dev.muster.core.xml.XmlParser;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/**
 * The partner systems that a profile tells its device of, each with its UE initial configuration.
 */
public final class PartnerInfo {
  private PartnerInfo() {}

  /** By the partner's system ID, which Muster makes its domain. */
  public static Map<String, UeInitialConfiguration> read(XmlElement root) {
    Map<String, UeInitialConfiguration> partners = new LinkedHashMap<>();
    for (XmlElement partner : root.descendants(ProfileFormat.of(root).partner())) {
      partner
          .children(DocumentKind.UE_INITIAL.root())
          .forEach(initial -> partners.put(id(partner), UeInitialConfiguration.read(initial)));
    }
    return partners;
  }

  /** The profile with an entry for the partner. One that it has already stays as it is. */
  public static byte[] with(byte[] profile, String domain, XmlElement initialConfiguration) {
    XmlDocument document = XmlParser.parse(profile);
    XmlElement root = document.root();
    if (read(root).containsKey(domain)) {
      return profile;
    }
    ProfileFormat format = ProfileFormat.of(root);
    SchemaEditor editor = new SchemaEditor(format.schema(), root);
    XmlElement partner =
        editor.add(
            Location.of(format.namespace(), "OnNetwork/anyExt").findOrAdd(root, editor),
            format.partner());
    partner.children(DocumentKind.UE_INITIAL.root()).forEach(editor::detach);
    partner.children(format.partnerId()).get(0).setText(domain);
    editor.reattach(partner, initialConfiguration.standalone());
    return document.toBytes();
  }

  public static byte[] without(byte[] profile, Predicate<String> domains) {
    XmlDocument document = XmlParser.parse(profile);
    XmlElement root = document.root();
    ProfileFormat format = ProfileFormat.of(root);
    List<XmlElement> unwanted =
        root.descendants(format.partner()).stream()
            .filter(partner -> domains.test(id(partner)))
            .toList();
    if (unwanted.isEmpty()) {
      return profile;
    }
    SchemaEditor editor = new SchemaEditor(format.schema(), root);
    unwanted.forEach(partner -> editor.clear(partner, root));
    return document.toBytes();
  }

  private static String id(XmlElement partner) {
    return partner.children(ProfileFormat.of(partner).partnerId()).stream()
        .map(id -> id.text().trim())
        .findFirst()
        .orElse("");
  }
}
