package dev.muster.client.internal.offnetwork;

import dev.muster.client.MusterException;
import dev.muster.client.internal.keys.CallKeys;
import dev.muster.client.internal.keys.Keying;
import dev.muster.core.AnswerMode;
import dev.muster.core.Commencement;
import dev.muster.core.Condition;
import dev.muster.core.policy.EmergencyPolicy;
import dev.muster.core.policy.PrivateCallPolicy;
import dev.muster.core.policy.Warning;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.core.profile.UserProfile;
import dev.muster.protocol.media.Sdp;
import dev.muster.protocol.monp.CallType;
import dev.muster.protocol.monp.Monp;
import dev.muster.protocol.monp.Monp.Signal;
import dev.muster.protocol.net.Scheduler;
import java.net.InetAddress;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * A private call (TS 24.379 11.2). Each message that needs an answer is repeated until it has one.
 *
 * <ul>
 *   <li>CALLING goes to ACTIVE on ACCEPT, and ends on REJECT or when nobody answers.
 *   <li>RINGING goes to ACTIVE when the user answers, and ends on RELEASE or after a while.
 *   <li>In ACTIVE, a second SETUP makes it an emergency and EMERGENCY CANCEL undoes that. It ends
 *       on RELEASE or at its hang time.
 * </ul>
 */
final class PrivateCall extends DirectCall {
  /** TFP1, TFP3, TFP4 and TFP6. The standard's three sends fail too often on a poor link. */
  private static final Duration REPEAT = Duration.ofMillis(40);

  private static final int SENDS = 25;
  private static final int UNACKNOWLEDGED_SENDS = 4;

  /** TFP2. */
  private static final Duration RINGING_LIMIT = Duration.ofSeconds(30);

  private static final Duration HANG_TIME = Duration.ofSeconds(30);

  /** A copy of the SETUP that raised an emergency may still arrive for this long after its end. */
  private static final long COPIES_MS = 2000;

  private final Monp.Setup setup;
  private final Channels.Media media;
  private final InetAddress to;

  /** Null for the callee. */
  private final @Nullable Commencement how;

  private CallKeys keys = CallKeys.CLEAR;

  /** The callee is decrypting the call's key. */
  private boolean opening;

  private boolean declared;
  private boolean silent;
  private long cancelledMs = Long.MIN_VALUE / 2;
  private Scheduler.Timer repeats = Scheduler.Timer.NONE;

  PrivateCall(
      Station station,
      Monp.Setup setup,
      Channels.Media media,
      InetAddress to,
      @Nullable Commencement how) {
    super(station, Kind.PRIVATE, how == null ? setup.caller() : setup.callee());
    this.setup = setup;
    this.media = media;
    this.to = to;
    this.how = how;
    this.declared = how != null && setup.type() == CallType.EMERGENCY_PRIVATE;
    prepare(peer(), setup.type().condition());
  }

  static List<Object> keyOf(Monp.InPrivate message) {
    return List.of(message.id(), message.caller(), message.callee());
  }

  List<Object> key() {
    return keyOf(setup);
  }

  void dial(CallKeys own) {
    keys = own;
    insist(setup, () -> end(MusterException.Reason.UNAVAILABLE, peer() + " is not in range"));
  }

  /** Opening the key takes longer than a caller repeats itself, so it is told to wait. */
  void receive() {
    if (!media.protection().any()) {
      ring();
      return;
    }
    opening = true;
    send(signal(Signal.Kind.RINGING));
    Keying.then(
        station.events.keysToAnswer(peer(), Sdp.parse(setup.sdp())),
        air.loop,
        ready -> {
          keys = ready;
          opening = false;
          if (!isEnded()) {
            ring();
          }
        },
        this::end);
  }

  private void ring() {
    if (setup.manual() || station.terms().answerMode() == AnswerMode.MANUAL) {
      change(status().in(State.RINGING, ""));
      send(signal(Signal.Kind.RINGING));
      repeats = air.scheduler.after(RINGING_LIMIT, () -> end("nobody answered"));
    } else {
      onAnswer();
    }
  }

  @Override
  protected void onAnswer() {
    open(media);
    insist(accept(), () -> end(MusterException.Reason.UNAVAILABLE, peer() + " is not in range"));
  }

  private Monp accept() {
    return new Monp.PrivateAccept(setup.id(), setup.caller(), setup.callee(), media.toSdp(true));
  }

