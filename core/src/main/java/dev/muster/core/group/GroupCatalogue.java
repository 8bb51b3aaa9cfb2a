package dev.muster.core.group;

import static dev.muster.core.catalogue.Entity.SERVER;
import static dev.muster.core.catalogue.Entity.UE;
import static dev.muster.core.group.MemberFields.field;

import dev.muster.core.catalogue.Mark;
import dev.muster.core.catalogue.Parameter;
import dev.muster.core.catalogue.Scalar;
import dev.muster.core.catalogue.TextList;
import dev.muster.core.catalogue.Values;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** Every parameter of an MCPTT group: the general ones, then TS 23.379 tables A.4-1 to A.4-3. */
public final class GroupCatalogue {
  public static final String PROCEED = "proceed";
  public static final String ABANDON = "abandon";

  private static final List<Parameter<?>> DECLARED = new ArrayList<>();
  private static final String ACTIONS = "cp:ruleset/cp:rule/cp:actions/";
  private static final String ON = "gi:on-network-";
  private static final String OFF = "gi:off-network-";
  private static final Scalar<Duration> NO_LIMIT = Scalar.duration(Duration.ZERO);
  private static final Scalar<Duration> HANG_TIME = Scalar.duration(Duration.ofSeconds(30));

  // From TS 23.280 and TS 24.481, and Muster's floor policy.

  public static final Parameter<String> ID = general(field("id", "Group ID", Scalar.ID, "@uri"));
  public static final Parameter<String> DISPLAY_NAME =
      general(field("display-name", "Name to show", Scalar.TEXT, "display-name"));
  public static final Parameter<String> ORGANIZATION =
      general(
          field(
              "organization",
              "Organisation whose administrators manage it",
              Scalar.TEXT,
              "gi:owner"));
  public static final Parameter<Boolean> DISABLED =
      general(field("disabled", "Nobody can use it", new Mark(), ON + "disabled"));
  public static final Parameter<List<Values>> MEMBERS =
      general(field("members", "Members", MemberFields.LIST, "list/entry"));
  public static final Parameter<Boolean> ALLOW_INITIATE =
      general(
          right("allow-initiate-conference", "Members can start a pre-arranged call")
              .initially(true));
  public static final Parameter<Boolean> ALLOW_JOIN =
      general(right("join-handling", "Members can join a chat or a running call").initially(true));
  public static final Parameter<Boolean> ALLOW_GETTING_MEMBER_LIST =
      general(right("gi:on-network-allow-getting-member-list", "Members see the member list"));
  public static final Parameter<Integer> MAX_PARTICIPANTS =
      general(
          field(
                  "max-participants",
                  "Participants in a call; 0 is no limit",
                  Scalar.number(0, Integer.MAX_VALUE, 0),
                  ON + "max-participant-count")
              .onlyFor(SERVER));
  public static final Parameter<Integer> OVERRIDE_PRIORITY =
      general(
          field(
                  "override-priority",
                  "Lowest floor priority that overrides a lower one; 256 is none",
                  Scalar.number(1, 256, 1),
                  "m:override-priority")
              .onlyFor(SERVER));
  public static final Parameter<Boolean> DUAL_FLOOR =
      general(
          field(
                  "dual-floor",
                  "An overridden talker keeps the floor too",
                  Scalar.FLAG,
                  "m:dual-floor")
              .onlyFor(SERVER));

  public static final Parameter<String> MULTICAST_ADDRESS =
      general(
          field(
                  "off-network-multicast-address",
                  "IPv4 multicast address; if unset, it follows from the group's ID",
                  Scalar.MULTICAST_ADDRESS,
                  OFF + "IP-multicast-address")
              .onlyFor(UE));
  public static final Parameter<String> LAYER_2_GROUP_ID =
      general(
          field(
                  "off-network-layer-2-group-id",
                  "ProSe layer 2 group ID, which is the discovery group of its members",
                  Scalar.HEX_ID,
                  OFF + "ProSe-layer-2-group-id")
              .onlyFor(UE));
  public static final Parameter<Boolean> QUEUE_USAGE =
      general(
          field(
                  "off-network-queue-usage",
                  "Off-network floor requests are queued",
                  Scalar.FLAG,
                  OFF + "queue-usage")
              .initially(true)
              .onlyFor(UE));

  // Table A.4-1: on and off network.

