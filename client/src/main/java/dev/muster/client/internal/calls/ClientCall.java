package dev.muster.client.internal.calls;

import static java.util.Objects.requireNonNull;

import dev.muster.client.AudioSource;
import dev.muster.client.Call;
import dev.muster.client.MusterException;
import dev.muster.client.MusterException.Reason;
import dev.muster.client.internal.Daemons;
import dev.muster.client.internal.audio.Transmitter;
import dev.muster.core.Condition;
import dev.muster.core.Keys;
import dev.muster.core.McpttId;
import dev.muster.core.Words;
import dev.muster.core.policy.Warning;
import dev.muster.protocol.floor.FloorParticipant;
import dev.muster.protocol.mcptt.Invitations;
import dev.muster.protocol.mcptt.McpttInfo;
import dev.muster.protocol.media.Codec;
import dev.muster.protocol.media.Sdp;
import dev.muster.protocol.net.Loop;
import dev.muster.protocol.sip.Body;
import dev.muster.protocol.sip.HeaderValue;
import dev.muster.protocol.sip.Headers;
import dev.muster.protocol.sip.InviteSession;
import dev.muster.protocol.sip.ServerTransaction;
import dev.muster.protocol.sip.SipMessage;
import dev.muster.protocol.sip.SipRefusal;
import dev.muster.protocol.sip.SipRequest;
import dev.muster.protocol.sip.SipResponse;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One call: its dialog, its media and its side of floor control. The states are those of {@link
 * Call}.
 */
final class ClientCall implements Call, InviteSession.Listener {
  private static final int HIGHEST_PRIORITY = 255;

  /** Completes once it rings or is answered, and fails if it is refused before. */
  final CompletableFuture<Call> progress = new CompletableFuture<>();

  private final Calls owner;
  private final Loop loop;
  private final Line line;
  private final Kind kind;
  private final Talkers talkers;
  private volatile McpttId peer;
  private final CallMedia media;
  private final InviteSession dialog;
  private volatile CallStatus status = CallStatus.CALLING;
  private @Nullable Sdp offered;
  private @Nullable Sdp ours;
  private @Nullable Transmitter transmitter;
  private @Nullable FloorParticipant floor;
  private @Nullable Burst burst;

  /** Set where the other side hears this client's surroundings. */
  private @Nullable Surroundings surroundings;

  /** One press of the button. */
  private record Burst(AudioSource source, CompletableFuture<Void> over, AtomicBoolean begun) {}

  ClientCall(Calls owner, Loop loop, Line line, Kind kind, McpttId peer, boolean withFloor) {
    this.owner = owner;
    this.loop = loop;
    this.line = line;
    this.kind = kind;
    this.peer = peer;
    this.media = new CallMedia(loop, line.flow(), withFloor);
    this.talkers = new Talkers(loop, media::send);
    this.dialog =
        new InviteSession(
            line.endpoint(),
            line.flow(),
            line.endpoint().contact(line.flow(), "mcptt") + Invitations.FEATURE_TAGS,
            this);
  }

  void transmit(Surroundings microphone) {
    surroundings = microphone;
  }

  void dial(Dialling dialling) {
    boolean heard = surroundings != null;
    ours = media.offer(kind != Kind.AMBIENT_LISTENING || heard, !heard);
    dialog.invite(dialling.toInvite(line, ours, owner.location()));
  }

  void receive(ServerTransaction invite, Sdp offer, Condition condition, boolean rings) {
    status = status.with(condition);
    offered = offer;
    dialog.receive(invite);
    if (rings) {
      dialog.ring();
      change(status.in(State.RINGING, ""));
    } else {
      accept();
    }
  }

  private void accept() {
    Sdp offer = requireNonNull(offered);
    ours = media.answer(offer, CallMedia.choose(offer));
    dialog.accept(Headers.NONE, ours.toBody(1));
    connect(offer);
  }

  private void connect(Sdp theirs) {
    Codec codec = CallMedia.choose(theirs);
    FloorParticipant participant = new FloorParticipant(loop, media::send, this::onFloor);
    floor = theirs.floor() == null || requireNonNull(ours).floor() == null ? null : participant;
    transmitter =
        media.start(
            theirs,
            codec,
            packet -> owner.playout().add(this, codec, packet),
            message ->
                Optional.of(message).filter(talkers::onMessage).ifPresent(participant::onMessage));
    change(status.in(State.ACTIVE, ""));
    progress.complete(this);
    Optional.ofNullable(surroundings).ifPresent(this::keepTransmitting);
  }

