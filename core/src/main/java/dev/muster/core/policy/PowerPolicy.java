package dev.muster.core.policy;

import dev.muster.core.McpttId;
import dev.muster.core.catalogue.Parameter;
import dev.muster.core.group.Group;
import dev.muster.core.group.GroupCatalogue;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.core.profile.UserProfile;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A user's powers over others. They stop at the user's organisation unless the provider widens
 * them. A user who does not exist is refused like one out of reach, so a refusal reveals nothing.
 *
 * @param organization that of the holder's account
 */
public record PowerPolicy(McpttId holder, String organization, UserProfile profile) {
  public static final String ALL = "*";

  /** Null is the organisation of a user who does not exist. */
  public boolean reaches(@Nullable String other) {
    List<String> further = profile.get(ProfileCatalogue.OTHER_ORGANIZATIONS);
    return other != null
        && (other.equals(organization) || further.contains(other) || further.contains(ALL));
  }

  /** A power that a right grants. */
  public Optional<Denial> use(Parameter<Boolean> right, Warning warning, @Nullable String target) {
    return warning.without(right, profile).or(() -> reach(warning, target));
  }

  /** A power over those whom a list names. */
  public Optional<Denial> useOn(
      Parameter<List<String>> list, Warning warning, McpttId user, @Nullable String target) {
    return profile.get(list).contains(user.toString())
        ? reach(warning, target)
        : Optional.of(warning.by(list, user + " is not listed"));
  }

  public Optional<Denial> reach(Warning warning, @Nullable String target) {
    return reaches(target)
        ? Optional.empty()
        : Optional.of(
            warning.by(ProfileCatalogue.OTHER_ORGANIZATIONS, "there is no such user within reach"));
  }

  /** A group of no organisation is in reach of its members. */
  public boolean reaches(Group group) {
    String owner = group.get(GroupCatalogue.ORGANIZATION);
    return reaches(owner) || (owner.isEmpty() && group.member(holder).isPresent());
  }

  /** The organisations in reach; with {@link #ALL} among them, any. */
  public Set<String> organizations() {
    return Stream.concat(
            Stream.of(organization), profile.get(ProfileCatalogue.OTHER_ORGANIZATIONS).stream())
        .collect(Collectors.toUnmodifiableSet());
  }

  /** Making a group part of a regroup or a broadcast group. */
  public Optional<Denial> combine(Warning warning, McpttId id, @Nullable Group group) {
    if (group == null || !reaches(group)) {
      return Optional.of(
          warning.by(
              ProfileCatalogue.OTHER_ORGANIZATIONS, "there is no group " + id + " within reach"));
    }
    return GroupPolicy.inClear(group);
  }
}
