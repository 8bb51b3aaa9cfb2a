package dev.muster.server.calls;

import dev.muster.core.Commencement;
import dev.muster.core.Condition;
import dev.muster.core.McpttId;
import dev.muster.core.policy.Denial;
import dev.muster.core.policy.PrivateCallPolicy;
import dev.muster.core.policy.Warning;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.core.profile.UserProfile;
import dev.muster.protocol.mcptt.Invitations;
import dev.muster.protocol.mcptt.McpttInfo;
import dev.muster.protocol.mcptt.ResourceList;
import dev.muster.protocol.sip.SipRefusal;
import dev.muster.protocol.sip.SipRequest;
import dev.muster.server.presence.Binding;
import dev.muster.server.sip.Incoming;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What an INVITE to users asks for (TS 24.379 11.1.1, 11.1.6). */
record PrivateRequest(Kind kind, List<McpttId> callees, Commencement how) {
  private static final int MAX_CALLEES = 64;

  enum Kind {
    ORDINARY,
    FIRST_TO_ANSWER,
    /** The caller listens. */
    REMOTE_AMBIENT_LISTENING,
    /** The callee listens. */
    LOCAL_AMBIENT_LISTENING
  }

  static PrivateRequest of(Incoming incoming, UserProfile caller) {
    SipRequest invite = incoming.request();
    return switch (incoming.info().get(McpttInfo.Field.SESSION_TYPE).orElseThrow()) {
      case Invitations.FIRST_TO_ANSWER ->
          new PrivateRequest(
              Kind.FIRST_TO_ANSWER, ResourceList.users(invite, MAX_CALLEES), Commencement.MANUAL);
      case Invitations.AMBIENT_LISTENING ->
          new PrivateRequest(
              ambientKind(incoming.info()), ResourceList.users(invite, 1), Commencement.FORCED);
      default -> {
        Commencement how = Invitations.commencement(invite).orElse(PrivateCallPolicy.usual(caller));
        // An emergency is not refused for asking too much.
        boolean tooMuch =
            incoming.info().is(McpttInfo.Field.EMERGENCY)
                && how == Commencement.FORCED
                && !caller.get(ProfileCatalogue.ALLOW_FORCE_AUTO_ANSWER);
        yield new PrivateRequest(
            Kind.ORDINARY, ResourceList.users(invite, 1), tooMuch ? Commencement.AUTOMATIC : how);
      }
    };
  }

  private static Kind ambientKind(McpttInfo info) {
    return switch (info.get(McpttInfo.Field.AMBIENT_LISTENING_TYPE).orElse("")) {
      case Invitations.REMOTE_INIT -> Kind.REMOTE_AMBIENT_LISTENING;
      case Invitations.LOCAL_INIT -> Kind.LOCAL_AMBIENT_LISTENING;
      default ->
          throw new SipRefusal(400, "ambient-listening-type must be remote-init or local-init");
    };
  }

  boolean isAmbient() {
    return kind == Kind.REMOTE_AMBIENT_LISTENING || kind == Kind.LOCAL_AMBIENT_LISTENING;
  }

  /** The same, once one of the callees has answered. */
  PrivateRequest wonBy(McpttId callee) {
    return new PrivateRequest(kind, List.of(callee), how);
  }

  /** The caller's rights, unless the emergency is their own. */
  Optional<Denial> judgeCaller(
      Binding caller, Condition condition, Supplier<@Nullable String> calleeOrganization) {
    UserProfile profile = caller.profile();
    Warning ambient = Warning.NO_AMBIENT_LISTENING;
    if (condition == Condition.NORMAL && caller.outsideServiceArea().isPresent()) {
      return caller.outsideServiceArea();
    }
    return switch (kind) {
      case ORDINARY -> PrivateCallPolicy.call(profile, callees.get(0), how);
      case FIRST_TO_ANSWER -> PrivateCallPolicy.firstToAnswer(profile, callees);
      case REMOTE_AMBIENT_LISTENING ->
          ambient
              .without(ProfileCatalogue.ALLOW_REQUEST_REMOTE_INITIATED_AMBIENT_LISTENING, profile)
              .or(() -> caller.powers().reach(ambient, calleeOrganization.get()));
      case LOCAL_AMBIENT_LISTENING ->
          ambient
              .without(ProfileCatalogue.ALLOW_REQUEST_LOCALLY_INITIATED_AMBIENT_LISTENING, profile)
              .or(() -> caller.powers().reach(ambient, calleeOrganization.get()));
    };
  }

  /** One who is listened to takes no call, and so needs no right. */
  Optional<Denial> judgeCallee(Binding callee, Condition condition) {
    return kind == Kind.REMOTE_AMBIENT_LISTENING
        ? Optional.empty()
        : PrivateCallPolicy.beCalled(callee.profile())
            .or(
                () ->
                    callee
                        .outsideServiceArea()
                        .filter(denial -> condition == Condition.NORMAL)
                        .map(
                            denial ->
                                Warning.MAY_NOT_BE_CALLED.by(
                                    ProfileCatalogue.SERVICE_AREA,
                                    "the called user has no service at present")));
  }

  Leg.Direction calleeDirection() {
    return switch (kind) {
      case ORDINARY, FIRST_TO_ANSWER -> Leg.Direction.BOTH;
      case REMOTE_AMBIENT_LISTENING -> Leg.Direction.ONLY_TALKS;
      case LOCAL_AMBIENT_LISTENING -> Leg.Direction.ONLY_LISTENS;
    };
  }

  McpttInfo info() {
    McpttInfo.Field type = McpttInfo.Field.SESSION_TYPE;
    return switch (kind) {
      case ORDINARY -> McpttInfo.EMPTY.with(type, Invitations.PRIVATE);
      case FIRST_TO_ANSWER -> McpttInfo.EMPTY.with(type, Invitations.FIRST_TO_ANSWER);
      case REMOTE_AMBIENT_LISTENING -> Invitations.ambientListening(Invitations.REMOTE_INIT);
      case LOCAL_AMBIENT_LISTENING -> Invitations.ambientListening(Invitations.LOCAL_INIT);
    };
  }
}
