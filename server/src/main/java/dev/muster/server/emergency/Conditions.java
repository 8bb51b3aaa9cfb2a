package dev.muster.server.emergency;

import dev.muster.core.Condition;
import dev.muster.core.Index;
import dev.muster.core.McpttId;
import dev.muster.core.configuration.ServiceConfiguration;
import dev.muster.core.group.Group;
import dev.muster.protocol.net.Scheduler;
import dev.muster.server.audience.Audiences;
import dev.muster.server.presence.Affiliations;
import dev.muster.server.presence.Briefings;
import dev.muster.server.store.Kept;
import dev.muster.server.store.KeptState;
import java.time.Clock;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Which groups are in emergency or imminent peril. A state and its timeout survive a restart. */
public final class Conditions {
  private static final String KIND = "condition";

  private final Affiliations affiliations;
  private final Audiences audiences;
  private final Briefings briefings;
  private final KeptState kept;
  private final Scheduler scheduler;
  private final Clock clock;
  private final Map<McpttId, InProgress> states = new HashMap<>();
  private final Map<McpttId, Scheduler.Timer> timeouts = new HashMap<>();
  private Consumer<McpttId> listener = group -> {};

  public Conditions(
      Affiliations affiliations,
      Audiences audiences,
      Briefings briefings,
      KeptState kept,
      Scheduler scheduler,
      Clock clock) {
    this.affiliations = affiliations;
    this.audiences = audiences;
    this.briefings = briefings;
    this.kept = kept;
    this.scheduler = scheduler;
    this.clock = clock;

    briefings.from(
        client ->
            audiences
                .heardBy(client)
                .flatMap(group -> Stream.ofNullable(states.get(group)))
                .map(InProgress::notice));
  }

  /** Has these in place of what it had, and tells nobody. */
  void load(Index<String, Kept> stored) {
    timeouts.values().forEach(Scheduler.Timer::cancel);
    timeouts.clear();
    states.clear();
    stored.get(KIND).stream()
        .map(InProgress::of)
        .forEach(state -> states.put(state.group(), state));
    states.values().forEach(this::watch);
  }

  /** Hears of each group whose condition, or whose users in it, changed. */
  public void onChange(Consumer<McpttId> newListener) {
    listener = listener.andThen(newListener);
  }

  public List<InProgress> all() {
    return List.copyOf(states.values());
  }

  public Condition of(McpttId group) {
    InProgress state = states.get(group);
    return state == null ? Condition.NORMAL : state.condition();
  }

  public Condition declaredBy(McpttId user, McpttId group) {
    InProgress state = states.get(group);
    return state == null ? Condition.NORMAL : state.declaredBy(user);
  }

  /** The user who last declared the group's condition. */
  public Optional<McpttId> latestIn(McpttId group) {
    return Optional.ofNullable(states.get(group)).map(state -> state.notice().user());
  }

  /** Nobody is told before {@link #announce}. */
  void declare(McpttId user, Condition condition, Group group, ServiceConfiguration service) {
    InProgress none =
        new InProgress(
            group.id(),
            List.of(),
            List.of(),
            clock.instant(),
            service.groupEmergencyLimit(),
            Duration.ZERO,
            Duration.ZERO);
    keep(states.getOrDefault(group.id(), none).with(user, condition, clock.instant()).under(group));
  }

  void announce(McpttId group) {
    listener.accept(group);
    audiences.hearing(group).forEach(briefings::brief);
  }

  /** Follows an edit to the group's timeouts. */
  void follow(Group group) {
    InProgress state = states.get(group.id());
    if (state != null && !state.under(group).equals(state)) {
      keep(state.under(group));
    }
  }

  private void keep(InProgress state) {
    states.put(state.group(), state);
    kept.keep(KIND, state.group().toString(), state.toJson());
    watch(state);
  }

  private void watch(InProgress state) {
    McpttId group = state.group();
    Optional.ofNullable(timeouts.remove(group)).ifPresent(Scheduler.Timer::cancel);
    state
        .end()
        .ifPresent(
            end ->
                timeouts.put(
                    group,
                    scheduler.after(Duration.between(clock.instant(), end), () -> timeOut(state))));
  }

  private void timeOut(InProgress state) {
    state
        .afterTimeout(clock.instant())
        .ifPresentOrElse(
            rest -> {
              keep(rest);
              briefings.withdraw(state.notice().subject(), null);
              announce(state.group());
              state.users().forEach(affiliations::keepToLimit);
            },
            () -> end(state.group(), null));
  }

  void end(McpttId group, @Nullable McpttId by) {
    InProgress state = states.remove(group);
    if (state != null) {
      Optional.ofNullable(timeouts.remove(group)).ifPresent(Scheduler.Timer::cancel);
      kept.forget(KIND, group.toString());
      listener.accept(group);
      briefings.withdraw(state.notice().subject(), by);
      state.users().forEach(affiliations::keepToLimit);
    }
  }
}
