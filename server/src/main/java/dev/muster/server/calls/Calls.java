package dev.muster.server.calls;

import dev.muster.core.Condition;
import dev.muster.core.McpttId;
import dev.muster.core.policy.Warning;
import dev.muster.protocol.mcptt.Invitations;
import dev.muster.protocol.mcptt.LocationInfo;
import dev.muster.protocol.mcptt.McpttInfo;
import dev.muster.protocol.net.Loop;
import dev.muster.protocol.sip.HeaderValue;
import dev.muster.protocol.sip.InviteSession;
import dev.muster.protocol.sip.SipEndpoint;
import dev.muster.protocol.sip.SipRefusal;
import dev.muster.protocol.sip.SipRequest;
import dev.muster.server.audience.Audiences;
import dev.muster.server.base.Addresses;
import dev.muster.server.base.Overload;
import dev.muster.server.configuration.Resolver;
import dev.muster.server.emergency.Emergencies;
import dev.muster.server.media.MediaPlane;
import dev.muster.server.presence.Affiliations;
import dev.muster.server.presence.Binding;
import dev.muster.server.presence.Bindings;
import dev.muster.server.sip.Incoming;
import dev.muster.server.store.Journal;
import dev.muster.server.store.User;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Admits calls, and keeps every running one within what profiles and groups allow now. */
public final class Calls {
  private final Running running;
  private final Bindings bindings;
  private final GroupCalls groupCalls;
  private final PrivateCalls privateCalls;

  /** What calls are made with. */
  public record Plant(
      Loop loop,
      SipEndpoint endpoint,
      MediaPlane media,
      Addresses addresses,
      Resolver resolver,
      Journal journal,
      Overload overload,
      int maxCalls) {}

  public Calls(
      Plant plant,
      Bindings bindings,
      Affiliations affiliations,
      Audiences audiences,
      Emergencies emergencies,
      MeterRegistry meters) {
    this.running = new Running(plant.maxCalls(), plant.overload());
    this.bindings = bindings;
    CallContext context =
        new CallContext(
            plant.loop(),
            plant.endpoint(),
            plant.media(),
            plant.addresses(),
            emergencies,
            plant.journal(),
            running,
            this::inviteToRunningCalls);
    this.groupCalls = new GroupCalls(context, affiliations, audiences, plant.resolver());
    this.privateCalls = new PrivateCalls(context, bindings, plant.resolver());
    affiliations.onChange(this::review);
    affiliations.onDropped(
        (client, group) ->
            running
                .of(audiences.composites().callOf(group))
                .ifPresent(session -> session.onDeaffiliated(client)));
    affiliations.onGroupChange(
        group -> running.of(group.id()).ifPresent(session -> session.follow(audiences.of(group))));
    emergencies
        .conditions()
        .onChange(group -> running.of(group).ifPresent(GroupSession::followCondition));
    audiences
        .composites()
        .onAdded(
            added ->
                added.groups().stream()
                    .filter(group -> added.isRegroup())
                    .forEach(
                        group ->
                            running
                                .of(group)
                                .ifPresent(
                                    session -> session.end(new SipRefusal(GroupCalls.REGROUPED)))));
    audiences
        .composites()
        .onRemoved(
            removed ->
                running.of(removed.id()).ifPresent(session -> session.end("the group is removed")));
    meters.gauge("muster.calls", running.sessions, Set::size);
    meters.gauge("muster.sip.dialogs", plant.endpoint(), SipEndpoint::sessionCount);
  }

  public void onInvite(Incoming incoming) {
    SipRequest request = incoming.request();
    Binding caller = bindings.senderOf(incoming);
    Invitations.checkFeatureTags(request);
    InviteSession.check(incoming.transaction());
    bindings.locate(caller, LocationInfo.ifReadableIn(request));
    String session = HeaderValue.parse(request.uri()).parameter("session").orElse(null);
    if (session != null) {
      groupCalls.rejoin(incoming, caller, session);
      return;
    }
    switch (incoming.info().get(McpttInfo.Field.SESSION_TYPE).orElse("")) {
      case Invitations.PREARRANGED -> groupCalls.call(incoming, caller, /* asChat= */ false);
      case Invitations.CHAT -> groupCalls.call(incoming, caller, /* asChat= */ true);
      case Invitations.PRIVATE, Invitations.FIRST_TO_ANSWER, Invitations.AMBIENT_LISTENING ->
          privateCalls.call(incoming, caller);
      default ->
          throw new SipRefusal(
              Warning.NOT_ALLOWED.because(
                  "session-type must be prearranged, chat, private, first-to-answer or ambient-listening"));
    }
  }

  private void review(Binding client) {
    for (Leg leg : running.legs.get(client)) {
      if (leg.session().legs.contains(leg)) {
        leg.followBinding();
        leg.obsolete()
            .ifPresentOrElse(
                why -> leg.session().drop(leg, new SipRefusal(480, why)),
                () -> leg.session().review(leg));
      }
    }
    running.keepToN6(client, null);
    inviteToRunningCalls(client);
  }

  /** The highest first, so that a lower one is not joined only to be pre-empted. */
  private void inviteToRunningCalls(Binding client) {
    running.near(client).stream()
        .sorted(Comparator.comparing(Session::rank).reversed())
        .forEach(session -> session.invite(client));
  }

  /** A running call. A private one has no group. */
  public record Summary(@Nullable McpttId group, Condition condition, List<User> participants) {}

  public List<Summary> summaries() {
    return running.sessions.stream()
        .map(
            session ->
                new Summary(
                    session instanceof GroupSession ofGroup ? ofGroup.groupId() : null,
                    session.condition(),
                    session.legs.stream().map(leg -> leg.binding.account()).toList()))
        .toList();
  }

  public boolean isInEmergencyCall(McpttId user) {
    return bindings.of(user).stream()
        .flatMap(client -> running.legs.get(client).stream())
        .anyMatch(leg -> leg.session().condition() != Condition.NORMAL);
  }

  public boolean canTakePrivateCall(McpttId user) {
    return privateCalls.isAvailable(user);
  }

  public void endAll(String why) {
    List<Session> all = List.copyOf(running.sessions);
    all.forEach(running::forget);
    all.forEach(session -> session.end(why));
  }
}
