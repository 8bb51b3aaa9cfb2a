package dev.muster.client.internal.offnetwork;

import static dev.muster.client.Call.Floor.LISTENING;
import static dev.muster.client.Call.Floor.QUEUED;
import static dev.muster.client.Call.Floor.REQUESTING;
import static dev.muster.client.Call.Floor.TALKING;
import static java.util.Objects.requireNonNullElse;

import dev.muster.client.Call;
import dev.muster.client.internal.calls.CallStatus;
import dev.muster.core.Condition;
import dev.muster.core.Coordinate;
import dev.muster.core.McpttId;
import dev.muster.protocol.floor.FloorCause;
import dev.muster.protocol.floor.FloorField;
import dev.muster.protocol.floor.FloorMessage;
import dev.muster.protocol.net.Scheduler;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One device's part in a floor that nobody controls (TS 24.380 7.2). Whoever talks arbitrates. Any
 * message may be lost, late or repeated, and two talkers may meet.
 *
 * <ul>
 *   <li>LISTENING goes to REQUESTING on {@link #request}.
 *   <li>REQUESTING goes to TALKING on Granted, or when no talker who could refuse has answered. It
 *       goes to QUEUED or back as the talker says.
 *   <li>QUEUED goes to TALKING on Granted, and to REQUESTING when the talker is gone.
 *   <li>TALKING goes to LISTENING on {@link #release}, on a higher request, at its time limit, and
 *       on hearing a better talker. An overridden talker with that right talks on.
 * </ul>
 */
final class DirectFloor {
  /** T201 and C201. */
  private static final Duration REPEAT = Duration.ofMillis(40);

  private static final int UNANSWERED_REQUESTS = 3;
  private static final int MAX_REQUESTS = 50;

  /** T205 and C205. */
  private static final Duration GRANT_REPEAT = Duration.ofMillis(80);

  private static final int GRANTS = 4;

  /** T206 and T207. */
  private static final Duration TALK_LIMIT = Duration.ofSeconds(30);

  /** A talker repeats Taken, and a queued device its request, so that any loss heals. */
  private static final Duration BEAT = Duration.ofMillis(400);

  private static final int MAX_QUEUED = 16;

  /**
   * What this device may do.
   *
   * @param denial why it may not talk, or null
   * @param talksOn whether it keeps transmitting when it is overridden
   */
  record Rights(
      @Nullable String denial,
      Condition declared,
      int maxPriority,
      boolean queueing,
      boolean talksOn,
      boolean hearsBoth,
      String alias,
      @Nullable Coordinate location) {}

  private final Air air;
  private final int ssrc;
  private final McpttId user;
  private final Supplier<Rights> rights;
  private final Consumer<FloorMessage> everyone;
  private final Runnable onChange;
  private final Rivals rivals;
  private final List<Claim> queue = new ArrayList<>();

  private Call.Floor state = LISTENING;
  private String refusal = "";
  private int queuePosition;
  private int asked;
  private int unanswered;
  private int sequence;
  private long activeMs;
  private long announcedMs;
  private @Nullable Integer grantedTo;
  private Scheduler.Timer timer = Scheduler.Timer.NONE;
  private Scheduler.Timer beat;

  DirectFloor(
      Air air,
      int ssrc,
      McpttId user,
      Supplier<Rights> rights,
      Consumer<FloorMessage> everyone,
      Runnable onChange) {
    this.air = air;
    this.ssrc = ssrc;
    this.user = user;
    this.rights = rights;
    this.everyone = everyone;
    this.onChange = onChange;
    this.rivals = new Rivals(air.scheduler);
    this.activeMs = air.scheduler.nowMs();
    this.beat = air.scheduler.after(BEAT, this::beat);
  }

  CallStatus status(Condition condition) {
    return new CallStatus(
        Call.State.ACTIVE, state, rivals.talkers(), queuePosition, refusal, condition);
  }

  /** For how long nobody has talked. */
  Duration silence() {
    return Duration.ofMillis(state == TALKING ? 0 : air.scheduler.nowMs() - activeMs);
  }

  void request(int priority) {
    if (state == LISTENING) {
      asked = priority;
      refusal = requireNonNullElse(rights.get().denial(), "");
      if (refusal.isEmpty()) {
        contend();
      }
      onChange.run();
    }
  }

  void release() {
    stop("");
    onChange.run();
  }

  /** After the rights have changed. */
  void review() {
    Optional.ofNullable(rights.get().denial()).ifPresent(this::stop);
    settle();
  }

  void close() {
    timer.cancel();
    beat.cancel();
    if (state != LISTENING) {
      send(own().message(FloorMessage.Type.RELEASE, 0));
    }
    state = LISTENING;
  }

  private Claim own() {
    return new Claim(
        ssrc, user, rights.get().declared(), Math.min(asked, rights.get().maxPriority()));
  }

  private void enter(Call.Floor next) {
    timer.cancel();
    grantedTo = null;
    state = next;
    queuePosition = 0;
  }

  private void contend() {
    enter(REQUESTING);
    unanswered = 0;
    ask(1);
  }

  private void ask(int attempt) {
    if (unanswered++ >= UNANSWERED_REQUESTS
        && rivals.fresh().stream()
            .allMatch(talker -> talker.user() != null && own().rank() > talker.rank())) {
      take(List.of());
      settle();
    } else if (attempt > MAX_REQUESTS) {
      stop("the talker did not answer");
      settle();
    } else {
      timer = air.scheduler.after(REPEAT, () -> ask(attempt + 1));
      sendRequest();
    }
  }

  private void sendRequest() {
    send(own().message(FloorMessage.Type.REQUEST, 0));
  }

  private void take(List<Claim> waiting) {
    enter(TALKING);
    queue.clear();
    waiting.stream().filter(other -> other.ssrc() != ssrc).limit(MAX_QUEUED).forEach(queue::add);
    timer =
        air.scheduler.after(
            TALK_LIMIT,
            () -> {
              stop(FloorCause.REVOKED_TOO_LONG.phrase());
              settle();
            });
    announce();
  }

  private void announce() {
    announcedMs = air.scheduler.nowMs();
    Rights now = rights.get();
    FloorMessage taken =
        own().message(FloorMessage.Type.TAKEN, now.queueing() ? FloorMessage.QUEUEING : 0);
    taken = now.location() == null ? taken : taken.withLocation(now.location());
    send(now.alias().isEmpty() ? taken : taken.with(FloorField.ALIAS, now.alias()));
  }

  /** Tells a lesser talker at once, but not for each of its packets. */
  private void announceToRival() {
    if (state == TALKING && air.scheduler.nowMs() - announcedMs >= 2 * REPEAT.toMillis()) {
      announce();
    }
  }

  /** Gives up the floor or the wish for it. The head of the queue follows a talker. */
  private void stop(String why) {
    if (state == LISTENING) {
      return;
    }
    boolean handsOn = state == TALKING && !queue.isEmpty() && betterTalkers().isEmpty();
    activeMs = state == TALKING ? air.scheduler.nowMs() : activeMs;
    refusal = why;
    enter(LISTENING);
    if (handsOn) {
      grant(queue.remove(0));
    } else {
      sendRelease();
    }
  }

  private void sendRelease() {
    timer =
        air.repeat(
            REPEAT, UNANSWERED_REQUESTS, () -> send(own().message(FloorMessage.Type.RELEASE, 0)));
  }

  /** A device that goes on talking grants once; the other then takes the floor by its rank. */
  private void grant(Claim next) {
    FloorMessage granted =
        next.message(FloorMessage.Type.GRANTED, state == TALKING ? FloorMessage.DUAL_FLOOR : 0);
    for (int i = 0; i < queue.size(); i++) {
      granted = queue.get(i).queuedIn(granted, i + 1);
    }
    queue.clear();
    rivals.onGranted(next);
    FloorMessage whole = granted;
    if (state == TALKING) {
      send(whole);
    } else {
      grantedTo = next.ssrc();
      timer = air.repeat(GRANT_REPEAT, GRANTS, () -> send(whole), this::sendRelease);
    }
  }

  void onMessage(FloorMessage message) {
    if (message.ssrc() == ssrc || !air.sequences.isNews(message)) {
      return;
    }
    Claim claim = Claim.in(message);
    boolean forUs = message.talkerSsrc().map(one -> one == ssrc).orElse(user.equals(claim.user()));
    boolean waits = state == REQUESTING || state == QUEUED;
    switch (message.type()) {
      case REQUEST -> onRequest(claim);
      case TAKEN -> onTaken(claim, message);
      case GRANTED -> onGranted(claim, message, forUs);
      case RELEASE -> {
        rivals.onReleased(claim.ssrc());
        queue.removeIf(queued -> queued.ssrc() == claim.ssrc());
      }
      case DENY -> {
        if (forUs && waits) {
          refusal = FloorCause.of(message).phrase();
          enter(LISTENING);
        }
      }
      case QUEUE_POSITION_INFO -> {
        if (forUs && waits && !rivals.isEmpty()) {
          enter(QUEUED);
          queuePosition = message.octet(FloorField.QUEUE_INFO).orElse(0);
        }
      }
      default -> {}
    }
    settle();
  }

  private void onRequest(Claim other) {
    if (state == REQUESTING && other.beats(own())) {
      unanswered = 0;
    } else if (state == TALKING && betterTalkers().isEmpty()) {
      arbitrate(other);
    }
  }

  private void arbitrate(Claim other) {
    if (other.rank() > own().rank()) {
      queue.removeIf(queued -> queued.ssrc() == other.ssrc());
      if (!rights.get().talksOn()) {
        refusal = FloorCause.REVOKED_PRE_EMPTED.phrase();
        enter(LISTENING);
      }
      grant(other);
      return;
    }
    // The answer is of no use to a device that does not know who talks.
    announceToRival();
    if (rights.get().queueing() && queue.size() < MAX_QUEUED && placeOf(other) == 0) {
      queue.add(other);
      queue.sort(Comparator.comparingInt(Claim::rank).reversed());
    }
    FloorCause cause = rights.get().queueing() ? FloorCause.QUEUE_FULL : FloorCause.ANOTHER_TALKER;
    send(
        placeOf(other) > 0
            ? other
                .message(FloorMessage.Type.QUEUE_POSITION_INFO, 0)
                .withQueueInfo(placeOf(other), other.priority())
            : other.message(FloorMessage.Type.DENY, 0).withCause(cause.code(), cause.phrase()));
  }

  /** From 1; 0 if it is not queued. */
  private int placeOf(Claim other) {
    return queue.stream().map(Claim::ssrc).toList().indexOf(other.ssrc()) + 1;
  }

  private void onTaken(Claim other, FloorMessage taken) {
    activeMs = air.scheduler.nowMs();
    rivals.onTaken(other, taken);
    queue.removeIf(queued -> queued.ssrc() == other.ssrc());
    if (Objects.equals(grantedTo, other.ssrc())) {
      enter(LISTENING);
      sendRelease();
    }
    if (own().beats(other)) {
      announceToRival();
    }
  }

  private void onGranted(Claim next, FloorMessage granted, boolean forUs) {
    if (!granted.indicates(FloorMessage.DUAL_FLOOR)) {
      rivals.onReleased(granted.ssrc());
    }
    if (!forUs) {
      rivals.onGranted(next);
    } else if (state == REQUESTING || state == QUEUED) {
      take(Claim.queueIn(granted));
    } else if (state == LISTENING) {
      send(own().message(FloorMessage.Type.RELEASE, 0));
    }
  }

  /** Whether to play a packet: the best talker's, and with that right the overridden one's too. */
  boolean onSpeech(int from) {
    if (from == ssrc) {
      return false;
    }
    activeMs = air.scheduler.nowMs();
    if (!rivals.has(from)) {
      announceToRival();
    }
    rivals.onSpeech(from);
    List<Integer> talkers =
        Stream.concat(rivals.fresh().stream(), state == TALKING ? Stream.of(own()) : Stream.empty())
            .sorted(Claim.BEST_FIRST)
            .map(Claim::ssrc)
            .toList();
    int place = talkers.indexOf(from);
    return place == 0
        || (place == 1 && rights.get().hearsBoth())
        || (place < 0 && rivals.hasJustReleased(from) && state != TALKING);
  }

  private List<Claim> betterTalkers() {
    return rivals.fresh().stream().filter(other -> other.beats(own())).toList();
  }

  /** Keeps to one talker, or to two where one overrides the other. */
  private void settle() {
    if (state == TALKING) {
      List<Claim> better = betterTalkers();
      boolean overridden = better.size() == 1 && better.get(0).rank() > own().rank();
      if (!better.isEmpty() && !(overridden && rights.get().talksOn())) {
        stop(
            overridden
                ? FloorCause.REVOKED_PRE_EMPTED.phrase()
                : FloorCause.ANOTHER_TALKER.phrase());
      }
    } else if (state == QUEUED && rivals.isEmpty()) {
      contend();
    }
    onChange.run();
  }

  private void beat() {
    beat = air.scheduler.after(BEAT, this::beat);
    rivals.forgetSilent();
    if (state == TALKING) {
      announce();
    } else if (state == QUEUED) {
      sendRequest();
    }
    settle();
  }

  private void send(FloorMessage message) {
    FloorMessage numbered = message.numbered(++sequence).from(ssrc);
    air.sequences.isNews(numbered);
    everyone.accept(numbered);
  }
}
