package dev.muster.server.floor;

import dev.muster.protocol.floor.FloorCause;
import dev.muster.protocol.floor.FloorField;
import dev.muster.protocol.floor.FloorMessage;
import dev.muster.protocol.net.Scheduler;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * Arbitrates one call's floor (TS 24.380 6.3.4 to 6.3.6).
 *
 * <ul>
 *   <li>Until {@link #open}, requests are held, so that nobody talks before the others listen.
 *   <li>With no turn the floor is idle, and a request is granted.
 *   <li>With one, a request is queued or denied, unless it overrides: then the talker is revoked,
 *       or under a dual floor a second turn begins.
 *   <li>A request in emergency or imminent peril cuts off every lower talker at once.
 *   <li>A turn ends on release, silence, revocation or leaving, and the head of the queue follows.
 * </ul>
 */
public final class FloorServer {
  private static final long RETRY_AFTER_MS = 5000;

  /** RTP may still be on its way for this long after a turn has ended. */
  private static final long STRAGGLERS_MS = 500;

  private static final int SOURCE_CONTROLLING_FUNCTION = 2;

  /** What the call hears of its floor. */
  public interface Events {
    /** T4 has expired. */
    void onInactive();

    /** A turn ended, and no other follows. */
    default void onIdle() {}

    default void onRevoked(Participant by, Participant talker) {}
  }

  private final Scheduler scheduler;
  private final Events events;
  private final Set<Participant> participants = new LinkedHashSet<>();

  /** Two at most; the second overrides the first. */
  private final List<Turn> turns = new ArrayList<>(2);

  private final FloorMessages messages = new FloorMessages(this::rules);
  private final FloorQueue queue = new FloorQueue(messages);
  private final Map<Participant, Integer> held = new LinkedHashMap<>();
  private FloorRules rules;
  private boolean open;

  private Scheduler.Timer idleRepeat = Scheduler.Timer.NONE;
  private Scheduler.Timer inactivity = Scheduler.Timer.NONE;

  public FloorServer(Scheduler scheduler, FloorRules rules, Events events) {
    this.scheduler = scheduler;
    this.rules = rules;
    this.events = events;
  }

  private FloorRules rules() {
    return rules;
  }

  public void open() {
    if (!open) {
      open = true;
      watchForInactivity();
      held.forEach(
          (participant, priority) -> request(participant, priority, /* repeatGrant= */ true));
      held.clear();
    }
  }

  public void configure(FloorRules newRules) {
    boolean otherLimit = !newRules.inactivity().equals(rules.inactivity());
    rules = newRules;
    if (otherLimit && open && turns.isEmpty()) {
      watchForInactivity();
    }
    endUnfoundedOverride();
  }

  private void endUnfoundedOverride() {
    if (turns.size() < 2) {
      return;
    }
    int rank = turns.get(1).request.rank();
    if (rank < rules.overridePriority() || rank <= turns.get(0).request.rank()) {
      cutOff(turns.get(1), FloorCause.REVOKED_NO_PERMISSION);
    } else if (!rules.dual()) {
      cutOff(turns.get(0), FloorCause.REVOKED_PRE_EMPTED);
    }
  }

  public void join(Participant participant) {
    participants.add(participant);
  }

  /** The request came with the INVITE (14.2.5). */
  public void requestImplicitly(Participant participant) {
    request(participant, Integer.MAX_VALUE, /* repeatGrant= */ true);
  }

  public void leave(Participant participant) {
    participants.remove(participant);
    held.remove(participant);
    queue.remove(participant);
    turnOf(participant).ifPresent(this::end);
  }

  /** A right that is withdrawn ends the turn at once, with no grace. */
  public void update(Participant participant, FloorRights rights) {
    participant.rights = rights;
    FloorCause denial = rights.denial();
    if (denial != null) {
      if (queue.remove(participant)) {
        deny(participant, denial);
      }
      turnOf(participant)
          .ifPresent(
              turn ->
                  cutOff(
                      turn,
                      new FloorCause(FloorCause.REVOKED_NO_PERMISSION.code(), denial.phrase())));
    }
    queue.reorder();
    endUnfoundedOverride();
    queue.head().filter(this::seizes).ifPresent(head -> seize(head, /* repeatGrant= */ true));
  }

  public void close() {
    turns.forEach(Turn::stop);
    turns.clear();
    participants.clear();
    idleRepeat.cancel();
    inactivity.cancel();
  }

  public void onMessage(Participant from, FloorMessage message) {
    if (message.wantsAck()) {
      from.send(message.ack(SOURCE_CONTROLLING_FUNCTION));
    }
    switch (message.type()) {
      case REQUEST -> {
        from.location = message.location().orElse(null);
        request(
            from,
            message.octet(FloorField.PRIORITY).orElse(Integer.MAX_VALUE),
            /* repeatGrant= */ false);
      }
      case REVOKE_REQUEST -> revokeFor(from, message.text(FloorField.USER_ID));
      case RELEASE -> {
        held.remove(from);
        queue.remove(from);
        turnOf(from).ifPresentOrElse(this::end, () -> tellState(from));
      }
      case QUEUE_POSITION_REQUEST ->
          turnOf(from).ifPresentOrElse(this::confirm, () -> tellPosition(from));
      case ACK -> turnOf(from).ifPresent(Turn::onAck);
      default -> {}
    }
  }

  /** Ends the turn of that user, or of every other talker. */
  private void revokeFor(Participant asker, Optional<String> user) {
    List<Turn> named =
        turns.stream()
            .filter(
                turn ->
                    !turn.talker().equals(asker)
                        && user.map(turn.talker().userId::equals).orElse(true))
            .toList();
    if (asker.rights.revokesIn().isEmpty()
        || !named.stream().allMatch(turn -> asker.rights.revokes(turn.talker().rights))) {
      deny(asker, FloorCause.MAY_NOT_REVOKE);
      return;
    }
    for (Turn turn : named) {
      events.onRevoked(asker, turn.talker());
      cutOff(turn, FloorCause.REVOKED_BY_ANOTHER);
    }
  }

  /** Whether an RTP packet from this participant may pass. */
  public boolean onMedia(Participant from) {
    for (int i = 0; i < turns.size(); i++) {
      if (turns.get(i).talker().equals(from)) {
        turns.get(i).onMedia();
        return true;
      }
    }
    long now = scheduler.nowMs();
    if (now >= from.unwarnedUntilMs) {
      from.unwarnedUntilMs = now + rules.service().t8RevokeRepeat().toMillis();
      from.send(messages.revoke(FloorCause.REVOKED_NO_PERMISSION));
    }
    return false;
  }

  /** Everyone hears the overriding talker, and those whose N7 allows it the overridden one too. */
  public boolean hears(Participant listener, Participant talker) {
    return turns.size() < 2 || listener.rights.hearsBoth() || turns.get(1).talker().equals(talker);
  }

  public List<Participant> talkers() {
    return turns.stream().map(Turn::talker).toList();
  }

  private void request(Participant from, int priority, boolean repeatGrant) {
    FloorRequest request = new FloorRequest(from, priority);
    Optional<Turn> own = turnOf(from);
    if (from.rights.denial() != null) {
      deny(from, from.rights.denial());
    } else if (!open) {
      // Most waits are too short to be worth a message.
      if (held.put(from, priority) != null) {
        tellPosition(from);
      }
    } else if (own.isPresent()) {
      confirm(own.get());
    } else if (scheduler.nowMs() < from.retryAtMs && !request.isUrgent()) {
      deny(from, FloorCause.RETRY_LATER);
    } else if (participants.size() == 1 && !request.isUrgent()) {
      deny(from, FloorCause.ONLY_PARTICIPANT);
    } else if (turns.isEmpty()) {
      grant(request, repeatGrant);
    } else if (seizes(request)
        || (rules.cutIn() && turns.stream().noneMatch(turn -> turn.request.isUrgent()))) {
      seize(request, repeatGrant);
    } else if (queue.has(from)) {
      queue.tellPosition(from);
    } else {
      contend(request, repeatGrant);
    }
  }

  private boolean seizes(FloorRequest request) {
    return request.isUrgent()
        && turns.stream().allMatch(turn -> request.rank() > turn.request.rank());
  }

  /** The talkers get no grace. */
  private void seize(FloorRequest request, boolean repeatGrant) {
    queue.remove(request.from());
    List.copyOf(turns)
        .forEach(
            turn -> remove(turn).talker().send(messages.revoke(FloorCause.REVOKED_PRE_EMPTED)));
    grant(request, repeatGrant);
  }

  private void contend(FloorRequest request, boolean repeatGrant) {
    if (overrides(request)) {
      if (rules.dual() && turns.size() == 1) {
        grant(request, repeatGrant);
      } else {
        turns.get(0).revoke(FloorCause.REVOKED_PRE_EMPTED);
        queue.add(request);
      }
    } else if (!request.from().rights.queueing()) {
      deny(request.from(), FloorCause.ANOTHER_TALKER);
    } else if (queue.size() >= rules.service().queueDepth() && !request.isUrgent()) {
      deny(request.from(), FloorCause.QUEUE_FULL);
    } else {
      queue.add(request);
    }
  }

  private boolean overrides(FloorRequest request) {
    return request.rank() >= rules.overridePriority()
        && turns.stream().allMatch(turn -> request.rank() > turn.request.rank())
        && queue
            .head()
            .filter(first -> !first.from().equals(request.from()) && first.rank() >= request.rank())
            .isEmpty();
  }

  private void grant(FloorRequest request, boolean repeat) {
    idleRepeat.cancel();
    inactivity.cancel();
    Turn turn = new Turn(request, scheduler, rules, messages, this::end);
    turns.add(turn);
    FloorMessage granted = granted(turn);
    if (repeat) {
      turn.repeatUntilHeard(granted, rules.service().c20GrantRepeats());
    }
    turn.talker().send(granted);
    announce(turn);
  }

  private void tellPosition(Participant participant) {
    int position = List.copyOf(held.keySet()).indexOf(participant) + 1;
    if (position == 0) {
      queue.tellPosition(participant);
    } else if (participant.rights.queueing()) {
      participant.send(messages.queued(Math.min(position, FloorMessage.NOT_QUEUED - 1), 0));
    }
  }

  private void confirm(Turn turn) {
    if (turn.isRevoked()) {
      turn.remind();
    } else {
      turn.talker().send(granted(turn));
    }
  }

  private void cutOff(Turn turn, FloorCause cause) {
    turn.talker().send(messages.revoke(cause));
    end(turn);
  }

  private Turn remove(Turn turn) {
    turn.stop();
    turns.remove(turn);
    long now = scheduler.nowMs();
    turn.talker().unwarnedUntilMs = now + STRAGGLERS_MS;
    if (turn.wasTooLong()) {
      turn.talker().retryAtMs = now + RETRY_AFTER_MS;
    }
    return turn;
  }

  private void end(Turn ended) {
    boolean wasSecond = turns.indexOf(ended) == 1;
    remove(ended);
    if (!turns.isEmpty()) {
      Turn left = turns.get(0);
      if (wasSecond) {
        messages.advance();
        left.talker().send(messages.idle(true));
      } else if (!left.isRevoked()) {
        left.talker().send(granted(left));
      }
      announce(left);
    }
    Optional<FloorRequest> next =
        queue.head().filter(head -> turns.isEmpty() || (rules.dual() && overrides(head)));
    if (next.isPresent()) {
      queue.remove(next.get().from());
      grant(next.get(), /* repeat= */ true);
    } else if (turns.isEmpty()) {
      watchForInactivity();
      announceIdle(rules.service().c7IdleRepeats());
      events.onIdle();
    }
  }

  /** T7. */
  private void announceIdle(int times) {
    if (times > 1) {
      idleRepeat = scheduler.after(rules.service().t7IdleRepeat(), () -> announceIdle(times - 1));
    }
    messages.advance();
    FloorMessage idle = messages.idle(false);
    participants.forEach(participant -> participant.send(idle));
  }

  /** T4. */
  private void watchForInactivity() {
    inactivity.cancel();
    if (!rules.inactivity().isZero()) {
      inactivity = scheduler.after(rules.inactivity(), events::onInactive);
    }
  }

  private void announce(Turn turn) {
    messages.advance();
    participants.stream()
        .filter(one -> !one.equals(turn.talker()))
        .forEach(one -> one.send(taken(turn, one)));
  }

  /** For one who joined, or who could not be reached before. */
  public void tellState(Participant participant) {
    if (turns.isEmpty() && !held.containsKey(participant)) {
      participant.send(messages.idle(false));
    }
    for (Turn turn : turns) {
      if (turn.talker().equals(participant)) {
        confirm(turn);
      } else if (turnOf(participant).isEmpty() || turns.indexOf(turn) == 1) {
        participant.send(taken(turn, participant));
      }
    }
  }

  private void deny(Participant participant, FloorCause cause) {
    participant.send(messages.deny(cause));
  }

  private FloorMessage granted(Turn turn) {
    return messages.granted(turn, turns.size() == 2);
  }

  private FloorMessage taken(Turn turn, Participant to) {
    return messages.taken(turn, to, turns.indexOf(turn) == 1);
  }

  private Optional<Turn> turnOf(Participant participant) {
    for (Turn turn : turns) {
      if (turn.talker().equals(participant)) {
        return Optional.of(turn);
      }
    }
    return Optional.empty();
  }
}
