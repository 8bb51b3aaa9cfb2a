package dev.muster.client.internal.keys;

import dev.muster.core.McpttId;
import dev.muster.core.Protection;
import dev.muster.core.catalogue.Values;
import dev.muster.core.configuration.UeInitialConfiguration;
import dev.muster.core.group.Group;
import dev.muster.core.policy.Denial;
import dev.muster.core.policy.GroupPolicy;
import dev.muster.core.profile.EntryFields;
import dev.muster.core.profile.Fallbacks;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.core.profile.UserProfile;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What the configuration says about keys: which KMS serves whom, and what is protected.
 *
 * @param profiles all of the user's
 * @param isGateway whether the client is one that the browser gateway runs
 */
public record KeyPlan(
    UeInitialConfiguration system,
    Optional<UserProfile> active,
    List<UserProfile> profiles,
    Map<McpttId, Group> groups,
    boolean isGateway) {
  /** The identity of one of the system's servers. */
  String server(String name) {
    return McpttId.of("sip:" + name + "@" + system.domain()).toString();
  }

  private Optional<UserProfile> filled() {
    return active.map(profile -> Fallbacks.apply(profile, system));
  }

  String ownKms() {
    return filled().map(profile -> profile.get(ProfileCatalogue.KMS_URI)).orElse(system.kms());
  }

  /** The one that vouches for the group's server. */
  String kmsOfGroup(McpttId group) {
    return Stream.concat(active.stream(), profiles.stream())
        .map(profile -> Fallbacks.apply(profile, system))
        .flatMap(
            profile ->
                Stream.of(ProfileCatalogue.GROUPS, ProfileCatalogue.OFF_NETWORK_GROUPS)
                    .flatMap(list -> profile.get(list).stream()))
        .filter(entry -> names(entry, group))
        .map(entry -> entry.get(EntryFields.GROUP_KMS_URI))
        .findFirst()
        .orElse(system.kms());
  }

  String kmsOfUser(McpttId user) {
    return filled()
        .map(
            profile ->
                profile.get(ProfileCatalogue.PRIVATE_CALL_LIST).stream()
                    .filter(entry -> names(entry, user))
                    .map(entry -> entry.get(EntryFields.USER_KMS_URI))
                    .findFirst()
                    .orElse(profile.get(ProfileCatalogue.PRIVATE_CALL_KMS_URI)))
        .orElse(system.kms());
  }

  /** Those of everybody whom the user may call. */
  Stream<String> kmsOfUsers() {
    return filled().stream()
        .flatMap(
            profile ->
                Stream.concat(
                    Stream.of(profile.get(ProfileCatalogue.PRIVATE_CALL_KMS_URI)),
                    profile.get(ProfileCatalogue.PRIVATE_CALL_LIST).stream()
                        .map(entry -> entry.get(EntryFields.USER_KMS_URI))));
  }

  private static boolean names(Values entry, McpttId id) {
    return McpttId.parse(entry.get(EntryFields.URI)).equals(Optional.of(id));
  }

  Protection ofGroup(McpttId id) {
    return Optional.ofNullable(groups.get(id)).map(Group::protection).orElse(Protection.NONE);
  }

  Protection ofPrivateCalls() {
    return active.map(UserProfile::privateCallProtection).orElse(Protection.NONE);
  }

  Optional<String> barred(McpttId id) {
    return Optional.ofNullable(groups.get(id))
        .filter(group -> isGateway)
        .flatMap(GroupPolicy::throughGateway)
        .map(Denial::explanation);
  }

  Set<McpttId> protectedGroups() {
    return groups.keySet().stream()
        .filter(id -> ofGroup(id).any() && barred(id).isEmpty())
        .collect(Collectors.toUnmodifiableSet());
  }

  boolean needsClientKey() {
    return ofPrivateCalls().floor()
        || protectedGroups().stream().anyMatch(id -> ofGroup(id).floor());
  }
}
