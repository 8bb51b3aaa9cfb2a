package dev.muster.server.calls;

import dev.muster.core.AnswerMode;
import dev.muster.core.Commencement;
import dev.muster.core.Condition;
import dev.muster.core.McpttId;
import dev.muster.core.Protection;
import dev.muster.core.configuration.ServiceConfiguration;
import dev.muster.core.group.Group;
import dev.muster.core.group.GroupCatalogue;
import dev.muster.core.policy.CallRank;
import dev.muster.core.policy.Denial;
import dev.muster.core.policy.EmergencyPolicy;
import dev.muster.core.policy.GroupPolicy;
import dev.muster.core.policy.Warning;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.protocol.floor.FloorCause;
import dev.muster.protocol.floor.FloorMessage;
import dev.muster.protocol.mcptt.Invitations;
import dev.muster.protocol.mcptt.McpttInfo;
import dev.muster.protocol.media.Codec;
import dev.muster.protocol.media.Sdp;
import dev.muster.protocol.sip.ServerTransaction;
import dev.muster.protocol.sip.SipRefusal;
import dev.muster.protocol.sip.SipRequest;
import dev.muster.server.audience.Audience;
import dev.muster.server.audience.Members;
import dev.muster.server.emergency.Admitted;
import dev.muster.server.floor.FloorRights;
import dev.muster.server.floor.FloorRules;
import dev.muster.server.presence.Binding;
import dev.muster.server.sip.Origin;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.slf4j.LoggerFactory;

/**
 * A pre-arranged, chat or broadcast call (TS 24.379 10.1.1.4, 10.1.2.4).
 *
 * <ul>
 *   <li>While it runs, it invites every client of its audience that has not turned it down. A chat
 *       does so only in an emergency or imminent peril.
 *   <li>It ends at its maximum duration, when too few are left, and except for a chat after its
 *       hang time. A broadcast ends with its one burst.
 *   <li>Its condition is its group's. An emergency turns a broadcast into an ordinary call.
 * </ul>
 */
final class GroupSession extends Session {
  private static final Duration TRY_AGAIN = Duration.ofSeconds(5);

  final Codec codec;
  final Binding originator;

  private final boolean chat;
  private final Protection protection;
  private final GroupSetup setup;

  /** Clients that declined or left. They are invited again if they re-affiliate or reconnect. */
  private final Map<Binding, Origin> excused = new HashMap<>();

  private Audience audience;
  private boolean broadcast;

  GroupSession(
      CallContext context,
      ServiceConfiguration service,
      Audience audience,
      Codec codec,
      Binding originator,
      boolean broadcast) {
    super(context, service);
    this.audience = audience;
    this.codec = codec;
    this.chat = audience.group().isChat();
    this.protection = audience.group().protection();
    this.originator = originator;
    this.broadcast = broadcast;
    this.setup = new GroupSetup(this);
  }

  /** The group's most preferred among those offered. */
  static Codec choose(Group group, Sdp offer) {
    List<String> preferred = group.get(GroupCatalogue.VOICE_ENCODINGS);
    List<Codec> offered = offer.audio().codecs();
    return (preferred.isEmpty()
            ? offered.stream()
            : preferred.stream().flatMap(name -> offered.stream().filter(one -> one.isNamed(name))))
        .findFirst()
        .orElseThrow(
            () -> new SipRefusal(488, "the group's codecs are " + String.join(", ", preferred)));
  }

  /** Whether the offer has the call's codec, in a form that can be relayed. */
  boolean fits(Sdp offer) {
    return offer
        .audio()
        .find(codec)
        .filter(own -> !protection.media() || own.payloadType() == codec.payloadType())
        .isPresent();
  }

  McpttId groupId() {
    return audience.group().id();
  }

  Audience audience() {
    return audience;
  }

  @Override
  Condition condition() {
    return context.emergencies().conditions().of(groupId());
  }

  /** It counts only while the user still has the right to it. */
  @Override
  Condition declaredBy(Binding client) {
    Condition declared = context.emergencies().conditions().declaredBy(client.user(), groupId());
    return declared == Condition.NORMAL
            || audience.raise(client, EmergencyPolicy.Kind.of(declared)).isEmpty()
        ? declared
        : Condition.NORMAL;
  }

  @Override
  Protection protection() {
    return protection;
  }

  @Override
  CallRank rank() {
    return CallRank.of(condition(), audience.group(), originator.profile());
  }

