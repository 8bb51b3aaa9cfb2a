package dev.muster.client.internal.offnetwork;

import static java.util.Objects.requireNonNull;

import dev.muster.client.internal.keys.CallKeys;
import dev.muster.core.Condition;
import dev.muster.core.McpttId;
import dev.muster.core.catalogue.Parameter;
import dev.muster.core.group.GroupCatalogue;
import dev.muster.core.policy.EmergencyPolicy;
import dev.muster.core.policy.GroupPolicy;
import dev.muster.core.policy.Warning;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.protocol.floor.FloorCause;
import dev.muster.protocol.monp.CallType;
import dev.muster.protocol.monp.Monp;
import dev.muster.protocol.net.Scheduler;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A basic, emergency or imminent peril group call (TS 24.379 10.2.2, 10.2.3).
 *
 * <ul>
 *   <li>CALLING probes for a running call. It joins one that is announced, and else announces its
 *       own.
 *   <li>ACTIVE takes turns with the others at announcing. Of two calls that meet, the graver stays,
 *       then the older, then that with the lower ID. Within one call, the later change of type
 *       counts.
 *   <li>It ends at its hang time or maximum duration, or on hanging up, and tells nobody.
 * </ul>
 */
final class GroupCall extends DirectCall {
  /** TFG3 and TFG1. */
  static final Duration PROBE_REPEAT = Duration.ofMillis(40);

  private static final Duration PROBE_TIME = Duration.ofMillis(150);
  private static final int REFRESH_MS = 10_000;

  /** TFG11 and CFG11. */
  private static final Duration END_REPEAT = Duration.ofSeconds(1);

  private static final int ENDS = 5;
  private static final int FIRST_ANNOUNCEMENTS = 3;

  private static final Comparator<Monp.Announcement> SURVIVOR_FIRST =
      Comparator.comparing((Monp.Announcement call) -> call.type().condition())
          .reversed()
          .thenComparingLong(Monp.Announcement::start)
          .thenComparingInt(Monp.Announcement::id)
          .thenComparing(call -> call.originator().toString());

  /** Within one call. At the same second, the graver counts as later. */
  static final Comparator<Monp.Announcement> BY_CHANGE =
      Comparator.comparingLong(Monp.Announcement::lastChange)
          .thenComparing(call -> call.type().condition());

  private final GroupWatch watch;
  private Monp.@Nullable Announcement current;
  private Condition declared = Condition.NORMAL;
  private boolean owesAnswer;
  private Scheduler.Timer repeats = Scheduler.Timer.NONE;
  private Scheduler.Timer next = Scheduler.Timer.NONE;
  private Scheduler.Timer durationLimit = Scheduler.Timer.NONE;
  private Scheduler.Timer conditionLimit = Scheduler.Timer.NONE;

  GroupCall(GroupWatch watch) {
    super(watch.station, watch.group().isChat() ? Kind.CHAT : Kind.PREARRANGED, watch.group().id());
    this.watch = watch;
  }

  static List<Object> keyOf(Monp.Announcement call) {
    return List.of(call.id(), call.originator(), call.start());
  }

  void dial() {
    repeats = air.repeat(PROBE_REPEAT, 4, watch::probe);
    next = air.scheduler.after(PROBE_TIME, () -> originate(Condition.NORMAL));
  }

  /** It does not probe: any lesser call merges into it. */
  void declare(Condition condition) {
    declared = condition.outranks(declared) ? condition : declared;
    if (current == null || condition.outranks(current.type().condition())) {
      originate(condition);
    } else {
      review();
    }
  }

  private void originate(Condition condition) {
    McpttId user = station.terms().user();
    Channels.Media media = Channels.of(watch.group(), /* broadcast= */ false);
    long now = air.now();
    adopt(
        new Monp.Announcement(
            air.random.nextInt(1 << 16),
            CallType.ofGroupCall(condition),
            REFRESH_MS,
            now,
            now,
            peer(),
            media.toSdp(watch.group().get(GroupCatalogue.QUEUE_USAGE)),
            user,
            user,
            false,
            false),
        media);
    announceChange();
  }

