package dev.muster.server.emergency;

import dev.muster.core.Index;
import dev.muster.core.McpttId;
import dev.muster.server.audience.Audiences;
import dev.muster.server.presence.Bindings;
import dev.muster.server.presence.Briefings;
import dev.muster.server.store.Kept;
import dev.muster.server.store.KeptState;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The open alerts. One stays until it is cancelled, also across a restart. */
final class Alerts {
  private static final String KIND = "alert";

  /** Past this a user's oldest gives way, so that no limit ever refuses an alert. */
  private static final int MAX_PER_USER = 64;

  private final Bindings bindings;
  private final Audiences audiences;
  private final Briefings briefings;
  private final KeptState kept;
  private final Index<McpttId, Alert> byUser = new Index<>();
  private final Index<McpttId, Alert> byTarget = new Index<>();
  private final Set<Alert> open = ConcurrentHashMap.newKeySet();

  Alerts(
      Bindings bindings,
      Audiences audiences,
      Briefings briefings,
      KeptState kept,
      MeterRegistry meters) {
    this.bindings = bindings;
    this.audiences = audiences;
    this.briefings = briefings;
    this.kept = kept;

    briefings.from(
        client ->
            Stream.concat(
                of(client.user()).stream(),
                Stream.concat(Stream.of(client.user()), audiences.heardBy(client))
                    .flatMap(id -> byTarget.get(id).stream())));
    meters.gauge("muster.alerts", open, Set::size);
  }

  /** Has these in place of what it had, and tells nobody. */
  void load(Index<String, Kept> stored) {
    all().forEach(this::unindex);
    stored.get(KIND).stream()
        .map(Alert::of)
        .sorted(Comparator.comparing(Alert::raised))
        .forEach(this::index);
  }

  List<Alert> all() {
    return List.copyOf(open);
  }

  List<Alert> of(McpttId user) {
    return byUser.get(user);
  }

  /** Nobody is told before {@link #announce}. */
  void open(Alert alert) {
    of(alert.user()).stream()
        .filter(old -> old.target().equals(alert.target()))
        .forEach(this::unindex);
    if (byUser.count(alert.user()) == MAX_PER_USER) {
      close(of(alert.user()).get(0), null);
    }
    index(alert);
    kept.keep(KIND, alert.subject(), alert.toJson());
  }

  void announce(Alert alert) {
    (alert.toGroup() ? audiences.hearing(alert.target()) : bindings.of(alert.target()))
        .forEach(briefings::brief);
    bindings.of(alert.user()).forEach(briefings::brief);
  }

  void close(Alert alert, @Nullable McpttId by) {
    unindex(alert);
    kept.forget(KIND, alert.subject());
    briefings.withdraw(alert.subject(), by);
  }

  /** The alerts from and to a user or group. */
  List<Alert> involving(McpttId id) {
    return Stream.concat(of(id).stream(), byTarget.get(id).stream()).distinct().toList();
  }

  private void index(Alert alert) {
    byUser.add(alert.user(), alert);
    byTarget.add(alert.target(), alert);
    open.add(alert);
  }

  private void unindex(Alert alert) {
    byUser.remove(alert.user(), alert);
    byTarget.remove(alert.target(), alert);
    open.remove(alert);
  }
}
