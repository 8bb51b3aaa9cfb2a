package dev.muster.client.internal.keys;

import dev.muster.core.Condition;
import dev.muster.core.McpttId;
import dev.muster.core.Protection;
import dev.muster.core.group.Group;
import dev.muster.protocol.keys.KeyException;
import dev.muster.protocol.keys.TrafficKey;
import dev.muster.protocol.srtp.GroupSrtp;
import java.nio.ByteBuffer;
import java.time.Clock;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The keys of one user's groups. A running call follows it, and so carries on when a key changes.
 * Any thread may use it.
 */
public final class Keyring {
  /** For a talker who hears of the change late. */
  private static final long OVERLAP_SECONDS = 60;

  private static final int MAX_RETIRED = 4;
  private static final String NOT_YET = "the group server has not sent it";

  private final McpttId user;
  private final Clock clock;
  private final @Nullable Keyring home;
  final Drops drops;

  private final Map<McpttId, StoredKeys.OfGroup> groups = new ConcurrentHashMap<>();
  private final Map<McpttId, Map<Integer, GroupSrtp>> streams = new ConcurrentHashMap<>();
  private final Map<McpttId, String> troubles = new ConcurrentHashMap<>();
  private final Map<McpttId, CompletableFuture<Boolean>> awaited = new HashMap<>();

  /**
   * @param home during a visit, that of the groups which still serve off-network
   */
  public Keyring(McpttId user, Clock clock, Drops drops, @Nullable Keyring home) {
    this.user = user;
    this.clock = clock;
    this.drops = drops;
    this.home = home;
  }

  Optional<StoredKeys.OfGroup> of(McpttId group) {
    return Optional.ofNullable(groups.get(group));
  }

  private Keyring holderOf(McpttId group) {
    return home == null || groups.containsKey(group) || !home.groups.containsKey(group)
        ? this
        : home;
  }

  public Optional<String> activeId(McpttId group) {
    return holderOf(group).of(group).map(keys -> keys.active().name());
  }

  /** Why the group is protected and cannot be used. */
  public Optional<String> lack(Group group) {
    return !group.protection().any() || activeId(group.id()).isPresent()
        ? Optional.empty()
        : Optional.of(noKeys(group.id()));
  }

  String noKeys(McpttId group) {
    return "the device has no keys for %s: %s"
        .formatted(group, troubles.getOrDefault(group, NOT_YET));
  }

  /** Completes once the group's key is here, or fails once it is known why it is not. */
  synchronized CompletableFuture<Boolean> await(McpttId group) {
    if (groups.containsKey(group)) {
      return CompletableFuture.completedFuture(true);
    }
    return troubles.containsKey(group)
        ? CompletableFuture.failedFuture(CallKeys.missing(noKeys(group)))
        : awaited.computeIfAbsent(group, id -> new CompletableFuture<>());
  }

  /** The keys that it replaces are retired. */
  synchronized void put(
      McpttId group, TrafficKey active, @Nullable TrafficKey pending, long issued) {
    StoredKeys.OfGroup old = groups.get(group);
    boolean same = old != null && old.active().id() == active.id();
    List<TrafficKey> retired =
        old == null
            ? List.of()
            : same
                ? old.retired()
                : Stream.concat(Stream.of(old.active()), old.retired().stream())
                    .filter(key -> key.id() != active.id())
                    .limit(MAX_RETIRED)
                    .toList();
    set(
        group,
        new StoredKeys.OfGroup(
            active,
            pending,
            retired,
            old == null ? null : old.floor(),
            issued,
            old != null && same ? old.changed() : clock.instant().getEpochSecond()));
  }

  synchronized void putFloorKey(McpttId group, TrafficKey key) {
    of(group)
        .ifPresent(
            old ->
                set(
                    group,
                    new StoredKeys.OfGroup(
                        old.active(),
                        old.pending(),
                        old.retired(),
                        key,
                        old.issued(),
                        old.changed())));
  }