  public static final Parameter<List<String>> VOICE_ENCODINGS =
      common(
          field(
                  "preferred-voice-encodings",
                  "Voice codecs, the most preferred first; none allows any",
                  new TextList(field("name", "Codec", Scalar.TEXT, "@name").build("")),
                  "gi:preferred-voice-encodings/gi:encoding")
              .initially(List.of("opus", "AMR-WB", "PCMU")));
  public static final Parameter<Boolean> ALLOW_EMERGENCY_CALL =
      common(
          right("gi:allow-MCPTT-emergency-call", "Emergency calls are permitted").initially(true));
  public static final Parameter<Boolean> ALLOW_IMMINENT_PERIL_CALL =
      common(
          right("gi:allow-imminent-peril-call", "Imminent peril calls are permitted")
              .initially(true));
  public static final Parameter<Boolean> ALLOW_EMERGENCY_ALERT =
      common(
          right("gi:allow-MCPTT-emergency-alert", "Emergency alerts are permitted")
              .initially(true));
  public static final Parameter<Boolean> PROTECT_MEDIA =
      common(field("protect-media", "Media must be protected", Scalar.FLAG, "gi:protect-media"));
  public static final Parameter<Boolean> PROTECT_FLOOR_CONTROL =
      common(
          field(
              "protect-floor-control-signalling",
              "Floor control must be protected",
              Scalar.FLAG,
              "gi:protect-floor-control-signalling"));
  public static final Parameter<Boolean> FORBID_GATEWAY =
      general(
          field(
              "protect-from-gateway",
              "If protected, browsers get no keys or calls",
              Scalar.FLAG,
              "m:protect-from-gateway"));
  public static final Parameter<String> MEDIA_KEY_MATERIAL =
      common(
          field(
                  "media-key-material",
                  "Key material for media",
                  Scalar.CIPHERTEXT,
                  "m:media-key-material")
              .onlyFor(UE));

  // Table A.4-2: on network. Its two lists of members are fields of the members.

  public static final Parameter<Duration> EMERGENCY_TIMEOUT =
      onNetwork(
          field(
                  "emergency-timeout",
                  "An emergency ends after this",
                  NO_LIMIT,
                  ON + "in-progress-emergency-state-cancellation-timeout")
              .onlyFor(SERVER));
  public static final Parameter<Duration> IMMINENT_PERIL_TIMEOUT =
      onNetwork(
          field(
                  "imminent-peril-timeout",
                  "An imminent peril ends after this",
                  NO_LIMIT,
                  ON + "in-progress-imminent-peril-state-cancellation-timeout")
              .onlyFor(SERVER));
  public static final Parameter<Duration> HANG_TIMER =
      onNetwork(
          field(
                  "hang-timer",
                  "A pre-arranged call ends after this much silence",
                  HANG_TIME,
                  ON + "hang-timer")
              .onlyFor(SERVER));
  public static final Parameter<Duration> MAXIMUM_DURATION =
      onNetwork(
          field("maximum-duration", "A call ends after this", NO_LIMIT, ON + "maximum-duration")
              .initially(Duration.ofHours(1))
              .onlyFor(SERVER));
  public static final Parameter<Boolean> INVITE_MEMBERS =
      onNetwork(
          field(
                  "invite-members",
                  "Pre-arranged if true, chat if false",
                  Scalar.FLAG,
                  ON + "invite-members")
              .initially(true));
  public static final Parameter<Integer> MINIMUM_TO_START =
      onNetwork(
          field(
                  "minimum-number-to-start",
                  "Other members who must acknowledge a call",
                  Scalar.number(0, 65_535, 0),
                  ON + "minimum-number-to-start")
              .onlyFor(SERVER));
  public static final Parameter<String> ACKNOWLEDGEMENT_AREA =
      onNetwork(
          field(
                  "acknowledgement-area",
                  "Area in which all members must acknowledge",
                  Scalar.POLYGON,
                  "m:acknowledgement-area")
              .onlyFor(SERVER));
  public static final Parameter<Duration> ACKNOWLEDGEMENT_TIMEOUT =
      onNetwork(
          field(
                  "acknowledgement-timeout",
                  "How long a call waits for acknowledgements",
                  Scalar.duration(Duration.ofSeconds(5)),
                  ON + "timeout-for-acknowledgement-of-required-members")
              .onlyFor(SERVER));
  public static final Parameter<String> ACKNOWLEDGEMENT_ACTION =
      onNetwork(
          field(
                  "acknowledgement-action",
                  "What a call does without a required member",
                  Scalar.oneOf(List.of(PROCEED, ABANDON), PROCEED),
                  ON + "action-upon-expiration-of-timeout-for-acknowledgement-of-required-members")
              .onlyFor(SERVER));
  public static final Parameter<Boolean> ALLOW_GETTING_AFFILIATION_LIST =
      onNetwork(
          right(
              "gi:on-network-allow-getting-affiliation-list",
              "Members can list the affiliated members"));
  public static final Parameter<Integer> PRIORITY =
      onNetwork(
          field(
                  "priority",
                  "Priority of the group; higher wins",
                  Scalar.number(0, 255, 0),
                  ON + "group-priority")
              .onlyFor(SERVER));
  public static final Parameter<Boolean> PRE_EMPTION_CAPABILITY =
      onNetwork(
          field(
              "pre-emption-capability",
              "Its calls can pre-empt others",
              Scalar.FLAG,
              "m:pre-emption-capability"));
  public static final Parameter<Boolean> PRE_EMPTED_CAPABILITY =
      onNetwork(
          field(
              "pre-empted-capability",
              "Its calls can be pre-empted",
              Scalar.FLAG,
              "m:pre-empted-capability"));
  public static final Parameter<String> FLOOR_KEY_MATERIAL =
      onNetwork(
          field(
              "floor-key-material",
              "Key material for multicast floor control",
              Scalar.CIPHERTEXT,
              "m:floor-key-material"));
  public static final Parameter<Boolean> AUDIO_CUT_IN =
      onNetwork(
          field(
                  "audio-cut-in",
                  "Every floor request takes the floor",
                  Scalar.FLAG,
                  "gi:mcptt-on-network-audio-cut-in")
              .onlyFor(SERVER));
  public static final Parameter<String> KEY_BINDING =
      onNetwork(
          field(
                  "key-binding",
                  "LMR group to key binding, such as a P25 SLN",
                  Scalar.TEXT,
                  "m:key-binding")
              .onlyFor(UE));

