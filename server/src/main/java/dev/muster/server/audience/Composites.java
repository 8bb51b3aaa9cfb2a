package dev.muster.server.audience;

import dev.muster.core.Index;
import dev.muster.core.McpttId;
import dev.muster.server.presence.Binding;
import dev.muster.server.store.Commit;
import dev.muster.server.store.HomeDirectory;
import dev.muster.server.store.Kept;
import dev.muster.server.store.KeptState;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** All regroups and broadcast groups. They last until they are removed, also across a restart. */
public final class Composites {
  private static final String KIND = "composite";

  private final KeptState kept;
  private final Map<McpttId, Composite> byId = new LinkedHashMap<>();
  private final Map<McpttId, Composite> regroupsByGroup = new HashMap<>();
  private final Index<McpttId, Composite> regroupsByUser = new Index<>();
  private final Index<McpttId, Composite> regroupsByCreator = new Index<>();
  private final List<Consumer<Composite>> additionListeners = new ArrayList<>();
  private final List<Consumer<Composite>> removalListeners = new ArrayList<>();

  public Composites(KeptState kept) {
    this.kept = kept;
  }

  /** Has these in place of what it had, and tells nobody. */
  public void load(Index<String, Kept> stored) {
    all().forEach(this::unindex);
    stored.get(KIND).stream().map(Composite::of).forEach(this::index);
  }

  public void onAdded(Consumer<Composite> listener) {
    additionListeners.add(listener);
  }

  public void onRemoved(Consumer<Composite> listener) {
    removalListeners.add(listener);
  }

  public Optional<Composite> find(McpttId id) {
    return Optional.ofNullable(byId.get(id));
  }

  public List<Composite> all() {
    return List.copyOf(byId.values());
  }

  public Optional<Composite> regroupOf(McpttId group) {
    return Optional.ofNullable(regroupsByGroup.get(group));
  }

  /** The ID under which the group has its calls now. */
  public McpttId callOf(McpttId group) {
    return regroupOf(group).map(Composite::id).orElse(group);
  }

  /** The regroups that the client is in, as a listed user or through a group. */
  public Stream<Composite> regroupsOf(Binding client) {
    return Stream.concat(
            regroupsByUser.get(client.user()).stream(),
            client.affiliations().stream().flatMap(group -> regroupOf(group).stream()))
        .distinct();
  }

  List<Composite> regroupsMadeBy(McpttId user) {
    return regroupsByCreator.get(user);
  }

  public void add(Composite composite) {
    index(composite);
    keep(composite);
    additionListeners.forEach(listener -> listener.accept(composite));
  }

  private void keep(Composite composite) {
    kept.keep(KIND, composite.id().toString(), composite.toJson());
  }

  private void index(Composite composite) {
    byId.put(composite.id(), composite);
    if (composite.isRegroup()) {
      composite.groups().forEach(group -> regroupsByGroup.put(group, composite));
      composite.users().forEach(user -> regroupsByUser.add(user, composite));
      regroupsByCreator.add(composite.creator(), composite);
    }
  }

  public void remove(Composite composite) {
    unindex(composite);
    kept.forget(KIND, composite.id().toString());
    removalListeners.forEach(listener -> listener.accept(composite));
  }

  private void unindex(Composite composite) {
    byId.remove(composite.id());
    composite.groups().forEach(group -> regroupsByGroup.remove(group, composite));
    composite.users().forEach(user -> regroupsByUser.remove(user, composite));
    regroupsByCreator.remove(composite.creator(), composite);
  }

  /** An administrator's user or group takes the ID of a composite. A deleted one leaves all. */
  public void onCommit(Commit commit) {
    for (HomeDirectory home : commit.homes()) {
      McpttId.parse(home.xui())
          .ifPresent(
              id -> {
                if (home.isVacant()) {
                  all().forEach(composite -> drop(composite, id));
                } else {
                  find(id).ifPresent(this::remove);
                }
              });
    }
  }

  /** Otherwise a later user or group of the same ID would be in it already. */
  private void drop(Composite old, McpttId gone) {
    List<McpttId> groups = old.groups().stream().filter(id -> !id.equals(gone)).toList();
    List<McpttId> users = old.users().stream().filter(id -> !id.equals(gone)).toList();
    if (groups.isEmpty() && users.isEmpty()) {
      remove(old);
    } else if (!groups.equals(old.groups()) || !users.equals(old.users())) {
      Composite rest =
          new Composite(
              old.id(),
              old.purpose(),
              old.preconfigured(),
              groups,
              users,
              old.creator(),
              old.organization());
      unindex(old);
      index(rest);
      keep(rest);
    }
  }
}
