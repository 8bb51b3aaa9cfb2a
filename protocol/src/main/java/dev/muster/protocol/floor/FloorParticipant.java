package dev.muster.protocol.floor;

import dev.muster.protocol.net.Scheduler;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A client's side of floor control (TS 24.380 6.2.4). Any message may be lost, late or repeated.
 *
 * <ul>
 *   <li>NO_PERMISSION goes to PENDING_REQUEST on {@link #request}.
 *   <li>PENDING_REQUEST and QUEUED go to HAS_PERMISSION on Granted, and back on Deny or silence.
 *   <li>Those three go to PENDING_RELEASE on {@link #release} or Revoke.
 *   <li>PENDING_RELEASE goes to NO_PERMISSION on Ack or silence.
 * </ul>
 */
public final class FloorParticipant {
  /** T100 and T101. Ten sends keep within the standard's 6 s and survive a poor link. */
  private static final Duration REPEAT = Duration.ofMillis(300);

  private static final int MAX_SENDS = 10;
  private static final Duration QUEUE_POLL = Duration.ofSeconds(1);

  /** An Idle or Taken this soon after our grant was sent before it. */
  private static final long OVERTAKEN_MS = 1000;

  /** See the class. */
  public enum State {
    NO_PERMISSION,
    PENDING_REQUEST,
    QUEUED,
    HAS_PERMISSION,
    PENDING_RELEASE
  }

  /**
   * What the user should be shown.
   *
   * @param talkers the others who have the floor
   * @param refusal why the last request or turn ended against the user's will, or empty
   */
  public record Status(State state, List<String> talkers, int queuePosition, String refusal) {}

  private final Scheduler scheduler;
  private final Consumer<FloorMessage> server;
  private final Consumer<Status> listener;
  private Status told = new Status(State.NO_PERMISSION, List.of(), 0, "");
  private State state = State.NO_PERMISSION;
  private List<String> talkers = List.of();
  private int queuePosition;
  private String refusal = "";
  private int priority;
  private long grantedAtMs;
  private @Nullable Integer lastSequence;
  private int unansweredSends;
  private Scheduler.Timer timer = Scheduler.Timer.NONE;

  public FloorParticipant(
      Scheduler scheduler, Consumer<FloorMessage> server, Consumer<Status> listener) {
    this.scheduler = scheduler;
    this.server = server;
    this.listener = listener;
  }

  public void request(int wantedPriority) {
    if (state == State.NO_PERMISSION || state == State.PENDING_RELEASE) {
      priority = wantedPriority;
      refusal = "";
      enter(State.PENDING_REQUEST);
      tell();
    }
  }

  public void release() {
    if (state != State.NO_PERMISSION && state != State.PENDING_RELEASE) {
      enter(State.PENDING_RELEASE);
      tell();
    }
  }

  public void close() {
    timer.cancel();
  }

  public void onMessage(FloorMessage message) {
    if (message.wantsAck()) {
      server.accept(message.ack(0));
    }
    switch (message.type()) {
      case GRANTED -> onGranted(message);
      case DENY -> {
        if (isWaiting()) {
          refusal = FloorCause.of(message).phrase();
          enter(State.NO_PERMISSION);
        }
      }
      case REVOKE -> {
        if (state == State.HAS_PERMISSION) {
          refusal = FloorCause.of(message).phrase();
          enter(State.PENDING_RELEASE);
        }
      }
      case QUEUE_POSITION_INFO ->
          onQueuePosition(message.octet(FloorField.QUEUE_INFO).orElse(FloorMessage.NOT_QUEUED));
      case IDLE, TAKEN -> onFloorState(message);
      case ACK -> {
        if (state == State.PENDING_RELEASE) {
          enter(State.NO_PERMISSION);
        }
      }
      default -> {}
    }
    tell();
  }

  private boolean isWaiting() {
    return state == State.PENDING_REQUEST || state == State.QUEUED;
  }

  private void onGranted(FloorMessage message) {
    if (isWaiting()) {
      grantedAtMs = scheduler.nowMs();
      enter(State.HAS_PERMISSION);
    } else if (state == State.NO_PERMISSION) {
      // A late copy of our request reached the server after our release.
      enter(State.PENDING_RELEASE);
    }
    if (state == State.HAS_PERMISSION && !message.indicates(FloorMessage.DUAL_FLOOR)) {
      talkers = List.of();
    }
  }

  private void onQueuePosition(int position) {
    if (!isWaiting()) {
      return;
    }
    enter(position == FloorMessage.NOT_QUEUED ? State.PENDING_REQUEST : State.QUEUED);
    queuePosition = state == State.QUEUED ? position : 0;
  }

  private void onFloorState(FloorMessage message) {
    Integer sequence = message.number(FloorField.SEQUENCE_NUMBER).orElse(null);
    if (sequence != null && lastSequence != null && (short) (sequence - lastSequence) < 0) {
      return;
    }
    lastSequence = sequence;
    boolean dual = message.indicates(FloorMessage.DUAL_FLOOR);
    if (state == State.HAS_PERMISSION && !dual) {
      if (scheduler.nowMs() - grantedAtMs < OVERTAKEN_MS) {
        return;
      }
      refusal = "the server took the floor back";
      enter(State.PENDING_RELEASE);
    }
    // With the dual bit, the message is about the second talker only.
    List<String> first =
        dual && state != State.HAS_PERMISSION ? talkers.stream().limit(1).toList() : List.of();
    Stream<String> named =
        message.type() == FloorMessage.Type.TAKEN
            ? Stream.of(message.text(FloorField.GRANTED_PARTY).orElse(""))
            : Stream.empty();
    talkers = Stream.concat(first.stream(), named).distinct().toList();
  }

  private void enter(State next) {
    timer.cancel();
    state = next;
    queuePosition = 0;
    unansweredSends = 0;
    if (next == State.QUEUED) {
      timer = scheduler.after(QUEUE_POLL, this::send);
    } else if (next == State.PENDING_REQUEST || next == State.PENDING_RELEASE) {
      send();
    }
  }

  private void send() {
    if (unansweredSends++ == MAX_SENDS) {
      refusal = isWaiting() ? "the server did not answer" : refusal;
      enter(isWaiting() ? State.PENDING_RELEASE : State.NO_PERMISSION);
      tell();
      return;
    }
    timer = scheduler.after(REPEAT, this::send);
    server.accept(
        switch (state) {
          case PENDING_REQUEST ->
              FloorMessage.of(FloorMessage.Type.REQUEST)
                  .withPriority(priority)
                  .with(FloorField.INDICATOR, FloorMessage.NORMAL_CALL);
          case QUEUED -> FloorMessage.of(FloorMessage.Type.QUEUE_POSITION_REQUEST);
          default ->
              FloorMessage.of(FloorMessage.Type.RELEASE)
                  .wantingAck()
                  .with(FloorField.INDICATOR, FloorMessage.NORMAL_CALL);
        });
  }

  private void tell() {
    Status now = new Status(state, talkers, queuePosition, refusal);
    if (!now.equals(told)) {
      told = now;
      listener.accept(now);
    }
  }
}
