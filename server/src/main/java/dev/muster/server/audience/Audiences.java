package dev.muster.server.audience;

import dev.muster.core.McpttId;
import dev.muster.core.group.Group;
import dev.muster.core.group.GroupCatalogue;
import dev.muster.core.policy.Warning;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.protocol.floor.FloorMessage;
import dev.muster.protocol.sip.SipRefusal;
import dev.muster.server.presence.Affiliations;
import dev.muster.server.presence.Area;
import dev.muster.server.presence.Binding;
import dev.muster.server.presence.Bindings;
import dev.muster.server.presence.Briefings;
import dev.muster.server.store.Homes;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Finds the audience behind a group ID, and tells clients of the regroups that concern them. */
public final class Audiences {
  private final Bindings bindings;
  private final Affiliations affiliations;
  private final Composites composites;

  public Audiences(
      Bindings bindings, Affiliations affiliations, Composites composites, Briefings briefings) {
    this.bindings = bindings;
    this.affiliations = affiliations;
    this.composites = composites;
    briefings.from(
        client ->
            Stream.concat(
                composites.regroupsOf(client), composites.regroupsMadeBy(client.user()).stream()));
    composites.onAdded(
        added ->
            Stream.concat(clientsOf(added), bindings.of(added.creator()).stream())
                .forEach(briefings::brief));
    composites.onRemoved(removed -> briefings.withdraw(removed.subject(), null));
  }

  public Composites composites() {
    return composites;
  }

  public Members of(Group group) {
    return new Members(affiliations, group);
  }

  /** A group or a regroup. Anything else is refused with warning 113. */
  public Audience named(McpttId id, Homes homes) {
    return composites
        .find(id)
        .filter(Composite::isRegroup)
        .map(regroup -> of(regroup, homes))
        .or(() -> affiliations.find(id, homes).map(this::of))
        .orElseThrow(
            () -> new SipRefusal(Warning.NO_SUCH_GROUP.because("there is no such MCPTT group")));
  }

  /** The regroup that has taken the group's place, or else the group itself. */
  public Audience inPlaceOf(Audience named, Homes homes) {
    return composites
        .regroupOf(named.group().id())
        .map(regroup -> of(regroup, homes))
        .orElse(named);
  }

  private Audience of(Composite regroup, Homes homes) {
    Group template =
        Optional.ofNullable(regroup.preconfigured())
            .flatMap(id -> affiliations.find(id, homes))
            .orElse(null);
    Set<McpttId> users = Set.copyOf(regroup.users());
    return new Combination(
        affiliations,
        Group.temporary(regroup.id(), template),
        regroup.groups(),
        () -> clientsOf(regroup).toList(),
        client -> users.contains(client.user()),
        FloorMessage.TEMPORARY_GROUP);
  }

  /** A broadcast group, and its caller. */
  public Audience ofBroadcast(Composite group, Binding caller) {
    Set<McpttId> users = Set.copyOf(group.users());
    return new Combination(
        affiliations,
        Group.temporary(group.id(), null),
        group.groups(),
        () -> clientsOf(group).toList(),
        client -> client.equals(caller) || users.contains(client.user()),
        FloorMessage.BROADCAST_CALL);
  }

  /** Everyone in the area whom the caller's powers reach. Who has been in it stays to the end. */
  public Audience ofArea(McpttId id, Area area, Binding caller) {
    Set<Binding> found = new HashSet<>();
    Predicate<Binding> isInside =
        client -> {
          if (area.holds(client)) {
            found.add(client);
          }
          return found.contains(client) && caller.powers().reaches(client.account().organization());
        };
    Group settings =
        Group.temporary(id, null)
            .with(GroupCatalogue.PRIORITY, 255)
            .with(GroupCatalogue.PRE_EMPTION_CAPABILITY, true);
    return new Combination(
        affiliations,
        settings,
        List.of(),
        bindings::all,
        client ->
            client.equals(caller)
                ? caller.profile().get(ProfileCatalogue.ALLOW_SYSTEM_CALL)
                : isInside.test(client),
        FloorMessage.BROADCAST_CALL | FloorMessage.SYSTEM_CALL);
  }

  /**
   * The IDs under which the client hears of emergencies: its groups, its regroups and all in them.
   */
  public Stream<McpttId> heardBy(Binding client) {
    return Stream.concat(
        client.affiliations().stream(),
        composites
            .regroupsOf(client)
            .flatMap(regroup -> Stream.concat(Stream.of(regroup.id()), regroup.groups().stream())));
  }

  /** The inverse of {@link #heardBy}. */
  public List<Binding> hearing(McpttId group) {
    return composites
        .find(group)
        .or(() -> composites.regroupOf(group))
        .map(regroup -> clientsOf(regroup).toList())
        .orElseGet(() -> affiliations.of(group));
  }

  private Stream<Binding> clientsOf(Composite composite) {
    return Stream.concat(
            composite.groups().stream().flatMap(group -> affiliations.of(group).stream()),
            composite.users().stream().flatMap(user -> bindings.of(user).stream()))
        .distinct();
  }
}
