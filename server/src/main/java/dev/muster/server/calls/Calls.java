package dev.muster.server.calls;

import static java.util.Objects.requireNonNull;

import dev.muster.core.Commencement;
import dev.muster.core.Index;
import dev.muster.core.McpttId;
import dev.muster.core.configuration.ServiceConfiguration;
import dev.muster.core.group.Group;
import dev.muster.core.group.GroupCatalogue;
import dev.muster.core.policy.Denial;
import dev.muster.core.policy.GroupPolicy;
import dev.muster.core.policy.PrivateCallPolicy;
import dev.muster.core.policy.Warning;
import dev.muster.core.profile.UserProfile;
import dev.muster.protocol.mcptt.Invitations;
import dev.muster.protocol.mcptt.McpttInfo;
import dev.muster.protocol.mcptt.ResourceList;
import dev.muster.protocol.media.Sdp;
import dev.muster.protocol.net.Loop;
import dev.muster.protocol.sip.HeaderValue;
import dev.muster.protocol.sip.InviteSession;
import dev.muster.protocol.sip.SipEndpoint;
import dev.muster.protocol.sip.SipRefusal;
import dev.muster.protocol.sip.SipRequest;
import dev.muster.server.base.Addresses;
import dev.muster.server.configuration.Resolver;
import dev.muster.server.media.MediaPlane;
import dev.muster.server.presence.Affiliations;
import dev.muster.server.presence.Binding;
import dev.muster.server.presence.Bindings;
import dev.muster.server.sip.Incoming;
import dev.muster.server.store.Homes;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Admits calls, and keeps every running one within what profiles and groups allow now. */
public final class Calls {
  /** The most that N10 of a UE configuration can be. */
  private static final int MAX_PRIVATE_CALLS = 4;

  private final CallContext context;
  private final Bindings bindings;
  private final Affiliations affiliations;
  private final Resolver resolver;
  private final Set<Session> sessions = new HashSet<>();
  private final Map<McpttId, GroupSession> byGroup = new HashMap<>();

  public Calls(
      Loop loop,
      SipEndpoint endpoint,
      MediaPlane media,
      Addresses addresses,
      Bindings bindings,
      Affiliations affiliations,
      Resolver resolver,
      MeterRegistry meters) {
    this.context =
        new CallContext(
            loop, endpoint, media, addresses, new Index<>(), this::inviteToRunningCalls);
    this.bindings = bindings;
    this.affiliations = affiliations;
    this.resolver = resolver;
    affiliations.onChange(this::review);
    affiliations.onDropped(
        (client, group) ->
            Optional.ofNullable(byGroup.get(group))
                .ifPresent(session -> session.onDeaffiliated(client)));
    affiliations.onGroupChange(
        group ->
            Optional.ofNullable(byGroup.get(group.id()))
                .ifPresent(session -> session.follow(group)));
    meters.gauge("muster.calls", sessions, Set::size);
    meters.gauge("muster.sip.dialogs", endpoint, SipEndpoint::sessionCount);
  }

  public void onInvite(Incoming incoming) {
    SipRequest request = incoming.request();
    Binding caller =
        bindings
            .senderOf(incoming, incoming.info().get(McpttInfo.Field.CLIENT_ID).orElse(null))
            .orElseThrow(() -> new SipRefusal(Bindings.UNBOUND));
    Invitations.checkFeatureTags(request);
    InviteSession.check(incoming.transaction());
    String session = HeaderValue.parse(request.uri()).parameter("session").orElse(null);
    String type = incoming.info().get(McpttInfo.Field.SESSION_TYPE).orElse("");
    if (session != null) {
      rejoin(incoming, caller, session);
    } else if (type.equals(Invitations.PRIVATE)) {
      callUser(incoming, caller);
    } else if (type.equals(Invitations.PREARRANGED) || type.equals(Invitations.CHAT)) {
      callGroup(incoming, caller, type.equals(Invitations.CHAT));
    } else {
      throw new SipRefusal(
          Warning.NOT_ALLOWED.because("session-type must be prearranged, chat or private"));
    }
  }

