package dev.muster.client.internal.calls;

import static java.util.Objects.requireNonNull;

import dev.muster.client.Call;
import dev.muster.client.MusterException;
import dev.muster.client.MusterException.Reason;
import dev.muster.client.internal.audio.Transmitter;
import dev.muster.client.internal.keys.CallKeys;
import dev.muster.client.internal.keys.Keying;
import dev.muster.core.Condition;
import dev.muster.core.McpttId;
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
import org.jspecify.annotations.Nullable;

/** One call through the server: its dialog, its media and its side of floor control. */
final class ClientCall extends AbstractCall implements InviteSession.Listener {
  private final Calls owner;
  private final Loop loop;
  private final Line line;
  private final Talkers talkers;
  private final CallMedia media;
  private final InviteSession dialog;
  private CallKeys keys = CallKeys.CLEAR;
  private @Nullable Sdp offered;
  private @Nullable Sdp ours;
  private @Nullable Transmitter transmitter;
  private @Nullable FloorParticipant floor;

  /** Set where the other side hears this client's surroundings. */
  private @Nullable Surroundings surroundings;

  ClientCall(Calls owner, Loop loop, Line line, Kind kind, McpttId peer, boolean withFloor) {
    super(loop, kind, peer);
    this.owner = owner;
    this.loop = loop;
    this.line = line;
    this.media = new CallMedia(loop, line, withFloor);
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
    CompletableFuture<CallKeys> keying =
        dialling.callees().isEmpty()
            ? line.keying().toCallGroup(dialling.peer(), dialling.info().raised())
            : line.keying()
                .toCallUsers(dialling.callees(), dialling.withFloor(), /* offNetwork= */ false);
    if (!Keying.isReady(keying) && isInGroup() && dialling.info().raised() != Condition.NORMAL) {
      declare(dialling);
    }
    whenKeyed(
        keying,
        480,
        () -> {
          boolean heard = surroundings != null;
          ours = keys.describe(media.offer(kind() != Kind.AMBIENT_LISTENING || heard, !heard));
          dialog.invite(dialling.toInvite(line, ours, owner.location()));
        });
  }

  /**
   * An emergency waits for no key. An INVITE without SDP can become no call, and the server
   * declares the emergency before it refuses.
   */
  private void declare(Dialling dialling) {
    line.endpoint()
        .send(
            line.flow(),
            dialling
                .toInvite(line, null, owner.location())
                .with(
                    "Contact",
                    line.endpoint().contact(line.flow(), "mcptt") + Invitations.FEATURE_TAGS),
            refusal -> {});
  }

  private void whenKeyed(CompletableFuture<CallKeys> keying, int refusal, Runnable next) {
    Keying.then(
        keying,
        loop,
        ready -> {
          if (!isEnded()) {
            keys = ready;
            next.run();
          }
        },
        why -> {
          dialog.end(new SipRefusal(refusal, why));
          close(Reason.REFUSED, why);
        });
  }

  void receive(ServerTransaction invite, Sdp offer, Condition condition, boolean rings) {
    prepare(peer(), condition);
    offered = offer;
    dialog.receive(invite);
    // After a 503 the server invites again, by when the group's key may be here.
    whenKeyed(
        isInGroup()
            ? line.keying().toJoinGroup(peer(), offer)
            : line.keying().toAnswer(peer(), offer, /* offNetwork= */ false),
        isInGroup() ? 503 : 488,
        () -> {
          if (rings) {
            dialog.ring();
            change(status().in(State.RINGING, ""));
          } else {
            onAnswer();
          }
        });
  }

  @Override
  protected void onAnswer() {
    Sdp offer = requireNonNull(offered);
    ours = media.answer(offer, CallMedia.choose(offer));
    dialog.accept(Headers.NONE, ours.toBody(1));
    connect(offer);
  }

  private void connect(Sdp theirs) {
    Codec codec = CallMedia.choose(theirs);
    if (!theirs.protection().equals(keys.protection().withFloor(theirs.floor() != null))) {
      throw new SipRefusal(488, "the answer is not protected as the offer was");
    }
    FloorParticipant participant = new FloorParticipant(loop, media::send, this::follow);
    floor = theirs.floor() == null || requireNonNull(ours).floor() == null ? null : participant;
    transmitter =
        media.start(
            theirs,
            codec,
            protect(keys, media.floorSsrc),
            packet -> owner.playout().add(this, codec, packet),
            message ->
                Optional.of(message).filter(talkers::onMessage).ifPresent(participant::onMessage));
    activate();
    Optional.ofNullable(surroundings).ifPresent(this::keepTransmitting);
  }