  @Override
  McpttInfo info() {
    McpttInfo info =
        McpttInfo.EMPTY
            .with(McpttInfo.Field.SESSION_TYPE, chat ? Invitations.CHAT : Invitations.PREARRANGED)
            .with(
                McpttInfo.Field.CALLING_USER,
                context.emergencies().conditions().latestIn(groupId()).orElse(originator.user()))
            .with(McpttInfo.Field.CALLING_GROUP, groupId());
    return broadcast ? info.with(McpttInfo.Field.BROADCAST, true) : info;
  }

  @Override
  boolean isPlain() {
    return audience instanceof Members && !broadcast;
  }

  private boolean invitesNobody() {
    return chat && !broadcast && condition() == Condition.NORMAL;
  }

  void start(ServerTransaction invite, Sdp offer, List<String> warnings) {
    Leg leg = Leg.calling(this, originator, invite, offer);
    startRelay(rules());
    limitTo(audience.group().get(GroupCatalogue.MAXIMUM_DURATION));
    context.running().keepToN6(originator, leg);
    if (invitesNobody()) {
      setup.startChat(leg, warnings);
    } else {
      setup.start(leg, warnings);
    }
  }

  /** Invites the client if it should be in the call and can be (10.1.1.4.6). */
  void invite(Binding member) {
    if (invitesNobody()
        || isEnded()
        || isFull()
        || !member.isBound()
        || !member.link().flow().isOpen()
        || member.link().origin().equals(excused.get(member))
        || legOf(member).isPresent()
        || audience
            .judge(member, GroupPolicy::takePart)
            .or(() -> Protections.barred(audience.group(), member))
            .or(() -> outsideServiceArea(member))
            .or(() -> context.running().roomInGroupCall(member, rank()))
            .isPresent()) {
      return;
    }
    Commencement how =
        member.answerMode().equals(Optional.of(AnswerMode.MANUAL))
            ? Commencement.MANUAL
            : Commencement.AUTOMATIC;
    try {
      Leg leg =
          Leg.invite(
              this, member, new Leg.Invitation(how, List.of(codec), true, Leg.Direction.BOTH));
      setup.onInvited(leg);
      context.running().keepToN6(member, leg);
    } catch (SipRefusal noPorts) {
      LoggerFactory.getLogger(GroupSession.class)
          .warn("{} is not invited to {}: {}", member.user(), groupId(), noPorts.getMessage());
    }
  }

  /** An emergency or imminent peril reaches a client wherever it is. */
  private Optional<Denial> outsideServiceArea(Binding member) {
    return member.outsideServiceArea().filter(denial -> condition() == Condition.NORMAL);
  }

  void onDeaffiliated(Binding member) {
    excused.remove(member);
  }

  /** Late entry, or the next participant of a chat. An urgent one also enters a full call. */
  void join(
      Binding member, ServerTransaction invite, Sdp offer, boolean urgent, List<String> warnings) {
    Optional<Leg> old = legOf(member);
    if (old.isEmpty() && isFull() && !urgent) {
      throw full();
    }
    Leg leg = Leg.calling(this, member, invite, offer);
    old.ifPresent(leg::replace);
    excused.remove(member);
    broadcast &= !urgent;
    leg.join(
        codec,
        /* firstToTalk= */ urgent,
        Stream.concat(
                chat ? Stream.empty() : Stream.of(Warning.SESSION_EXISTS.text()), warnings.stream())
            .toList());
    // Our INVITE crossed the client's own, or the client has started over.
    old.ifPresent(
        replaced -> {
          setup.replaceCaller(replaced);
          drop(replaced, new SipRefusal(480, "the client joined again"));
        });
    context.running().keepToN6(member, leg);
    setup.onJoined(leg);
  }

  Optional<Leg> legOf(Binding member) {
    return context.running().legs.get(member).stream()
        .filter(leg -> leg.session().equals(this))
        .findFirst();
  }

  private static SipRefusal full() {
    return new SipRefusal(
        Warning.TOO_MANY_PARTICIPANTS.by(GroupCatalogue.MAX_PARTICIPANTS, "the call is full"));
  }

  private boolean isFull() {
    int limit = audience.group().get(GroupCatalogue.MAX_PARTICIPANTS);
    return limit > 0 && legs.size() >= limit;
  }

  @Override
  void onAnswered(Leg leg, Sdp answer) {
    leg.join(codec, /* firstToTalk= */ false, List.of());
    setup.onJoined(leg);
  }

  @Override
  Admitted admit(Leg leg, SipRequest request, McpttInfo info) {
    if (info.raised() != Condition.NORMAL) {
      return context
          .emergencies()
          .declaration(leg.binding, request, info, audience, audience.group(), service);
    }
    return info.cancels(condition())
        ? context.emergencies().cancellationInCall(leg.binding, info, groupId())
        : Admitted.NOTHING;
  }

  @Override
  void onFloorIdle() {
    if (broadcast) {
      end("the broadcast is over");
    }
  }

