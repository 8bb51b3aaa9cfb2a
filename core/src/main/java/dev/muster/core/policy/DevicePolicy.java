package dev.muster.core.policy;

import dev.muster.core.catalogue.Parameter;
import dev.muster.core.catalogue.Values;
import dev.muster.core.profile.EntryFields;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.core.profile.UserProfile;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** What a device may do while no user is signed in. */
public final class DevicePolicy {
  private static final Set<Parameter<Boolean>> RIGHTS =
      Set.of(
          ProfileCatalogue.ALLOW_EMERGENCY_GROUP_CALL,
          ProfileCatalogue.ALLOW_IMMINENT_PERIL_CALL,
          ProfileCatalogue.ALLOW_EMERGENCY_PRIVATE_CALL,
          ProfileCatalogue.ALLOW_ACTIVATE_EMERGENCY_ALERT,
          ProfileCatalogue.ALLOW_CANCEL_EMERGENCY_ALERT,
          ProfileCatalogue.ALLOW_LOCATION_INFO_WHEN_TALKING,
          ProfileCatalogue.ALLOW_REQUEST_LOCALLY_INITIATED_AMBIENT_LISTENING,
          ProfileCatalogue.ALLOW_OFFNETWORK,
          ProfileCatalogue.ALLOW_OFF_NETWORK_GROUP_CALL_CHANGE_TO_EMERGENCY,
          ProfileCatalogue.ALLOW_IMMINENT_PERIL_CHANGE);

  private DevicePolicy() {}

  /**
   * The default profile with no right but those of emergencies, location and ambient listening, and
   * no group but those of its implicit affiliations and its emergencies.
   */
  public static UserProfile narrow(UserProfile profile) {
    Set<String> groups = new HashSet<>(profile.get(ProfileCatalogue.IMPLICIT_AFFILIATIONS));
    for (EmergencyPolicy.Kind kind : EmergencyPolicy.Kind.values()) {
      new EmergencyPolicy(profile)
          .group(kind, Optional.empty())
          .ifPresent(group -> groups.add(group.toString()));
    }
    Values values = profile.values();
    UserProfile narrow =
        new UserProfile(
                Values.of(
                    values.parameters(),
                    parameter ->
                        parameter.key().startsWith("allow-") && !RIGHTS.contains(parameter)
                            ? false
                            : values.get(parameter)))
            .with(ProfileCatalogue.REMOTE_GROUP_SELECTION_LIST, List.of());
    for (Parameter<List<Values>> list :
        List.of(ProfileCatalogue.GROUPS, ProfileCatalogue.OFF_NETWORK_GROUPS)) {
      if (values.parameters().contains(list)) {
        narrow =
            narrow.with(
                list,
                values.get(list).stream()
                    .filter(entry -> groups.contains(entry.get(EntryFields.URI)))
                    .toList());
      }
    }
    return narrow;
  }
}
