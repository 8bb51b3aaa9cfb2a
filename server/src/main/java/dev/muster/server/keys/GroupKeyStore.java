package dev.muster.server.keys;

import static java.util.Objects.requireNonNull;

import dev.muster.core.McpttId;
import dev.muster.core.ServiceStatus;
import dev.muster.core.group.Group;
import dev.muster.core.group.GroupCatalogue;
import dev.muster.core.group.MemberFields;
import dev.muster.server.identity.MasterKey;
import dev.muster.server.store.HomeDirectory;
import dev.muster.server.store.Store;
import dev.muster.server.store.Transaction;
import dev.muster.server.store.User;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Keeps each protected group's newest keys. The write that shuts somebody out also replaces the
 * keys, so no crash can come between the two. That draws a few random bytes; the costly part is
 * {@link GroupKeyServer}'s.
 */
public final class GroupKeyStore {
  private static final String TOPIC = "group keys";

  private final Store store;
  private final MasterKey master;

  /** Changed only in a write's turn. It lets members come back while the database is away. */
  private final Map<McpttId, Generation> known = new ConcurrentHashMap<>();

  private volatile Consumer<McpttId> onChange = group -> {};

  public GroupKeyStore(Store store, MasterKey master) {
    this.store = store;
    this.master = master;
  }

  /** Call it after all else that completes a write has registered. */
  public void followWrites() {
    store.beforeCommit(this::complete);
    store.onElsewhere(
        TOPIC,
        (tables, groups) -> {
          Map<McpttId, Optional<byte[]>> stored = new HashMap<>();
          groups.stream()
              .map(McpttId::of)
              .forEach(group -> stored.put(group, tables.keys().group(group)));
          return () ->
              stored.forEach(
                  (group, found) ->
                      found.ifPresentOrElse(
                          keys -> use(group, Generation.of(master.unseal(keys))),
                          () -> known.remove(group)));
        });
  }

  void onChange(Consumer<McpttId> listener) {
    onChange = listener;
  }

  /** It does not wait. */
  Optional<Generation> known(McpttId group) {
    return Optional.ofNullable(known.get(group));
  }

  /** Reads or makes the group's keys, if it is protected. They are {@link #known} afterwards. */
  void load(McpttId group) {
    store.update(
        "muster",
        tx -> {
          if (tx.get(group).group().filter(one -> one.protection().any()).isPresent()) {
            tx.tables()
                .keys()
                .group(group)
                .ifPresentOrElse(
                    stored ->
                        tx.afterCommit(() -> use(group, Generation.of(master.unseal(stored)))),
                    () -> replace(tx, group));
          }
        });
  }

  private void complete(Transaction tx) {
    Set<McpttId> outdated = new HashSet<>();
    List<User> shutOut = new ArrayList<>();
    for (HomeDirectory before : tx.originals()) {
      HomeDirectory after = tx.get(before.xui());
      before
          .group()
          .filter(group -> group.protection().any())
          .ifPresent(
              group -> {
                Group now = after.group().filter(one -> one.protection().any()).orElse(null);
                if (now == null) {
                  tx.tables().keys().deleteGroup(group.id());
                  tx.afterCommit(() -> known.remove(group.id()));
                  tx.announce(TOPIC, group.id().toString());
                } else if (shutsOut(group, now)) {
                  outdated.add(group.id());
                }
              });
      User user = before.user();
      if (user != null
          && before.isOfMcpttUser()
          && shutsOut(user, after.isOfMcpttUser() ? after.user() : null)) {
        shutOut.add(user);
      }
    }
    tx.disabledDevices()
        .forEach(
            (device, owner) ->
                tx.getAll(tx.tables().keys().usersOf(owner, device))
                    .forEach(home -> shutOut.add(requireNonNull(home.user()))));
    if (!outdated.isEmpty() || !shutOut.isEmpty()) {
      tx
          .getAll(
              tx.tables().keys().groups().stream()
                  .filter(id -> !shutOut.isEmpty() || outdated.contains(McpttId.of(id)))
                  .toList())
          .stream()
          .flatMap(home -> home.group().stream())
          .filter(
              group ->
                  outdated.contains(group.id())
                      || shutOut.stream()
                          .anyMatch(user -> user.asMemberOf(group).member(user.id()).isPresent()))
          .forEach(group -> replace(tx, group.id()));
    }
  }

  private static boolean shutsOut(Group before, Group after) {
    return (after.get(GroupCatalogue.FORBID_GATEWAY) && !before.get(GroupCatalogue.FORBID_GATEWAY))
        || before.get(GroupCatalogue.MEMBERS).stream()
            .anyMatch(member -> after.member(McpttId.of(member.get(MemberFields.URI))).isEmpty());
  }

  private static boolean shutsOut(User before, @Nullable User after) {
    return after == null
        || !after.subject().equals(before.subject())
        || (after.status() != before.status() && after.status() != ServiceStatus.ENABLED)
        || !guestOf(after).containsAll(guestOf(before));
  }

  private static List<McpttId> guestOf(User user) {
    return Optional.ofNullable(user.guest()).map(User.Guest::groups).orElse(List.of());
  }

  public void replace(Transaction tx, McpttId group) {
    Generation next = Generation.random();
    tx.tables().keys().putGroup(group, master.seal(next.toBytes()));
    tx.afterCommit(() -> use(group, next));
    tx.announce(TOPIC, group.toString());
  }

  private void use(McpttId group, Generation keys) {
    known.put(group, keys);
    onChange.accept(group);
  }
}