  // Table A.4-3: off network.

  public static final Parameter<Duration> OFF_NETWORK_EMERGENCY_TIMEOUT =
      offNetwork(
          "emergency-timeout",
          "An emergency ends after this",
          NO_LIMIT,
          "in-progress-emergency-state-cancellation-timeout");
  public static final Parameter<Duration> OFF_NETWORK_IMMINENT_PERIL_TIMEOUT =
      offNetwork(
          "imminent-peril-timeout",
          "An imminent peril ends after this",
          NO_LIMIT,
          "in-progress-imminent-peril-state-cancellation-timeout");
  public static final Parameter<Duration> OFF_NETWORK_HANG_TIMER =
      offNetwork("hang-timer", "A call ends after this much silence", HANG_TIME, "hang-timer");
  public static final Parameter<Duration> OFF_NETWORK_MAXIMUM_DURATION =
      offNetwork("maximum-duration", "A call ends after this", NO_LIMIT, "maximum-duration");
  public static final Parameter<String> SIGNALLING_PPPP =
      perPacket("signalling", "call signalling");
  public static final Parameter<String> MEDIA_PPPP = perPacket("media", "call media");
  public static final Parameter<String> EMERGENCY_SIGNALLING_PPPP =
      perPacket("emergency-call-signalling", "emergency call signalling");
  public static final Parameter<String> EMERGENCY_MEDIA_PPPP =
      perPacket("emergency-call-media", "emergency call media");
  public static final Parameter<String> IMMINENT_PERIL_SIGNALLING_PPPP =
      perPacket("imminent-peril-call-signalling", "imminent peril call signalling");
  public static final Parameter<String> IMMINENT_PERIL_MEDIA_PPPP =
      perPacket("imminent-peril-call-media", "imminent peril call media");

  private static final List<Parameter<?>> ALL = List.copyOf(DECLARED);

  private GroupCatalogue() {}

  public static List<Parameter<?>> all() {
    return ALL;
  }

  /** The parameters that a rule grants. */
  static List<Parameter<Boolean>> rights() {
    return List.of(
        ALLOW_INITIATE,
        ALLOW_JOIN,
        ALLOW_GETTING_MEMBER_LIST,
        ALLOW_EMERGENCY_CALL,
        ALLOW_IMMINENT_PERIL_CALL,
        ALLOW_EMERGENCY_ALERT,
        ALLOW_GETTING_AFFILIATION_LIST);
  }

  private static Parameter.Builder<Boolean> right(String element, String label) {
    return field(element.replace("gi:", ""), label, Scalar.FLAG, ACTIONS + element);
  }

  private static Parameter<String> perPacket(String flow, String label) {
    return offNetwork(
        flow + "-pppp",
        "ProSe per-packet priority of " + label,
        Scalar.HEX_NUMBER,
        "ProSe-" + flow + "-PPPP");
  }

  private static <T> Parameter<T> general(Parameter.Builder<T> row) {
    return add(row.build(""));
  }

  private static <T> Parameter<T> common(Parameter.Builder<T> row) {
    return add(row.build("A.4-1"));
  }

  private static <T> Parameter<T> onNetwork(Parameter.Builder<T> row) {
    return add(row.build("A.4-2"));
  }

  private static <T> Parameter<T> offNetwork(
      String key, String label, Scalar<T> type, String element) {
    return add(field("off-network-" + key, label, type, OFF + element).onlyFor(UE).build("A.4-3"));
  }

  private static <T> Parameter<T> add(Parameter<T> parameter) {
    DECLARED.add(parameter);
    return parameter;
  }
}
