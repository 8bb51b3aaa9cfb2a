package dev.muster.server.calls;

import dev.muster.core.AnswerMode;
import dev.muster.core.Commencement;
import dev.muster.core.McpttId;
import dev.muster.core.configuration.ServiceConfiguration;
import dev.muster.core.group.Group;
import dev.muster.core.group.GroupCatalogue;
import dev.muster.core.group.MemberFields;
import dev.muster.core.policy.GroupPolicy;
import dev.muster.core.policy.Warning;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.protocol.floor.FloorCause;
import dev.muster.protocol.mcptt.Invitations;
import dev.muster.protocol.mcptt.McpttInfo;
import dev.muster.protocol.media.Codec;
import dev.muster.protocol.media.Sdp;
import dev.muster.protocol.sip.ServerTransaction;
import dev.muster.protocol.sip.SipRefusal;
import dev.muster.server.floor.FloorRights;
import dev.muster.server.floor.FloorRules;
import dev.muster.server.presence.Affiliations;
import dev.muster.server.presence.Binding;
import dev.muster.server.sip.Origin;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * A pre-arranged or chat call (TS 24.379 10.1.1.4, 10.1.2.4).
 *
 * <ul>
 *   <li>A pre-arranged call waits for its acknowledgements, and then answers its caller or is
 *       abandoned. While it runs, it invites every affiliated client that has not turned it down.
 *   <li>A chat starts with its first participant and invites nobody.
 *   <li>Either ends at its maximum duration or when too few are left, and the first also after its
 *       hang time.
 * </ul>
 */
final class GroupSession extends Session {
  /** How long the first talker waits for slow answers, and for any answer at all. */
  private static final Duration WAIT_FOR_ALL = Duration.ofMillis(250);

  private static final Duration WAIT_FOR_ANY = Duration.ofSeconds(2);

  private static final Duration TRY_AGAIN = Duration.ofSeconds(5);

  /** Invitations for one turn of the loop, so that answers and other calls get theirs. */
  private static final int BATCH = 64;

  private final Affiliations affiliations;
  private final ServiceConfiguration service;
  private final Codec codec;
  private final boolean chat;
  private final McpttId originator;
  private final Acknowledgements acknowledgements = new Acknowledgements();
  private final Set<McpttId> required = new HashSet<>();
  private final Deque<Binding> toInvite = new ArrayDeque<>();
  private final Set<Leg> awaited = new HashSet<>();

  /** Clients that declined or left. They are invited again if they re-affiliate or reconnect. */
  private final Map<Binding, Origin> excused = new HashMap<>();

  private Group group;
  private @Nullable Leg waitingCaller;
  private boolean timedOut;
  private boolean waitsForAll = true;
  private boolean waitsForAny = true;
  private boolean opened;

