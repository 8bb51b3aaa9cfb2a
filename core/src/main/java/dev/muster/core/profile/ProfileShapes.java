package dev.muster.core.profile;

import static dev.muster.core.schema.SimpleType.ANY_URI;
import static dev.muster.core.schema.SimpleType.BOOLEAN;
import static dev.muster.core.schema.SimpleType.BYTE;
import static dev.muster.core.schema.SimpleType.HEX;
import static dev.muster.core.schema.SimpleType.NON_NEGATIVE;
import static dev.muster.core.schema.SimpleType.POSITIVE;
import static dev.muster.core.schema.SimpleType.SHORT;
import static dev.muster.core.schema.SimpleType.STRING;

import dev.muster.core.McService;
import dev.muster.core.configuration.CommonShapes;
import dev.muster.core.configuration.UeSchemas;
import dev.muster.core.schema.Schema;
import dev.muster.core.schema.Shape;
import dev.muster.core.schema.SimpleType;
import dev.muster.core.schema.Slot;
import dev.muster.core.schema.Vocabulary;
import dev.muster.core.xml.Namespace;
import java.util.stream.Stream;
import javax.xml.namespace.QName;

/** Structures that the user profiles of all three services have, each in its own namespace. */
final class ProfileShapes {
  /** Flags that no catalogue has. They are checked and grant nothing. */
  private static final String OTHER_FLAGS =
      """
      allow-query-functional-alias-other-user allow-takeover-functional-alias-other-user
      allow-functional-alias-binding-with-group allow-activate-adhoc-group-emergency-alert
      allow-cancel-adhoc-group-emergency-alert
      allow-to-recv-adhoc-group-emergency-alert-participants-info
      manual-deactivation-not-allowed-if-location-criteria-met
      manual-deaffiliation-not-allowed-if-affiliation-rules-are-met\
      """;

  /** The same, of the two services that have calls. */
  static final String OTHER_CALL_FLAGS =
      """
      allow-to-receive-private-call-from-any-user
      allow-to-setup-adhoc-group-call-using-emergency-alert-adhoc-group allow-adhoc-group-call
      allow-adhoc-group-call-participation allow-emergency-adhoc-group-call
      allow-imminent-peril-adhoc-group-call allow-to-recv-adhoc-group-call-participants-info
      allow-to-modify-adhoc-group-call-participants-info\
      """;

  static final SimpleType USER_INFO_ID = HEX.withBlank("000000000000");

  final Vocabulary v;
  final Shape entry;
  final Shape list;
  final Shape alert;
  final Slot aliases;
  final Slot userId;
  private final Shape name = Shape.text(STRING).withLanguage();
  private final ProfileFormat format;
  private final Vocabulary initial = UeSchemas.initialConfiguration();

  ProfileShapes(McService service) {
    format = ProfileFormat.of(service);
    v = new Vocabulary(format.namespace());
    entry =
        CommonShapes.entry(v)
            .attribute("entry-info", SimpleType.oneOf(EntryFields.MODES.toArray(String[]::new)));
    list = v.bag(v.one("entry", entry)).indexed();
    alert = v.sequence(v.one("entry", entry));
    aliases = v.one("UserAlias", v.bag(v.one("alias-entry", name.indexed())));
    userId = v.one(format.userId().getLocalPart(), entry);
  }

  /** The part Common of a service that has calls. */
  Shape commonOfCalls(Shape callable, Shape proSeUser, SimpleType priority) {
    String service = format.service().title();
    Slot toGroup = v.one(service + "GroupInitiation", v.choice(v.one("entry", entry)));
    Shape toUser = v.sequence(v.one("entry", entry), v.one("ProSeUserID-entry", proSeUser));
    Slot emergency =
        v.one("EmergencyCall", v.choice(toGroup, v.one(service + "PrivateRecipient", toUser)));
    Shape groupCall =
        v.bag(
            v.one("MaxSimultaneousCallsN6", POSITIVE),
            emergency,
            v.one("ImminentPerilCall", v.sequence(toGroup)),
            v.one("EmergencyAlert", alert),
            v.one("Priority", priority));
    return v.bag(
        aliases,
        userId,
        v.one("PrivateCall", v.sequence(v.one("PrivateCallList", callable), emergency.optional())),
        v.one(service + "-group-call", groupCall),
        v.one("ParticipantType", STRING),
        v.one("MissionCriticalOrganization", STRING));
  }