  void onMessage(Monp.InPrivate message) {
    State state = status().state();
    if (message instanceof Monp.Setup && (state == State.RINGING || opening)) {
      send(signal(Signal.Kind.RINGING));
    } else if (message instanceof Monp.Setup again && state == State.ACTIVE) {
      boolean raises = again.type() == CallType.EMERGENCY_PRIVATE;
      if (!raises || air.scheduler.nowMs() - cancelledMs > COPIES_MS) {
        send(accept());
        setCondition(raises ? Condition.EMERGENCY : status().condition());
      }
    } else if (message instanceof Monp.PrivateAccept && state != State.RINGING && !opening) {
      repeats.cancel();
      send(signal(Signal.Kind.ACCEPT_ACK));
      open(media);
    } else if (message instanceof Monp.Reject reject && state == State.CALLING) {
      silent = true;
      end(
          switch (reject.reason()) {
            case REJECT -> "the called user declined";
            case BUSY -> "the called user is busy";
            case SECURITY_FAILURE -> CallKeys.MISSING + "the called device cannot open it";
            default -> "the call failed";
          });
    } else if (message instanceof Signal signal) {
      onSignal(signal.kind(), state);
    }
  }

  private void onSignal(Signal.Kind kind, State state) {
    switch (kind) {
      case RINGING -> {
        if (state == State.CALLING && progress.complete(this)) {
          repeats.cancel();
          repeats = air.scheduler.after(RINGING_LIMIT, () -> end("the called user did not answer"));
        }
      }
      case RELEASE -> {
        silent = true;
        send(signal(Signal.Kind.RELEASE_ACK));
        end("the other party has left the call");
      }
      case EMERGENCY_CANCEL -> {
        send(signal(Signal.Kind.EMERGENCY_CANCEL_ACK));
        endEmergency();
      }
      case ACCEPT_ACK, EMERGENCY_CANCEL_ACK -> {
        if (state == State.ACTIVE) {
          repeats.cancel();
        }
      }
      case RELEASE_ACK -> {}
    }
  }

  private void endEmergency() {
    cancelledMs = air.scheduler.nowMs();
    declared = false;
    setCondition(Condition.NORMAL);
  }

  @Override
  protected CompletableFuture<?> onUpgrade(Condition condition) {
    return unless(
        condition == Condition.EMERGENCY
            ? new EmergencyPolicy(station.terms().profile()).callUser(peer())
            : Optional.of(Warning.NOT_ALLOWED.because("a private call has no imminent peril")),
        () -> {
          declared = true;
          setCondition(condition);
          Monp upgrade =
              new Monp.Setup(
                  setup.id(),
                  false,
                  CallType.EMERGENCY_PRIVATE,
                  setup.caller(),
                  setup.callee(),
                  setup.sdp(),
                  station.location());
          // It goes on past the time in which the peer takes it for an old copy.
          repeats.cancel();
          repeats = air.repeat(REPEAT.multipliedBy(3), SENDS, () -> send(upgrade));
        });
  }

  @Override
  protected CompletableFuture<?> onCancelCondition() {
    return unless(
        Warning.NOT_ALLOWED.without(
            ProfileCatalogue.ALLOW_CANCEL_PRIVATE_EMERGENCY_CALL, station.terms().profile()),
        () -> {
          insist(signal(Signal.Kind.EMERGENCY_CANCEL), () -> {});
          endEmergency();
        });
  }

  private void insist(Monp message, Runnable unanswered) {
    repeats.cancel();
    repeats = air.repeat(REPEAT, SENDS, () -> send(message), unanswered);
  }

  private Signal signal(Signal.Kind kind) {
    return new Signal(kind, setup.id(), setup.caller(), setup.callee());
  }

  private void send(Monp message) {
    air.send(to, message, Channels.SIGNALLING_DSCP);
  }

  @Override
  void judge() {
    UserProfile profile = station.terms().profile();
    if (!declared) {
      (how == null
              ? PrivateCallPolicy.beCalled(profile)
              : PrivateCallPolicy.call(profile, peer(), how))
          .ifPresent(denial -> end(denial.explanation()));
    }
  }

  @Override
  void onEnd() {
    repeats.cancel();
    if (!silent) {
      boolean hides = PrivateCallPolicy.hidesAnswer(station.terms().profile());
      Monp last =
          opening
              ? new Monp.Reject(
                  setup.id(), Monp.Reject.Reason.SECURITY_FAILURE, setup.caller(), setup.callee())
              : status().state() == State.RINGING
                  ? new Monp.Reject(
                      setup.id(),
                      hides ? Monp.Reject.Reason.FAILED : Monp.Reject.Reason.REJECT,
                      setup.caller(),
                      setup.callee())
                  : signal(Signal.Kind.RELEASE);
      air.repeat(REPEAT, UNACKNOWLEDGED_SENDS, () -> send(last));
    }
  }

  @Override
  DirectFloor.Rights rights() {
    boolean overrides =
        station.terms().profile().get(ProfileCatalogue.ALLOW_OVERRIDE_OF_TRANSMISSION);
    return rights(null, declared ? Condition.EMERGENCY : Condition.NORMAL, overrides ? 1 : 0, true);
  }

  @Override
  CallKeys keys(Channels.Media where) {
    return keys;
  }

  @Override
  int mediaDscp() {
    return Channels.MEDIA_DSCP;
  }

  @Override
  Duration hangTime() {
    return HANG_TIME;
  }
}
