package dev.muster.core.profile;

import static dev.muster.core.schema.SimpleType.ANY_URI;
import static dev.muster.core.schema.SimpleType.BOOLEAN;
import static dev.muster.core.schema.SimpleType.DURATION;
import static dev.muster.core.schema.SimpleType.HEX;
import static dev.muster.core.schema.SimpleType.NON_NEGATIVE;
import static dev.muster.core.schema.SimpleType.POSITIVE;
import static dev.muster.core.schema.SimpleType.SHORT;
import static dev.muster.core.schema.SimpleType.STRING;

import dev.muster.core.McService;
import dev.muster.core.schema.Schema;
import dev.muster.core.schema.Shape;
import dev.muster.core.schema.Slot;
import dev.muster.core.schema.Vocabulary;

/** Structure of the MCData user profile (TS 24.484 10.3). */
final class DataProfileSchema {
  /** Flags that the catalogue does not have. They are checked and grant nothing. */
  private static final String OTHER_FLAGS =
      """
      allow-store-comms-in-msgstore allow-store-private-comms-in-msgstore
      allow-store-group-comm-in-msgstore allow-one-to-one-communication-from-any-user
      allow-to-modify-adhoc-group-data-comn-participants-info
      allow-to-setup-data-comn-using-emergency-alert-adhoc-group allow-adhoc-group-data-comn
      allow-adhoc-group-data-comn-participation allow-emergency-adhoc-group-data-comn
      allow-imminent-peril-adhoc-group-data-comn
      allow-to-recv-adhoc-group-data-comn-participants-info\
      """;

  static final Schema SCHEMA = new DataProfileSchema().build();

  private final ProfileShapes shared = new ProfileShapes(McService.MCDATA);
  private final Vocabulary v = shared.v;
  private final Shape entry = shared.entry;
  private final Shape list = shared.list;
  private final Slot groupId = v.one("MCData-Group-ID", entry);
  private final Slot user = v.one("MCData-ID", entry);
  private final Slot kms = v.one("MCData-ID-KMSURI", entry);
  private final Slot proSeUser =
      v.one(
          "ProSeUserID-entry",
          v.sequence(
                  v.one("DiscoveryGroupID", HEX).optional(),
                  v.one("ApplicationLayerGroupID", HEX).optional(),
                  v.one("User-Info-ID", ProfileShapes.USER_INFO_ID))
              .indexed());
  private final Shape oneToOne =
      v.sequence(
          v.one("One-to-One-CommunicationListEntry", v.bag(user, proSeUser, kms).indexed())
              .zeroOrMore());

  private DataProfileSchema() {}

  private Schema build() {
    declareExtensions();
    Slot group =
        v.one(
            "MCDataGroupInfo",
            v.sequence(
                groupId,
                v.one("GMS-App-Serv-Id", entry),
                v.one("IdMS-Token-Endpoint", entry),
                v.one("GroupKMSURI", entry),
                v.one("RelativePresentationPriority", NON_NEGATIVE.withBlank("0"))));
    Shape conversations =
        v.sequence(
            v.one("MCDataGroupHangTime", v.sequence(groupId, v.one("Hang-Time", DURATION)))
                .oneOrMore(),
            v.one("DeliveredDisposition", list),
            v.one("ReadDisposition", list));
    return shared.schema(
        common(),
        v.bag(group, v.one("User-Info-ID", ProfileShapes.USER_INFO_ID)),
        v.bag(
            group,
            v.one("MaxAffiliationsN2", NON_NEGATIVE),
            v.one("ImplicitAffiliations", list),
            v.one("PresenceStatus", list),
            v.one("RemoteGroupChange", list),
            v.one("ConversationManagement", conversations),
            v.one("One-To-One-EmergencyAlert", shared.alert)));
  }

  private Shape common() {
    return v.bag(
        shared.aliases,
        shared.userId,
        v.one("MCDataUserID-KMSURI", entry),
        v.one("ParticipantType", STRING),
        v.one("MissionCriticalOrganization", STRING),
        v.one(
            "FileDistribution",
            v.sequence(v.one("FD-Cancel-List-Entry", v.bag(user, kms).indexed()).zeroOrMore())),
        v.one(
            "TxRxControl",
            v.sequence(
                v.one("MaxData1To1", POSITIVE),
                v.one("MaxTime1To1", DURATION),
                v.one("TxReleaseList", list))),
        v.one("GroupEmergencyAlert", shared.alert),
        v.one("One-to-One-Communication", oneToOne));
  }

  private void declareExtensions() {
    v.global(BOOLEAN, OTHER_FLAGS);
    v.global(ANY_URI, "MCDataContentServerURI");
    v.global(STRING, "MessageStoreHostname");
    v.global(oneToOne, "IncomingOne-to-OneCommunicationList");
    Shape address =
        v.choice(
            v.one("IPv4Address", STRING), v.one("IPv6Address", STRING), v.one("FQDN", ANY_URI));
    v.global(v.sequence(v.one("IPInformationListEntry", address).oneOrMore()), "IPInformation");
    Slot toGroup = v.one("MCDataGroupInitiation", v.choice(v.one("entry", entry)));
    Shape emergency =
        v.sequence(
            toGroup, v.one("MCDataPrivateRecipient", v.sequence(v.one("entry", entry), proSeUser)));
    v.global(emergency, "EmergencyCall");
    v.global(
        v.bag(
            v.one("MaxSimultaneousCallsN6", POSITIVE),
            v.one("EmergencyCall", emergency),
            v.one("ImminentPerilCall", v.sequence(toGroup)),
            v.one("EmergencyAlert", shared.alert),
            v.one("Priority", SHORT)),
        "MCData-group-call");
  }
}