  private void announceChange() {
    repeats = air.repeat(PROBE_REPEAT, FIRST_ANNOUNCEMENTS, this::announce);
  }

  void onAnnouncement(Monp.Announcement heard, Channels.Media media) {
    Monp.Announcement own = current;
    if (own == null) {
      adopt(heard, media);
      if (heard.confirm()) {
        watch.send(
            new Monp.Accept(heard.id(), heard.type(), peer(), station.terms().user()),
            heard.type().condition());
      }
      return;
    }
    int ours =
        keyOf(own).equals(keyOf(heard))
            ? BY_CHANGE.compare(own, heard)
            : SURVIVOR_FIRST.compare(heard, own);
    if (ours < 0) {
      adopt(heard, media);
    } else if (ours > 0) {
      answerSoon();
    } else if (!owesAnswer || heard.probeResponse()) {
      awaitTurn();
    }
  }

  void onEnd(Monp.ConditionEnd end) {
    Monp.Announcement own = current;
    if (own != null
        && own.id() == end.id()
        && own.originator().equals(end.originator())
        && own.lastChange() < end.lastChange()) {
      follow(own.changed(CallType.BASIC, end.lastChange(), end.lastChanger()));
    }
  }

  /** Only the first of the devices that could answer does. */
  void answerSoon() {
    if (current != null && !owesAnswer) {
      next.cancel();
      owesAnswer = true;
      next = air.scheduler.after(Duration.ofMillis(air.random.nextInt(1000 / 12)), this::announce);
    }
  }

  private void announce() {
    Monp.Announcement own = requireNonNull(current);
    watch.send(own.answeringProbe(owesAnswer), own.type().condition());
    awaitTurn();
  }

  /** TFG2. */
  private void awaitTurn() {
    next.cancel();
    owesAnswer = false;
    int refresh = Math.max(1000, requireNonNull(current).refreshMs());
    next =
        air.scheduler.after(
            Duration.ofMillis(refresh * 2L / 3 + air.random.nextInt(refresh * 2 / 3)),
            this::announce);
  }

  private void adopt(Monp.Announcement call, Channels.Media media) {
    prepare(
        peer(), status().state() == State.CALLING ? call.type().condition() : status().condition());
    follow(call);
    if (!isEnded()) {
      open(media);
    }
  }

  private void follow(Monp.Announcement call) {
    boolean same =
        current != null
            && keyOf(current).equals(keyOf(call))
            && current.type().condition() != Condition.EMERGENCY;
    Condition condition = call.type().condition();
    current = call;
    watch.remember(call);
    repeats.cancel();
    awaitTurn();
    declared = declared.outranks(condition) ? Condition.NORMAL : declared;
    if (!same || condition == Condition.EMERGENCY) {
      durationLimit.cancel();
      Duration limit =
          condition == Condition.EMERGENCY
              ? Duration.ZERO
              : watch.group().get(GroupCatalogue.OFF_NETWORK_MAXIMUM_DURATION);
      durationLimit =
          after(limit, call.start(), () -> end("the call reached its maximum duration"));
    }
    Duration timeout = timeout(condition);
    conditionLimit.cancel();
    // Every device makes the same change, so none needs to announce it.
    conditionLimit =
        after(
            timeout,
            call.lastChange(),
            () ->
                follow(
                    call.changed(
                        CallType.BASIC,
                        call.lastChange() + Math.max(1, timeout.toSeconds()),
                        call.lastChanger())));
    setCondition(condition);
  }

  /** TFG13 and TFG14. */
  private Duration timeout(Condition condition) {
    return switch (condition) {
      case NORMAL -> Duration.ZERO;
      case IMMINENT_PERIL -> watch.group().get(GroupCatalogue.OFF_NETWORK_IMMINENT_PERIL_TIMEOUT);
      case EMERGENCY -> watch.group().get(GroupCatalogue.OFF_NETWORK_EMERGENCY_TIMEOUT);
    };
  }

