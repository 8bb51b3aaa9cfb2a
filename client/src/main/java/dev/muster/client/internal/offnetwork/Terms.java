package dev.muster.client.internal.offnetwork;

import dev.muster.client.internal.keys.Keyring;
import dev.muster.core.AnswerMode;
import dev.muster.core.Condition;
import dev.muster.core.McpttId;
import dev.muster.core.Words;
import dev.muster.core.catalogue.Scalar;
import dev.muster.core.catalogue.Values;
import dev.muster.core.group.Group;
import dev.muster.core.group.GroupCatalogue;
import dev.muster.core.policy.Denial;
import dev.muster.core.policy.EmergencyPolicy;
import dev.muster.core.policy.Warning;
import dev.muster.core.profile.EntryFields;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.core.profile.UserProfile;
import java.net.InetAddress;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the device may and can do off-network: the active profile, narrowed by what it holds.
 *
 * @param held the group documents that the device has
 * @param attended false while no user is signed in; it then talks only in an emergency
 */
public record Terms(
    McpttId user,
    UserProfile profile,
    Map<McpttId, Group> held,
    Set<McpttId> affiliations,
    @Nullable McpttId selected,
    AnswerMode answerMode,
    boolean attended,
    Keyring keys) {

  /** Why there is no off-network service at all. */
  public Optional<String> refusal() {
    return Warning.NOT_ALLOWED
        .without(ProfileCatalogue.ALLOW_OFFNETWORK, profile)
        .map(Denial::explanation);
  }

  /** Why the group cannot be used. */
  public Optional<String> refusal(McpttId id) {
    return refusal().or(() -> Optional.ofNullable(lack(id, held.get(id))));
  }

  /** Without its key a group has no calls. Its alerts and emergencies are still told. */
  public Optional<String> missingKey(McpttId id) {
    return Optional.ofNullable(held.get(id)).flatMap(keys::lack);
  }

  private @Nullable String lack(McpttId id, @Nullable Group group) {
    if (!profile.offNetworkGroups().contains(id)) {
      return profile + " does not list " + id + " (off-network-groups)";
    }
    if (group == null) {
      return "the device has no configuration of " + id;
    }
    if (!group.isForMcptt() || group.member(user).isEmpty() || group.get(GroupCatalogue.DISABLED)) {
      return id + " is disabled, or the user is not a member";
    }

    if (Channels.codecOf(group).isEmpty()) {
      return "the device speaks none of the codecs of " + id;
    }
    String address = group.get(GroupCatalogue.MULTICAST_ADDRESS);
    return Scalar.MULTICAST_ADDRESS.fromJson().apply(address) == null
        ? Words.quote(address) + " is no IPv4 multicast address"
        : null;
  }

  Optional<Group> usable(McpttId id) {
    return refusal(id).isEmpty() ? Optional.ofNullable(held.get(id)) : Optional.empty();
  }

  /** An emergency call or alert. */
  Optional<Denial> raise(EmergencyPolicy.Kind kind, Group group) {
    return new EmergencyPolicy(profile).raise(kind, group.id(), right -> group.allows(user, right));
  }

  boolean transmitsIn(McpttId group) {
    return attended && group.equals(selected);
  }

  /** Where this user is called: under the MCPTT ID, and by discovery in each usable group. */
  Set<InetAddress> ownAddresses() {
    Set<InetAddress> addresses = new HashSet<>(Set.of(Channels.of(user)));
    String own = profile.get(ProfileCatalogue.USER_INFO_ID);
    if (!own.isEmpty()) {
      addresses.add(Channels.of(own, ""));
      profile.offNetworkGroups().stream()
          .flatMap(id -> usable(id).stream())
          .forEach(
              group -> addresses.add(Channels.of(own, group.get(GroupCatalogue.LAYER_2_GROUP_ID))));
    }
    return addresses;
  }

  /** By discovery if the profile has the callee's user info ID, and else under the MCPTT ID. */
  InetAddress addressOf(McpttId callee, Condition condition) {
    Stream<List<String>> recipient =
        Stream.of(profile.get(ProfileCatalogue.EMERGENCY_PRIVATE_RECIPIENT))
            .filter(entry -> condition == Condition.EMERGENCY && !entry.equals(Values.NONE))
            .map(
                entry ->
                    Stream.of(
                            EntryFields.RECIPIENT,
                            EntryFields.RECIPIENT_USER_INFO_ID,
                            EntryFields.RECIPIENT_DISCOVERY_GROUP_ID)
                        .map(entry::get)
                        .toList());
    Stream<List<String>> listed =
        profile.get(ProfileCatalogue.PRIVATE_CALL_LIST).stream()
            .map(
                entry ->
                    Stream.of(
                            EntryFields.URI,
                            EntryFields.USER_INFO_ID,
                            EntryFields.DISCOVERY_GROUP_ID)
                        .map(entry::get)
                        .toList());
    return Stream.concat(recipient, listed)
        .filter(ids -> ids.get(0).equals(callee.toString()) && !ids.get(1).isEmpty())
        .findFirst()
        .map(ids -> Channels.of(ids.get(1), ids.get(2)))
        .orElseGet(() -> Channels.of(callee));
  }
}
