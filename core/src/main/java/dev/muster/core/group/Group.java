package dev.muster.core.group;

import dev.muster.core.Internal;
import dev.muster.core.McpttId;
import dev.muster.core.Protection;
import dev.muster.core.catalogue.Entity;
import dev.muster.core.catalogue.Parameter;
import dev.muster.core.catalogue.Values;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** An immutable, typed view of one revision of a group. */
public final class Group {
  private final Values values;
  private final McpttId id;
  private final Map<McpttId, Values> members;
  private final Map<McpttId, Set<Parameter<Boolean>>> personalRights;
  private final boolean forMcptt;
  private final Map<McpttId, Values> guests;

  Group(Values values, Map<McpttId, Set<Parameter<Boolean>>> personalRights, boolean forMcptt) {
    this.values = values;
    this.id = McpttId.of(values.get(GroupCatalogue.ID));
    this.personalRights = personalRights;
    this.forMcptt = forMcptt;
    this.members = new HashMap<>();
    this.guests = Map.of();
    for (Values member : values.get(GroupCatalogue.MEMBERS)) {
      members.put(McpttId.of(member.get(MemberFields.URI)), member);
    }
  }

  private Group(Group listed, Values guest) {
    this.values = listed.values;
    this.id = listed.id;
    this.personalRights = listed.personalRights;
    this.forMcptt = listed.forMcptt;
    this.members = listed.members;
    this.guests = Map.of(McpttId.of(guest.get(MemberFields.URI)), guest);
  }

  /** The values of a new group. */
  @Internal
  public static Values initial(McpttId id) {
    return Values.of(GroupCatalogue.all(), Parameter::initial)
        .with(GroupCatalogue.ID, id.toString());
  }

  /**
   * A pre-arranged group that has no document and lists no members, such as a regroup.
   *
   * @param template whose settings it takes; null for those of a new group
   */
  @Internal
  public static Group temporary(McpttId id, @Nullable Group template) {
    Values settings = template == null ? initial(id) : template.values;
    return new Group(
        settings
            .with(GroupCatalogue.ID, id.toString())
            .with(GroupCatalogue.MEMBERS, List.of())
            .with(GroupCatalogue.INVITE_MEMBERS, true),
        Map.of(),
        true);
  }

  /** A copy with one value changed. */
  @Internal
  public <T> Group with(Parameter<T> parameter, T value) {
    return new Group(values.with(parameter, value), personalRights, forMcptt);
  }

  /** The group as it is for a guest: a member whom its document does not list. */
  @Internal
  public Group admitting(McpttId guest) {
    return members.containsKey(guest)
        ? this
        : new Group(
            this,
            Values.absent(GroupCatalogue.MEMBERS.fields())
                .with(MemberFields.URI, guest.toString()));
  }

  public McpttId id() {
    return id;
  }

  /** The display name, or else the ID. */
  public String name() {
    String name = get(GroupCatalogue.DISPLAY_NAME);
    return name.isEmpty() ? id.toString() : name;
  }

  /** The value of a parameter of {@link GroupCatalogue}. */
  public <T> T get(Parameter<T> parameter) {
    return values.get(parameter);
  }

  public Values values() {
    return values;
  }

  /** Whether members join its calls by themselves, rather than being invited. */
  public boolean isChat() {
    return !get(GroupCatalogue.INVITE_MEMBERS);
  }

  /** A member's entry, with the fields of {@link MemberFields}. */
  public Optional<Values> member(McpttId user) {
    return Optional.ofNullable(members.getOrDefault(user, guests.get(user)));
  }

  /** Whether a member has a right, through the rule for all members or one that names them. */
  public boolean allows(McpttId user, Parameter<Boolean> right) {
    return member(user).isPresent()
        && (get(right) || personalRights.getOrDefault(user, Set.of()).contains(right));
  }

  /** False for a group of other MC services only. */
  @Internal
  public boolean isForMcptt() {
    return forMcptt;
  }

  /** Only the parameters that the entity's column of the tables marks. */
  public Group view(Entity entity) {
    return new Group(values.view(entity), personalRights, forMcptt);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Group that
        && values.equals(that.values)
        && personalRights.equals(that.personalRights)
        && guests.equals(that.guests)
        && forMcptt == that.forMcptt;
  }

  @Override
  public int hashCode() {
    return id.hashCode();
  }

  @Override
  public String toString() {
    return id.toString();
  }

  /** What its calls must protect. */
  public Protection protection() {
    return new Protection(
        get(GroupCatalogue.PROTECT_MEDIA), get(GroupCatalogue.PROTECT_FLOOR_CONTROL));
  }
}
