package dev.muster.core.profile;

import static dev.muster.core.profile.ProfileCatalogue.ACTIONS;

import dev.muster.core.McService;
import dev.muster.core.catalogue.EntryList;
import dev.muster.core.catalogue.Location;
import dev.muster.core.catalogue.Parameter;
import dev.muster.core.catalogue.Scalar;
import dev.muster.core.catalogue.TextList;
import dev.muster.core.catalogue.ValueType;
import dev.muster.core.xml.Namespace;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * The parameters of MCVideo and MCData user profiles (TS 24.484 9.3, 10.3) that they share with
 * MCPTT, and their own rights. Whatever else those documents hold is checked and kept.
 */
final class ServiceCatalogues {
  /** Rights that all three services call the same. */
  private static final String COMMON_RIGHTS =
      """
      create-group-broadcast-group create-user-broadcast-group request-affiliated-groups
      request-to-affiliate-other-users recommend-to-affiliate-other-users regroup presence-status
      request-presence activate-emergency-alert cancel-emergency-alert enable-disable-user
      enable-disable-UE\
      """;

  private static final String EMERGENCY_RIGHTS =
      """
      emergency-group-call imminent-peril-call cancel-imminent-peril emergency-private-call
      cancel-private-emergency-call\
      """;
  private static final String VIDEO_RIGHTS =
      """
      private-call manual-commencement automatic-commencement force-auto-answer failure-restriction
      private-call-to-any-user private-call-participation private-call-media-protection
      query-availability-for-private-calls cancel-group-emergency revoke-transmit offnetwork
      manual-off-network-switch imminent-peril-change off-network-group-call-change-to-emergency\
      """;

  private final Namespace namespace;
  private final List<Parameter<?>> all = new ArrayList<>();

  private ServiceCatalogues(McService service, Namespace namespace, String groupCall, String gms) {
    this.namespace = namespace;
    String title = service.title();
    all.add(place(ProfileCatalogue.MCPTT_ID, service.key() + "-id", "@XUI-URI"));
    add(ProfileCatalogue.DISPLAY_NAME, "Common/" + title + "UserID/display-name");
    Stream.of(
            ProfileCatalogue.PRE_SELECTED,
            ProfileCatalogue.INDEX,
            ProfileCatalogue.NAME,
            ProfileCatalogue.ENABLED,
            ProfileCatalogue.ALIASES,
            ProfileCatalogue.PARTICIPANT_TYPE,
            ProfileCatalogue.ORGANIZATION,
            ProfileCatalogue.MAX_AFFILIATIONS,
            ProfileCatalogue.OTHER_ORGANIZATIONS,
            ProfileCatalogue.SERVICE_AREA)
        .forEach(same -> add(same, same.location().toString()));
    add(ProfileCatalogue.MAX_SIMULTANEOUS_CALLS, groupCall + "/MaxSimultaneousCallsN6");
    add(ProfileCatalogue.PRIORITY, groupCall + "/Priority");
    EntryList groups =
        new EntryList(
            List.of(
                place(EntryFields.URI, title + "-Group-ID/uri-entry"),
                place(EntryFields.DISPLAY_NAME, title + "-Group-ID/display-name"),
                place(EntryFields.GMS_URI, gms + "/uri-entry"),
                place(EntryFields.IDMS_URI, "IdMS-Token-Endpoint/uri-entry"),
                place(EntryFields.GROUP_KMS_URI, "GroupKMSURI/uri-entry"),
                place(EntryFields.PRESENTATION_PRIORITY, "RelativePresentationPriority")),
            null);
    add(ProfileCatalogue.GROUPS, groups, "OnNetwork/" + title + "GroupInfo");
    add(ProfileCatalogue.OFF_NETWORK_GROUPS, groups, "OffNetwork/" + title + "GroupInfo");
    add(ProfileCatalogue.IMPLICIT_AFFILIATIONS, ids(), "OnNetwork/ImplicitAffiliations/entry");
    rights("", COMMON_RIGHTS);
  }

  static List<Parameter<?>> video() {
    ServiceCatalogues video =
        new ServiceCatalogues(
            McService.MCVIDEO,
            Namespace.MCVIDEO_PROFILE,
            "Common/MCVideo-group-call",
            "GMS-Serv-Id");
    video.add(
        ProfileCatalogue.REMOTE_GROUP_SELECTION_LIST,
        video.ids(),
        "OnNetwork/RemoteGroupSelectionURIList/entry");
    video.rights("", EMERGENCY_RIGHTS + " " + VIDEO_RIGHTS);
    video.right(
        ProfileCatalogue.ALLOW_REQUEST_REMOTE_INITIATED_AMBIENT_LISTENING,
        "anyExt/",
        "allow-request-remote-initiated-ambient-viewing");
    video.right(
        ProfileCatalogue.ALLOW_REQUEST_LOCALLY_INITIATED_AMBIENT_LISTENING,
        "anyExt/",
        "allow-request-locally-initiated-ambient-viewing");
    return List.copyOf(video.all);
  }

  static List<Parameter<?>> data() {
    ServiceCatalogues data =
        new ServiceCatalogues(
            McService.MCDATA,
            Namespace.MCDATA_PROFILE,
            "Common/anyExt/MCData-group-call",
            "GMS-App-Serv-Id");
    data.add(ProfileCatalogue.KMS_URI, "Common/MCDataUserID-KMSURI/uri-entry");
    data.add(
        ProfileCatalogue.REMOTE_GROUP_SELECTION_LIST,
        data.ids(),
        "OnNetwork/RemoteGroupChange/entry");
    data.all.add(
        Parameter.of(
                "allow-transmit-data",
                "Transmit data",
                Scalar.FLAG,
                Location.of(data.namespace, ACTIONS + "allow-transmit-data"))
            .initially(true)
            .build(""));
    data.rights("", "create-delete-user-alias");
    data.right(
        ProfileCatalogue.ALLOW_CANCEL_ANY_EMERGENCY_ALERT,
        "",
        "allow-cancel-emergency-alert-any-user");
    data.right(
        ProfileCatalogue.ALLOW_MANUAL_OFF_NETWORK_SWITCH, "", "allow-off-network-manual-switch");
    data.right(ProfileCatalogue.ALLOW_OFFNETWORK, "", "allow-off-network");
    data.rights("anyExt/", EMERGENCY_RIGHTS);
    return List.copyOf(data.all);
  }

  private TextList ids() {
    return new TextList(place(EntryFields.URI, "uri-entry"));
  }

  private void rights(String parent, String names) {
    Stream.of(names.split("\\s+"))
        .map(name -> "allow-" + name)
        .forEach(key -> right(ProfileCatalogue.withKey(key), parent, key));
  }

  private void right(Parameter<?> shared, String parent, String element) {
    all.add(place(shared, element, ACTIONS + parent + element));
  }

  private void add(Parameter<?> shared, String path) {
    all.add(place(shared, path));
  }

  private <T> void add(Parameter<T> shared, ValueType<T> type, String path) {
    all.add(shared.placed(shared.key(), type, Location.of(namespace, path)));
  }

  private <T> Parameter<T> place(Parameter<T> shared, String path) {
    return place(shared, shared.key(), path);
  }

  private <T> Parameter<T> place(Parameter<T> shared, String key, String path) {
    return shared.placed(key, shared.type(), Location.of(namespace, path));
  }
}
