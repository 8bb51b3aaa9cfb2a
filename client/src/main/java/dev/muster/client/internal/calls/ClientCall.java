package dev.muster.client.internal.calls;

import static java.util.Objects.requireNonNull;

import dev.muster.client.AudioSource;
import dev.muster.client.Call;
import dev.muster.client.MusterException;
import dev.muster.client.MusterException.Reason;
import dev.muster.client.internal.audio.Transmitter;
import dev.muster.core.Commencement;
import dev.muster.core.McpttId;
import dev.muster.core.Words;
import dev.muster.core.policy.Warning;
import dev.muster.protocol.floor.FloorParticipant;
import dev.muster.protocol.mcptt.Invitations;
import dev.muster.protocol.mcptt.Mcptt;
import dev.muster.protocol.mcptt.McpttInfo;
import dev.muster.protocol.mcptt.ResourceList;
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
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;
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
  private final McpttId peer;
  private final CallMedia media;
  private final InviteSession dialog;
  private volatile CallStatus status = CallStatus.of(State.CALLING, "");
  private @Nullable Sdp offered;
  private @Nullable Sdp ours;
  private @Nullable Transmitter transmitter;
  private @Nullable FloorParticipant floor;
  private @Nullable Burst burst;

  /** One press of the button. */
  private record Burst(AudioSource source, CompletableFuture<Void> over, AtomicBoolean begun) {}

  ClientCall(Calls owner, Loop loop, Line line, Kind kind, McpttId peer, boolean withFloor) {
    this.owner = owner;
    this.loop = loop;
    this.line = line;
    this.kind = kind;
    this.peer = peer;
    this.media = new CallMedia(loop, line.flow(), withFloor);
    this.dialog =
        new InviteSession(
            line.endpoint(),
            line.flow(),
            line.endpoint().contact(line.flow(), "mcptt") + Invitations.FEATURE_TAGS,
            this);
  }

  /** TS 24.379 10.1.1.2.1, 10.1.2.2.1, 11.1.1.2.1. */
  void dial(Commencement how) {
    ours = media.offer();
    McpttInfo info =
        McpttInfo.EMPTY
            .with(McpttInfo.Field.SESSION_TYPE, kind.name().toLowerCase(Locale.ROOT))
            .with(McpttInfo.Field.CLIENT_ID, line.clientId());
    SipRequest invite =
        Invitations.withFeatureTags(
                SipRequest.initial("INVITE", line.user().toString(), line.server()))
            .with("P-Preferred-Service", Mcptt.ICSI);
    dialog.invite(
        kind == Kind.PRIVATE
            ? Invitations.with(invite, how)
                .with(
                    ours.toBody(1),
                    info.toBody(),
                    new ResourceList(List.of(peer.toString())).toBody())
            : invite.with(ours.toBody(1), info.with(McpttInfo.Field.REQUEST_URI, peer).toBody()));
  }

  void receive(ServerTransaction invite, Sdp offer, boolean rings) {
    offered = offer;
    dialog.receive(invite);
    if (rings) {
      dialog.ring();
      change(CallStatus.of(State.RINGING, ""));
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
            participant::onMessage);
    change(CallStatus.of(State.ACTIVE, ""));
    progress.complete(this);
  }

  @Override
  public void onRinging() {
    progress.complete(this);
  }

  @Override
  public void onAnswered(SipResponse response) {
    connect(Sdp.in(response));
  }

  @Override
  public Body onOffer(SipRequest request) {
    request.body(Sdp.MEDIA_TYPE).ifPresent(unused -> media.move(Sdp.in(request)));
    return requireNonNull(ours).toBody(1);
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
    change(CallStatus.of(State.ENDED, Words.oneLine(why)));
    MusterException failure = new MusterException(reason, why);
    progress.completeExceptionally(failure);
    Optional.ofNullable(burst).ifPresent(current -> current.over().completeExceptionally(failure));
  }

  private void onFloor(FloorParticipant.Status now) {
    change(CallStatus.of(now));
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
        change(CallStatus.of(State.ACTIVE, ""));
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

  @Override
  public Status status() {
    return status;
  }

  @Override
  public String toString() {
    return "call with " + peer;
  }
}
