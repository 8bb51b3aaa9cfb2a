package dev.muster.core.profile;

import static dev.muster.core.schema.SimpleType.ANY_URI;
import static dev.muster.core.schema.SimpleType.BOOLEAN;
import static dev.muster.core.schema.SimpleType.BYTE;
import static dev.muster.core.schema.SimpleType.HEX;
import static dev.muster.core.schema.SimpleType.NON_NEGATIVE;
import static dev.muster.core.schema.SimpleType.POSITIVE;
import static dev.muster.core.schema.SimpleType.SHORT;
import static dev.muster.core.schema.SimpleType.STRING;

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

/** Structure of the MCPTT user profile (TS 24.484 8.3). The catalogue supplies the rights. */
public final class ProfileSchema {
  /** Flags of later releases that table A.3 does not have. They are checked and grant nothing. */
  private static final String OTHER_FLAGS =
      """
      allow-request-remote-init-private-call allow-request-remote-init-group-call
      allow-query-functional-alias-other-user allow-takeover-functional-alias-other-user
      allow-to-receive-private-call-from-any-user allow-functional-alias-binding-with-group
      allow-to-receive-non-acknowledged-users-information allow-trigger-remote-floor-request
      allow-call-transfer allow-call-transfer-to-any-user allow-call-forwarding call-forwarding-on
      forward-to-functional-alias allow-call-forward-manual-input
      allow-activate-adhoc-group-emergency-alert allow-cancel-adhoc-group-emergency-alert
      allow-to-recv-adhoc-group-emergency-alert-participants-info
      allow-to-setup-adhoc-group-call-using-emergency-alert-adhoc-group
      allow-adhoc-group-call allow-adhoc-group-call-participation allow-emergency-adhoc-group-call
      allow-imminent-peril-adhoc-group-call allow-to-recv-adhoc-group-call-participants-info
      allow-to-modify-adhoc-group-call-participants-info
      manual-deactivation-not-allowed-if-location-criteria-met
      manual-deaffiliation-not-allowed-if-affiliation-rules-are-met\
      """;

  private static final SimpleType USER_INFO_ID = HEX.withBlank("000000000000");

  public static final Schema RELEASE_19 = release19();
  public static final Schema RELEASE_13 = release13();

  private final Vocabulary v = new Vocabulary(Namespace.USER_PROFILE);
  private final Vocabulary initial = UeSchemas.initialConfiguration();
  private final Shape entry =
      CommonShapes.entry(v)
          .attribute("entry-info", SimpleType.oneOf(EntryFields.MODES.toArray(String[]::new)));
  private final Shape list = v.bag(v.one("entry", entry)).indexed();
  private final Shape proSeUser =
      v.sequence(v.one("DiscoveryGroupID", HEX).optional(), v.one("User-Info-ID", USER_INFO_ID));
  private final Shape callable =
      v.bag(v.one("PrivateCallURI", entry), v.one("PrivateCallProSeUser", proSeUser)).indexed();

  private ProfileSchema() {
    declareRoot();
    declareExtensions();
    declareAreas();
  }

  private static Schema release19() {
    ProfileSchema schema = new ProfileSchema();
    schema.declareGroupServers("GroupServerInfo", schema.entry, "GroupKMSURI");
    return schema.build();
  }

  /** Older releases give the group servers as three lists. */
  private static Schema release13() {
    ProfileSchema schema = new ProfileSchema();
    schema.declareGroupServers("GroupServerInfo OffNetworkGroupServerInfo", schema.list, "KMS-URI");
    return schema.build();
  }

  private Schema build() {
    return new Schema(v, initial, CommonShapes.commonPolicy(), musterExtensions());
  }

