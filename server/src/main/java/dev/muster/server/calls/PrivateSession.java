package dev.muster.server.calls;

import static java.util.Objects.requireNonNull;

import dev.muster.core.AnswerMode;
import dev.muster.core.Commencement;
import dev.muster.core.Condition;
import dev.muster.core.Keys;
import dev.muster.core.McpttId;
import dev.muster.core.Protection;
import dev.muster.core.configuration.ServiceConfiguration;
import dev.muster.core.policy.CallRank;
import dev.muster.core.policy.Denial;
import dev.muster.core.policy.EmergencyPolicy;
import dev.muster.core.policy.PrivateCallPolicy;
import dev.muster.core.policy.Warning;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.core.profile.UserProfile;
import dev.muster.protocol.floor.FloorCause;
import dev.muster.protocol.floor.FloorMessage;
import dev.muster.protocol.mcptt.McpttInfo;
import dev.muster.protocol.media.Codec;
import dev.muster.protocol.media.Sdp;
import dev.muster.protocol.net.Scheduler;
import dev.muster.protocol.sip.ServerTransaction;
import dev.muster.protocol.sip.SipRefusal;
import dev.muster.protocol.sip.SipRequest;
import dev.muster.server.emergency.Admitted;
import dev.muster.server.emergency.Emergencies;
import dev.muster.server.floor.FloorRights;
import dev.muster.server.floor.FloorRules;
import dev.muster.server.presence.Binding;
import dev.muster.server.presence.Unreachable;
import dev.muster.server.store.PowerUse;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A private call, a first-to-answer call or ambient listening (TS 24.379 11.1). It invites each of
 * the callees' clients that can take it. The first to accept gets the call; if all refuse, the
 * caller gets the last refusal.
 */
final class PrivateSession extends Session {
  private static final Duration RINGING_LIMIT = Duration.ofSeconds(60);
  private static final Duration RECORDING_LIMIT = Duration.ofSeconds(5);

  private final Binding from;
  private final Sdp offered;
  private final Set<Binding> inEmergency = new HashSet<>();
  private PrivateRequest request;
  private @Nullable Leg caller;
  private List<Binding> called = List.of();
  private List<String> callerWarnings = List.of();
  private Scheduler.Timer emergencyLimit = Scheduler.Timer.NONE;

  PrivateSession(
      CallContext context,
      ServiceConfiguration service,
      PrivateRequest request,
      Binding from,
      Sdp offered,
      Condition condition) {
    super(context, service);
    this.offered = offered;
    this.request = request;
    this.from = from;
    if (condition == Condition.EMERGENCY) {
      declare(from);
    }
  }

  static void checkEmergency(
      PrivateRequest request, Condition condition, Binding sender, McpttId other) {
    SipRefusal.check(
        condition == Condition.EMERGENCY && !request.isAmbient() && request.callees().size() == 1
            ? new EmergencyPolicy(sender.profile()).callUser(other)
            : Optional.of(
                Warning.NOT_ALLOWED.because("this kind of call has no " + Keys.words(condition))),
        () -> Emergencies.refusalOf(condition));
  }

  boolean isAmbient() {
    return request.isAmbient();
  }

  /** Nobody is listened to before the history has it. */
  void start(ServerTransaction invite, Sdp offer, List<Binding> clients, List<String> warnings) {
    caller = Leg.calling(this, from, invite, offer);
    context.running().makeRoomInPrivateCall(caller);
    called = clients;
    callerWarnings = warnings;
    if (!isAmbient()) {
      inviteAll(offer);
      return;
    }
    Scheduler.Timer limit =
        after(RECORDING_LIMIT, () -> end(new SipRefusal(503, "the history cannot be written")));
    context
        .journal()
        .record(
            use(Keys.words(request.kind())),
            () ->
                context
                    .loop()
                    .execute(
                        () -> {
                          limit.cancel();
                          inviteOrEnd(offer);
                        }));
  }

  private PowerUse use(String power) {
    return PowerUse.over(request.callees().get(0), from.account(), power);
  }

  private void inviteOrEnd(Sdp offer) {
    try {
      called = called.stream().filter(client -> client.isBound() && client.isConnected()).toList();
      if (called.isEmpty()) {
        end("the called client is not available");
      } else if (!isEnded()) {
        inviteAll(offer);
        reviewAll();
      }
    } catch (SipRefusal noPorts) {
      end(noPorts);
    }
  }