  /** It asks now, so that the server's unprompted grant finds it waiting. */
  @SuppressWarnings("FutureReturnValueIgnored") // Either outcome ends the call.
  private void keepTransmitting(Surroundings microphone) {
    Burst endless = new Burst(microphone, new CompletableFuture<>(), new AtomicBoolean());
    endless
        .over()
        .whenCompleteAsync(
            (done, failure) -> {
              microphone.close();
              hangUp();
            });
    press(endless, HIGHEST_PRIORITY);
  }

  @Override
  public void onRinging() {
    progress.complete(this);
  }

  @Override
  public void onAnswered(SipResponse response) {
    McpttInfo info = McpttInfo.in(response);
    peer =
        info.id(McpttInfo.Field.CALLING_GROUP)
            .or(() -> info.id(McpttInfo.Field.CALLED_PARTY))
            .orElse(peer);
    status = status.with(info.raised());
    connect(Sdp.in(response));
  }

  @Override
  public SipResponse onOffer(SipRequest request) {
    request.body(Sdp.MEDIA_TYPE).ifPresent(unused -> media.move(Sdp.in(request)));
    follow(request);
    return SipResponse.of(200).with(requireNonNull(ours).toBody(1));
  }

  private void follow(SipMessage message) {
    change(status.with(McpttInfo.in(message).after(status.condition())));
  }

  @Override
  public void upgrade(Condition condition) {
    if (condition == Condition.NORMAL) {
      throw new IllegalArgumentException("the condition must be an emergency or an imminent peril");
    }
    ask(() -> reinvite(McpttInfo.EMPTY.raising(condition).with(McpttInfo.Field.ALERT, false)));
  }

  @Override
  public void cancelCondition() {
    ask(() -> reinvite(McpttInfo.EMPTY.changing(status.condition(), Condition.NORMAL)));
  }

  /** TS 24.379 10.1.1.2.1.3 to 10.1.1.2.1.5. */
  CompletableFuture<Call> reinvite(McpttInfo info) {
    CompletableFuture<Call> outcome = new CompletableFuture<>();
    List<Body> bodies =
        Dialling.bodies(
            requireNonNull(ours),
            info.with(McpttInfo.Field.CLIENT_ID, line.clientId()),
            owner.location());
    dialog.reinvite(
        request -> request.with(bodies.toArray(Body[]::new)),
        response -> {
          if (response.isSuccess()) {
            follow(response);
            outcome.complete(this);
          } else {
            outcome.completeExceptionally(
                new MusterException(
                    response.status() == 403 ? Reason.REFUSED : Reason.UNAVAILABLE,
                    response.cause()));
          }
        });
    return outcome;
  }

  @Override
  public void revokeFloor() {
    ask(talkers::revoke);
  }

  /** Runs a request on the loop, and waits for its outcome. */
  private void ask(Supplier<CompletableFuture<?>> request) {
    CompletableFuture<CompletableFuture<?>> outcome = new CompletableFuture<>();
    Supplier<CompletableFuture<?>> refusal =
        () ->
            CompletableFuture.failedFuture(
                new MusterException(Reason.REFUSED, "the call is " + Keys.words(status.state())));
    if (!onLoop(
        () -> outcome.complete((status.state() == State.ACTIVE ? request : refusal).get()))) {
      outcome.complete(refusal.get());
    }
    Daemons.await(Daemons.await(outcome));
  }

  @Override
  public void onEnded(SipMessage cause) {
    if (cause instanceof SipResponse response) {
      finish(
          response.status() >= 500 ? Reason.UNAVAILABLE : Reason.REFUSED,
          response.status() == 487 ? "the call was cancelled" : response.cause());
    } else {
      finish(
          Reason.REFUSED,
          cause
              .headers()
              .first("Reason")
              .flatMap(reason -> HeaderValue.parse(reason).parameter("text"))
              .orElse("the server ended the call"));
    }
  }

