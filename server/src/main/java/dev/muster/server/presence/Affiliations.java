package dev.muster.server.presence;

import static java.util.Objects.requireNonNull;

import dev.muster.core.Index;
import dev.muster.core.McpttId;
import dev.muster.core.catalogue.Entity;
import dev.muster.core.group.Group;
import dev.muster.core.policy.Denial;
import dev.muster.core.policy.GroupPolicy;
import dev.muster.core.policy.Warning;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.core.profile.UserProfile;
import dev.muster.protocol.mcptt.Presence;
import dev.muster.server.sip.HomeLoader;
import dev.muster.server.store.Commit;
import dev.muster.server.store.HomeDirectory;
import dev.muster.server.store.Homes;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.BiPredicate;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Which client is affiliated to which group (TS 24.379 9.2.2). Every affiliation is allowed by the
 * group and the active profile as they are now: one that no longer is ends within the same commit.
 */
public final class Affiliations {
  private final Bindings bindings;
  private final HomeLoader loader;
  private BiPredicate<McpttId, McpttId> inEmergency = (user, group) -> false;
  private final Map<McpttId, Group> groups = new HashMap<>();
  private final Index<McpttId, Binding> affiliated = new Index<>();

  /** Clients whose implicit affiliation to the group is not possible yet. */
  private final Index<McpttId, Binding> waiting = new Index<>();

  private final List<Consumer<Binding>> listeners = new ArrayList<>();
  private Consumer<Group> groupListener = group -> {};
  private final List<BiConsumer<Binding, McpttId>> dropListeners = new ArrayList<>();

  public Affiliations(Bindings bindings, HomeLoader loader) {
    this.bindings = bindings;
    this.loader = loader;
    bindings.onChange(user -> bindings.of(user).forEach(this::review));
    bindings.onRemoved(
        binding -> {
          clear(binding);
          tell(binding);
        });
  }

  /** Hears of each client whose binding, profile, groups or affiliations may have changed. */
  public void onChange(Consumer<Binding> listener) {
    listeners.add(listener);
  }

  /** Hears of an edit to a group that is in use, before its members are reviewed. */
  public void onGroupChange(Consumer<Group> listener) {
    groupListener = listener;
  }

  public void onDropped(BiConsumer<Binding, McpttId> listener) {
    dropListeners.add(listener);
  }

  /** N2 does not count a group while the user has an emergency there (TS 24.379 9.2.2.2.12). */
  public void exemptFromLimit(BiPredicate<McpttId, McpttId> userInGroup) {
    inEmergency = userInGroup;
  }

  public boolean hasEmergency(McpttId user, McpttId group) {
    return inEmergency.test(user, group);
  }

  public static Denial inEmergency(McpttId group) {
    return Warning.NOT_ALLOWED.because("the user has an emergency or an alert in " + group);
  }

  /** For after an emergency has ended. */
  public void keepToLimit(McpttId user) {
    for (Binding binding : bindings.of(user)) {
      trim(binding, /* othersFirst= */ false);
      tell(binding);
    }
  }

  /** The server's view of a group that somebody is affiliated to. */
  public Optional<Group> group(McpttId id) {
    return Optional.ofNullable(groups.get(id));
  }

  /** Any group. One that is in use is found without the database. */
  public Optional<Group> find(McpttId id, Homes homes) {
    return group(id).or(() -> homes.get(id).group().map(group -> group.view(Entity.SERVER)));
  }

  public List<Binding> of(McpttId group) {
    return affiliated.get(group);
  }

  /** Makes the client's groups those that it published, and says why any is left out. */
  List<Denial> replace(Binding binding, Presence.Client wanted, Homes homes) {
    homes.getAll(
        wanted.groups().stream()
            .filter(id -> !groups.containsKey(id))
            .map(McpttId::toString)
            .toList());
    Map<McpttId, Optional<Group>> found = new LinkedHashMap<>();
    wanted.groups().forEach(id -> found.put(id, find(id, homes)));
    List<Denial> denials = new ArrayList<>(keepOnly(binding, found.keySet()));
    found.forEach((id, group) -> add(binding, id, group.orElse(null)).ifPresent(denials::add));
    binding.reportsSelection = wanted.reportsSelection();
    McpttId selected = wanted.selected();
    Optional<Denial> unselectable = selected == null ? Optional.empty() : select(binding, selected);
    unselectable.ifPresent(denials::add);
    if (unselectable.isEmpty()) {
      binding.selected = selected;
    }
    return denials;
  }

  /**
   * Ends the client's other affiliations. A whole list may have been written before an emergency
   * affiliated the client, so the group of the user's own emergency stays.
   */
  public List<Denial> keepOnly(Binding binding, Collection<McpttId> wanted) {
    List<Denial> kept = new ArrayList<>();
    for (McpttId id : binding.affiliations()) {
      if (!wanted.contains(id) && inEmergency.test(binding.user(), id)) {
        kept.add(inEmergency(id));
      } else if (!wanted.contains(id)) {
        drop(binding, id);
      }
    }
    return kept;
  }

  private Optional<Denial> select(Binding binding, McpttId id) {
    return binding.isAffiliatedTo(id)
        ? binding.policy(groups.get(id)).transmit()
        : Optional.of(Warning.NOT_AFFILIATED.because("only an affiliated group can be selected"));
  }

  /** Affiliates unless that is refused. The caller then calls {@link #tell}. */
  public Optional<Denial> add(Binding binding, McpttId id, @Nullable Group group) {
    if (binding.isAffiliatedTo(id)) {
      return Optional.empty();
    }
    Optional<Denial> denial = admits(binding, id, group, List.of(id), List.of());
    if (denial.isEmpty()) {
      groups.putIfAbsent(id, requireNonNull(group));
      affiliated.add(id, binding);
      binding.affiliations.add(id);
      waiting.remove(id, binding);
    }
    return denial;
  }