  private void inviteAll(Sdp offer) {
    for (Binding client : called) {
      boolean rings =
          request.how() == Commencement.AUTOMATIC
              && !client.answerMode().equals(Optional.of(AnswerMode.AUTOMATIC));
      Leg.Invitation invitation =
          new Leg.Invitation(
              rings ? Commencement.MANUAL : request.how(),
              offer.audio().codecs(),
              offer.floor() != null,
              request.calleeDirection());
      context.running().makeRoomInPrivateCall(Leg.invite(this, client, invitation));
    }
    after(
        RINGING_LIMIT,
        () -> {
          if (!caller().hasJoined()) {
            end(
                hides(PrivateCallPolicy::hidesAnswer)
                    ? Unreachable.noReason()
                    : new SipRefusal(408, "the called user did not answer"));
          }
        });
  }

  private boolean hides(Predicate<UserProfile> right) {
    return called.stream().map(Binding::profile).anyMatch(right);
  }

  private Leg caller() {
    return requireNonNull(caller);
  }

  private McpttId peerOf(Binding client) {
    return client.equals(from) ? request.callees().get(0) : from.user();
  }

  @Override
  Condition condition() {
    return inEmergency.isEmpty() ? Condition.NORMAL : Condition.EMERGENCY;
  }

  @Override
  Condition declaredBy(Binding client) {
    return inEmergency.contains(client)
            && new EmergencyPolicy(client.profile()).callUser(peerOf(client)).isEmpty()
        ? Condition.EMERGENCY
        : Condition.NORMAL;
  }

  @Override
  Protection protection() {
    return offered.protection();
  }

  @Override
  List<String> keyMessages() {
    return offered.keyMessages();
  }

  @Override
  CallRank rank() {
    return CallRank.ofPrivate(condition(), from.profile());
  }

  @Override
  McpttInfo info() {
    McpttInfo info = request.info().with(McpttInfo.Field.CALLING_USER, from.user());
    return request.callees().size() == 1
        ? info.with(McpttInfo.Field.CALLED_PARTY, request.callees().get(0))
        : info;
  }

  @Override
  boolean isPlain() {
    return request.kind() != PrivateRequest.Kind.FIRST_TO_ANSWER;
  }

  @Override
  void onRinging() {
    caller().ring();
  }

  @Override
  void onAnswered(Leg leg, Sdp answer) {
    Codec codec =
        answer.audio().codecs().stream()
            .filter(one -> caller().sdp().audio().find(one).isPresent())
            .findFirst()
            .orElseThrow(() -> new SipRefusal(488, "the two clients have no codec in common"));
    Protections.checkNumbering(protection(), codec, Leg.find(caller().sdp(), codec));
    request = request.wonBy(leg.binding.user());
    startRelay(answer.floor() != null && caller().sdp().floor() != null ? rules() : null);
    limitDuration();
    leg.join(codec, /* firstToTalk= */ false, List.of());
    caller().join(codec, /* firstToTalk= */ true, callerWarnings);
    if (isAmbient()) {
      (request.calleeDirection() == Leg.Direction.ONLY_TALKS ? leg : caller()).requestFloor();
    }
    relay().open();
    if (!leg.rings()) {
      recordSetup(caller());
    }
    List.copyOf(legs).stream()
        .filter(other -> !other.hasJoined())
        .forEach(other -> drop(other, new SipRefusal(480, "not selected for call")));
  }

  private FloorRules rules() {
    return new FloorRules(
        service,
        FloorRules.NO_OVERRIDE,
        false,
        false,
        condition() == Condition.NORMAL ? service.privateHangTime() : Duration.ZERO,
        FloorMessage.indicatorOf(condition()),
        !isAmbient());
  }

  private void limitDuration() {
    limitTo(
        relay().hasFloor()
            ? service.privateMaxWithFloorControl()
            : service.privateMaxWithoutFloorControl());
  }