  /** It asks now, so that the server's unprompted grant finds it waiting. */
  @SuppressWarnings("FutureReturnValueIgnored") // Either outcome ends the call.
  private void keepTransmitting(Surroundings microphone) {
    pressNow(microphone)
        .whenCompleteAsync(
            (done, failure) -> {
              microphone.close();
              hangUp();
            });
  }

  @Override
  public void onRinging() {
    progress.complete(this);
  }

  @Override
  public void onAnswered(SipResponse response) {
    McpttInfo info = McpttInfo.in(response);
    prepare(
        info.id(McpttInfo.Field.CALLING_GROUP)
            .or(() -> info.id(McpttInfo.Field.CALLED_PARTY))
            .orElse(peer()),
        info.raised());
    connect(Sdp.in(response));
  }

  @Override
  public SipResponse onOffer(SipRequest request) {
    request.body(Sdp.MEDIA_TYPE).ifPresent(unused -> media.move(Sdp.in(request)));
    follow(request);
    return SipResponse.of(200).with(requireNonNull(ours).toBody(1));
  }

  private void follow(SipMessage message) {
    change(status().with(McpttInfo.in(message).after(status().condition())));
  }

  @Override
  protected CompletableFuture<?> onUpgrade(Condition condition) {
    return reinvite(McpttInfo.EMPTY.raising(condition).with(McpttInfo.Field.ALERT, false));
  }

  @Override
  protected CompletableFuture<?> onCancelCondition() {
    return reinvite(McpttInfo.EMPTY.changing(status().condition(), Condition.NORMAL));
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
            if (response.status() == 481) {
              // The dialog is gone. Its BYE, which has the cause, is reported first.
              loop.execute(
                  () ->
                      outcome.completeExceptionally(
                          new MusterException(Reason.UNAVAILABLE, "the call has ended")));
              return;
            }
            outcome.completeExceptionally(
                new MusterException(
                    response.status() == 403 ? Reason.REFUSED : Reason.UNAVAILABLE,
                    response.cause()));
          }
        });
    return outcome;
  }

  @Override
  protected CompletableFuture<?> onRevokeFloor() {
    return talkers.revoke();
  }

  @Override
  public void onEnded(SipMessage cause) {
    if (cause instanceof SipResponse response) {
      close(
          response.status() >= 500 ? Reason.UNAVAILABLE : Reason.REFUSED,
          response.status() == 487 ? "the call was cancelled" : causeOf(response));
    } else {
      close(
          Reason.REFUSED,
          cause
              .headers()
              .first("Reason")
              .flatMap(reason -> HeaderValue.parse(reason).parameter("text"))
              .orElse("the server ended the call"));
    }
  }

  /** A callee that knows nothing of keys refuses a protected call in words of its own. */
  private String causeOf(SipResponse refusal) {
    boolean keyless = refusal.status() == 488 && !isInGroup() && keys.protection().any();
    return keyless && !refusal.cause().contains(CallKeys.MISSING)
        ? CallKeys.MISSING + "the protected call is not taken: " + refusal.cause()
        : refusal.cause();
  }

  @Override
  protected void onHangUp() {
    owner.onHungUp(this);
    end(Reason.REFUSED, "this client hung up");
  }

  void end(Reason reason, String why) {
    dialog.end(
        status().state() == State.RINGING
            ? new SipRefusal(Warning.DECLINED.status(), Warning.DECLINED.text())
            : new SipRefusal(480, List.of(), Headers.NONE));
    close(reason, why);
  }

  private void close(Reason reason, String why) {
    if (!isEnded()) {
      Optional.ofNullable(floor).ifPresent(FloorParticipant::close);
      media.close();
      finish(reason, why);
      talkers.fail(why);
    }
  }

  private void follow(FloorParticipant.Status now) {
    onFloor(status().with(now, talkers.follow(now.talkers())));
    talkers.settle();
  }

  @Override
  protected void requestFloor(int priority) {
    if (floor != null) {
      floor.request(priority);
    } else {
      follow(new FloorParticipant.Status(FloorParticipant.State.HAS_PERMISSION, List.of(), 0, ""));
    }
  }

  @Override
  protected void releaseFloor() {
    if (floor != null) {
      floor.release();
    } else {
      change(status().in(State.ACTIVE, ""));
    }
  }

  @Override
  protected Transmitter transmitter() {
    return requireNonNull(transmitter);
  }

  @Override
  protected void onChanged(CallStatus next) {
    owner.onChanged(this, next);
  }

  @Override
  public boolean isOffNetwork() {
    return false;
  }

  boolean awaitsKeys() {
    return status().state() == State.CALLING && ours == null;
  }

  boolean isInGroup() {
    return kind() == Kind.PREARRANGED || kind() == Kind.CHAT || kind() == Kind.BROADCAST;
  }
}
