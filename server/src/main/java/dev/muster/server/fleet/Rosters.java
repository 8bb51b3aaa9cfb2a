package dev.muster.server.fleet;

import dev.muster.core.McpttId;
import dev.muster.core.catalogue.Values;
import dev.muster.core.group.GroupCatalogue;
import dev.muster.core.group.GroupXml;
import dev.muster.core.group.MemberFields;
import dev.muster.core.profile.EntryFields;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.core.profile.UserProfile;
import dev.muster.protocol.xcap.DocumentSelector;
import dev.muster.server.base.Limits;
import dev.muster.server.base.Refusal;
import dev.muster.server.identity.Caller;
import dev.muster.server.store.StoredDocument;
import dev.muster.server.store.Transaction;
import dev.muster.server.store.User;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Gathers who joins and leaves which group, so that each group is rewritten once. */
final class Rosters {
  private final Transaction tx;
  private final Caller caller;
  private final Limits limits;

  /** For each group, whether each user joins it or leaves it. */
  private final Map<McpttId, Map<String, Boolean>> moves = new LinkedHashMap<>();

  private int moved;

  Rosters(Transaction tx, Caller caller, Limits limits) {
    this.tx = tx;
    this.caller = caller;
    this.limits = limits;
  }

  /**
   * The values with those groups. The user's membership follows, unless another profile needs it.
   */
  Values list(User user, Values values, List<McpttId> wanted) {
    UserProfile profile = new UserProfile(values);
    List<Values> entries = new ArrayList<>(values.get(ProfileCatalogue.GROUPS));
    List<String> implicit = new ArrayList<>(values.get(ProfileCatalogue.IMPLICIT_AFFILIATIONS));
    for (McpttId group : profile.groups()) {
      if (!wanted.contains(group)) {
        entries.removeIf(entry -> entry.get(EntryFields.URI).equals(group.toString()));
        implicit.remove(group.toString());
        if (!profile.offNetworkGroups().contains(group)
            && tx.get(user.id()).profiles().stream()
                .filter(other -> other.index() != profile.index())
                .noneMatch(
                    other ->
                        other.groups().contains(group)
                            || other.offNetworkGroups().contains(group))) {
          move(user, group, /* joins= */ false);
        }
      }
    }
    for (McpttId group : new LinkedHashSet<>(wanted)) {
      if (!profile.groups().contains(group)) {
        entries.add(
            Values.absent(ProfileCatalogue.GROUPS.fields())
                .with(EntryFields.URI, group.toString()));
        move(user, group, /* joins= */ true);
      }
    }
    return values
        .with(ProfileCatalogue.GROUPS, entries)
        .with(ProfileCatalogue.IMPLICIT_AFFILIATIONS, implicit);
  }

  /** A group of another system is only listed. */
  void move(User user, McpttId id, boolean joins) {
    tx.get(id)
        .group()
        .filter(group -> group.member(user.id()).isPresent() != joins)
        .ifPresent(
            group -> {
              if (!caller.administers(group.get(GroupCatalogue.ORGANIZATION))) {
                throw Refusal.forbidden(
                    "the members of " + id + " are managed outside your organisation");
              }
              moves
                  .computeIfAbsent(id, unused -> new LinkedHashMap<>())
                  .put(user.id().toString(), joins);
              moved++;
            });
  }

  /** It grows with each move. */
  int moved() {
    return moved;
  }

  void save() {
    moves.forEach(
        (id, users) -> {
          StoredDocument document = tx.get(id).find(DocumentSelector.group(id)).orElseThrow();
          Values blank = Values.absent(GroupCatalogue.MEMBERS.fields());
          List<Values> members =
              Stream.concat(
                      document.group().get(GroupCatalogue.MEMBERS).stream()
                          .filter(member -> !users.containsKey(member.get(MemberFields.URI))),
                      users.entrySet().stream()
                          .filter(Map.Entry::getValue)
                          .map(move -> blank.with(MemberFields.URI, move.getKey())))
                  .toList();
          byte[] content =
              GroupXml.update(
                  document.content(),
                  document.group().values().with(GroupCatalogue.MEMBERS, members));
          if (content.length > limits.groupBytes()) {
            throw new Refusal(
                413,
                "the group " + id + " would exceed the limit of " + limits.groupBytes() + " bytes");
          }
          tx.putDocument(document.selector(), content);
        });
  }
}
