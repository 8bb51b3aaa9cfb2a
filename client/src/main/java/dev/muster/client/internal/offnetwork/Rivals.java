package dev.muster.client.internal.offnetwork;

import dev.muster.client.Talker;
import dev.muster.core.Words;
import dev.muster.protocol.floor.FloorField;
import dev.muster.protocol.floor.FloorMessage;
import dev.muster.protocol.net.Scheduler;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The other devices that have the floor, as far as this one has heard. */
final class Rivals {
  /** T203: the end of a talker who has fallen silent. */
  private static final long SILENCE_MS = 4000;

  /** A talker heard this recently is in range, and must answer a request. */
  private static final long FRESH_MS = 500;

  /** How long one who was granted the floor has to take it. */
  private static final long GRANT_MS = 1000;

  private static final long STRAGGLERS_MS = 500;
  private static final int MAX_RIVALS = 32;

  private static final class Rival {
    Claim claim;
    @Nullable Talker shown;
    long heardMs;
    long untilMs;

    Rival(Claim claim) {
      this.claim = claim;
    }
  }

  private final Scheduler scheduler;
  private final Map<Integer, Rival> bySsrc = new HashMap<>();
  private final Recent<Integer, Long> releasedMs = new Recent<>();

  Rivals(Scheduler scheduler) {
    this.scheduler = scheduler;
  }

  void onTaken(Claim claim, FloorMessage taken) {
    hear(claim, SILENCE_MS)
        .ifPresent(
            rival -> {
              rival.claim = claim;
              String alias = Words.oneLine(taken.text(FloorField.ALIAS).orElse(""));
              rival.shown =
                  claim.user() == null ? null : new Talker(claim.user(), alias, taken.location());
            });
  }

  void onGranted(Claim claim) {
    hear(claim, GRANT_MS);
  }

  /** Speech that its sender's release has overtaken makes no talker. */
  void onSpeech(int ssrc) {
    if (bySsrc.containsKey(ssrc) || !hasJustReleased(ssrc)) {
      hear(Claim.anonymous(ssrc), SILENCE_MS);
    }
  }

  boolean hasJustReleased(int ssrc) {
    return releasedMs.get(ssrc).filter(at -> scheduler.nowMs() - at < STRAGGLERS_MS).isPresent();
  }

  private Optional<Rival> hear(Claim claim, long forMs) {
    if (bySsrc.size() == MAX_RIVALS && !bySsrc.containsKey(claim.ssrc())) {
      return Optional.empty();
    }
    Rival rival = bySsrc.computeIfAbsent(claim.ssrc(), unused -> new Rival(claim));
    rival.heardMs = scheduler.nowMs();
    rival.untilMs = Math.max(rival.untilMs, rival.heardMs + forMs);
    return Optional.of(rival);
  }

  void onReleased(int ssrc) {
    if (bySsrc.remove(ssrc) != null) {
      releasedMs.put(ssrc, scheduler.nowMs());
    }
  }

  void forgetSilent() {
    bySsrc.values().removeIf(rival -> rival.untilMs <= scheduler.nowMs());
  }

  boolean isEmpty() {
    return bySsrc.isEmpty();
  }

  boolean has(int ssrc) {
    return bySsrc.containsKey(ssrc);
  }

  /** Those in range, the best first. */
  List<Claim> fresh() {
    return sorted()
        .filter(rival -> scheduler.nowMs() - rival.heardMs <= FRESH_MS)
        .map(rival -> rival.claim)
        .toList();
  }

  List<Talker> talkers() {
    return sorted().flatMap(rival -> Stream.ofNullable(rival.shown)).toList();
  }

  private Stream<Rival> sorted() {
    return bySsrc.values().stream()
        .sorted(Comparator.comparing(rival -> rival.claim, Claim.BEST_FIRST));
  }
}
