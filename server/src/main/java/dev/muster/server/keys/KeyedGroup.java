package dev.muster.server.keys;

import dev.muster.core.McpttId;
import dev.muster.core.group.Group;
import dev.muster.protocol.net.Scheduler;
import dev.muster.server.store.HomeDirectory;
import java.time.Duration;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A group whose keys somebody subscribes to, and the change from one generation to the next.
 *
 * <ul>
 *   <li>New keys are first pending: members can listen with them, and go on talking with the old.
 *   <li>A while after all subscribers have been sent them, they become the active ones.
 *   <li>Still newer keys replace pending ones, which whoever is shut out may have.
 * </ul>
 */
final class KeyedGroup {
  /** For the last subscriber to decrypt its key. */
  private static final Duration GRACE = Duration.ofSeconds(5);

  private static final Duration TRY_AGAIN = Duration.ofSeconds(2);

  final McpttId id;
  final Set<Delivery> deliveries = new LinkedHashSet<>();

  private final GroupKeyServer.Plant plant;

  /** Those that still lack the pending key. */
  private final Set<Delivery> awaited = new HashSet<>();

  private @Nullable Group group;
  private @Nullable Generation active;
  private @Nullable Generation pending;
  private Scheduler.@Nullable Timer activation;
  private boolean loading;

  KeyedGroup(GroupKeyServer.Plant plant, McpttId id) {
    this.plant = plant;
    this.id = id;
  }

  /** Null unless it exists and is protected. */
  @Nullable Group group() {
    return group;
  }

  @Nullable Generation active() {
    return active;
  }

  @Nullable Generation pending() {
    return pending;
  }

  void follow(HomeDirectory home) {
    group = home.group().filter(one -> one.protection().any()).orElse(null);
    if (group == null) {
      stopActivation();
      active = null;
      pending = null;
    }
    followKeys();
  }

  void followKeys() {
    Generation newest = group == null ? null : plant.keys().known(id).orElse(null);
    if (newest == null) {
      load();
    } else if (active == null) {
      active = newest;
    } else if (newest.media().id() != (pending == null ? active : pending).media().id()) {
      stopActivation();
      pending = newest;
      awaited.addAll(deliveries);
      plant.meters().counter("muster.keys.changes").increment();
    }
    List.copyOf(deliveries).forEach(Delivery::review);
  }

  private void load() {
    if (group == null || loading) {
      return;
    }
    loading = true;
    plant
        .loader()
        .run(
            () -> plant.keys().load(id),
            () -> loading = false,
            () ->
                plant
                    .loop()
                    .after(
                        TRY_AGAIN,
                        () -> {
                          loading = false;
                          if (!deliveries.isEmpty()) {
                            followKeys();
                          }
                        }));
  }

  /** The subscriber has been sent the pending key, or needs none. */
  void isReady(Delivery delivery) {
    awaited.remove(delivery);
    if (pending != null && awaited.isEmpty() && activation == null) {
      activation =
          plant
              .loop()
              .after(
                  GRACE,
                  () -> {
                    activation = null;
                    active = pending;
                    pending = null;
                    List.copyOf(deliveries).forEach(Delivery::review);
                  });
    }
  }

  private void stopActivation() {
    Optional.ofNullable(activation).ifPresent(Scheduler.Timer::cancel);
    activation = null;
  }
}
