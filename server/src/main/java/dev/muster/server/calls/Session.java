package dev.muster.server.calls;

import static java.util.Objects.requireNonNull;

import dev.muster.core.Condition;
import dev.muster.core.McpttId;
import dev.muster.core.Protection;
import dev.muster.core.Secrets;
import dev.muster.core.configuration.ServiceConfiguration;
import dev.muster.core.policy.CallRank;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.core.profile.UserProfile;
import dev.muster.protocol.floor.FloorCause;
import dev.muster.protocol.mcptt.McpttInfo;
import dev.muster.protocol.media.Sdp;
import dev.muster.protocol.net.Scheduler;
import dev.muster.protocol.sip.SipRefusal;
import dev.muster.protocol.sip.SipRequest;
import dev.muster.server.emergency.Admitted;
import dev.muster.server.floor.FloorRights;
import dev.muster.server.floor.FloorRules;
import dev.muster.server.floor.FloorServer;
import dev.muster.server.floor.Participant;
import dev.muster.server.media.Kpis;
import dev.muster.server.media.Relay;
import dev.muster.server.presence.Binding;
import dev.muster.server.store.PowerUse;
import dev.muster.server.store.User;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A call at its controlling function. It hears from its legs, and never sees a SIP dialog. */
abstract sealed class Session permits GroupSession, PrivateSession {
  final String id = Secrets.randomTag();
  final CallContext context;
  final ServiceConfiguration service;
  final Set<Leg> legs = new LinkedHashSet<>();

  /** Of all who are or were in the call, for the history. */
  private final Map<McpttId, User> accounts = new HashMap<>();

  private final Map<Object, Scheduler.Timer> timers = new HashMap<>();
  private Scheduler.Timer durationLimit = Scheduler.Timer.NONE;
  private long startedMs;
  private boolean inEmergency;
  private @Nullable Relay relay;
  private boolean ended;

  Session(CallContext context, ServiceConfiguration service) {
    this.context = context;
    this.service = service;
    this.startedMs = context.loop().nowMs();
  }

  abstract Condition condition();

  /** The condition that this client's user has put the call in. */
  abstract Condition declaredBy(Binding client);

  abstract CallRank rank();

  /** It stays the same for as long as the call runs. */
  abstract Protection protection();

  /** What invited clients need to get the call's key. The server cannot read it. */
  List<String> keyMessages() {
    return List.of();
  }

  /** What tells a client which call this is, apart from its condition. */
  abstract McpttInfo info();

  /** Whether a caller knows all of {@link #info} without being told. */
  abstract boolean isPlain();

  abstract FloorRights rights(Binding client);

  /** Judges the indicators of a re-INVITE, or refuses it. */
  abstract Admitted admit(Leg leg, SipRequest request, McpttInfo info);

  /** An invited client accepted. A {@link SipRefusal} from here ends its leg. */
  abstract void onAnswered(Leg leg, Sdp answer);

  void onRinging() {}

  /** A leg is gone, at its client's wish or ours. It is no longer among {@link #legs}. */
  abstract void onLeft(Leg leg, SipRefusal cause, boolean byClient);

  /** The client's profile, affiliations or group may have changed. */
  abstract void review(Leg leg);

  void reviewAll() {
    for (Leg leg : List.copyOf(legs)) {
      if (legs.contains(leg)) {
        review(leg);
      }
    }
  }

  void onFloorIdle() {}

  void onEnded() {}

  /** The rights that the profile gives alike in every kind of call. */
  FloorRights rights(
      Binding client,
      int priority,
      @Nullable FloorCause denial,
      FloorRights.Precedence precedence) {
    UserProfile profile = client.profile();
    boolean sharesLocation = profile.get(ProfileCatalogue.ALLOW_LOCATION_INFO_WHEN_TALKING);
    return new FloorRights(
        Math.min(priority, service.priorityLevels() - 1),
        true,
        denial,
        precedence,
        profile.get(ProfileCatalogue.MAX_SIMULTANEOUS_TRANSMISSIONS) > 1,
        profile.get(ProfileCatalogue.ALLOW_REVOKE_TRANSMIT)
            ? client.powers().organizations()
            : Set.of(),
        client.account().organization(),
        new FloorRights.Shown(
            profile.get(ProfileCatalogue.ALIASES).stream().findFirst().orElse(""),
            sharesLocation,
            client.location().filter(unused -> sharesLocation).orElse(null)));
  }

  /** Null rules make a call without floor control. */
  void startRelay(@Nullable FloorRules rules) {
    relay = new Relay(context.media(), rules, new FloorEvents());
  }

  /** They come on the media loop. */
  private final class FloorEvents implements FloorServer.Events {
    @Override
    public void onInactive() {
      context
          .loop()
          .execute(
              () -> {
                // An emergency may have begun since the timer expired.
                if (condition() == Condition.NORMAL) {
                  end("nobody has talked for a while");
                }
              });
    }

    @Override
    public void onIdle() {
      context.loop().execute(Session.this::onFloorIdle);
    }

    @Override
    public void onRevoked(Participant by, Participant talker) {
      context
          .loop()
          .execute(() -> recordRevocation(McpttId.of(by.userId()), McpttId.of(talker.userId())));
    }
  }

  private void recordRevocation(McpttId by, McpttId talker) {
    PowerUse use =
        PowerUse.over(talker, requireNonNull(accounts.get(by)), "the revocation of the floor");
    context.journal().record(info().id(McpttInfo.Field.CALLING_GROUP).map(use::in).orElse(use));
  }

  void add(Leg leg) {
    legs.add(leg);
    accounts.put(leg.binding.user(), leg.binding.account());
  }

  Relay relay() {
    return requireNonNull(relay);
  }

  /** Runs the task later, unless the call has ended. */
  Scheduler.Timer after(Duration delay, Runnable task) {
    Object key = new Object();
    Scheduler.Timer timer =
        context
            .loop()
            .after(
                delay,
                () -> {
                  timers.remove(key);
                  task.run();
                });
    timers.put(key, timer);
    return () -> {
      timer.cancel();
      timers.remove(key);
    };
  }

  /** Records the set-up of a call whose floor opens now. */
  void recordSetup(Leg caller) {
    Kpis kpis = context.media().kpis();
    (condition() == Condition.NORMAL ? kpis.setup : kpis.emergencySetup)
        .recordSince(caller.beganNs());
  }

  /** TNG3. Zero is no limit. It rests during an emergency, and then starts anew. */
  void limitTo(Duration maximum) {
    durationLimit.cancel();
    if (inEmergency) {
      startedMs = context.loop().nowMs();
    }
    inEmergency = condition() == Condition.EMERGENCY;
    if (!maximum.isZero() && !inEmergency) {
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
    context.running().forget(this);
    onEnded();
    timers.values().forEach(Scheduler.Timer::cancel);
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
