package dev.muster.core.document;

import static dev.muster.core.xml.InvalidDocumentException.constraint;
import static java.util.Objects.requireNonNull;

import dev.muster.core.DomainName;
import dev.muster.core.Words;
import dev.muster.core.catalogue.Parameter;
import dev.muster.core.catalogue.Values;
import dev.muster.core.group.GroupXml;
import dev.muster.core.profile.EntryFields;
import dev.muster.core.profile.ProfileFormat;
import dev.muster.core.profile.ProfileXml;
import dev.muster.core.schema.SimpleType;
import dev.muster.core.xml.Finding;
import dev.muster.core.xml.XmlElement;
import java.util.ArrayList;
import java.util.List;
import javax.xml.namespace.QName;

/** The validation constraints of TS 24.484 that need nothing but the document. */
final class Constraints {
  private static final SimpleType DOMAIN =
      new SimpleType("a domain name", text -> DomainName.isValid(text.trim()), "");

  private Constraints() {}

  /** Throws on a broken constraint, and returns warnings. */
  static List<Finding> check(DocumentKind kind, XmlElement root) {
    return switch (kind) {
      case USER_PROFILE, MCVIDEO_PROFILE, MCDATA_PROFILE -> profile(root);
      case UE_INITIAL -> List.of();
      case UE -> ue(root);
      case SERVICE -> service(root);
      case GROUP -> GroupXml.check(root);
    };
  }

  private static List<Finding> profile(XmlElement root) {
    for (String name : List.of("Status", "Common")) {
      int count = root.children(ProfileFormat.of(root).namespace().name(name)).size();
      if (count != 1) {
        throw constraint(root.line(), "A profile needs exactly one <" + name + ">, not " + count);
      }
    }
    each(root, "Priority", SimpleType.BYTE, "Priority value out of range");
    each(root, "DiscoveryGroupID", octets(3), "Invalid Discovery Group ID");
    each(root, "User-Info-ID", octets(6), "Invalid User Info ID");
    ProfileXml.Read read = ProfileXml.read(root);
    List<Finding> warnings = new ArrayList<>(read.warnings());
    for (Parameter<?> parameter : read.profile().values().parameters()) {
      if (read.profile().get(parameter) instanceof Values target && EntryFields.isAimless(target)) {
        warnings.add(new Finding(0, parameter + " has a fixed target, and names none"));
      }
    }
    return warnings;
  }

  private static List<Finding> ue(XmlElement root) {
    each(root, "Max-Simul-Call-N10", SimpleType.range(1, 4), "N10 out of range");
    each(root, "group-priority-hierarchy", SimpleType.range(0, 7), "Group priority out of range");
    return List.of();
  }

  private static List<Finding> service(XmlElement root) {
    root.find("service-configuration-params")
        .ifPresent(
            parameters ->
                require(
                    parameters,
                    requireNonNull(parameters.attribute("domain")),
                    DOMAIN,
                    "syntactically incorrect domain name"));
    return List.of();
  }

  private static SimpleType octets(int count) {
    return new SimpleType(2 * count + " hex digits", text -> text.trim().length() == 2 * count, "");
  }

  private static void each(XmlElement root, String name, SimpleType type, String phrase) {
    for (XmlElement element : root.descendants(new QName(root.name().getNamespaceURI(), name))) {
      require(element, element.text(), type, phrase);
    }
  }

  private static void require(XmlElement element, String value, SimpleType type, String phrase) {
    if (!type.accepts().test(value)) {
      throw constraint(
          element.line(), phrase + ": " + Words.quote(value) + " is not " + type.expected());
    }
  }
}
