package dev.muster.server.calls;

import static java.util.Objects.requireNonNull;

import dev.muster.core.Condition;
import dev.muster.core.group.Group;
import dev.muster.core.group.GroupCatalogue;
import dev.muster.core.policy.Warning;
import dev.muster.protocol.sip.SipRefusal;
import dev.muster.server.presence.Binding;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A group call until its floor opens. It invites the members, waits for their acknowledgements,
 * answers the caller or abandons the call, and holds the first talker until others listen. In an
 * emergency or imminent peril it answers at once, and never abandons.
 */
final class GroupSetup {
  /** How long the first talker waits for slow answers, and for any answer at all. */
  private static final Duration WAIT_FOR_ALL = Duration.ofMillis(250);

  private static final Duration WAIT_FOR_ANY = Duration.ofSeconds(2);

  /** Invitations for one turn of the loop, so that answers and other calls get theirs. */
  private static final int BATCH = 64;

  private final GroupSession call;
  private final Acknowledgements acknowledgements;
  private final Deque<Binding> toInvite = new ArrayDeque<>();
  private final Set<Leg> awaited = new HashSet<>();
  private @Nullable Leg waitingCaller;
  private @Nullable Leg answeredCaller;
  private List<String> callerWarnings = List.of();
  private boolean waitsForAll = true;
  private boolean waitsForAny = true;
  private boolean opened;
  private long openedNs;

  GroupSetup(GroupSession call) {
    this.call = call;
    this.acknowledgements = new Acknowledgements(call.originator.user());
  }

  /** A chat has nobody to wait for. */
  void startChat(Leg caller, List<String> warnings) {
    waitingCaller = caller;
    answer(warnings);
    advance();
  }

  void start(Leg caller, List<String> warnings) {
    waitingCaller = caller;
    callerWarnings = warnings;
    Group group = call.audience().group();
    Duration timeout = group.get(GroupCatalogue.ACKNOWLEDGEMENT_TIMEOUT);
    after(timeout.isZero() ? Duration.ofSeconds(30) : timeout, acknowledgements::timeOut);
    after(WAIT_FOR_ALL, () -> waitsForAll = false);
    after(WAIT_FOR_ANY, () -> waitsForAny = false);
    invite(acknowledgements.expect(group, call.audience().clients()));
  }

  private void after(Duration delay, Runnable change) {
    call.after(
        delay,
        () -> {
          change.run();
          advance();
        });
  }

  void invite(List<Binding> clients) {
    boolean idle = toInvite.isEmpty();
    toInvite.addAll(clients);
    if (idle) {
      inviteSome();
    }
  }

  private void inviteSome() {
    for (int i = 0; i < BATCH && !toInvite.isEmpty() && !call.isEnded(); i++) {
      call.invite(toInvite.element());
      toInvite.remove();
    }
    advance();
    if (!toInvite.isEmpty() && !call.isEnded()) {
      call.context.loop().afterIo(this::inviteSome);
    }
  }

  void onInvited(Leg leg) {
    awaited.add(leg);
  }

  void onJoined(Leg leg) {
    awaited.remove(leg);
    if (opened && leg.beganNs() - openedNs > 0 && !leg.rings()) {
      call.context.media().kpis().lateEntry.recordSince(leg.beganNs());
    }
    acknowledgements.add(leg.binding.user());
    advance();
  }

  void onLeft(Leg leg) {
    awaited.remove(leg);
  }

  /** A caller who calls again in an emergency has not given up. */
  void replaceCaller(Leg old) {
    if (isWaiting(old) && call.condition() != Condition.NORMAL) {
      waitingCaller = null;
    }
  }

  boolean isWaiting(Leg leg) {
    return leg.equals(waitingCaller);
  }

  /** Whether the caller is answered and everybody is invited. */
  boolean isSettled() {
    return waitingCaller == null && toInvite.isEmpty();
  }

  /** Starts the call and opens its floor, if it is time. */
  void advance() {
    if (waitingCaller != null && !call.isEnded()) {
      switch (call.condition() == Condition.NORMAL ? verdict() : Acknowledgements.Verdict.START) {
        case WAIT -> {}
        case START -> answer(callerWarnings);
        case START_WITHOUT_SOME -> answer(List.of(Warning.PROCEEDED.text()));
        case ABANDON ->
            call.end(
                new SipRefusal(
                    Warning.ABANDONED.because(
                        "too few members acknowledged, or a required one did not")));
      }
    }
    boolean allAnswered = awaited.isEmpty() && toInvite.isEmpty();
    boolean anyAnswered = call.legs.size() - awaited.size() > 1;
    if (!opened
        && waitingCaller == null
        && !call.isEnded()
        && (allAnswered || !waitsForAny || (!waitsForAll && anyAnswered))) {
      opened = true;
      openedNs = System.nanoTime();
      call.relay().open();
      Optional.ofNullable(answeredCaller).ifPresent(call::recordSetup);
    }
  }

  private Acknowledgements.Verdict verdict() {
    return acknowledgements.verdict(
        call.audience().group(),
        Stream.concat(awaited.stream().map(leg -> leg.binding), toInvite.stream())
            .map(Binding::user)
            .collect(Collectors.toSet()));
  }

  private void answer(List<String> warnings) {
    Leg caller = requireNonNull(waitingCaller);
    waitingCaller = null;
    answeredCaller = caller;
    caller.join(call.codec, /* firstToTalk= */ true, warnings);
  }
}
