package dev.muster.core.profile;

import static dev.muster.core.schema.SimpleType.BOOLEAN;
import static dev.muster.core.schema.SimpleType.BYTE;
import static dev.muster.core.schema.SimpleType.HEX;
import static dev.muster.core.schema.SimpleType.NON_NEGATIVE;
import static dev.muster.core.schema.SimpleType.POSITIVE;

import dev.muster.core.McService;
import dev.muster.core.schema.Schema;
import dev.muster.core.schema.Shape;
import dev.muster.core.schema.Slot;
import dev.muster.core.schema.Vocabulary;

/** Structure of the MCVideo user profile (TS 24.484 9.3). */
final class VideoProfileSchema {
  static final Schema SCHEMA = new VideoProfileSchema().build();

  private final ProfileShapes shared = new ProfileShapes(McService.MCVIDEO);
  private final Vocabulary v = shared.v;
  private final Shape entry = shared.entry;
  private final Shape proSeUser =
      v.sequence(
              v.one("DiscoveryGroupID", HEX).optional(),
              v.one("User-Info-ID", ProfileShapes.USER_INFO_ID))
          .indexed();
  private final Slot byId = v.one("PrivateCallURI", entry);
  private final Slot byProSe = v.one("PrivateCallProSeUser", proSeUser);

  private VideoProfileSchema() {}

  private Schema build() {
    v.global(BOOLEAN, ProfileShapes.OTHER_CALL_FLAGS);
    v.global(shared.list, "ListOfAllowedFAsToCall ListOfAllowedFAsToBeCalledFrom");
    v.global(v.bag(byId, byProSe).indexed(), "IncomingPrivateCallList");
    Slot group =
        v.one(
            "MCVideoGroupInfo",
            v.sequence(
                v.one("MCVideo-Group-ID", entry),
                v.one("GMS-Serv-Id", entry).optional(),
                v.one("IdMS-Token-Endpoint", entry).optional(),
                v.one("RelativePresentationPriority", BYTE).optional(),
                v.one("GroupKMSURI", entry).optional()));
    return shared.schema(
        common(),
        v.bag(group),
        v.bag(
            group,
            v.one("MaxAffiliationsN2", NON_NEGATIVE),
            v.one("ImplicitAffiliations", shared.list),
            v.one("MaxSimultaneousVideoStreams", POSITIVE),
            v.one("PrivateEmergencyAlert", shared.alert),
            v.one("RemoteGroupSelectionURIList", shared.list)));
  }

  private Shape common() {
    Slot kms = v.one("PrivateCallKMSURI", v.sequence(v.one("PrivateCallKMSURI", entry)));
    Shape callable =
        v.sequence(
                v.one("PrivateCallOnNetwork", v.sequence(byId, kms)).zeroOrMore(),
                v.one("PrivateCallOffNetwork", v.sequence(byProSe, kms)).zeroOrMore())
            .indexed();
    return shared.commonOfCalls(callable, proSeUser, BYTE);
  }
}