  /** TS 24.379 10.1.1.2.4. */
  private void rejoin(Incoming incoming, Binding caller, String id) {
    GroupSession session =
        caller.affiliations().stream()
            .flatMap(group -> Stream.ofNullable(byGroup.get(group)))
            .filter(one -> one.id.equals(id))
            .findFirst()
            .orElseThrow(() -> new SipRefusal(Warning.NO_SUCH_CALL.because("the call has ended")));
    enter(incoming, caller, affiliations.group(session.groupId()).orElseThrow());
  }

  private void callGroup(Incoming incoming, Binding caller, boolean asChat) {
    McpttId id =
        incoming
            .info()
            .id(McpttInfo.Field.REQUEST_URI)
            .orElseThrow(
                () ->
                    new SipRefusal(
                        Warning.NO_CONTROLLING_FUNCTION.because(
                            "mcptt-request-uri must name the group")));
    Group group = affiliations.find(id, incoming.homes()).orElse(null);
    refuse(caller.policy(group).takePart());
    if (requireNonNull(group).isChat() != asChat) {
      throw new SipRefusal(
          (asChat ? Warning.IS_PREARRANGED : Warning.IS_CHAT)
              .by(GroupCatalogue.INVITE_MEMBERS, "session-type does not fit the group"));
    }
    enter(incoming, caller, group);
  }

  private void enter(Incoming incoming, Binding caller, Group group) {
    GroupSession running = byGroup.get(group.id());
    GroupPolicy policy = caller.policy(group);
    boolean affiliated = caller.isAffiliatedTo(group.id());
    if (!affiliated && !group.isChat()) {
      throw new SipRefusal(Warning.NOT_AFFILIATED.because("affiliate before calling"));
    }
    boolean initiates = running == null && !group.isChat();
    boolean isIn = running != null && running.legOf(caller).isPresent();
    // One who was invited needs no right to join, even if the two INVITEs cross.
    refuse(initiates ? policy.initiate() : isIn ? policy.takePart() : policy.join());
    if (initiates && !caller.transmitsIn(group.id())) {
      throw new SipRefusal(Warning.NOT_ALLOWED.because("a client calls only its selected group"));
    }
    refuse(policy.takePartAmong(context.count(caller, GroupSession.class) + (isIn ? 0 : 1)));
    Sdp offer = Sdp.in(incoming.request());
    ServiceConfiguration service =
        resolver.service(group.get(GroupCatalogue.ORGANIZATION), incoming.homes());
    // Joining a chat affiliates implicitly, and a failure undoes that (TS 24.379 9.2.2.2.14).
    refuse(affiliations.add(caller, group.id(), group));
    try {
      if (running != null) {
        running.join(caller, incoming.transaction(), offer);
      } else {
        GroupSession session =
            new GroupSession(
                context,
                affiliations,
                service,
                group,
                GroupSession.choose(group, offer),
                caller.user(),
                this::forget);
        byGroup.put(group.id(), session);
        start(session, () -> session.start(caller, incoming.transaction(), offer));
      }
    } catch (SipRefusal refusal) {
      if (!affiliated) {
        affiliations.drop(caller, group.id());
      }
      throw refusal;
    } finally {
      if (!affiliated) {
        affiliations.tell(caller);
      }
    }
  }

  private void callUser(Incoming incoming, Binding caller) {
    SipRequest request = incoming.request();
    McpttId callee =
        ResourceList.in(request)
            .map(ResourceList::uris)
            .filter(uris -> uris.size() == 1)
            .flatMap(uris -> McpttId.parse(uris.get(0)))
            .orElseThrow(
                () ->
                    new SipRefusal(
                        Warning.NO_CALLED_PARTY.because(
                            "the resource list must have one MCPTT ID")));
    Commencement how =
        Invitations.commencement(request).orElse(PrivateCallPolicy.usual(caller.profile()));
    refuse(PrivateCallPolicy.call(caller.profile(), callee, how));
    refuse(busy(caller));
    Sdp offer = Sdp.in(request);
    ServiceConfiguration service =
        resolver.service(caller.link().caller().user().organization(), incoming.homes());
    List<Binding> clients = reachable(callee, caller, how, incoming.homes());
    PrivateSession session = new PrivateSession(context, service, callee, how, this::forget);
    start(session, () -> session.start(caller, incoming.transaction(), offer, clients));
  }

