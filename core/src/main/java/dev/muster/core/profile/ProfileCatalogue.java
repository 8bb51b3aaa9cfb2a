package dev.muster.core.profile;

import static dev.muster.core.catalogue.Entity.SERVER;
import static dev.muster.core.catalogue.Entity.UE;
import static dev.muster.core.catalogue.Owner.PROVIDER;
import static dev.muster.core.catalogue.Owner.USER;
import static dev.muster.core.profile.EntryFields.address;
import static dev.muster.core.profile.EntryFields.field;
import static dev.muster.core.profile.EntryFields.parameter;

import dev.muster.core.catalogue.Entry;
import dev.muster.core.catalogue.Fallback;
import dev.muster.core.catalogue.Mark;
import dev.muster.core.catalogue.Parameter;
import dev.muster.core.catalogue.Scalar;
import dev.muster.core.catalogue.TextList;
import dev.muster.core.catalogue.Values;
import dev.muster.core.catalogue.ValuesJson;
import java.util.ArrayList;
import java.util.List;

/** Every parameter of an MCPTT user profile, in the order of TS 23.379 tables A.3-1 to A.3-3. */
public final class ProfileCatalogue {
  private static final List<Parameter<?>> DECLARED = new ArrayList<>();

  static final String ACTIONS = "cp:ruleset/cp:rule/cp:actions/";
  private static final String GROUP_CALL = "Common/MCPTT-group-call/";
  private static final String CALLABLE = "Common/PrivateCall/PrivateCallList/";

  private static final Entry GROUP_TARGET =
      new Entry(List.of(EntryFields.TARGET_GROUP, EntryFields.GROUP_MODE));
  private static final Values SELECTED_GROUP =
      Values.absent(GROUP_TARGET.fields())
          .with(EntryFields.GROUP_MODE, EntryFields.CURRENTLY_SELECTED_GROUP);
  private static final Entry CALL_RECIPIENT =
      new Entry(
          List.of(
              EntryFields.RECIPIENT,
              EntryFields.RECIPIENT_NAME,
              EntryFields.RECIPIENT_MODE,
              EntryFields.RECIPIENT_USER_INFO_ID,
              EntryFields.RECIPIENT_DISCOVERY_GROUP_ID));
  private static final Entry ALERT_RECIPIENT = new Entry(CALL_RECIPIENT.fields().subList(0, 3));
  private static final TextList ID_LIST = new TextList(EntryFields.URI);

  // Table A.3-1: on and off network.