  /**
   * Whether the client could affiliate to a group, as one of several changes to all of the user's.
   */
  public Optional<Denial> admits(
      Binding binding,
      McpttId id,
      @Nullable Group group,
      List<McpttId> joined,
      List<McpttId> left) {
    Set<McpttId> all = groupsOfUser(binding);
    left.forEach(all::remove);
    all.addAll(joined);
    all.removeIf(one -> inEmergency.test(binding.user(), one));
    return binding.policy(group).affiliateAmong(all.contains(id) ? all.size() : 0);
  }

  /** A client that has lost its connection must not use up N2 for one that is here. */
  private Set<McpttId> groupsOfUser(Binding binding) {
    Set<McpttId> all = new LinkedHashSet<>();
    bindings.of(binding.user()).stream()
        .filter(one -> one.isConnected() || one.equals(binding))
        .forEach(one -> all.addAll(one.affiliations));
    return all;
  }

  public void drop(Binding binding, McpttId id) {
    binding.affiliations.remove(id);
    if (id.equals(binding.selected)) {
      binding.selected = null;
    }
    affiliated.remove(id, binding);
    dropListeners.forEach(listener -> listener.accept(binding, id));
    if (affiliated.count(id) == 0) {
      groups.remove(id);
    }
  }

  private void clear(Binding binding) {
    binding.affiliations().forEach(id -> drop(binding, id));
    implicitOf(binding.reviewed).forEach(id -> waiting.remove(id, binding));
  }

  public void tell(Binding binding) {
    listeners.forEach(listener -> listener.accept(binding));
  }

  /**
   * One commit may change both a group and profiles; a client is judged by both as they are now.
   */
  public void onCommit(Commit commit, Runnable bindingsFollow) {
    Set<Binding> affected = new LinkedHashSet<>();
    for (HomeDirectory home : commit.homes()) {
      McpttId.parse(home.xui())
          .ifPresent(
              id -> {
                affected.addAll(waiting.get(id));
                affected.addAll(affiliated.get(id));
                groups.computeIfPresent(
                    id,
                    (unused, old) ->
                        home.group().map(group -> group.view(Entity.SERVER)).orElse(null));
                group(id).ifPresent(groupListener);
              });
    }
    bindingsFollow.run();
    affected.stream().filter(Binding::isBound).forEach(this::review);
  }

  /**
   * TS 23.179 10.1.4.5: another profile starts afresh. An edited one keeps what it still allows.
   */
  private void review(Binding binding) {
    UserProfile before = binding.reviewed;
    UserProfile now = binding.profile();
    if (before != null && before.index() != now.index()) {
      clear(binding);
      before = null;
    }
    List<McpttId> implicitBefore = implicitOf(before);
    List<McpttId> implicit = now.implicitAffiliations();
    binding.reviewed = now;
    implicitBefore.stream()
        .filter(id -> !implicit.contains(id))
        .forEach(id -> waiting.remove(id, binding));
    implicit.stream()
        .filter(id -> !implicitBefore.contains(id) && !binding.isAffiliatedTo(id))
        .forEach(id -> waiting.add(id, binding));
    for (McpttId id : binding.affiliations()) {
      GroupPolicy policy = binding.policy(groups.get(id));
      if (policy.affiliate().isPresent()) {
        drop(binding, id);
        implicit.stream().filter(id::equals).forEach(again -> waiting.add(id, binding));
      } else if (id.equals(binding.selected) && policy.transmit().isPresent()) {
        binding.selected = null;
      }
    }
    boolean lowered =
        before != null
            && now.get(ProfileCatalogue.MAX_AFFILIATIONS)
                < before.get(ProfileCatalogue.MAX_AFFILIATIONS);
    if (lowered || (binding.returned && binding.isConnected())) {
      trim(binding, /* othersFirst= */ !lowered);
    }
    binding.returned = false;
    affiliateImplicitly(
        binding, implicit.stream().filter(id -> waiting.contains(id, binding)).toList());
    tell(binding);
  }

  /** Keeps to N2. Selected groups stay first, then the oldest, client by client. */
  private void trim(Binding binding, boolean othersFirst) {
    List<Binding> clients =
        new ArrayList<>(
            bindings.of(binding.user()).stream()
                .filter(one -> one.isConnected() || one.equals(binding))
                .toList());
    Set<McpttId> ranked = new LinkedHashSet<>();
    if (othersFirst) {
      clients.stream()
          .filter(one -> !one.equals(binding))
          .forEach(one -> ranked.addAll(one.affiliations));
    }
    clients.forEach(one -> one.selectedGroup().ifPresent(ranked::add));
    clients.forEach(one -> ranked.addAll(one.affiliations));
    ranked.stream()
        .filter(id -> !inEmergency.test(binding.user(), id))
        .skip(binding.profile().get(ProfileCatalogue.MAX_AFFILIATIONS))
        .filter(binding::isAffiliatedTo)
        .forEach(id -> drop(binding, id));
  }

  private void affiliateImplicitly(Binding binding, List<McpttId> wanted) {
    try {
      loader
          .cached()
          .getAll(
              wanted.stream()
                  .filter(id -> !groups.containsKey(id))
                  .map(McpttId::toString)
                  .toList());
      wanted.forEach(id -> add(binding, id, find(id, loader.cached()).orElse(null)));
    } catch (Homes.NotCached missing) {
      loader.load(
          missing.xuis(),
          () -> Optional.of(binding).filter(Binding::isBound).ifPresent(this::review),
          unavailable -> {});
    }
  }

  private static List<McpttId> implicitOf(@Nullable UserProfile profile) {
    return profile == null ? List.of() : profile.implicitAffiliations();
  }
}
