package dev.muster.server.calls;

import static java.util.Objects.requireNonNull;

import dev.muster.core.Secrets;
import dev.muster.protocol.media.Sdp;
import dev.muster.protocol.net.Scheduler;
import dev.muster.protocol.sip.SipRefusal;
import dev.muster.server.floor.FloorRules;
import dev.muster.server.media.Relay;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A call at its controlling function. It hears from its legs, and never sees a SIP dialog. */
abstract sealed class Session permits GroupSession, PrivateSession {
  final String id = Secrets.randomTag();
  final CallContext context;
  final Set<Leg> legs = new LinkedHashSet<>();

  private final Consumer<Session> onEnded;
  private final List<Scheduler.Timer> timers = new ArrayList<>();
  private Scheduler.Timer durationLimit = Scheduler.Timer.NONE;
  private final long startedMs;
  private @Nullable Relay relay;
  private boolean ended;

  Session(CallContext context, Consumer<Session> onEnded) {
    this.context = context;
    this.onEnded = onEnded;
    this.startedMs = context.loop().nowMs();
  }

  /** An invited client accepted. A {@link SipRefusal} from here ends its leg. */
  abstract void onAnswered(Leg leg, Sdp answer);

  void onRinging() {}

  /** A leg is gone, at its client's wish or ours. It is no longer among {@link #legs}. */
  abstract void onLeft(Leg leg, SipRefusal cause, boolean byClient);

  /** The client's profile, affiliations or group may have changed. */
  abstract void review(Leg leg);

  void startRelay(@Nullable FloorRules rules) {
    relay =
        new Relay(
            context.media(),
            rules,
            () -> context.loop().execute(() -> end("nobody has talked for a while")));
  }

  Relay relay() {
    return requireNonNull(relay);
  }

  /** Runs the task later, unless the call has ended. */
  void after(Duration delay, Runnable task) {
    timers.add(context.loop().after(delay, task));
  }

  /** TNG3. Zero is no limit. */
  void limitTo(Duration maximum) {
    durationLimit.cancel();
    if (!maximum.isZero()) {
      Duration left = maximum.minusMillis(context.loop().nowMs() - startedMs);
      durationLimit =
          context.loop().after(left, () -> end("the call reached its maximum duration"));
    }
  }

  /** Takes a client out of the call, and tells it why. */
  void drop(Leg leg, SipRefusal cause) {
    leg.end(cause);
    left(leg, cause, /* byClient= */ false);
  }

  void left(Leg leg, SipRefusal cause, boolean byClient) {
    if (legs.remove(leg) && !ended) {
      onLeft(leg, cause, byClient);
      context.onLegFreed().accept(leg.binding);
    }
  }

  void end(String why) {
    end(new SipRefusal(480, why));
  }

  void end(SipRefusal cause) {
    if (ended) {
      return;
    }
    ended = true;
    onEnded.accept(this);
    timers.forEach(Scheduler.Timer::cancel);
    durationLimit.cancel();
    Optional.ofNullable(relay).ifPresent(Relay::close);
    List<Leg> all = List.copyOf(legs);
    legs.clear();
    all.forEach(leg -> leg.end(cause));
    all.forEach(leg -> context.onLegFreed().accept(leg.binding));
  }

  boolean isEnded() {
    return ended;
  }
}
