package dev.muster.client.internal.offnetwork;

import static java.util.Objects.requireNonNull;

import dev.muster.client.Alert;
import dev.muster.core.Condition;
import dev.muster.core.McpttId;
import dev.muster.core.Words;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.protocol.monp.Monp;
import dev.muster.protocol.net.Scheduler;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Emergency alerts (TS 24.379 12.2). One lasts for as long as its device repeats it. */
final class GroupAlerts {
  /** TFE2 and TFE1. */
  private static final Duration REPEAT = Duration.ofSeconds(5);

  private static final Duration EXPIRY = Duration.ofSeconds(30);
  private static final int COPIES = 4;
  private static final int MAX_ALERTS = 1024;

  /** A copy of an alert may arrive for this long after its cancellation. */
  private static final long COPIES_MS = 1000;

  private record Key(McpttId user, McpttId group) {}

  private record Open(Alert alert, Scheduler.Timer timer) {}

  private final Station station;
  private final Air air;
  private final Map<Key, Open> open = new LinkedHashMap<>();
  private final Recent<Key, Long> cancelledMs = new Recent<>();
  private final Set<McpttId> raised = new HashSet<>();
  private volatile List<Alert> all = List.of();

  GroupAlerts(Station station) {
    this.station = station;
    this.air = station.air;
  }

  List<Alert> all() {
    return all;
  }

  /** The groups that this device has an alert in. */
  Set<McpttId> raised() {
    return Set.copyOf(raised);
  }

  void raise(McpttId group) {
    raised.add(group);
    repeat(group, COPIES);
  }

  /** Each repeat has the location as it is then. */
  private void repeat(McpttId group, int copies) {
    Terms terms = station.terms();
    Monp.GroupAlert message =
        new Monp.GroupAlert(
            group,
            terms.user(),
            terms.profile().get(ProfileCatalogue.ORGANIZATION),
            station.location());
    Scheduler.Timer first = air.repeat(GroupCall.PROBE_REPEAT, copies, () -> send(message));
    Scheduler.Timer next = air.scheduler.after(REPEAT, () -> repeat(group, 1));
    show(message, () -> Stream.of(first, next).forEach(Scheduler.Timer::cancel));
  }

  void cancel(McpttId user) {
    for (Key key : List.copyOf(open.keySet())) {
      if (key.user().equals(user)) {
        Monp.InGroup cancel =
            new Monp.AlertSignal(
                Monp.AlertSignal.Kind.CANCEL, key.group(), user, station.terms().user());
        station
            .watch(key.group())
            .ifPresent(
                watch ->
                    air.repeat(
                        GroupCall.PROBE_REPEAT,
                        COPIES,
                        () -> watch.send(cancel, Condition.EMERGENCY)));
        close(key);
      }
    }
  }

  void onAlert(Monp.GroupAlert message) {
    Key key = new Key(message.originator(), message.group());
    boolean isNew = !open.containsKey(key);
    if (isOwn(key)
        || (isNew && open.size() >= MAX_ALERTS)
        || cancelledMs.get(key).filter(at -> air.scheduler.nowMs() - at < COPIES_MS).isPresent()) {
      return;
    }
    show(message, air.scheduler.after(EXPIRY, () -> close(key)));
    if (isNew) {
      send(
          new Monp.AlertSignal(
              Monp.AlertSignal.Kind.ACK, key.group(), key.user(), station.terms().user()));
    }
  }

  /** A cancellation in the user's own name that this device did not send is a replay. */
  void onSignal(Monp.AlertSignal signal) {
    Key key = new Key(signal.originator(), signal.group());
    if (signal.kind() == Monp.AlertSignal.Kind.CANCEL
        && open.containsKey(key)
        && !(isOwn(key) && signal.sender().equals(key.user()))) {
      send(
          new Monp.AlertSignal(
              Monp.AlertSignal.Kind.CANCEL_ACK, key.group(), key.user(), station.terms().user()));
      close(key);
    }
  }

  private boolean isOwn(Key key) {
    return key.user().equals(station.terms().user()) && raised.contains(key.group());
  }

  private void send(Monp.InGroup message) {
    station.watch(message.group()).ifPresent(watch -> watch.send(message, Condition.EMERGENCY));
  }

  private void show(Monp.GroupAlert message, Scheduler.Timer timer) {
    Key key = new Key(message.originator(), message.group());
    Optional<Open> before = Optional.ofNullable(open.get(key));
    before.ifPresent(old -> old.timer().cancel());
    Alert alert =
        new Alert(
            key.user(),
            key.group(),
            true,
            Words.oneLine(message.organization()),
            Optional.ofNullable(message.location()),
            before.map(old -> old.alert().raised()).orElse(Instant.ofEpochSecond(air.now())));
    open.put(key, new Open(alert, timer));
    if (!before.map(Open::alert).equals(Optional.of(alert))) {
      publish(alert, true);
    }
  }

  private void close(Key key) {
    Open old = requireNonNull(open.remove(key));
    old.timer().cancel();
    cancelledMs.put(key, air.scheduler.nowMs());
    if (isOwn(key)) {
      raised.remove(key.group());
    }
    publish(old.alert(), false);
  }

  private void publish(Alert alert, boolean isOpen) {
    all = open.values().stream().map(Open::alert).toList();
    station.events.onAlert(alert, isOpen);
  }

  /** The device no longer follows the group. */
  void forget(McpttId group) {
    List.copyOf(open.keySet()).stream()
        .filter(key -> key.group().equals(group))
        .forEach(this::close);
  }
}
