package dev.muster.client.internal.offnetwork;

import dev.muster.client.Call;
import dev.muster.client.internal.keys.CallKeys;
import dev.muster.core.Commencement;
import dev.muster.core.Condition;
import dev.muster.core.McpttId;
import dev.muster.core.policy.Denial;
import dev.muster.core.policy.EmergencyPolicy;
import dev.muster.core.policy.PrivateCallPolicy;
import dev.muster.core.profile.UserProfile;
import dev.muster.protocol.monp.CallType;
import dev.muster.protocol.monp.Monp;
import java.net.InetAddress;
import java.util.List;
import java.util.Optional;

/** Makes and takes private calls, and hands each message to its call. */
final class PrivateCalls {
  private static final int MAX_CALLS = 4;

  private final Station station;
  private final Recent<List<Object>, PrivateCall> calls = new Recent<>();

  PrivateCalls(Station station) {
    this.station = station;
  }

  PrivateCall dial(McpttId callee, Commencement how, Condition condition, CallKeys keys) {
    Terms terms = station.terms();
    boolean emergency = condition == Condition.EMERGENCY;
    Station.check(terms.refusal());
    Station.check(
        (emergency
                ? new EmergencyPolicy(terms.profile()).callUser(callee)
                : PrivateCallPolicy.call(terms.profile(), callee, how))
            .map(Denial::explanation));
    Station.check(
        Optional.of("off-network, a user cannot call their own devices")
            .filter(why -> callee.equals(terms.user())));
    // The keys were made off the loop, perhaps for the profile as it was before.
    Station.check(
        Optional.of("the profile has just changed; call again")
            .filter(
                why -> !keys.protection().any() && terms.profile().privateCallProtection().any()));
    int id = station.air.random.nextInt(1 << 16);
    Channels.Media media = Channels.ofPrivateCall(terms.user(), id, keys.protection());
    Monp.Setup setup =
        new Monp.Setup(
            id,
            how == Commencement.MANUAL,
            emergency ? CallType.EMERGENCY_PRIVATE : CallType.PRIVATE,
            terms.user(),
            callee,
            media.toSdp(true, keys::describe),
            emergency ? station.location() : null);
    PrivateCall call =
        add(new PrivateCall(station, setup, media, terms.addressOf(callee, condition), how));
    call.dial(keys);
    return call;
  }

  private PrivateCall add(PrivateCall call) {
    calls.put(call.key(), call);
    return station.add(call);
  }

  /** A call that has ended stays known, so that a late or replayed SETUP does not ring. */
  void onMessage(Monp.InPrivate message) {
    Optional<PrivateCall> known = calls.get(PrivateCall.keyOf(message));
    if (known.isPresent()) {
      known.filter(call -> !call.isEnded()).ifPresent(call -> call.onMessage(message));
    } else if (message instanceof Monp.Setup setup
        && setup.callee().equals(station.terms().user())
        && !setup.caller().equals(setup.callee())) {
      receive(setup);
    }
  }

  private void receive(Monp.Setup setup) {
    UserProfile profile = station.terms().profile();
    InetAddress caller = Channels.of(setup.caller());
    Optional<Channels.Media> media = Channels.Media.in(setup.sdp(), caller);
    // An emergency has some room that ordinary calls do not.
    int limit = setup.type() == CallType.EMERGENCY_PRIVATE ? 2 * MAX_CALLS : MAX_CALLS;
    boolean busy =
        station.calls().stream().filter(call -> call.kind() == Call.Kind.PRIVATE).count() >= limit;
    if (media.isPresent() && !busy && PrivateCallPolicy.beCalled(profile).isEmpty()) {
      add(new PrivateCall(station, setup, media.get(), caller, null)).receive();
      return;
    }
    Monp.Reject.Reason reason =
        media.isEmpty()
            ? Monp.Reject.Reason.MEDIA_FAILURE
            : busy && !PrivateCallPolicy.hidesAnswer(profile)
                ? Monp.Reject.Reason.BUSY
                : Monp.Reject.Reason.FAILED;
    station.air.send(
        caller,
        new Monp.Reject(setup.id(), reason, setup.caller(), setup.callee()),
        Channels.SIGNALLING_DSCP);
  }
}
