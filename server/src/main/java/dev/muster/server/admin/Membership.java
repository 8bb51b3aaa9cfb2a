package dev.muster.server.admin;

import static java.util.Objects.requireNonNullElse;

import dev.muster.core.McpttId;
import dev.muster.core.Words;
import dev.muster.core.catalogue.Values;
import dev.muster.core.group.Group;
import dev.muster.core.group.GroupCatalogue;
import dev.muster.core.group.MemberFields;
import dev.muster.core.policy.ProfileSelection;
import dev.muster.core.profile.EntryFields;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.core.profile.ProfileXml;
import dev.muster.core.profile.UserProfile;
import dev.muster.protocol.xcap.DocumentSelector;
import dev.muster.server.base.Refusal;
import dev.muster.server.identity.Caller;
import dev.muster.server.store.HomeDirectory;
import dev.muster.server.store.Transaction;
import dev.muster.server.store.User;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The {@code members} of a request. It takes user names as well as IDs, and keeps the members'
 * profiles in step with the group.
 */
public final class Membership {
  private static final List<String> OWN_KEYS = List.of("name", "profiles");

  private final Transaction tx;
  private final Caller caller;
  private final McpttId group;
  private final Map<McpttId, List<?>> namedProfiles = new HashMap<>();

  public Membership(Transaction tx, Caller caller, McpttId group) {
    this.tx = tx;
    this.caller = caller;
    this.group = group;
  }

  /** The entries in the catalogue's form. A member who stays keeps the fields that are left out. */
  List<Map<Object, @Nullable Object>> entries(@Nullable Object json, @Nullable Group current) {
    if (!(requireNonNullElse(json, List.of()) instanceof List<?> members)) {
      throw Refusal.badRequest("members must be a list of user names");
    }
    List<Map<Object, @Nullable Object>> entries = new ArrayList<>();
    for (Object member : members) {
      Map<?, ?> given =
          member instanceof Map<?, ?> object ? object : Collections.singletonMap("name", member);
      McpttId id = id(given.containsKey("uri") ? given.get("uri") : given.get("name"));
      Map<Object, @Nullable Object> entry = new LinkedHashMap<>();
      Optional.ofNullable(current)
          .flatMap(one -> one.member(id))
          .ifPresent(kept -> entry.putAll(kept.toJson()));
      entry.putAll(given);
      OWN_KEYS.forEach(entry::remove);
      entry.put("uri", id.toString());
      entries.add(entry);
      if (given.get("profiles") instanceof List<?> indexes) {
        namedProfiles.put(id, indexes);
      } else if (given.get("profiles") != null) {
        throw Refusal.badRequest("profiles must be a list of profile indexes");
      }
    }
    return entries;
  }

  private McpttId id(@Nullable Object member) {
    if (!(member instanceof String name)) {
      throw Refusal.badRequest("a member is a user name, or an object with name or uri");
    }
    return McpttId.parse(name)
        .or(() -> tx.tables().users().named(name).map(User::id))
        .orElseThrow(() -> Refusal.badRequest("members: there is no user " + Words.quote(name)));
  }

  /** Lists the group for those who joined, and takes it from those who left. Null is no group. */
  public void follow(@Nullable Values before, @Nullable Values after) {
    Set<McpttId> old = ids(before);
    Set<McpttId> now = ids(after);
    for (McpttId member : now) {
      if (namedProfiles.containsKey(member) || !old.contains(member)) {
        list(tx.get(member), namedProfiles.get(member));
      }
    }
    old.stream().filter(member -> !now.contains(member)).map(tx::get).forEach(this::unlist);
  }

  private static Set<McpttId> ids(@Nullable Values values) {
    Set<McpttId> ids = new LinkedHashSet<>();
    Stream.ofNullable(values)
        .flatMap(one -> one.get(GroupCatalogue.MEMBERS).stream())
        .forEach(entry -> ids.add(McpttId.of(entry.get(MemberFields.URI))));
    return ids;
  }

  private void list(HomeDirectory home, @Nullable List<?> indexes) {
    User user = home.user();
    if (user == null || user.isVisitor()) {
      return;
    }
    for (Object index : requireNonNullElse(indexes, List.of())) {
      if (!(index instanceof Integer number)
          || ProfileSelection.find(home.profiles(), number).isEmpty()) {
        throw Refusal.badRequest(user + " has no profile " + Words.quote(index));
      }
    }
    for (UserProfile profile : home.profiles()) {
      if ((indexes == null ? profile.isPreSelected() : indexes.contains(profile.index()))
          && !profile.groups().contains(group)) {
        if (!caller.administers(user.organization())) {
          throw caller.notYours();
        }
        Values entry =
            Values.absent(ProfileCatalogue.GROUPS.fields()).with(EntryFields.URI, group.toString());
        save(
            user,
            profile.with(
                ProfileCatalogue.GROUPS,
                Stream.concat(profile.get(ProfileCatalogue.GROUPS).stream(), Stream.of(entry))
                    .toList()));
      }
    }
  }

  /** Takes the group from all of a user's profiles. */
  public void unlist(HomeDirectory home) {
    User user = home.user();
    if (user == null || user.isVisitor() || !caller.administers(user.organization())) {
      return;
    }
    String id = group.toString();
    for (UserProfile profile : home.profiles()) {
      UserProfile without =
          profile
              .with(ProfileCatalogue.GROUPS, others(profile.get(ProfileCatalogue.GROUPS)))
              .with(
                  ProfileCatalogue.OFF_NETWORK_GROUPS,
                  others(profile.get(ProfileCatalogue.OFF_NETWORK_GROUPS)))
              .with(
                  ProfileCatalogue.IMPLICIT_AFFILIATIONS,
                  profile.get(ProfileCatalogue.IMPLICIT_AFFILIATIONS).stream()
                      .filter(other -> !other.equals(id))
                      .toList());
      if (!without.equals(profile)) {
        save(user, without);
      }
    }
  }

  private List<Values> others(List<Values> entries) {
    return entries.stream()
        .filter(entry -> !entry.get(EntryFields.URI).equals(group.toString()))
        .toList();
  }

  private void save(User user, UserProfile profile) {
    DocumentSelector selector = DocumentSelector.profile(user.id(), profile.index());
    tx.putDocument(
        selector,
        ProfileXml.update(tx.get(user.id()).find(selector).orElseThrow().content(), profile));
  }
}
