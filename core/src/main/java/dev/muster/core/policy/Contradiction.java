package dev.muster.core.policy;

import dev.muster.core.McpttId;
import dev.muster.core.catalogue.Parameter;
import dev.muster.core.catalogue.Values;
import dev.muster.core.group.Group;
import dev.muster.core.group.GroupCatalogue;
import dev.muster.core.profile.EntryFields;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.core.profile.UserProfile;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Something that a profile says, and that its other values or a group undo.
 *
 * @param key the parameter to look at
 */
public record Contradiction(String key, String message) {
  /** A right or list that does nothing without another right. */
  private record Need(Parameter<?> part, Parameter<Boolean> right) {}

  private static final List<Need> NEEDS =
      List.of(
          new Need(ProfileCatalogue.OFF_NETWORK_GROUPS, ProfileCatalogue.ALLOW_OFFNETWORK),
          new Need(
              ProfileCatalogue.ALLOW_MANUAL_OFF_NETWORK_SWITCH, ProfileCatalogue.ALLOW_OFFNETWORK),
          new Need(ProfileCatalogue.PRIVATE_CALL_LIST, ProfileCatalogue.ALLOW_PRIVATE_CALL),
          new Need(ProfileCatalogue.ALLOW_FORCE_AUTO_ANSWER, ProfileCatalogue.ALLOW_PRIVATE_CALL),
          new Need(
              ProfileCatalogue.ALLOW_REQUEST_FIRST_TO_ANSWER_CALL,
              ProfileCatalogue.ALLOW_PRIVATE_CALL),
          new Need(ProfileCatalogue.PRESENCE_LIST, ProfileCatalogue.ALLOW_REQUEST_PRESENCE));

  /** What the check needs to know of the system. */
  public interface Surroundings {
    Optional<Group> group(McpttId id);

    /** Whether it is an ID of this system that no user or group has. */
    boolean isUnknown(McpttId id);

    boolean isUser(McpttId id);
  }

  public static List<Contradiction> in(UserProfile profile, Surroundings system) {
    List<Contradiction> found = new ArrayList<>();
    ownValues(profile, found);
    groups(profile, system, found);
    targets(profile, system, found);
    return found;
  }

  private static void ownValues(UserProfile profile, List<Contradiction> found) {
    for (Need need : NEEDS) {
      if (!profile.get(need.part).equals(need.part.type().absent()) && !profile.get(need.right)) {
        found.add(of(need.part, "it has no effect without " + need.right));
      }
    }
    if (profile.isPreSelected() && !profile.isEnabled()) {
      found.add(
          of(
              ProfileCatalogue.ENABLED,
              "the pre-selected profile is disabled, so a client that chooses none has no service"));
    }
    if (profile.get(ProfileCatalogue.ALLOW_PRIVATE_CALL)) {
      if (!profile.get(ProfileCatalogue.ALLOW_PRIVATE_CALL_TO_ANY_USER)
          && profile.get(ProfileCatalogue.PRIVATE_CALL_LIST).isEmpty()) {
        found.add(
            of(
                ProfileCatalogue.PRIVATE_CALL_LIST,
                "private calls are allowed only to listed users, and nobody is listed"));
      }
      if (Stream.of(
              ProfileCatalogue.ALLOW_MANUAL_COMMENCEMENT,
              ProfileCatalogue.ALLOW_AUTOMATIC_COMMENCEMENT,
              ProfileCatalogue.ALLOW_FORCE_AUTO_ANSWER)
          .noneMatch(profile::get)) {
        found.add(
            of(
                ProfileCatalogue.ALLOW_PRIVATE_CALL,
                "private calls are allowed, but neither with ringing nor with automatic answer"));
      }
    }
    int implicit = profile.implicitAffiliations().size();
    if (implicit > profile.get(ProfileCatalogue.MAX_AFFILIATIONS)) {
      found.add(
          of(
              ProfileCatalogue.IMPLICIT_AFFILIATIONS,
              "it has "
                  + implicit
                  + " groups, and max-affiliations is "
                  + profile.get(ProfileCatalogue.MAX_AFFILIATIONS)));
    }
  }

  private static void groups(UserProfile profile, Surroundings system, List<Contradiction> found) {
    Map<Parameter<?>, List<McpttId>> lists = new LinkedHashMap<>();
    lists.put(ProfileCatalogue.GROUPS, profile.groups());
    lists.put(ProfileCatalogue.OFF_NETWORK_GROUPS, profile.offNetworkGroups());
    lists.put(ProfileCatalogue.IMPLICIT_AFFILIATIONS, profile.implicitAffiliations());
    lists.forEach(
        (list, ids) ->
            ids.forEach(
                id ->
                    obstacle(profile, id, system)
                        .or(
                            () ->
                                Optional.of(id + " is not among the profile's groups")
                                    .filter(
                                        unused ->
                                            list.equals(ProfileCatalogue.IMPLICIT_AFFILIATIONS)
                                                && !profile.groups().contains(id)))
                        .ifPresent(why -> found.add(of(list, why)))));
  }

  private static Optional<String> obstacle(UserProfile profile, McpttId id, Surroundings system) {
    if (system.isUnknown(id) || system.isUser(id)) {
      return Optional.of("there is no group " + id);
    }
    return system
        .group(id)
        .map(
            group ->
                group.member(McpttId.of(profile.get(ProfileCatalogue.MCPTT_ID))).isEmpty()
                    ? "the user is not a member of " + id
                    : group.get(GroupCatalogue.DISABLED) ? id + " is disabled" : null);
  }

  private static void targets(UserProfile profile, Surroundings system, List<Contradiction> found) {
    Map<Parameter<Values>, Parameter<Boolean>> rights = new LinkedHashMap<>();
    rights.put(ProfileCatalogue.EMERGENCY_GROUP, GroupCatalogue.ALLOW_EMERGENCY_CALL);
    rights.put(ProfileCatalogue.IMMINENT_PERIL_GROUP, GroupCatalogue.ALLOW_IMMINENT_PERIL_CALL);
    rights.put(ProfileCatalogue.EMERGENCY_ALERT_GROUP, GroupCatalogue.ALLOW_EMERGENCY_ALERT);
    McpttId user = McpttId.of(profile.get(ProfileCatalogue.MCPTT_ID));
    rights.forEach(
        (target, right) ->
            aim(profile, target, found)
                .flatMap(
                    id ->
                        obstacle(profile, id, system)
                            .or(
                                () ->
                                    system
                                        .group(id)
                                        .filter(group -> !group.allows(user, right))
                                        .map(group -> id + " does not permit it (" + right + ")")))
                .ifPresent(why -> found.add(of(target, why))));
    for (Parameter<Values> target :
        List.of(
            ProfileCatalogue.EMERGENCY_PRIVATE_RECIPIENT,
            ProfileCatalogue.EMERGENCY_ALERT_RECIPIENT)) {
      aim(profile, target, found)
          .filter(system::isUnknown)
          .ifPresent(id -> found.add(of(target, "there is no user " + id)));
    }
  }

  /** The ID that a target names. One that must name an ID, and does not, is noted. */
  private static Optional<McpttId> aim(
      UserProfile profile, Parameter<Values> target, List<Contradiction> found) {
    if (EntryFields.isAimless(profile.get(target))) {
      found.add(of(target, "it has a fixed target, and names none"));
    }
    return Optional.ofNullable(profile.get(target).toJson().get("uri"))
        .flatMap(uri -> McpttId.parse(uri.toString()));
  }

  private static Contradiction of(Parameter<?> parameter, String message) {
    return new Contradiction(parameter.key(), message);
  }
}
