package dev.muster.core.profile;

import static dev.muster.core.catalogue.Owner.PROVIDER;
import static dev.muster.core.catalogue.Owner.USER;

import dev.muster.core.Internal;
import dev.muster.core.catalogue.Entity;
import dev.muster.core.catalogue.EntryList;
import dev.muster.core.catalogue.Fallback;
import dev.muster.core.catalogue.Location;
import dev.muster.core.catalogue.Parameter;
import dev.muster.core.catalogue.Scalar;
import dev.muster.core.catalogue.ValueType;
import dev.muster.core.catalogue.Values;
import dev.muster.core.xml.Namespace;
import java.net.URI;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The fields of the entries in a user profile's lists and targets. */
public final class EntryFields {
  private static final String GROUP_SERVERS = "anyExt/GroupServerInfo/";
  private static final Scalar<String> USER_INFO = Scalar.hex(6);
  private static final Scalar<String> DISCOVERY_GROUP = Scalar.hex(3);

  public static final String DEDICATED_GROUP = "DedicatedGroup";
  public static final String CURRENTLY_SELECTED_GROUP = "UseCurrentlySelectedGroup";
  public static final String PRE_CONFIGURED = "UsePreConfigured";
  public static final String LOCALLY_DETERMINED = "LocallyDetermined";

  static final List<String> MODES =
      List.of(DEDICATED_GROUP, CURRENTLY_SELECTED_GROUP, PRE_CONFIGURED, LOCALLY_DETERMINED);

  // Entries of the group lists and the private call list.

  public static final Parameter<String> URI =
      field(parameter("uri", "MCPTT ID or group ID", Scalar.ID, "uri-entry"));
  public static final Parameter<String> DISPLAY_NAME =
      field(parameter("display-name", "Name to show", Scalar.TEXT, "display-name"));
  public static final Parameter<Integer> PRESENTATION_PRIORITY =
      field(
          parameter(
                  "presentation-priority",
                  "Place among the users and groups shown",
                  Scalar.number(0, 255, 0),
                  "anyExt/RelativePresentationPriority")
              .ownedBy(USER));

  public static final Parameter<String> GMS_URI =
      field(
          address("gms-uri", "Group management server", GROUP_SERVERS + "GMS-Serv-Id")
              .onlyFor(Entity.UE));
  public static final Parameter<String> IDMS_URI =
      field(
          address(
                  "idms-uri",
                  "Identity server for the group",
                  GROUP_SERVERS + "IDMS-token-endpoint")
              .onlyFor(Entity.UE)
              .fallsBackTo(Fallback.IDMS));
  public static final Parameter<String> GROUP_KMS_URI =
      field(
          address("kms-uri", "Key server of the group", GROUP_SERVERS + "GroupKMSURI")
              .fallsBackTo(Fallback.KMS));

  public static final Parameter<String> USER_INFO_ID =
      field(proSe("user-info-id", "ProSe user info ID", USER_INFO, "User-Info-ID"));
  public static final Parameter<String> DISCOVERY_GROUP_ID =
      field(
          proSe(
              "discovery-group-id",
              "ProSe discovery group ID",
              DISCOVERY_GROUP,
              "DiscoveryGroupID"));
  public static final Parameter<String> USER_KMS_URI =
      field(
          address(
                  "kms-uri",
                  "Key server of that user",
                  "anyExt/PrivateCallKMSURI/PrivateCallKMSURI")
              .fallsBackTo(Fallback.KMS));

  // The group or user that an emergency goes to.

  public static final Parameter<String> TARGET_GROUP =
      field(
          parameter(
              "uri",
              "The dedicated group, or the one used if none is selected",
              Scalar.ID,
              "entry/uri-entry"));
  public static final Parameter<String> GROUP_MODE =
      field(mode(DEDICATED_GROUP, CURRENTLY_SELECTED_GROUP));
  public static final Parameter<String> RECIPIENT_MODE =
      field(mode(PRE_CONFIGURED, LOCALLY_DETERMINED));
  public static final Parameter<String> RECIPIENT =
      field(
          locally(
              parameter(
                  "uri",
                  "The recipient, or the one used if none is chosen",
                  Scalar.ID,
                  "entry/uri-entry")));
  public static final Parameter<String> RECIPIENT_NAME =
      field(locally(parameter("display-name", "Name to show", Scalar.TEXT, "entry/display-name")));
  public static final Parameter<String> RECIPIENT_USER_INFO_ID =
      field(
          parameter(
                  "user-info-id", "ProSe user info ID", USER_INFO, "ProSeUserID-entry/User-Info-ID")
              .ownedBy(PROVIDER));
  public static final Parameter<String> RECIPIENT_DISCOVERY_GROUP_ID =
      field(
          parameter(
                  "discovery-group-id",
                  "ProSe discovery group ID",
                  DISCOVERY_GROUP,
                  "ProSeUserID-entry/DiscoveryGroupID")
              .ownedBy(PROVIDER));