  synchronized void set(McpttId group, StoredKeys.OfGroup keys) {
    Map<Integer, GroupSrtp> before = streams.getOrDefault(group, Map.of());
    Map<Integer, GroupSrtp> after = new HashMap<>();
    Stream.concat(keys.current(), keys.retired().stream())
        .filter(key -> key.isFor(TrafficKey.Purpose.GMK))
        .forEach(
            key ->
                after.put(
                    key.id(), before.getOrDefault(key.id(), new GroupSrtp(key, user.toString()))));
    streams.put(group, after);
    groups.put(group, keys);
    troubles.remove(group);
    Optional.ofNullable(awaited.remove(group)).ifPresent(waiting -> waiting.complete(true));
  }

  /** Keys that it has already stay in use. */
  synchronized void fail(McpttId group, String why) {
    troubles.put(group, why);
    Optional.ofNullable(awaited.remove(group))
        .ifPresent(waiting -> waiting.completeExceptionally(CallKeys.missing(noKeys(group))));
  }

  /** False unless the group has no keys, for a known reason. */
  synchronized boolean forgetTrouble(McpttId group) {
    return !groups.containsKey(group) && troubles.remove(group) != null;
  }

  synchronized void forget(Predicate<McpttId> gone) {
    Stream.of(groups, streams, troubles).forEach(map -> map.keySet().removeIf(gone));
  }

  Map<McpttId, StoredKeys.OfGroup> all() {
    return Map.copyOf(groups);
  }

  /**
   * Off-network, the group's key also protects floor control.
   *
   * @param announced how the call says that it is protected, which can only make this device refuse
   */
  public CallKeys offNetwork(Group group, Protection announced) {
    Protection own = group.protection();
    if ((announced.media() && !own.media()) || (announced.floor() && !own.floor())) {
      UnaryOperator<ByteBuffer> refuse =
          packet -> {
            throw new KeyException(
                KeyException.Fault.WRONG_KEY,
                "the call is protected, and the device's copy of the group is not");
          };
      return new CallKeys(
          new Protection(true, true),
          Cipher.of(refuse, refuse),
          ssrc -> Cipher.of(refuse, refuse),
          List.of(),
          drops);
    }
    Keyring holder = holderOf(group.id());
    return own.any()
        ? new CallKeys(
            own,
            holder.speech(group.id()),
            ssrc -> holder.new GroupCipher(group.id(), /* isFloor= */ true),
            List.of(),
            drops)
        : CallKeys.CLEAR;
  }

  Cipher speech(McpttId group) {
    return new GroupCipher(group, /* isFloor= */ false);
  }

  private final class GroupCipher implements Cipher {
    private final McpttId group;
    private final boolean isFloor;
    private GroupSrtp.@Nullable Sender sender;

    GroupCipher(McpttId group, boolean isFloor) {
      this.group = group;
      this.isFloor = isFloor;
    }

    @Override
    public synchronized ByteBuffer protect(ByteBuffer packet) {
      GroupSrtp active = stream(keys().active().id());
      if (sender == null || !sender.uses(active)) {
        sender = active.newSender();
      }
      return isFloor ? sender.protectFloor(packet) : sender.protectSpeech(packet);
    }

    /**
     * In an emergency a retired key still counts: its user may have been out of reach at the
     * change.
     */
    @Override
    public ByteBuffer unprotect(ByteBuffer packet, Condition condition) {
      StoredKeys.OfGroup keys = keys();
      int id = isFloor ? GroupSrtp.keyOfFloor(packet) : GroupSrtp.keyOfSpeech(packet);
      GroupSrtp stream = stream(id);
      if (condition == Condition.NORMAL
          && keys.retired().stream().anyMatch(key -> key.id() == id)
          && (keys.retired().get(0).id() != id
              || Math.abs(clock.instant().getEpochSecond() - keys.changed()) > OVERLAP_SECONDS)) {
        throw new KeyException(
            KeyException.Fault.EXPIRED, "the talker uses a key that has been replaced");
      }
      return isFloor ? stream.unprotectFloor(packet) : stream.unprotectSpeech(packet);
    }

    private StoredKeys.OfGroup keys() {
      return of(group)
          .orElseThrow(() -> new KeyException(KeyException.Fault.WRONG_KEY, noKeys(group)));
    }

    private GroupSrtp stream(int id) {
      return Optional.ofNullable(streams.getOrDefault(group, Map.of()).get(id))
          .orElseThrow(
              () ->
                  new KeyException(
                      KeyException.Fault.WRONG_KEY,
                      "the talker's packets are not under a key that this device has"));
    }
  }
}
