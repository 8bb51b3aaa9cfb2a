package dev.muster.server.calls;

import static java.util.Objects.requireNonNull;

import dev.muster.core.AnswerMode;
import dev.muster.core.Commencement;
import dev.muster.core.McpttId;
import dev.muster.core.configuration.ServiceConfiguration;
import dev.muster.core.policy.PrivateCallPolicy;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.core.profile.UserProfile;
import dev.muster.protocol.mcptt.Invitations;
import dev.muster.protocol.mcptt.McpttInfo;
import dev.muster.protocol.media.Codec;
import dev.muster.protocol.media.Sdp;
import dev.muster.protocol.sip.Headers;
import dev.muster.protocol.sip.ServerTransaction;
import dev.muster.protocol.sip.SipRefusal;
import dev.muster.server.floor.FloorRights;
import dev.muster.server.floor.FloorRules;
import dev.muster.server.presence.Binding;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A private call (TS 24.379 11.1). It invites each of the callee's clients that can take it. The
 * first to accept gets the call; if all refuse, the caller gets the last refusal.
 */
final class PrivateSession extends Session {
  private static final Duration RINGING_LIMIT = Duration.ofSeconds(60);
  private final ServiceConfiguration service;
  private final McpttId callee;
  private final Commencement how;
  private @Nullable Leg caller;
  private List<Binding> called = List.of();

  PrivateSession(
      CallContext context,
      ServiceConfiguration service,
      McpttId callee,
      Commencement how,
      Consumer<Session> onEnded) {
    super(context, onEnded);
    this.service = service;
    this.callee = callee;
    this.how = how;
  }

  /** The refusal, or a bare 480 if the callee's profile withholds the reason. */
  static SipRefusal setupFailure(SipRefusal refusal, Collection<UserProfile> profiles) {
    return profiles.stream().anyMatch(PrivateCallPolicy::hidesSetupFailure) ? noReason() : refusal;
  }

  void start(Binding from, ServerTransaction invite, Sdp offer, List<Binding> clients) {
    caller = Leg.calling(this, from, invite, offer);
    McpttInfo info =
        McpttInfo.EMPTY
            .with(McpttInfo.Field.SESSION_TYPE, Invitations.PRIVATE)
            .with(McpttInfo.Field.CALLING_USER, from.user());
    called = clients;
    for (Binding client : clients) {
      boolean rings =
          how == Commencement.AUTOMATIC
              && client.answerMode().equals(Optional.of(AnswerMode.MANUAL));
      Leg.invite(
          this,
          client,
          new Leg.Invitation(
              info,
              rings ? Commencement.MANUAL : how,
              offer.audio().codecs(),
              offer.floor() == null ? null : rights(client).maxPriority()));
    }
    after(
        RINGING_LIMIT,
        () -> {
          if (!caller().hasJoined()) {
            end(
                hides(PrivateCallPolicy::hidesAnswer)
                    ? noReason()
                    : new SipRefusal(408, "the called user did not answer"));
          }
        });
  }

  private static SipRefusal noReason() {
    return new SipRefusal(480, List.of(), Headers.NONE);
  }

  private boolean hides(Predicate<UserProfile> right) {
    return called.stream().map(Binding::profile).anyMatch(right);
  }

  private Leg caller() {
    return requireNonNull(caller);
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
    boolean floor = answer.floor() != null && caller().sdp().floor() != null;
    startRelay(
        floor
            ? new FloorRules(
                service, FloorRules.NO_OVERRIDE, false, false, service.privateHangTime())
            : null);
    limitTo(floor ? service.privateMaxWithFloorControl() : service.privateMaxWithoutFloorControl());
    leg.join(codec, floor ? rights(leg.binding) : null, /* firstToTalk= */ false, List.of());
    caller()
        .join(codec, floor ? rights(caller().binding) : null, /* firstToTalk= */ true, List.of());
    relay().open();
    List.copyOf(legs).stream()
        .filter(other -> !other.hasJoined())
        .forEach(other -> drop(other, new SipRefusal(480, "another client answered")));
  }

  @Override
  void onLeft(Leg leg, SipRefusal cause, boolean byClient) {
    if (leg.equals(caller) || leg.hasJoined()) {
      // What ended one side's right is not the other side's business.
      end("the other party has left the call");
    } else if (legs.size() == 1) {
      end(
          hides(byClient ? PrivateCallPolicy::hidesAnswer : PrivateCallPolicy::hidesSetupFailure)
              ? noReason()
              : forCaller(cause));
    }
  }

  /** Redirections, challenges and the callee's troubles with us mean nothing to the caller. */
  private static SipRefusal forCaller(SipRefusal cause) {
    boolean meaningful = Set.of(403, 408, 480, 486, 488, 600, 603).contains(cause.status());
    return meaningful ? cause : new SipRefusal(480, "the called client is not available");
  }

  @Override
  void review(Leg leg) {
    UserProfile profile = leg.binding.profile();
    (leg.equals(caller)
            ? PrivateCallPolicy.call(profile, callee, how)
            : PrivateCallPolicy.beCalled(profile))
        .ifPresentOrElse(
            denial -> drop(leg, new SipRefusal(denial)), () -> leg.update(rights(leg.binding)));
  }

  private FloorRights rights(Binding client) {
    UserProfile profile = client.profile();
    return new FloorRights(
        Math.min(profile.get(ProfileCatalogue.PRIORITY), service.priorityLevels() - 1),
        true,
        null,
        profile.get(ProfileCatalogue.ALLOW_OVERRIDE_OF_TRANSMISSION),
        false);
  }
}