  public static final Parameter<String> MCPTT_ID =
      common(parameter("mcptt-id", "MCPTT ID", Scalar.ID, "@XUI-URI").ownedBy(PROVIDER));
  public static final Parameter<String> DISPLAY_NAME =
      common(
          parameter(
              "display-name",
              "The user's name, shown with the ID",
              Scalar.TEXT,
              "Common/MCPTTUserID/display-name"));
  public static final Parameter<String> KMS_URI =
      common(
          parameter("kms-uri", "Key server of the user", Scalar.ADDRESS, "Common/anyExt/m:kms-uri")
              .ownedBy(PROVIDER)
              .fallsBackTo(Fallback.KMS));
  public static final Parameter<Boolean> PRE_SELECTED =
      common(
          parameter(
                  "pre-selected",
                  "Used by a client that has chosen none",
                  new Mark(),
                  "Pre-selected-indication")
              .ownedBy(USER));
  public static final Parameter<Integer> INDEX =
      common(
          parameter("index", "Profile index", Scalar.number(0, 255, 0), "@user-profile-index")
              .ownedBy(PROVIDER));
  public static final Parameter<String> NAME =
      common(parameter("name", "Profile name", Scalar.TEXT, "ProfileName").ownedBy(USER));
  public static final Parameter<Boolean> ENABLED =
      common(
          parameter("enabled", "The profile can be used", Scalar.flag(true), "Status")
              .onlyFor(SERVER));
  public static final Parameter<Boolean> ALLOW_CREATE_DELETE_USER_ALIAS =
      common(right("create-delete-user-alias", "Create and delete own aliases").onlyFor());
  public static final Parameter<List<String>> ALIASES =
      common(
          parameter(
                  "aliases",
                  "Aliases",
                  new TextList(field(parameter("alias", "Alias", Scalar.TEXT, "."))),
                  "Common/UserAlias/alias-entry")
              .userOwnsWhere(
                  "allow-create-delete-user-alias is true",
                  profile ->
                      profile.has(ALLOW_CREATE_DELETE_USER_ALIAS)
                          && profile.get(ALLOW_CREATE_DELETE_USER_ALIAS)));
  public static final Parameter<String> PARTICIPANT_TYPE =
      common(
          parameter(
              "participant-type",
              "Participant type, such as dispatcher",
              Scalar.TEXT,
              "Common/ParticipantType"));
  public static final Parameter<String> ORGANIZATION =
      common(
          parameter(
                  "organization",
                  "Mission critical organisation",
                  Scalar.TEXT,
                  "Common/MissionCriticalOrganization")
              .ownedBy(PROVIDER));
  public static final Parameter<Integer> MAX_SIMULTANEOUS_CALLS =
      common(
          limit(
              "max-simultaneous-calls",
              "Group calls received at once (N6, Nc5)",
              1,
              4,
              GROUP_CALL + "MaxSimultaneousCallsN6"));
  public static final Parameter<Boolean> ALLOW_PRIVATE_CALL =
      common(right("private-call", "Make a private call").initially(true));
  public static final Parameter<Boolean> ALLOW_MANUAL_COMMENCEMENT =
      common(right("manual-commencement", "Make a private call that rings").initially(true));
  public static final Parameter<List<Values>> PRIVATE_CALL_LIST =
      common(
          parameter(
              "private-call-list",
              "Users who can be called privately",
              EntryFields.USER_LIST,
              CALLABLE + "PrivateCallURI"));
  public static final Parameter<String> PRIVATE_CALL_KMS_URI =
      common(
          address(
                  "private-call-kms-uri",
                  "Key server of listed users who name none",
                  CALLABLE + "anyExt/PrivateCallKMSURI/PrivateCallKMSURI")
              .fallsBackTo(Fallback.KMS));
  public static final Parameter<Boolean> ALLOW_PRIVATE_CALL_TO_ANY_USER =
      common(right("private-call-to-any-user", "Call users outside that list").initially(true));
  public static final Parameter<Boolean> ALLOW_AUTOMATIC_COMMENCEMENT =
      common(
          right("automatic-commencement", "Make a private call that is answered automatically")
              .initially(true));
  public static final Parameter<Boolean> ALLOW_FORCE_AUTO_ANSWER =
      common(right("force-auto-answer", "Force an automatic answer"));
  public static final Parameter<Boolean> ALLOW_FAILURE_RESTRICTION =
      common(right("failure-restriction", "Withhold the reason a private call failed"));
  public static final Parameter<Boolean> ALLOW_PRIVATE_CALL_MEDIA_PROTECTION =
      common(right("private-call-media-protection", "Protect the media of a private call"));
  public static final Parameter<Boolean> ALLOW_PRIVATE_CALL_FLOOR_CONTROL_PROTECTION =
      common(
          right(
              "private-call-floor-control-protection",
              "Protect the floor control of a private call"));
  public static final Parameter<Boolean> ALLOW_EMERGENCY_GROUP_CALL =
      common(right("emergency-group-call", "Make an emergency group call").initially(true));
  public static final Parameter<Values> EMERGENCY_GROUP =
      common(
          parameter(
                  "emergency-group",
                  "Group of an emergency call",
                  GROUP_TARGET,
                  GROUP_CALL + "EmergencyCall/MCPTTGroupInitiation")
              .initially(SELECTED_GROUP));
  public static final Parameter<Boolean> ALLOW_CANCEL_GROUP_EMERGENCY =
      common(right("cancel-group-emergency", "Cancel a group's emergency"));
  public static final Parameter<Boolean> ALLOW_IMMINENT_PERIL_CALL =
      common(right("imminent-peril-call", "Make an imminent peril call").initially(true));
  public static final Parameter<Values> IMMINENT_PERIL_GROUP =
      common(
          parameter(
                  "imminent-peril-group",
                  "Group of an imminent peril call",
                  GROUP_TARGET,
                  GROUP_CALL + "ImminentPerilCall/MCPTTGroupInitiation")
              .initially(SELECTED_GROUP));
  public static final Parameter<Boolean> ALLOW_CANCEL_IMMINENT_PERIL =
      common(right("cancel-imminent-peril", "Cancel an imminent peril"));
  public static final Parameter<Values> EMERGENCY_PRIVATE_RECIPIENT =
      common(
          parameter(
                  "emergency-private-recipient",
                  "Recipient of an emergency private call",
                  CALL_RECIPIENT,
                  "Common/PrivateCall/EmergencyCall/MCPTTPrivateRecipient")
              .initially(
                  Values.absent(CALL_RECIPIENT.fields())
                      .with(EntryFields.RECIPIENT_MODE, EntryFields.LOCALLY_DETERMINED)));
  public static final Parameter<Boolean> ALLOW_EMERGENCY_PRIVATE_CALL =
      common(right("emergency-private-call", "Make an emergency private call").initially(true));
  public static final Parameter<Boolean> ALLOW_CANCEL_PRIVATE_EMERGENCY_CALL =
      common(right("cancel-private-emergency-call", "Cancel the emergency of a private call"));
  public static final Parameter<Boolean> ALLOW_ACTIVATE_EMERGENCY_ALERT =
      common(right("activate-emergency-alert", "Raise an emergency alert").initially(true));
  public static final Parameter<Values> EMERGENCY_ALERT_GROUP =
      common(
          parameter(
                  "emergency-alert-group",
                  "Group that an alert goes to",
                  GROUP_TARGET,
                  GROUP_CALL + "EmergencyAlert")
              .initially(SELECTED_GROUP));
  public static final Parameter<Values> EMERGENCY_ALERT_RECIPIENT =
      common(
          parameter(
              "emergency-alert-recipient",
              "User that an alert goes to",
              ALERT_RECIPIENT,
              "OnNetwork/PrivateEmergencyAlert"));
  public static final Parameter<Boolean> ALLOW_CANCEL_EMERGENCY_ALERT =
      common(right("cancel-emergency-alert", "Cancel an own alert").initially(true));
  public static final Parameter<Integer> PRIORITY =
      common(
          parameter(
                  "priority",
                  "Priority of the user; higher wins",
                  Scalar.number(0, 255, 0),
                  GROUP_CALL + "Priority")
              .onlyFor(SERVER));
  public static final Parameter<Boolean> ALLOW_CREATE_GROUP_BROADCAST_GROUP =
      common(right("create-group-broadcast-group", "Create a group-broadcast group").onlyFor());
  public static final Parameter<Boolean> ALLOW_CREATE_USER_BROADCAST_GROUP =
      common(right("create-user-broadcast-group", "Create a user-broadcast group").onlyFor());
  public static final Parameter<Boolean> ALLOW_LOCATION_INFO_WHEN_TALKING =
      common(
          laterRight("location-info-when-talking", "Give own location to the others when talking")
              .onlyFor(SERVER));