  @Override
  void onLeft(Leg leg, SipRefusal cause, boolean byClient) {
    setup.onLeft(leg);
    if (byClient) {
      excused.put(leg.binding, leg.binding.link().origin());
      // A client that was out of reach has not declined.
      if (cause.status() == 408 || cause.status() == 503) {
        after(
            TRY_AGAIN,
            () -> {
              excused.remove(leg.binding);
              invite(leg.binding);
            });
      }
    }
    if (setup.isWaiting(leg) || (broadcast && legOf(originator).isEmpty())) {
      end("the caller has left");
      return;
    }
    if (audience.group().get(GroupCatalogue.MAX_PARTICIPANTS) > 0) {
      audience.clients().forEach(this::invite);
    }
    // A user in trouble stays in the call, for whoever comes next.
    boolean oneIsEnough = (chat && !broadcast) || condition() != Condition.NORMAL;
    if (setup.isSettled() && legs.size() <= (oneIsEnough ? 0 : 1)) {
      end("everybody else has left");
    } else {
      setup.advance();
    }
  }

  /** Follows an edit to the group. Its members' legs are reviewed one by one. */
  void follow(Members edited) {
    audience = edited;
    Group group = edited.group();
    List<String> codecs = group.get(GroupCatalogue.VOICE_ENCODINGS);
    if (group.isChat() != chat) {
      end("the group changed its call model");
    } else if (!group.protection().equals(protection)) {
      end("the group changed its protection");
    } else if (!codecs.isEmpty() && codecs.stream().noneMatch(codec::isNamed)) {
      end("the group no longer lists " + codec.name());
    } else {
      limitTo(group.get(GroupCatalogue.MAXIMUM_DURATION));
      relay().configure(rules());
      int limit = group.get(GroupCatalogue.MAX_PARTICIPANTS);
      legs.stream()
          .skip(limit == 0 ? legs.size() : limit)
          .filter(newest -> declaredBy(newest.binding) == Condition.NORMAL)
          .toList()
          .forEach(newest -> drop(newest, full()));
    }
  }

  /** Those who had left or declined are asked again (6.3.3.1.6, 6.3.3.1.10). */
  void followCondition() {
    broadcast = false;
    limitTo(audience.group().get(GroupCatalogue.MAXIMUM_DURATION));
    relay().configure(rules());
    reviewAll();
    if (condition() != Condition.NORMAL && !isEnded()) {
      excused.clear();
      setup.invite(audience.clients());
    }
  }

  @Override
  void review(Leg leg) {
    boolean cameUninvited =
        !leg.wasInvited()
            && ((chat && !broadcast) || !leg.binding.user().equals(originator.user()));
    Function<GroupPolicy, Optional<Denial>> rule =
        declaredBy(leg.binding) != Condition.NORMAL
            ? GroupPolicy::takePart
            : setup.isWaiting(leg)
                ? GroupPolicy::initiate
                : cameUninvited ? GroupPolicy::join : GroupPolicy::takePart;
    audience
        .judge(leg.binding, rule)
        .or(() -> Protections.barred(audience.group(), leg.binding))
        .or(() -> outsideServiceArea(leg.binding))
        .ifPresentOrElse(denial -> drop(leg, new SipRefusal(denial)), leg::update);
  }

  private FloorRules rules() {
    Group group = audience.group();
    int type = broadcast ? FloorMessage.BROADCAST_CALL : FloorMessage.indicatorOf(condition());
    return new FloorRules(
        service,
        group.get(GroupCatalogue.OVERRIDE_PRIORITY),
        group.get(GroupCatalogue.DUAL_FLOOR),
        group.get(GroupCatalogue.AUDIO_CUT_IN),
        (chat && !broadcast) || condition() != Condition.NORMAL
            ? Duration.ZERO
            : group.get(GroupCatalogue.HANG_TIMER),
        type | audience.indicator(),
        /* timesTalkers= */ true);
  }

  @Override
  FloorRights rights(Binding member) {
    Optional<GroupPolicy> policy = audience.policy(member);
    Condition declared = declaredBy(member);
    FloorCause denial =
        (broadcast && !member.equals(originator))
                || policy.flatMap(GroupPolicy::transmit).isPresent()
            ? FloorCause.RECEIVE_ONLY
            : audience.transmits(member) || declared != Condition.NORMAL
                ? null
                : FloorCause.NOT_SELECTED;
    int priority =
        policy
            .map(GroupPolicy::floorPriority)
            .orElse(member.profile().get(ProfileCatalogue.PRIORITY));
    return rights(member, priority, denial, FloorRights.Precedence.of(declared));
  }
}
