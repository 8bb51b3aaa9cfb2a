package dev.muster.server.keys;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.muster.core.McpttId;
import dev.muster.protocol.keys.GroupKeys;
import dev.muster.protocol.keys.Mikey;
import dev.muster.protocol.keys.TrafficKey;
import dev.muster.protocol.mcptt.XcapDiff;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One group's keys on their way to one subscriber. Each is encrypted once, and only for a
 * subscriber who lacks it.
 */
final class Delivery implements Backlog.Job {
  private static final Logger LOG = LoggerFactory.getLogger(Delivery.class);
  private static final Duration TRY_AGAIN = Duration.ofSeconds(5);
  private static final byte[] HELD = new byte[0];

  final KeyedGroup group;

  private final GroupKeyServer.Plant plant;
  private final KeyWatch watch;
  private final String selector;

  /** By key ID. */
  private final Map<Integer, byte[]> messages = new HashMap<>();

  private @Nullable List<String> told;
  private boolean busy;
  private boolean ended;

  Delivery(GroupKeyServer.Plant plant, KeyWatch watch, KeyedGroup group, String selector) {
    this.plant = plant;
    this.watch = watch;
    this.group = group;
    this.selector = selector;
  }

  private boolean isEntitled() {
    return Optional.ofNullable(group.group()).filter(watch::isEntitledTo).isPresent();
  }

  /** The most needed first. */
  private List<TrafficKey> wanted() {
    Generation active = group.active();
    if (active == null || ended || !isEntitled()) {
      return List.of();
    }
    List<Generation> all =
        Stream.concat(Stream.of(active), Stream.ofNullable(group.pending())).toList();
    return Stream.concat(
            all.stream().map(Generation::media),
            Stream.of(all.get(all.size() - 1).floor())
                .filter(key -> requireNonNull(group.group()).protection().floor()))
        .toList();
  }

  private Optional<TrafficKey> missing() {
    return wanted().stream().filter(key -> !messages.containsKey(key.id())).findFirst();
  }

  private boolean isPending(TrafficKey key) {
    return Optional.ofNullable(group.pending())
        .filter(next -> next.media().id() == key.id())
        .isPresent();
  }

  /** After any change to the group, its keys or the subscriber. */
  void review() {
    if (ended) {
      return;
    }
    List<TrafficKey> wanted = wanted();
    messages.keySet().retainAll(wanted.stream().map(TrafficKey::id).toList());
    wanted.stream().filter(watch::claims).forEach(key -> messages.put(key.id(), HELD));
    Optional<TrafficKey> missing = missing();
    if (missing.filter(key -> key.isFor(TrafficKey.Purpose.GMK)).isEmpty()) {
      group.isReady(this);
    }
    missing
        .filter(key -> !busy)
        .ifPresent(
            key ->
                plant
                    .backlog()
                    .add(
                        this,
                        key.isFor(TrafficKey.Purpose.MKFC)
                            ? Backlog.Lane.SPARE
                            : isPending(key) ? Backlog.Lane.NEXT : Backlog.Lane.NEEDED));
    watch.changed();
  }

  @Override
  public Stream<McpttId> groups() {
    return Stream.of(group.id);
  }

  @Override
  public @Nullable Supplier<Runnable> begin() {
    TrafficKey key = missing().orElse(null);
    if (key == null) {
      return null;
    }
    busy = true;
    return () -> {
      try {
        Instant now = plant.clock().instant();
        byte[] message =
            Mikey.seal(
                key,
                plant.kms().keysOf("gms", now),
                watch.user.toString(),
                watch.ownKms.orElseGet(plant.kms()::certificate),
                now,
                group.id.toString().getBytes(UTF_8));
        return () -> {
          plant.meters().counter("muster.keys.deliveries").increment();
          messages.put(key.id(), message);
          resume();
        };
      } catch (RuntimeException e) {
        LOG.warn(
            "The key of {} cannot be encrypted for {}: {}", group.id, watch.user, e.getMessage());
        return () -> {
          // One subscriber's trouble does not keep the old key in use.
          group.isReady(this);
          plant.loop().after(TRY_AGAIN, this::resume);
        };
      }
    };
  }

  private void resume() {
    busy = false;
    review();
  }

  /**
   * Empty if there is no news. A member hears nothing until the active key is ready, and so keeps
   * what it has.
   */
  Optional<XcapDiff.Change> report(boolean full) {
    List<TrafficKey> wanted = wanted();
    if (isEntitled() && (wanted.isEmpty() || !messages.containsKey(wanted.get(0).id()))) {
      return Optional.empty();
    }
    List<GroupKeys.Entry> entries =
        wanted.stream()
            .filter(key -> messages.containsKey(key.id()))
            .map(
                key ->
                    new GroupKeys.Entry(
                        key.isFor(TrafficKey.Purpose.GMK)
                            ? TrafficKey.Purpose.GMK
                            : TrafficKey.Purpose.MKFC,
                        key.name(),
                        isPending(key),
                        requireNonNull(messages.get(key.id()))))
            .toList();
    List<String> state = entries.stream().map(entry -> entry.id() + entry.pending()).toList();
    boolean news = full || !state.equals(told);
    told = state;
    return news
        ? Optional.of(new GroupKeys(group.id, entries).toChange(selector))
        : Optional.empty();
  }

  void end() {
    ended = true;
    plant.backlog().remove(this);
    group.deliveries.remove(this);
    group.isReady(this);
  }
}