  GroupSession(
      CallContext context,
      Affiliations affiliations,
      ServiceConfiguration service,
      Group group,
      Codec codec,
      McpttId originator,
      Consumer<Session> onEnded) {
    super(context, onEnded);
    this.affiliations = affiliations;
    this.service = service;
    this.group = group;
    this.codec = codec;
    this.chat = group.isChat();
    this.originator = originator;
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

  McpttId groupId() {
    return group.id();
  }

  void start(Binding caller, ServerTransaction invite, Sdp offer) {
    Leg leg = Leg.calling(this, caller, invite, offer);
    startRelay(rules());
    limitTo(group.get(GroupCatalogue.MAXIMUM_DURATION));
    if (chat) {
      leg.join(codec, rights(caller), /* firstToTalk= */ true, List.of());
      relay().open();
      return;
    }
    waitingCaller = leg;
    for (Binding member : affiliations.of(group.id())) {
      if (isRequired(member)) {
        required.add(member.user());
        toInvite.addFirst(member);
      } else if (!member.equals(caller)) {
        toInvite.addLast(member);
      }
    }
    Duration timeout = group.get(GroupCatalogue.ACKNOWLEDGEMENT_TIMEOUT);
    after(
        timeout.isZero() ? Duration.ofSeconds(30) : timeout, () -> advance(() -> timedOut = true));
    after(WAIT_FOR_ALL, () -> advance(() -> waitsForAll = false));
    after(WAIT_FOR_ANY, () -> advance(() -> waitsForAny = false));
    inviteSome();
  }

  private boolean isRequired(Binding member) {
    return !member.user().equals(originator)
        && group
            .member(member.user())
            .filter(entry -> entry.get(MemberFields.REQUIRED))
            .isPresent();
  }

  private void inviteSome() {
    if (isEnded()) {
      return;
    }
    advance(
        () -> {
          for (int i = 0; i < BATCH && !toInvite.isEmpty(); i++) {
            invite(toInvite.remove());
          }
        });
    if (!toInvite.isEmpty()) {
      context.loop().afterIo(this::inviteSome);
    }
  }

  /** Invites the client if it should be in the call and can be (10.1.1.4.6). */
  void invite(Binding member) {
    GroupPolicy policy = member.policy(group);
    if (chat
        || isEnded()
        || isFull()
        || !member.isAffiliatedTo(group.id())
        || !member.link().flow().isOpen()
        || member.link().origin().equals(excused.get(member))
        || legOf(member).isPresent()
        || policy
            .takePart()
            .or(() -> policy.takePartAmong(context.count(member, GroupSession.class) + 1))
            .isPresent()) {
      return;
    }
    McpttInfo info =
        McpttInfo.EMPTY
            .with(McpttInfo.Field.SESSION_TYPE, Invitations.PREARRANGED)
            .with(McpttInfo.Field.CALLING_USER, originator)
            .with(McpttInfo.Field.CALLING_GROUP, group.id());
    Commencement how =
        member.answerMode().equals(Optional.of(AnswerMode.MANUAL))
            ? Commencement.MANUAL
            : Commencement.AUTOMATIC;
    try {
      awaited.add(
          Leg.invite(
              this,
              member,
              new Leg.Invitation(info, how, List.of(codec), rights(member).maxPriority())));
    } catch (SipRefusal noPorts) {
      LoggerFactory.getLogger(GroupSession.class)
          .warn("{} is not invited to {}: {}", member.user(), group, noPorts.getMessage());
    }
  }

  void onDeaffiliated(Binding member) {
    excused.remove(member);
  }

  /** Late entry, or the next participant of a chat. */
  void join(Binding member, ServerTransaction invite, Sdp offer) {
    Optional<Leg> old = legOf(member);
    if (old.isEmpty() && isFull()) {
      throw full();
    }
    Leg.find(offer, codec);
    Leg leg = Leg.calling(this, member, invite, offer);
    old.ifPresent(leg::replace);
    advance(
        () -> {
          excused.remove(member);
          acknowledge(member);
          leg.join(
              codec,
              rights(member),
              /* firstToTalk= */ false,
              chat ? List.of() : List.of(Warning.SESSION_EXISTS.text()));
          // Our INVITE crossed the client's own, or the client has started over.
          old.ifPresent(replaced -> drop(replaced, new SipRefusal(480, "the client joined again")));
        });
  }

  Optional<Leg> legOf(Binding member) {
    return context.legs().get(member).stream()
        .filter(leg -> leg.session().equals(this))
        .findFirst();
  }

  private static SipRefusal full() {
    return new SipRefusal(
        Warning.TOO_MANY_PARTICIPANTS.by(GroupCatalogue.MAX_PARTICIPANTS, "the call is full"));
  }

  private boolean isFull() {
    int limit = group.get(GroupCatalogue.MAX_PARTICIPANTS);
    return limit > 0 && legs.size() >= limit;
  }

  @Override
  void onAnswered(Leg leg, Sdp answer) {
    leg.join(codec, rights(leg.binding), /* firstToTalk= */ false, List.of());
    advance(
        () -> {
          awaited.remove(leg);
          acknowledge(leg.binding);
        });
  }

  private void acknowledge(Binding member) {
    if (!member.user().equals(originator)) {
      acknowledgements.add(member.user());
    }
  }

  @Override
  void onLeft(Leg leg, SipRefusal cause, boolean byClient) {
    awaited.remove(leg);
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
    if (group.get(GroupCatalogue.MAX_PARTICIPANTS) > 0 && !leg.equals(waitingCaller)) {
      affiliations.of(group.id()).forEach(this::invite);
    }
    if (leg.equals(waitingCaller)) {
      end("the caller gave up");
    } else if (waitingCaller == null && toInvite.isEmpty() && legs.size() <= (chat ? 0 : 1)) {
      end("everybody else has left");
    } else {
      advance(() -> {});
    }
  }

  /** Applies a change, and then starts the call and opens its floor if it is time. */
  private void advance(Runnable change) {
    change.run();
    Leg caller = waitingCaller;
    if (caller != null && !isEnded()) {
      Set<McpttId> mayAnswer =
          Stream.concat(awaited.stream().map(leg -> leg.binding), toInvite.stream())
              .map(Binding::user)
              .collect(Collectors.toSet());
      switch (acknowledgements.verdict(group, required, mayAnswer, timedOut)) {
        case WAIT -> {}
        case START -> answer(caller, List.of());
        case START_WITHOUT_SOME -> answer(caller, List.of(Warning.PROCEEDED.text()));
        case ABANDON ->
            end(
                new SipRefusal(
                    Warning.ABANDONED.because(
                        "too few members acknowledged, or a required one did not")));
      }
    }
    boolean allAnswered = awaited.isEmpty() && toInvite.isEmpty();
    boolean anyAnswered = legs.size() - awaited.size() > 1;
    if (!opened
        && waitingCaller == null
        && !isEnded()
        && (allAnswered || !waitsForAny || (!waitsForAll && anyAnswered))) {
      opened = true;
      relay().open();
    }
  }

  private void answer(Leg caller, List<String> warnings) {
    waitingCaller = null;
    caller.join(codec, rights(caller.binding), /* firstToTalk= */ true, warnings);
  }

  /** Follows an edit to the group. Its members' legs are reviewed one by one. */
  void follow(Group edited) {
    group = edited;
    List<String> codecs = group.get(GroupCatalogue.VOICE_ENCODINGS);
    if (group.isChat() != chat) {
      end("the group changed its call model");
    } else if (!codecs.isEmpty() && codecs.stream().noneMatch(codec::isNamed)) {
      end("the group no longer lists " + codec.name());
    } else {
      limitTo(group.get(GroupCatalogue.MAXIMUM_DURATION));
      relay().configure(rules());
      int limit = group.get(GroupCatalogue.MAX_PARTICIPANTS);
      for (Leg newest :
          List.copyOf(legs)
              .subList(limit == 0 ? legs.size() : Math.min(limit, legs.size()), legs.size())) {
        drop(newest, full());
      }
    }
  }

  @Override
  void review(Leg leg) {
    GroupPolicy policy = leg.binding.policy(group);
    boolean cameUninvited = !leg.wasInvited() && (chat || !leg.binding.user().equals(originator));
    (leg.equals(waitingCaller)
            ? policy.initiate()
            : cameUninvited ? policy.join() : policy.takePart())
        .or(
            () ->
                leg.binding.isAffiliatedTo(group.id())
                    ? Optional.empty()
                    : Optional.of(Warning.NOT_AFFILIATED.because("the affiliation has ended")))
        .ifPresentOrElse(
            denial -> drop(leg, new SipRefusal(denial)), () -> leg.update(rights(leg.binding)));
  }

  private FloorRules rules() {
    return new FloorRules(
        service,
        group.get(GroupCatalogue.OVERRIDE_PRIORITY),
        group.get(GroupCatalogue.DUAL_FLOOR),
        group.get(GroupCatalogue.AUDIO_CUT_IN),
        chat ? Duration.ZERO : group.get(GroupCatalogue.HANG_TIMER));
  }

  private FloorRights rights(Binding member) {
    GroupPolicy policy = member.policy(group);
    FloorCause denial =
        policy.transmit().isPresent()
            ? FloorCause.RECEIVE_ONLY
            : member.transmitsIn(group.id()) ? null : FloorCause.NOT_SELECTED;
    return new FloorRights(
        Math.min(policy.floorPriority(), service.priorityLevels() - 1),
        true,
        denial,
        false,
        member.profile().get(ProfileCatalogue.MAX_SIMULTANEOUS_TRANSMISSIONS) > 1);
  }
}
