package dev.muster.core.profile;

import static dev.muster.core.schema.SimpleType.ANY_URI;
import static dev.muster.core.schema.SimpleType.BOOLEAN;
import static dev.muster.core.schema.SimpleType.BYTE;
import static dev.muster.core.schema.SimpleType.DURATION;
import static dev.muster.core.schema.SimpleType.HEX;
import static dev.muster.core.schema.SimpleType.NON_NEGATIVE;
import static dev.muster.core.schema.SimpleType.SHORT;
import static dev.muster.core.schema.SimpleType.STRING;

import dev.muster.core.McService;
import dev.muster.core.schema.Schema;
import dev.muster.core.schema.Shape;
import dev.muster.core.schema.Slot;
import dev.muster.core.schema.Vocabulary;

/** Structure of the MCPTT user profile (TS 24.484 8.3). The catalogue supplies the rights. */
public final class ProfileSchema {
  /** Flags of later releases that table A.3 does not have. They are checked and grant nothing. */
  private static final String OTHER_FLAGS =
      """
      allow-request-remote-init-private-call allow-request-remote-init-group-call
      allow-to-receive-non-acknowledged-users-information allow-trigger-remote-floor-request
      allow-call-transfer allow-call-transfer-to-any-user allow-call-forwarding call-forwarding-on
      forward-to-functional-alias allow-call-forward-manual-input\
      """;

  public static final Schema RELEASE_19 = release19();
  public static final Schema RELEASE_13 = release13();

  private final ProfileShapes shared = new ProfileShapes(McService.MCPTT);
  private final Vocabulary v = shared.v;
  private final Shape entry = shared.entry;
  private final Shape list = shared.list;
  private final Shape proSeUser =
      v.sequence(
          v.one("DiscoveryGroupID", HEX).optional(),
          v.one("User-Info-ID", ProfileShapes.USER_INFO_ID));
  private final Shape callable =
      v.bag(v.one("PrivateCallURI", entry), v.one("PrivateCallProSeUser", proSeUser)).indexed();

  private ProfileSchema() {}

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
    declareExtensions();
    Slot groups = v.one("MCPTTGroupInfo", list);
    return shared.schema(
        shared.commonOfCalls(callable, proSeUser, SHORT),
        v.bag(groups, v.one("User-Info-ID", ProfileShapes.USER_INFO_ID)),
        v.bag(
            groups,
            v.one("MaxAffiliationsN2", NON_NEGATIVE),
            v.one("ImplicitAffiliations", list),
            v.one("MaxSimultaneousTransmissionsN7", NON_NEGATIVE),
            v.one("PrivateEmergencyAlert", shared.alert)));
  }

  private void declareGroupServers(String names, Shape server, String kms) {
    v.global(
        v.sequence(
            v.one("GMS-Serv-Id", server), v.one("IDMS-token-endpoint", server), v.one(kms, server)),
        names);
  }

  private void declareExtensions() {
    v.global(BOOLEAN, OTHER_FLAGS + " " + ProfileShapes.OTHER_CALL_FLAGS);
    v.global(BYTE, "RelativePresentationPriority");
    v.global(v.sequence(v.one("PrivateCallKMSURI", entry)), "PrivateCallKMSURI");
    v.global(callable, "IncomingPrivateCallList");
    v.global(ANY_URI, "call-forwarding-target");
    v.global(STRING, "call-forwarding-condition authorized-functional-alias-categories");
    v.global(DURATION, "call-forwarding-no-answer-timeout");
    v.global(
        list,
        """
        RemoteGroupSelectionURIList ListOfAllowedFAsToCall ListOfAllowedFAsToBeCalledFrom
        AllowedMCPTTIdsForCallTransfer AllowedFunctionalAliasesForCallTransfer\
        """);
  }
}