  private void declareRoot() {
    Shape name = Shape.text(STRING).withLanguage();
    Shape alert = v.sequence(v.one("entry", entry));
    Slot groups = v.one("MCPTTGroupInfo", list);
    Shape onNetwork =
        v.bag(
            groups,
            v.one("MaxAffiliationsN2", NON_NEGATIVE),
            v.one("ImplicitAffiliations", list),
            v.one("MaxSimultaneousTransmissionsN7", NON_NEGATIVE),
            v.one("PrivateEmergencyAlert", alert));
    v.global(
        v.bag(
                v.one("Name", name),
                v.one("Status", BOOLEAN),
                v.one("ProfileName", name),
                v.one("Pre-selected-indication", Shape.EMPTY),
                v.one("Common", common(name, alert).indexed()),
                v.one("OffNetwork", v.bag(groups, v.one("User-Info-ID", USER_INFO_ID)).indexed()),
                v.one("OnNetwork", onNetwork.indexed()))
            .requires("XUI-URI", ANY_URI)
            .requires("user-profile-index", BYTE),
        "mcptt-user-profile");
  }

  private Shape common(Shape name, Shape alert) {
    Slot toGroup = v.one("MCPTTGroupInitiation", v.choice(v.one("entry", entry)));
    Shape toUser = v.sequence(v.one("entry", entry), v.one("ProSeUserID-entry", proSeUser));
    Slot emergency =
        v.one("EmergencyCall", v.choice(toGroup, v.one("MCPTTPrivateRecipient", toUser)));
    Shape groupCall =
        v.bag(
            v.one("MaxSimultaneousCallsN6", POSITIVE),
            emergency,
            v.one("ImminentPerilCall", v.sequence(toGroup)),
            v.one("EmergencyAlert", alert),
            v.one("Priority", SHORT));
    return v.bag(
        v.one("UserAlias", v.bag(v.one("alias-entry", name.indexed()))),
        v.one("MCPTTUserID", entry),
        v.one("PrivateCall", v.sequence(v.one("PrivateCallList", callable), emergency.optional())),
        v.one("MCPTT-group-call", groupCall),
        v.one("ParticipantType", STRING),
        v.one("MissionCriticalOrganization", STRING));
  }

  private void declareGroupServers(String names, Shape server, String kms) {
    v.global(
        v.sequence(
            v.one("GMS-Serv-Id", server), v.one("IDMS-token-endpoint", server), v.one(kms, server)),
        names);
  }

  private void declareExtensions() {
    rights(Namespace.USER_PROFILE).forEach(right -> v.global(BOOLEAN, right));
    v.global(BOOLEAN, OTHER_FLAGS);
    v.global(Shape.ANYTHING, "anyExt");
    v.global(BYTE, "RelativePresentationPriority");
    v.global(v.sequence(v.one("PrivateCallKMSURI", entry)), "PrivateCallKMSURI");
    v.global(callable, "IncomingPrivateCallList");
    v.global(ANY_URI, "LocationUserProfileURI call-forwarding-target");
    v.global(STRING, "call-forwarding-condition authorized-functional-alias-categories");
    v.global(SimpleType.DURATION, "call-forwarding-no-answer-timeout");
    v.global(POSITIVE, "user-max-simultaneous-authorizations MaxSimultaneousEmergencyGroupCalls");
    v.global(
        list,
        """
        RemoteGroupSelectionURIList FunctionalAliasList ListOfAllowedFAsToCall
        ListOfAllowedFAsToBeCalledFrom AllowedMCPTTIdsForCallTransfer
        AllowedFunctionalAliasesForCallTransfer\
        """);
    v.global(
        v.extensible(
            Shape.of(
                v.one("PartnerMCPTTSystemId", ANY_URI),
                initial.reference("mcptt-UE-initial-configuration"))),
        "MigratablePartnerMCPTTSystemInfo");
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

  private static Vocabulary musterExtensions() {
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
    return m;
  }

  private static Stream<String> rights(Namespace namespace) {
    return ProfileCatalogue.rightElements().stream()
        .filter(name -> name.getNamespaceURI().equals(namespace.uri()))
        .map(QName::getLocalPart);
  }
}
