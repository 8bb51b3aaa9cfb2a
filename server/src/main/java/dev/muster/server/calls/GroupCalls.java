package dev.muster.server.calls;

import dev.muster.core.Condition;
import dev.muster.core.McpttId;
import dev.muster.core.catalogue.InvalidValueException;
import dev.muster.core.catalogue.Scalar;
import dev.muster.core.configuration.ServiceConfiguration;
import dev.muster.core.group.Group;
import dev.muster.core.group.GroupCatalogue;
import dev.muster.core.policy.CallRank;
import dev.muster.core.policy.Denial;
import dev.muster.core.policy.DevicePolicy;
import dev.muster.core.policy.GroupPolicy;
import dev.muster.core.policy.ProfileSelection;
import dev.muster.core.policy.Warning;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.core.profile.UserProfile;
import dev.muster.protocol.floor.FloorMessage;
import dev.muster.protocol.mcptt.McpttInfo;
import dev.muster.protocol.media.Codec;
import dev.muster.protocol.media.Sdp;
import dev.muster.protocol.sip.SipRefusal;
import dev.muster.server.audience.Audience;
import dev.muster.server.audience.Audiences;
import dev.muster.server.audience.Composite;
import dev.muster.server.audience.Members;
import dev.muster.server.configuration.Resolver;
import dev.muster.server.emergency.Admitted;
import dev.muster.server.presence.Affiliations;
import dev.muster.server.presence.Area;
import dev.muster.server.presence.Binding;
import dev.muster.server.presence.Bindings;
import dev.muster.server.sip.Incoming;
import dev.muster.server.store.Kept;
import dev.muster.server.store.PowerUse;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Admits a client to a group call, new or running (TS 24.379 10.1.1.4, 10.1.2.4). */
record GroupCalls(
    CallContext context, Affiliations affiliations, Audiences audiences, Resolver resolver) {
  static final Denial REGROUPED = Warning.REGROUPED.because("call the regroup in its place");

  /** TS 24.379 10.1.1.2.4. */
  void rejoin(Incoming incoming, Binding caller, String id) {
    GroupSession session =
        context.running().near(caller).stream()
            .filter(one -> one.id.equals(id) && one.audience().includes(caller))
            .findFirst()
            .orElseThrow(() -> new SipRefusal(Warning.NO_SUCH_CALL.because("the call has ended")));
    enter(incoming, caller, session.audience(), session.audience());
  }

  void call(Incoming incoming, Binding caller, boolean asChat) {
    if (incoming.info().get(McpttInfo.Field.AREA).isPresent()) {
      callArea(incoming, caller);
      return;
    }
    McpttId id = incoming.group();
    Optional<Composite> broadcastGroup =
        audiences.composites().find(id).filter(one -> !one.isRegroup());
    if (broadcastGroup.isPresent()) {
      callBroadcastGroup(incoming, caller, broadcastGroup.get());
      return;
    }
    Audience named = audiences.named(id, incoming.homes());
    SipRefusal.check(named.policy(caller).flatMap(GroupPolicy::takePart));
    // An emergency goes through whatever its sender thinks of the group.
    boolean urgent = incoming.info().raised() != Condition.NORMAL;
    if (named.group().isChat() != asChat && !urgent) {
      throw new SipRefusal(
          (asChat ? Warning.IS_PREARRANGED : Warning.IS_CHAT)
              .by(GroupCatalogue.INVITE_MEMBERS, "session-type does not fit the group"));
    }
    if (audiences.composites().regroupOf(id).isPresent() && !urgent) {
      throw new SipRefusal(REGROUPED);
    }
    enter(incoming, caller, named, audiences.inPlaceOf(named, incoming.homes()));
  }

  private void callArea(Incoming incoming, Binding caller) {
    SipRefusal.check(
        Warning.NOT_ALLOWED.without(ProfileCatalogue.ALLOW_SYSTEM_CALL, caller.profile()));
    String polygon;
    try {
      polygon =
          Scalar.POLYGON.fromJson("area", incoming.info().get(McpttInfo.Field.AREA).orElseThrow());
    } catch (InvalidValueException e) {
      throw new SipRefusal(400, String.valueOf(e.getMessage()));
    }
    McpttId id = context.addresses().id("system-call-" + UUID.randomUUID());
    Audience audience = audiences.ofArea(id, Area.of(polygon).orElseThrow(), caller);
    enter(incoming, caller, audience, audience);
    context.journal().record(PowerUse.of(caller.account(), "a system call").with("area", polygon));
  }

  /** The tables keep this right from the call server, so the stored profile decides. */
  private void callBroadcastGroup(Incoming incoming, Binding caller, Composite group) {
    UserProfile whole =
        ProfileSelection.find(
                incoming.homes().get(caller.user()).profiles(), caller.profile().index())
            .orElseThrow(() -> new SipRefusal(Bindings.UNBOUND));
    incoming.homes().getAll(Kept.texts(group.parts()));
    if (!group.isWithinReach(caller.powers(), incoming.homes())) {
      throw new SipRefusal(Warning.NO_SUCH_GROUP.because("there is no such MCPTT group"));
    }
    SipRefusal.check(
        Warning.MAY_NOT_INITIATE.without(
            group.right(), caller.isUnattended() ? DevicePolicy.narrow(whole) : whole));
    Audience audience = audiences.ofBroadcast(group, caller);
    enter(incoming, caller, audience, audience);
    group.uses(caller.account(), "a broadcast").forEach(context.journal()::record);
  }

  /** {@code audience} has the call; it differs from {@code named} while that is regrouped. */
  private void enter(Incoming incoming, Binding caller, Audience named, Audience audience) {
    Group group = audience.group();
    McpttInfo info = incoming.info();
    GroupSession running = context.running().of(group.id()).orElse(null);
    boolean urgent = info.raised() != Condition.NORMAL;
    boolean broadcast =
        !urgent
            && (info.is(McpttInfo.Field.BROADCAST)
                || (running == null && (audience.indicator() & FloorMessage.BROADCAST_CALL) != 0));
    ServiceConfiguration service =
        running != null
            ? running.service
            : resolver.service(group.get(GroupCatalogue.ORGANIZATION), incoming.homes());
    Admitted admitted =
        urgent
            ? context
                .emergencies()
                .declaration(caller, incoming.request(), info, named, group, service)
            : Admitted.NOTHING;
    if (!urgent) {
      checkOrdinary(caller, audience, running, broadcast);
    }

    checkRoom(caller, group, running, info.raised());
    Sdp offer;
    Codec codec;
    try {
      if (!(audience instanceof Members)) {
        SipRefusal.check(GroupPolicy.inClear(named.group()).or(() -> GroupPolicy.inClear(group)));
      }
      SipRefusal.check(Protections.barred(group, caller));
      offer = Sdp.in(incoming.request());
      Protections.check(group.protection(), offer, caller);
      if (running != null && info.raised().outranks(running.condition()) && !running.fits(offer)) {
        // Nothing is transcoded, so the call starts again in a codec that the user in trouble
        // speaks.
        GroupSession.choose(group, offer);
        running.end(Running.PRE_EMPTED);
        running = null;
      }
      codec = running == null ? GroupSession.choose(group, offer) : Leg.find(offer, running.codec);
      Protections.checkNumbering(
          group.protection(), codec, running == null ? codec : running.codec);
    } catch (SipRefusal noSpeech) {
      // The others must learn of an emergency even if they cannot hear it.
      admitted.apply().run();
      admitted.announce().run();
      throw noSpeech;
    }

    // Joining a chat affiliates implicitly, and a failure undoes that (TS 24.379 9.2.2.2.14).
    boolean affiliates = !urgent && !audience.includes(caller);
    if (affiliates) {
      SipRefusal.check(affiliations.add(caller, group.id(), group));
    }
    admitted.apply().run();
    try {
      if (running != null) {
        running.join(caller, incoming.transaction(), offer, urgent, admitted.warnings());
      } else {
        GroupSession session =
            new GroupSession(context, service, audience, codec, caller, broadcast);
        context
            .running()
            .start(
                session, () -> session.start(incoming.transaction(), offer, admitted.warnings()));
      }
    } catch (SipRefusal refusal) {
      if (affiliates) {
        affiliations.drop(caller, group.id());
      }
      throw refusal;
    } finally {
      admitted.announce().run();
      if (affiliates) {
        affiliations.tell(caller);
      }
    }
  }

  private void checkOrdinary(
      Binding caller, Audience audience, @Nullable GroupSession running, boolean broadcast) {
    Group group = audience.group();
    if (context.emergencies().conditions().of(group.id()) == Condition.NORMAL) {
      SipRefusal.check(caller.outsideServiceArea());
    }
    boolean joinsChat = group.isChat() && !broadcast;
    if (!joinsChat && !audience.includes(caller)) {
      throw new SipRefusal(Warning.NOT_AFFILIATED.because("affiliate before calling"));
    }
    if (broadcast
        && (running != null
            || context.emergencies().conditions().of(group.id()) != Condition.NORMAL)) {
      throw new SipRefusal(
          486, "the group has a call or an emergency; broadcast when that has ended");
    }
    boolean initiates = running == null && !joinsChat;
    // One who was invited needs no right to join, even if the two INVITEs cross.
    boolean isIn = running != null && running.legOf(caller).isPresent();
    SipRefusal.check(
        audience
            .policy(caller)
            .flatMap(
                initiates
                    ? GroupPolicy::initiate
                    : isIn ? GroupPolicy::takePart : GroupPolicy::join));
    if (initiates && !audience.transmits(caller)) {
      throw new SipRefusal(Warning.NOT_ALLOWED.because("a client calls only its selected group"));
    }
  }

  private void checkRoom(
      Binding caller, Group group, @Nullable GroupSession running, Condition raised) {
    Condition condition =
        Collections.max(List.of(raised, context.emergencies().conditions().of(group.id())));
    CallRank rank =
        CallRank.of(condition, group, (running == null ? caller : running.originator).profile());
    if (running == null) {
      context.running().checkCapacity(rank);
    }
    if (raised != Condition.EMERGENCY && (running == null || running.legOf(caller).isEmpty())) {
      SipRefusal.check(context.running().roomInGroupCall(caller, rank));
    }
  }
}