  // Table A.3-2: on network.

  public static final Parameter<List<Values>> GROUPS =
      onNetwork(
          parameter(
              "groups",
              "Groups the user can use",
              EntryFields.GROUP_LIST,
              "OnNetwork/MCPTTGroupInfo/entry"));
  public static final Parameter<List<String>> IMPLICIT_AFFILIATIONS =
      onNetwork(
          parameter(
              "implicit-affiliations",
              "Groups joined on service authorisation",
              ID_LIST,
              "OnNetwork/ImplicitAffiliations/entry"));
  public static final Parameter<Boolean> ALLOW_REQUEST_AFFILIATED_GROUPS =
      onNetwork(
          right("request-affiliated-groups", "List another user's affiliations").onlyFor(SERVER));
  public static final Parameter<Boolean> ALLOW_REQUEST_TO_AFFILIATE_OTHER_USERS =
      onNetwork(
          right("request-to-affiliate-other-users", "Change another user's affiliations")
              .onlyFor(SERVER));
  public static final Parameter<Boolean> ALLOW_RECOMMEND_TO_AFFILIATE_OTHER_USERS =
      onNetwork(
          right("recommend-to-affiliate-other-users", "Recommend an affiliation to another user")
              .onlyFor(SERVER));
  public static final Parameter<Boolean> ALLOW_REGROUP = onNetwork(right("regroup", "Regroup"));
  public static final Parameter<Boolean> ALLOW_PRESENCE_STATUS =
      onNetwork(right("presence-status", "Own presence is visible to others").ownedBy(USER));
  public static final Parameter<Boolean> ALLOW_REQUEST_PRESENCE =
      onNetwork(right("request-presence", "Obtain the presence of other users"));
  public static final Parameter<List<String>> PRESENCE_LIST =
      onNetwork(
          parameter(
              "presence-list",
              "Users whose presence can be obtained",
              new TextList(field(parameter("uri", "MCPTT ID", Scalar.ID, "."))),
              "OnNetwork/anyExt/m:presence-list/m:user"));
  public static final Parameter<Boolean> ALLOW_PRIVATE_CALL_PARTICIPATION =
      onNetwork(right("private-call-participation", "Take private calls").initially(true));
  public static final Parameter<Boolean> ALLOW_QUERY_AVAILABILITY_FOR_PRIVATE_CALLS =
      onNetwork(
          right(
                  "query-availability-for-private-calls",
                  "Ask whether a user can take a private call")
              .onlyFor(SERVER));
  public static final Parameter<Boolean> ALLOW_OVERRIDE_OF_TRANSMISSION =
      onNetwork(right("override-of-transmission", "Override the talker in a private call"));
  public static final Parameter<Boolean> ALLOW_SETUP_FAILURE_RESTRICTION =
      onNetwork(
          ownRight("setup-failure-restriction", "Withhold a set-up failure cause from the caller")
              .onlyFor(SERVER));
  public static final Parameter<Boolean> ALLOW_REQUEST_PRIVATE_CALL_CALL_BACK =
      onNetwork(laterRight("request-private-call-call-back", "Request a call-back"));
  public static final Parameter<Boolean> ALLOW_CANCEL_PRIVATE_CALL_CALL_BACK =
      onNetwork(laterRight("cancel-private-call-call-back", "Cancel a call-back request"));
  public static final Parameter<Boolean> ALLOW_CANCEL_ANY_EMERGENCY_ALERT =
      onNetwork(ownRight("cancel-any-emergency-alert", "Cancel any user's alert").onlyFor(SERVER));
  public static final Parameter<Boolean> ALLOW_ENABLE_DISABLE_USER =
      onNetwork(right("enable-disable-user", "Enable and disable a user").onlyFor(SERVER));
  public static final Parameter<Boolean> ALLOW_ENABLE_DISABLE_UE =
      onNetwork(right("enable-disable-UE", "Enable and disable a device").onlyFor(SERVER));
  public static final Parameter<Boolean> ALLOW_REVOKE_TRANSMIT =
      onNetwork(right("revoke-transmit", "Revoke the floor").onlyFor(SERVER));
  public static final Parameter<Boolean> ALLOW_MANUAL_OFF_NETWORK_SWITCH =
      onNetwork(right("manual-off-network-switch", "Switch to off-network by hand"));
  public static final Parameter<Integer> MAX_AFFILIATIONS =
      onNetwork(
          limit(
              "max-affiliations",
              "Groups affiliated to at once (N2)",
              0,
              8,
              "OnNetwork/MaxAffiliationsN2"));
  public static final Parameter<Integer> MAX_SIMULTANEOUS_TRANSMISSIONS =
      onNetwork(
          limit(
              "max-simultaneous-transmissions",
              "Talkers heard at once in one call (N7)",
              0,
              1,
              "OnNetwork/MaxSimultaneousTransmissionsN7"));
  public static final Parameter<List<String>> REMOTE_GROUP_SELECTION_LIST =
      onNetwork(
          parameter(
              "remote-group-selection-list",
              "Users whose selected group can be changed",
              ID_LIST,
              "OnNetwork/anyExt/RemoteGroupSelectionURIList/entry"));
  public static final Parameter<Boolean> ALLOW_REQUEST_FIRST_TO_ANSWER_CALL =
      onNetwork(laterRight("request-first-to-answer-call", "Make a first-to-answer call"));
  public static final Parameter<Boolean> ALLOW_REQUEST_REMOTE_INITIATED_AMBIENT_LISTENING =
      onNetwork(
          laterRight(
              "request-remote-initiated-ambient-listening",
              "Listen to another user's surroundings"));
  public static final Parameter<Boolean> ALLOW_REQUEST_LOCALLY_INITIATED_AMBIENT_LISTENING =
      onNetwork(
          laterRight(
              "request-locally-initiated-ambient-listening",
              "Let another user listen to own surroundings"));
  public static final Parameter<List<Values>> LMR_KEYS =
      onNetwork(
          parameter(
                  "lmr-keys",
                  "LMR key management parameters",
                  EntryFields.LMR_LIST,
                  "OnNetwork/anyExt/m:lmr-keys/m:lmr-key")
              .onlyFor(UE));