  // Entries of the LMR key management list.

  public static final Parameter<String> LMR_TECHNOLOGY =
      lmr("technology", "LMR technology, such as P25 or TETRA", Scalar.TEXT);
  public static final Parameter<String> LMR_ENTITY_URI =
      lmr("entity-uri", "Address of the LMR key management entity", Scalar.ADDRESS);
  public static final Parameter<String> LMR_ENTITY_IDENTITY =
      lmr("entity-identity", "Its identity: KMF RSI or KMC ITSI", Scalar.TEXT);
  public static final Parameter<String> LMR_IDENTITY =
      lmr("lmr-identity", "The user's RSI or ITSI, encrypted for the user", Scalar.CIPHERTEXT);
  public static final Parameter<Integer> LMR_MESSAGE_NUMBER_PERIOD =
      lmr("message-number-period", "Message number period", Scalar.number(0, Integer.MAX_VALUE, 0));
  public static final Parameter<String> LMR_UKEK =
      lmr("ukek", "Unique key encryption key, encrypted for the user", Scalar.CIPHERTEXT);

  // The lists that these fields make up.

  static final EntryList GROUP_LIST =
      new EntryList(
          List.of(URI, DISPLAY_NAME, GMS_URI, IDMS_URI, GROUP_KMS_URI, PRESENTATION_PRIORITY),
          null);
  static final EntryList USER_LIST =
      new EntryList(
          List.of(
              URI,
              DISPLAY_NAME,
              USER_INFO_ID,
              DISCOVERY_GROUP_ID,
              USER_KMS_URI,
              PRESENTATION_PRIORITY),
          Namespace.USER_PROFILE.name("PrivateCallProSeUser"));
  static final EntryList LMR_LIST =
      new EntryList(
          List.of(
              LMR_TECHNOLOGY,
              LMR_ENTITY_URI,
              LMR_ENTITY_IDENTITY,
              LMR_IDENTITY,
              LMR_MESSAGE_NUMBER_PERIOD,
              LMR_UKEK),
          null);

  private EntryFields() {}

  /** Whether the target of an emergency is fixed, and names nobody. */
  @Internal
  public static boolean isAimless(Values target) {
    Map<String, @Nullable Object> json = target.toJson();
    return json.get("uri") == null
        && (DEDICATED_GROUP.equals(json.get("mode")) || PRE_CONFIGURED.equals(json.get("mode")));
  }

  static <T> Parameter.Builder<T> parameter(
      String key, String label, ValueType<T> type, String path) {
    return Parameter.of(key, label, type, Location.of(Namespace.USER_PROFILE, path));
  }

  static <T> Parameter<T> field(Parameter.Builder<T> builder) {
    return builder.build("");
  }

  static Parameter.Builder<String> address(String key, String label, String entry) {
    return parameter(key, label, Scalar.ADDRESS, entry + "/uri-entry").ownedBy(PROVIDER);
  }

  private static Parameter.Builder<String> proSe(
      String key, String label, Scalar<String> type, String path) {
    return Parameter.of(key, label, type, Location.of(Namespace.USER_PROFILE, path).fromCompanion())
        .ownedBy(PROVIDER);
  }

  private static Parameter.Builder<String> mode(String fixed, String chosen) {
    return parameter(
        "mode", fixed + " or " + chosen, Scalar.oneOf(MODES, fixed), "entry/@entry-info");
  }

  private static Parameter.Builder<String> locally(Parameter.Builder<String> builder) {
    return builder.userOwnsWhere(
        "mode is " + LOCALLY_DETERMINED,
        entry -> entry.get(RECIPIENT_MODE).equals(LOCALLY_DETERMINED));
  }

  private static <T> Parameter<T> lmr(String key, String label, Scalar<T> type) {
    return field(parameter(key, label, type, "m:" + key).onlyFor(Entity.UE));
  }
}