  /** Zero is no limit. Where the clocks disagree by more than the limit, it counts from now. */
  private Scheduler.Timer after(Duration limit, long since, Runnable task) {
    Duration age = Duration.ofSeconds(Math.max(0, air.now() - since - 1));
    return limit.isZero()
        ? Scheduler.Timer.NONE
        : air.scheduler.after(age.compareTo(limit) < 0 ? limit.minus(age) : limit, task);
  }

  /** Later than the last change, whatever this device's clock says. */
  private Monp.Announcement changedTo(Condition condition) {
    Monp.Announcement own = requireNonNull(current);
    return own.changed(
        CallType.ofGroupCall(condition),
        Math.max(air.now(), own.lastChange() + 1),
        station.terms().user());
  }

  @Override
  protected CompletableFuture<?> onUpgrade(Condition condition) {
    Terms terms = station.terms();
    boolean emergency = condition == Condition.EMERGENCY;
    Parameter<Boolean> permission =
        emergency ? GroupCatalogue.ALLOW_EMERGENCY_CALL : GroupCatalogue.ALLOW_IMMINENT_PERIL_CALL;
    return unless(
        Warning.NOT_ALLOWED
            .without(
                emergency
                    ? ProfileCatalogue.ALLOW_OFF_NETWORK_GROUP_CALL_CHANGE_TO_EMERGENCY
                    : ProfileCatalogue.ALLOW_IMMINENT_PERIL_CHANGE,
                terms.profile())
            .or(
                () ->
                    watch.group().allows(terms.user(), permission)
                        ? Optional.empty()
                        : Optional.of(
                            Warning.NOT_ALLOWED.by(permission, peer() + " does not permit it"))),
        () -> {
          declared = condition.outranks(declared) ? condition : declared;
          follow(
              status().condition().outranks(condition)
                  ? requireNonNull(current)
                  : changedTo(condition));
          announceChange();
        });
  }

  /** Whoever last changed the type needs no right to change it back (10.2.3.4.8). */
  @Override
  protected CompletableFuture<?> onCancelCondition() {
    Condition condition = status().condition();
    Terms terms = station.terms();
    if (condition == Condition.NORMAL) {
      return CompletableFuture.completedFuture(null);
    }
    return unless(
        new EmergencyPolicy(terms.profile())
            .cancel(condition)
            .filter(denial -> !requireNonNull(current).lastChanger().equals(terms.user())),
        () -> {
          Monp.Announcement basic = changedTo(Condition.NORMAL);
          follow(basic);
          Monp end =
              new Monp.ConditionEnd(
                  condition,
                  basic.id(),
                  basic.lastChange(),
                  terms.user(),
                  peer(),
                  basic.originator());
          repeats = air.repeat(END_REPEAT, ENDS, () -> watch.send(end, condition));
        });
  }

  boolean isOwnEmergency() {
    return declared != Condition.NORMAL;
  }

  @Override
  DirectFloor.Rights rights() {
    Terms terms = station.terms();
    return rights(
        terms.transmitsIn(peer()) || isOwnEmergency() ? null : FloorCause.NOT_SELECTED.phrase(),
        declared,
        new GroupPolicy(terms.user(), terms.profile(), watch.group()).floorPriority(),
        watch.group().get(GroupCatalogue.QUEUE_USAGE));
  }

  @Override
  int mediaDscp() {
    return Channels.mediaDscp(watch.group(), status().condition());
  }

  @Override
  Duration hangTime() {
    return watch.group().get(GroupCatalogue.OFF_NETWORK_HANG_TIMER);
  }

  @Override
  CallKeys keys(Channels.Media where) {
    return station.terms().keys().offNetwork(watch.group(), where.protection());
  }

  @Override
  void judge() {}

  @Override
  protected void onHangUp() {
    Optional.ofNullable(current).ifPresent(watch::ignore);
    super.onHangUp();
  }

  @Override
  void onEnd() {
    Stream.of(repeats, next, durationLimit, conditionLimit).forEach(Scheduler.Timer::cancel);
  }

  /** What tells this call from another of the group; empty while it probes. */
  List<Object> key() {
    return current == null ? List.of() : keyOf(current);
  }
}