  // Muster's own: TS 22.179 and TS 23.280 have these, and the tables no row for them.

  public static final Parameter<Boolean> ALLOW_SYSTEM_CALL =
      onNetwork(ownRight("system-call", "Broadcast to everyone in an area").onlyFor(SERVER));
  public static final Parameter<List<String>> OTHER_ORGANIZATIONS =
      onNetwork(
          parameter(
                  "other-organizations",
                  "Further organisations that the user's powers reach; * is all",
                  new TextList(field(parameter("name", "Organisation", Scalar.TEXT, "."))),
                  "OnNetwork/anyExt/m:other-organizations/m:organization")
              .ownedBy(PROVIDER)
              .onlyFor(SERVER));

  public static final Parameter<List<String>> SERVICE_AREA =
      onNetwork(
          parameter(
                  "service-area",
                  "Where the user has calls other than emergencies: inside an odd number of these borders. Empty is everywhere",
                  new TextList(field(parameter("border", "Border", Scalar.BORDER, "."))),
                  "OnNetwork/anyExt/m:service-area/m:border")
              .ownedBy(PROVIDER));

  // Table A.3-3: off network.

  public static final Parameter<List<Values>> OFF_NETWORK_GROUPS =
      offNetwork(
          parameter(
              "off-network-groups",
              "Groups the user can use off-network",
              EntryFields.GROUP_LIST,
              "OffNetwork/MCPTTGroupInfo/entry"));
  public static final Parameter<Boolean> ALLOW_LISTEN_BOTH_OVERRIDING_AND_OVERRIDDEN =
      offNetwork(
          right("listen-both-overriding-and-overridden", "Hear both talkers during an override"));
  public static final Parameter<Boolean> ALLOW_TRANSMIT_DURING_OVERRIDE =
      offNetwork(right("transmit-during-override", "Transmit during an override"));
  public static final Parameter<Boolean> ALLOW_OFF_NETWORK_GROUP_CALL_CHANGE_TO_EMERGENCY =
      offNetwork(
          right(
              "off-network-group-call-change-to-emergency",
              "Turn a group call into an emergency call"));
  public static final Parameter<Boolean> ALLOW_IMMINENT_PERIL_CHANGE =
      offNetwork(right("imminent-peril-change", "Turn a group call into an imminent peril call"));
  public static final Parameter<Boolean> ALLOW_OFFNETWORK =
      offNetwork(right("offnetwork", "Use off-network services"));
  public static final Parameter<String> USER_INFO_ID =
      offNetwork(
          parameter("user-info-id", "ProSe user info ID", Scalar.hex(6), "OffNetwork/User-Info-ID")
              .ownedBy(PROVIDER));

