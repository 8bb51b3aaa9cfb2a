package dev.muster.server.calls;

import dev.muster.core.Commencement;
import dev.muster.core.Condition;
import dev.muster.core.McpttId;
import dev.muster.core.configuration.ServiceConfiguration;
import dev.muster.core.policy.CallRank;
import dev.muster.core.policy.Denial;
import dev.muster.core.policy.PrivateCallPolicy;
import dev.muster.core.policy.Warning;
import dev.muster.protocol.media.Sdp;
import dev.muster.protocol.sip.SipRefusal;
import dev.muster.server.configuration.Resolver;
import dev.muster.server.emergency.Admitted;
import dev.muster.server.presence.Binding;
import dev.muster.server.presence.Bindings;
import dev.muster.server.presence.Unreachable;
import dev.muster.server.sip.Incoming;
import dev.muster.server.store.Homes;
import dev.muster.server.store.Kept;
import java.util.List;
import java.util.Optional;

/** Admits a call to one user or to several (TS 24.379 11.1.1.3). */
record PrivateCalls(CallContext context, Bindings bindings, Resolver resolver) {
  void call(Incoming incoming, Binding caller) {
    PrivateRequest request = PrivateRequest.of(incoming, caller.profile());
    McpttId first = request.callees().get(0);
    Condition condition = incoming.info().raised();
    if (condition == Condition.NORMAL) {
      SipRefusal.check(
          request.judgeCaller(caller, condition, () -> incoming.homes().get(first).organization()));
    } else {
      PrivateSession.checkEmergency(request, condition, caller, first);
    }
    CallRank rank = CallRank.ofPrivate(condition, caller.profile());
    if (condition == Condition.NORMAL) {
      SipRefusal.check(context.running().roomInPrivateCall(caller, request.isAmbient(), rank));
    }
    context.running().checkCapacity(rank);
    Sdp offer = Sdp.in(incoming.request());
    ServiceConfiguration service =
        resolver.service(caller.account().organization(), incoming.homes());
    boolean isUser =
        !bindings.connected(first).isEmpty() || incoming.homes().get(first).isOfMcpttUser();
    Admitted alert =
        condition == Condition.NORMAL || !isUser
            ? Admitted.NOTHING
            : context.emergencies().alertInCall(caller, incoming.request(), incoming.info(), first);
    // The alert stands, and waits for its recipient, even if the call then fails.
    alert.apply().run();
    alert.announce().run();
    Protections.checkPrivate(offer, caller);
    List<Binding> clients = reachable(request, caller, rank, incoming.homes());
    PrivateSession session =
        new PrivateSession(context, service, request, caller, offer, condition);
    context
        .running()
        .start(
            session, () -> session.start(incoming.transaction(), offer, clients, alert.warnings()));
  }

  /** The callees' clients that can take the call; a refusal if there is none. */
  private List<Binding> reachable(
      PrivateRequest request, Binding caller, CallRank rank, Homes homes) {
    List<McpttId> callees =
        request.callees().stream()
            .filter(
                callee ->
                    request.kind() != PrivateRequest.Kind.FIRST_TO_ANSWER
                        || PrivateCallPolicy.mayCall(caller.profile(), callee))
            .toList();
    List<Binding> clients =
        callees.stream()
            .flatMap(callee -> bindings.connected(callee).stream())
            .filter(one -> !one.equals(caller))
            .toList();
    if (clients.isEmpty()) {
      throw Unreachable.notSignedIn(homes.getAll(Kept.texts(callees)));
    }
    List<Binding> able =
        clients.stream().filter(one -> unable(one, request, rank).isEmpty()).toList();
    if (able.isEmpty()) {
      throw Unreachable.because(
          new SipRefusal(unable(clients.get(0), request, rank).orElseThrow()),
          clients.stream().map(Binding::profile));
    }
    return able;
  }

  private Optional<Denial> unable(Binding client, PrivateRequest request, CallRank rank) {
    boolean needsSettings =
        request.how() != Commencement.FORCED && rank.condition() == Condition.NORMAL;
    return request
        .judgeCallee(client, rank.condition())
        .or(
            () ->
                needsSettings && client.answerMode().isEmpty()
                    ? Optional.of(
                        Warning.NO_CALLEE_SETTINGS.because(
                            "the called client has published no answer mode"))
                    : context.running().roomInPrivateCall(client, request.isAmbient(), rank));
  }

  /** Whether an ordinary call would reach the user now. */
  boolean isAvailable(McpttId user) {
    PrivateRequest request =
        new PrivateRequest(PrivateRequest.Kind.ORDINARY, List.of(user), Commencement.MANUAL);
    return bindings.connected(user).stream()
        .anyMatch(
            client ->
                unable(client, request, CallRank.ofPrivate(Condition.NORMAL, client.profile()))
                    .isEmpty());
  }
}