  void end(String why) {
    dialog.end(
        status.state() == State.RINGING
            ? new SipRefusal(Warning.DECLINED.status(), Warning.DECLINED.text())
            : new SipRefusal(480, List.of(), Headers.NONE));
    finish(Reason.REFUSED, why);
  }

  private void finish(Reason reason, String why) {
    if (status.state() == State.ENDED) {
      return;
    }
    Optional.ofNullable(floor).ifPresent(FloorParticipant::close);
    media.close();
    change(status.in(State.ENDED, Words.oneLine(why)));
    talkers.fail(why);
    MusterException failure = new MusterException(reason, why);
    progress.completeExceptionally(failure);
    Optional.ofNullable(burst).ifPresent(current -> current.over().completeExceptionally(failure));
  }

  private void onFloor(FloorParticipant.Status now) {
    change(status.with(now, talkers.follow(now.talkers())));
    talkers.settle();
    Burst current = burst;
    if (current != null && status.floor() == Floor.TALKING && !current.begun().getAndSet(true)) {
      requireNonNull(transmitter).send(current.source(), current.over());
    } else if (current != null && status.floor() == Floor.LISTENING) {
      current.over().completeExceptionally(new MusterException(Reason.REFUSED, now.refusal()));
    }
  }

  private void change(CallStatus next) {
    if (!next.equals(status)) {
      status = next;
      owner.onChanged(this, next);
    }
  }

  @Override
  public CompletableFuture<Void> talk(AudioSource source) {
    return talk(source, HIGHEST_PRIORITY);
  }

  @Override
  public CompletableFuture<Void> talk(AudioSource source, int priority) {
    Burst next = new Burst(source, new CompletableFuture<>(), new AtomicBoolean());
    if (!onLoop(() -> press(next, Math.max(0, Math.min(priority, HIGHEST_PRIORITY))))) {
      return CompletableFuture.failedFuture(new MusterException(Reason.REFUSED, status.reason()));
    }
    // The floor is released before the application hears of the end, and it hears off our loop.
    return next.over()
        .whenComplete((done, failure) -> onLoop(() -> release(next)))
        .whenCompleteAsync((done, failure) -> {});
  }

  private void press(Burst next, int priority) {
    if (status.state() != State.ACTIVE || burst != null) {
      String why =
          status.state() == State.ENDED
              ? status.reason()
              : burst != null ? "this client is talking already" : "the call is not answered yet";
      next.over().completeExceptionally(new MusterException(Reason.REFUSED, why));
      return;
    }
    owner.onPress(this);
    burst = next;
    if (floor != null) {
      floor.request(priority);
    } else {
      onFloor(new FloorParticipant.Status(FloorParticipant.State.HAS_PERMISSION, List.of(), 0, ""));
    }
  }

  private void release(Burst ended) {
    if (ended.equals(burst) && status.state() == State.ACTIVE) {
      burst = null;
      if (floor != null) {
        floor.release();
      } else {
        change(status.in(State.ACTIVE, ""));
      }
    }
  }

  @Override
  public void stopTalking() {
    onLoop(
        () ->
            Optional.ofNullable(burst)
                .ifPresent(
                    current -> {
                      current.over().complete(null);
                      release(current);
                    }));
  }

  @Override
  public void answer() {
    onLoop(
        () -> {
          if (status.state() == State.RINGING) {
            accept();
          }
        });
  }

  @Override
  public void hangUp() {
    onLoop(
        () -> {
          owner.onHungUp(this);
          end("this client hung up");
        });
  }

  /** False if the call has ended, and so perhaps the loop. */
  private boolean onLoop(Runnable task) {
    try {
      if (status.state() != State.ENDED) {
        loop.execute(task);
        return true;
      }
      return false;
    } catch (RejectedExecutionException closed) {
      return false;
    }
  }

  @Override
  public Kind kind() {
    return kind;
  }

  @Override
  public McpttId peer() {
    return peer;
  }

  boolean isInGroup() {
    return kind == Kind.PREARRANGED || kind == Kind.CHAT || kind == Kind.BROADCAST;
  }

  @Override
  public Status status() {
    return status;
  }

  @Override
  public String toString() {
    return "call with " + peer;
  }
}
