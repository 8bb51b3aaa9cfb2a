package dev.muster.core.policy;

import static dev.muster.core.group.GroupCatalogue.ALLOW_INITIATE;
import static dev.muster.core.group.GroupCatalogue.ALLOW_JOIN;
import static java.util.Objects.requireNonNull;

import dev.muster.core.McpttId;
import dev.muster.core.catalogue.Values;
import dev.muster.core.group.Group;
import dev.muster.core.group.GroupCatalogue;
import dev.muster.core.group.MemberFields;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.core.profile.UserProfile;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a user may do in a group under one profile (TS 24.379 9.2.2, 10.1). Each method is empty if
 * it is allowed. A null group does not exist.
 */
public record GroupPolicy(McpttId user, UserProfile profile, @Nullable Group group) {
  /** Membership and the profile's group list are both needed. */
  public Optional<Denial> affiliate() {
    return use(Warning.NOT_ALLOWED);
  }

  private Optional<Denial> use(Warning ifUnlisted) {
    if (group == null || !group.isForMcptt()) {
      return Optional.of(Warning.NO_SUCH_GROUP.because("there is no such MCPTT group"));
    }
    if (group.member(user).isEmpty()) {
      return Optional.of(
          Warning.NOT_A_MEMBER.by(GroupCatalogue.MEMBERS, user + " is not a member of " + group));
    }
    if (group.get(GroupCatalogue.DISABLED)) {
      return Optional.of(
          Warning.GROUP_DISABLED.by(GroupCatalogue.DISABLED, group + " is disabled"));
    }
    if (!profile.groups().contains(group.id())) {
      return Optional.of(
          ifUnlisted.by(ProfileCatalogue.GROUPS, profile + " does not list " + group));
    }
    return Optional.empty();
  }

  /** N2 counts the distinct groups of all of the user's clients. */
  public Optional<Denial> affiliateAmong(int groupsAfterwards) {
    int limit = profile.get(ProfileCatalogue.MAX_AFFILIATIONS);
    return affiliate()
        .or(
            () ->
                denyIf(
                    groupsAfterwards > limit,
                    Warning.TOO_MANY_AFFILIATIONS.by(
                        ProfileCatalogue.MAX_AFFILIATIONS,
                        "the user can be affiliated to " + limit + " groups")));
  }

  /** Selecting a group, and transmitting in it. */
  public Optional<Denial> transmit() {
    return affiliate().or(() -> receiveOnly(Warning.NOT_ALLOWED));
  }

  private Optional<Denial> receiveOnly(Warning warning) {
    return denyIf(
        entry().get(MemberFields.RECEIVE_ONLY),
        new Denial(warning, "members.receive-only", user + " can only listen to " + group));
  }

  /** Being in a call at all. */
  public Optional<Denial> takePart() {
    return use(
        group != null && group.isChat() ? Warning.NO_CHAT_CALLS : Warning.NO_PREARRANGED_CALLS);
  }

  /** The browser gateway would hold the keys, and have the speech in clear. */
  public static Optional<Denial> throughGateway(Group group) {
    return denyIf(
        group.protection().any() && group.get(GroupCatalogue.FORBID_GATEWAY),
        Warning.NOT_ALLOWED.by(
            GroupCatalogue.FORBID_GATEWAY, group + " is protected, and takes no browser"));
  }

  /** A regroup or a broadcast group has no key, so no protected group is part of one. */
  public static Optional<Denial> inClear(Group group) {
    return Stream.of(GroupCatalogue.PROTECT_MEDIA, GroupCatalogue.PROTECT_FLOOR_CONTROL)
        .filter(group::get)
        .findFirst()
        .map(flag -> Warning.NOT_ALLOWED.by(flag, group + " takes no call in clear"));
  }

  /** An emergency call or alert. It needs no right to start or join a call. */
  public Optional<Denial> raise(EmergencyPolicy.Kind kind) {
    return affiliate()
        .or(
            () ->
                new EmergencyPolicy(profile)
                    .raise(kind, existing().id(), right -> existing().allows(user, right)));
  }

  /** Starting a pre-arranged call. */
  public Optional<Denial> initiate() {
    return takePart()
        .or(
            () ->
                denyIf(
                    !existing().allows(user, ALLOW_INITIATE),
                    Warning.MAY_NOT_INITIATE.by(ALLOW_INITIATE, "members cannot start a call")))
        .or(() -> receiveOnly(Warning.MAY_NOT_INITIATE));
  }

  /** Joining a chat, or a running call, uninvited. */
  public Optional<Denial> join() {
    return takePart()
        .or(
            () ->
                denyIf(
                    !existing().allows(user, ALLOW_JOIN),
                    Warning.MAY_NOT_JOIN.by(ALLOW_JOIN, "members cannot join a call")));
  }

  /** N6. */
  public Optional<Denial> takePartAmong(int callsAfterwards) {
    int limit = profile.get(ProfileCatalogue.MAX_SIMULTANEOUS_CALLS);
    return denyIf(
        callsAfterwards > limit,
        Warning.TOO_MANY_GROUP_CALLS.by(
            ProfileCatalogue.MAX_SIMULTANEOUS_CALLS,
            "the client can be in " + limit + " group calls"));
  }

  /** The highest floor priority: the member's, or where that is 0 the profile's. */
  public int floorPriority() {
    int own = existing().member(user).map(entry -> entry.get(MemberFields.PRIORITY)).orElse(0);
    return own > 0 ? own : profile.get(ProfileCatalogue.PRIORITY);
  }

  private Values entry() {
    return existing().member(user).orElseThrow();
  }

  private Group existing() {
    return requireNonNull(group);
  }

  private static Optional<Denial> denyIf(boolean refused, Denial denial) {
    return refused ? Optional.of(denial) : Optional.empty();
  }
}