  Schema schema(Shape common, Shape offNetwork, Shape onNetwork) {
    v.global(
        v.bag(
                v.one("Name", name),
                v.one("Status", BOOLEAN),
                v.one("ProfileName", name),
                v.one("Pre-selected-indication", Shape.EMPTY),
                v.one("Common", common.indexed()),
                v.one("OffNetwork", offNetwork.indexed()),
                v.one("OnNetwork", onNetwork.indexed()))
            .requires("XUI-URI", ANY_URI)
            .requires("user-profile-index", BYTE),
        format.root().getLocalPart());
    declareExtensions();
    declareAreas();
    return new Schema(v, initial, CommonShapes.commonPolicy(), musterExtensions());
  }

  private void declareExtensions() {
    rights(format.namespace()).forEach(right -> v.global(BOOLEAN, right));
    v.global(BOOLEAN, OTHER_FLAGS);
    v.global(Shape.ANYTHING, "anyExt");
    v.global(ANY_URI, "LocationUserProfileURI");
    v.global(POSITIVE, "user-max-simultaneous-authorizations MaxSimultaneousEmergencyGroupCalls");
    v.global(list, "FunctionalAliasList");
    v.global(
        v.extensible(
            Shape.of(
                v.one(format.partnerId().getLocalPart(), ANY_URI),
                initial.reference("mcptt-UE-initial-configuration"))),
        format.partner().getLocalPart());
  }

  private void declareAreas() {
    Shape point = v.sequence(v.each(SimpleType.range(0, 0xFFFFFF), "Longitude Latitude"));
    Slot corner = v.one("Corner", point);
    Shape polygon = Shape.of(corner, corner, corner).anyAttribute();
    for (int corners = 3; corners < 15; corners++) {
      polygon = polygon.then(corner.optional());
    }
    Shape arc =
        Shape.of(v.one("Center", point), v.one("Radius", NON_NEGATIVE))
            .then(v.each(BYTE, "OffsetAngle IncludedAngle"))
            .then(v.foreign(), v.anyExt())
            .anyAttribute();
    Shape area =
        v.choice(v.one("PolygonArea", v.extensible(polygon)), v.one("EllipsoidArcArea", arc));
    Shape crossing =
        v.sequence(
            v.one("EnterSpecificArea", area).zeroOrMore(),
            v.one("ExitSpecificArea", area).zeroOrMore());
    v.global(crossing, "LocationCriteriaForActivation LocationCriteriaForDeactivation");
    v.global(
        v.bag(
            v.one("ListOfLocationCriteria", crossing),
            v.one("ListOfActiveFunctionalAliasCriteria", list)),
        "RulesForAffiliation RulesForDeaffiliation");
    v.global(v.sequence(v.each(SHORT, "MinimumSpeed MaximumSpeed")), "Speed");
    v.global(v.sequence(v.each(SHORT, "MinimumHeading MaximumHeading")), "Heading");
  }

  private Vocabulary musterExtensions() {
    Vocabulary m = new Vocabulary(Namespace.MUSTER);
    rights(Namespace.MUSTER).forEach(right -> m.global(BOOLEAN, right));
    m.global(ANY_URI, "kms-uri sip-outbound-proxy");
    m.global(Shape.of(m.one("user", ANY_URI).zeroOrMore()), "presence-list");
    m.global(Shape.of(m.one("organization", STRING).zeroOrMore()), "other-organizations");
    Shape lmr =
        Shape.of(
            m.eachOptional(
                STRING,
                "technology entity-uri entity-identity lmr-identity message-number-period ukek"));
    m.global(Shape.of(m.one("lmr-key", lmr).zeroOrMore()), "lmr-keys");
    m.global(Shape.of(m.one("border", STRING).zeroOrMore()), "service-area");
    return m;
  }

  private Stream<String> rights(Namespace namespace) {
    return format.rights().stream()
        .map(right -> right.location().last())
        .filter(element -> element.getNamespaceURI().equals(namespace.uri()))
        .map(QName::getLocalPart);
  }
}
