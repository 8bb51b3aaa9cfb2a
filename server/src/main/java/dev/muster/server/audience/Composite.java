package dev.muster.server.audience;

import dev.muster.core.Keys;
import dev.muster.core.McpttId;
import dev.muster.core.catalogue.Parameter;
import dev.muster.core.policy.PowerPolicy;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.protocol.mcptt.McpttInfo;
import dev.muster.protocol.mcptt.RegroupInfo;
import dev.muster.server.base.Json;
import dev.muster.server.presence.Binding;
import dev.muster.server.presence.Briefings;
import dev.muster.server.presence.Messenger;
import dev.muster.server.store.Homes;
import dev.muster.server.store.Kept;
import dev.muster.server.store.PowerUse;
import dev.muster.server.store.User;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A regroup or a broadcast group: one that a user made of other groups, or of users.
 *
 * @param preconfigured the group whose settings it takes
 * @param organization the creator's
 */
public record Composite(
    McpttId id,
    Purpose purpose,
    @Nullable McpttId preconfigured,
    List<McpttId> groups,
    List<McpttId> users,
    McpttId creator,
    String organization)
    implements Briefings.Notice {

  /** See TS 22.179 3.1. */
  public enum Purpose {
    REGROUP,
    BROADCAST
  }

  static Composite of(Kept kept) {
    return new Composite(
        kept.id("id"),
        kept.constant(Purpose.class, "purpose"),
        kept.optional("preconfigured").map(McpttId::of).orElse(null),
        kept.ids("groups"),
        kept.ids("users"),
        kept.id("creator"),
        kept.text("organization"));
  }

  public Map<String, @Nullable Object> toJson() {
    return Json.object(
        "id", id.toString(),
        "purpose", Keys.of(purpose),
        "preconfigured", preconfigured == null ? null : preconfigured.toString(),
        "groups", Kept.texts(groups),
        "users", Kept.texts(users),
        "creator", creator.toString(),
        "organization", organization);
  }

  public boolean isRegroup() {
    return purpose == Purpose.REGROUP;
  }

  /** What it takes to make or remove it, and to call a broadcast group. */
  public Parameter<Boolean> right() {
    return isRegroup()
        ? ProfileCatalogue.ALLOW_REGROUP
        : users.isEmpty()
            ? ProfileCatalogue.ALLOW_CREATE_GROUP_BROADCAST_GROUP
            : ProfileCatalogue.ALLOW_CREATE_USER_BROADCAST_GROUP;
  }

  public List<McpttId> parts() {
    return Stream.concat(groups.stream(), users.stream()).toList();
  }

  /** Nobody borrows the wider reach of its creator. */
  public boolean isWithinReach(PowerPolicy powers, Homes homes) {
    return powers.reaches(organization)
        && users.stream().allMatch(user -> powers.reaches(homes.get(user).organization()))
        && groups.stream()
            .allMatch(group -> homes.get(group).group().filter(powers::reaches).isPresent());
  }

  /** One entry for the history of each user and group in it. */
  public Stream<PowerUse> uses(User holder, String power) {
    return Stream.concat(
            users.stream().map(user -> PowerUse.over(user, holder, power)),
            groups.stream().map(group -> PowerUse.of(holder, power).in(group)))
        .map(use -> use.with("id", id));
  }

  @Override
  public Object subject() {
    return id;
  }

  @Override
  public Messenger.Letter opening(Binding client) {
    return Messenger.Letter.of(
        McpttInfo.EMPTY.with(McpttInfo.Field.CALLING_USER, creator),
        new RegroupInfo(true, id, preconfigured, groups, users).toBody());
  }

  @Override
  public Messenger.Letter closing(Binding client, @Nullable McpttId by) {
    return Messenger.Letter.of(McpttInfo.EMPTY, RegroupInfo.removal(id).toBody());
  }
}