  private static final List<Parameter<?>> ALL = List.copyOf(DECLARED);

  private ProfileCatalogue() {}

  public static List<Parameter<?>> all() {
    return ALL;
  }

  /**
   * The parameter with that key.
   *
   * @throws dev.muster.core.catalogue.InvalidValueException naming the nearest key
   */
  public static Parameter<?> withKey(String key) {
    return ValuesJson.find(ALL, "", key);
  }

  private static Parameter.Builder<Boolean> right(String name, String label) {
    return parameter("allow-" + name, label, Scalar.FLAG, ACTIONS + "allow-" + name);
  }

  /** A right that came after Rel-13, and so stands in {@code anyExt}. */
  private static Parameter.Builder<Boolean> laterRight(String name, String label) {
    return parameter("allow-" + name, label, Scalar.FLAG, ACTIONS + "anyExt/allow-" + name);
  }

  /** A right that TS 24.484 gives no element of its own. */
  private static Parameter.Builder<Boolean> ownRight(String name, String label) {
    return parameter("allow-" + name, label, Scalar.FLAG, ACTIONS + "anyExt/m:allow-" + name);
  }

  private static Parameter.Builder<Integer> limit(
      String key, String label, int min, int absent, String path) {
    return parameter(key, label, Scalar.number(min, Integer.MAX_VALUE, absent), path)
        .ownedBy(PROVIDER)
        .onlyFor(SERVER);
  }

  private static <T> Parameter<T> common(Parameter.Builder<T> row) {
    return add(row.build("A.3-1"));
  }

  private static <T> Parameter<T> onNetwork(Parameter.Builder<T> row) {
    return add(row.build("A.3-2"));
  }

  private static <T> Parameter<T> offNetwork(Parameter.Builder<T> row) {
    return add(row.onlyFor(UE).build("A.3-3"));
  }

  private static <T> Parameter<T> add(Parameter<T> parameter) {
    DECLARED.add(parameter);
    return parameter;
  }
}