  @Override
  Admitted admit(Leg leg, SipRequest reinvite, McpttInfo info) {
    Binding sender = leg.binding;
    if (info.raised() != Condition.NORMAL) {
      checkEmergency(request, info.raised(), sender, peerOf(sender));
      return new Admitted(List.of(), () -> declare(sender), this::followCondition)
          .and(context.emergencies().alertInCall(sender, reinvite, info, peerOf(sender)));
    }
    if (!info.cancels(condition())) {
      return Admitted.NOTHING;
    }
    SipRefusal.check(
        Warning.NOT_ALLOWED.without(
            ProfileCatalogue.ALLOW_CANCEL_PRIVATE_EMERGENCY_CALL, sender.profile()),
        () -> McpttInfo.EMPTY.raising(Condition.EMERGENCY).toBody());
    return new Admitted(List.of(), () -> recordCancellation(sender), this::endEmergency)
        .and(context.emergencies().alertCancellationInCall(sender, info, peerOf(sender)));
  }

  private void recordCancellation(Binding sender) {
    inEmergency.stream()
        .filter(other -> !other.equals(sender))
        .forEach(
            other ->
                context
                    .journal()
                    .record(
                        PowerUse.over(
                            other.user(),
                            sender.account(),
                            "the cancellation of a private emergency")));
  }

  private void declare(Binding client) {
    inEmergency.add(client);
    emergencyLimit.cancel();
    if (!service.privateEmergencyLimit().isZero()) {
      emergencyLimit = after(service.privateEmergencyLimit(), this::endEmergency);
    }
  }

  private void endEmergency() {
    emergencyLimit.cancel();
    inEmergency.clear();
    followCondition();
  }

  private void followCondition() {
    if (caller().hasJoined()) {
      relay().configure(rules());
      limitDuration();
    }
    reviewAll();
  }

  @Override
  void onLeft(Leg leg, SipRefusal cause, boolean byClient) {
    if (leg.equals(caller) || leg.hasJoined()) {
      // What ended one side's right is not the other side's business.
      end("the other party has left the call");
    } else if (legs.size() == 1 && cause.status() == 488 && condition() != Condition.NORMAL) {
      // No profile hides this: a caller who learns that a key is missing raises an alert.
      end(cause);
    } else if (legs.size() == 1) {
      end(
          hides(byClient ? PrivateCallPolicy::hidesAnswer : PrivateCallPolicy::hidesSetupFailure)
              ? Unreachable.noReason()
              : forCaller(cause));
    }
  }

  /** Redirections, challenges and the callee's troubles with us mean nothing to the caller. */
  private static SipRefusal forCaller(SipRefusal cause) {
    boolean meaningful = Set.of(403, 408, 480, 486, 488, 600, 603).contains(cause.status());
    return meaningful ? cause : new SipRefusal(480, "the called client is not available");
  }

  @Override
  void onEnded() {
    if (isAmbient() && caller != null && caller.hasJoined()) {
      context.journal().record(use("the end of " + Keys.words(request.kind())));
    }
  }

  /** A change to the callee can take them out of the caller's reach, so both are judged. */
  @Override
  void review(Leg leg) {
    Optional<Denial> ofCaller =
        declaredBy(from) == Condition.EMERGENCY
            ? Optional.empty()
            : request.judgeCaller(from, condition(), () -> called.get(0).account().organization());
    if (ofCaller.isPresent()) {
      drop(caller(), new SipRefusal(ofCaller.get()));
    } else {
      (leg.equals(caller)
              ? Optional.<Denial>empty()
              : request.judgeCallee(leg.binding, condition()))
          .ifPresentOrElse(denial -> drop(leg, new SipRefusal(denial)), leg::update);
    }
  }

  @Override
  FloorRights rights(Binding client) {
    UserProfile profile = client.profile();
    boolean listens =
        isAmbient()
            && client.equals(from) == (request.calleeDirection() == Leg.Direction.ONLY_TALKS);
    FloorRights.Precedence precedence =
        declaredBy(client) == Condition.EMERGENCY
            ? FloorRights.Precedence.EMERGENCY
            : profile.get(ProfileCatalogue.ALLOW_OVERRIDE_OF_TRANSMISSION)
                ? FloorRights.Precedence.OVERRIDE
                : FloorRights.Precedence.NONE;
    return rights(
        client,
        profile.get(ProfileCatalogue.PRIORITY),
        listens ? FloorCause.RECEIVE_ONLY : null,
        precedence);
  }
}
