package dev.muster.client.internal.keys;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.muster.core.McpttId;
import dev.muster.protocol.keys.GroupKeys;
import dev.muster.protocol.keys.KeyException;
import dev.muster.protocol.keys.Mikey;
import dev.muster.protocol.keys.TrafficKey;
import java.util.Optional;

/** Opens what the group server sends, on a key thread. */
record GroupKeyReader(Keyring ring, KmsClient kms, KeyPlan plan) {
  private static final long CLOCK_ERROR_SECONDS = 60;

  /** The active key first, so that calls can begin. */
  void readMediaKeys(GroupKeys news) {
    McpttId group = news.group();
    Optional<GroupKeys.Entry> entry = find(news, TrafficKey.Purpose.GMK, /* pending= */ false);
    if (entry.isEmpty()) {
      ring.forget(group::equals);
      return;
    }
    Optional<StoredKeys.OfGroup> old = ring.of(group);
    TrafficKey active = keyOf(group, entry.get());
    long issued =
        entry.get().message().length == 0
            ? old.map(StoredKeys.OfGroup::issued).orElse(0L)
            : Mikey.parse(entry.get().message()).time().getEpochSecond();
    Optional<GroupKeys.Entry> next = find(news, TrafficKey.Purpose.GMK, /* pending= */ true);
    // A key that was pending here stays good for listening until another is.
    ring.put(
        group,
        active,
        old.map(StoredKeys.OfGroup::pending).filter(key -> key.id() != active.id()).orElse(null),
        issued);
    next.ifPresent(pending -> ring.put(group, active, keyOf(group, pending), issued));
  }

  void readFloorKey(GroupKeys news) {
    find(news, TrafficKey.Purpose.MKFC, /* pending= */ false)
        .ifPresent(entry -> ring.putFloorKey(news.group(), keyOf(news.group(), entry)));
  }

  private static Optional<GroupKeys.Entry> find(
      GroupKeys news, TrafficKey.Purpose purpose, boolean pending) {
    return news.entries().stream()
        .filter(entry -> entry.purpose() == purpose && entry.pending() == pending)
        .findFirst();
  }

  private TrafficKey keyOf(McpttId group, GroupKeys.Entry entry) {
    Optional<StoredKeys.OfGroup> held = ring.of(group);
    return held.stream()
        .flatMap(StoredKeys.OfGroup::current)
        .filter(key -> key.isFor(entry.purpose()) && key.name().equals(entry.id()))
        .findFirst()
        .orElseGet(
            () -> {
              Mikey message = Mikey.parse(entry.message());
              // A key in use that is dated in the future shows a clock that was set back since.
              if (held.filter(
                      keys ->
                          message.time().getEpochSecond() < keys.issued()
                              && keys.issued() <= kms.now().getEpochSecond() + CLOCK_ERROR_SECONDS)
                  .isPresent()) {
                throw new KeyException(
                    KeyException.Fault.REPLAYED, "the key message is older than the key in use");
              }
              if (!new String(message.note(), UTF_8).equals(group.toString())) {
                throw new KeyException(
                    KeyException.Fault.REPLAYED, "the key message is of another group");
              }
              String own = plan.ownKms();
              return message.open(
                  entry.purpose(),
                  plan.server("gms"),
                  kms.certificate(plan.kmsOfGroup(group), own),
                  kms.keySet(own, message.time()));
            });
  }
}