  /** The callee's clients that can take the call; a refusal if there is none. */
  private List<Binding> reachable(McpttId callee, Binding caller, Commencement how, Homes homes) {
    List<Binding> clients =
        bindings.of(callee).stream()
            .filter(one -> one.isConnected() && !one.equals(caller))
            .toList();
    if (clients.isEmpty()) {
      throw PrivateSession.setupFailure(
          new SipRefusal(404, "the called user has no client signed in"),
          homes.get(callee).profiles().stream().filter(UserProfile::isPreSelected).toList());
    }
    List<Binding> able = clients.stream().filter(one -> unable(one, how).isEmpty()).toList();
    if (able.isEmpty()) {
      throw PrivateSession.setupFailure(
          new SipRefusal(unable(clients.get(0), how).orElseThrow()),
          clients.stream().map(Binding::profile).toList());
    }
    return able;
  }

  private Optional<Denial> unable(Binding client, Commencement how) {
    if (client.answerMode().isEmpty() && how != Commencement.FORCED) {
      return PrivateCallPolicy.beCalled(client.profile())
          .or(
              () ->
                  Optional.of(
                      Warning.NO_CALLEE_SETTINGS.because(
                          "the called client has published no answer mode")));
    }
    return PrivateCallPolicy.beCalled(client.profile()).or(() -> busy(client));
  }

  private Optional<Denial> busy(Binding client) {
    return context.count(client, PrivateSession.class) < MAX_PRIVATE_CALLS
        ? Optional.empty()
        : Optional.of(
            Warning.TOO_MANY_PRIVATE_CALLS.because(
                "a client can be in " + MAX_PRIVATE_CALLS + " private calls"));
  }

  private void start(Session session, Runnable steps) {
    sessions.add(session);
    try {
      steps.run();
    } catch (RuntimeException e) {
      session.end(
          e instanceof SipRefusal refusal ? refusal : new SipRefusal(500, "internal error"));
      throw e;
    }
  }

  private void forget(Session session) {
    sessions.remove(session);
    if (session instanceof GroupSession ofGroup) {
      byGroup.remove(ofGroup.groupId(), ofGroup);
    }
  }

  private void review(Binding client) {
    for (Leg leg : context.legs().get(client)) {
      if (leg.session().legs.contains(leg)) {
        leg.followBinding();
        leg.obsolete()
            .ifPresentOrElse(
                why -> leg.session().drop(leg, new SipRefusal(480, why)),
                () -> leg.session().review(leg));
      }
    }
    // Past N6, the newest calls go.
    List<Leg> inGroups =
        context.legs().get(client).stream()
            .filter(leg -> leg.session() instanceof GroupSession)
            .toList();
    for (int count = inGroups.size(); count > 0; count--) {
      Leg leg = inGroups.get(count - 1);
      client
          .policy(null)
          .takePartAmong(count)
          .ifPresent(denial -> leg.session().drop(leg, new SipRefusal(denial)));
    }
    inviteToRunningCalls(client);
  }

  private void inviteToRunningCalls(Binding client) {
    client
        .affiliations()
        .forEach(
            group ->
                Optional.ofNullable(byGroup.get(group))
                    .ifPresent(session -> session.invite(client)));
  }

  public void endAll(String why) {
    byGroup.clear();
    List.copyOf(sessions).forEach(session -> session.end(why));
  }

  private static void refuse(Optional<Denial> denial) {
    if (denial.isPresent()) {
      throw new SipRefusal(denial.get());
    }
  }
}
