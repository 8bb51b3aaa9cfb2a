package dev.muster.client.internal.calls;

import dev.muster.client.AudioSource;
import dev.muster.client.Call;
import dev.muster.client.MusterException;
import dev.muster.client.internal.Daemons;
import dev.muster.client.internal.audio.Transmitter;
import dev.muster.client.internal.keys.CallKeys;
import dev.muster.core.Condition;
import dev.muster.core.Keys;
import dev.muster.core.McpttId;
import dev.muster.core.Protection;
import dev.muster.core.Words;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What every call does alike, on a network or off: its status, and the user's button. */
public abstract class AbstractCall implements Call {
  protected static final int HIGHEST_PRIORITY = 255;

  /** Completes once it rings or is answered, and fails if it is refused before. */
  public final CompletableFuture<Call> progress = new CompletableFuture<>();

  /** Completes with the reason, on the loop. */
  public final CompletableFuture<String> ending = new CompletableFuture<>();

  private final Executor loop;
  private final Kind kind;
  private volatile McpttId peer;
  private volatile CallStatus status = CallStatus.CALLING;
  private @Nullable Burst burst;
  private Protection protection = Protection.NONE;
  private String silence = "";

  /** One press of the button. */
  private record Burst(AudioSource source, CompletableFuture<Void> over, AtomicBoolean begun) {}

  protected AbstractCall(Executor loop, Kind kind, McpttId peer) {
    this.loop = loop;
    this.kind = kind;
    this.peer = peer;
  }

  /** Its outcome goes to {@link #onFloor}. */
  protected abstract void requestFloor(int priority);

  protected abstract void releaseFloor();

  protected abstract Transmitter transmitter();

  protected abstract void onChanged(CallStatus next);

  protected abstract void onAnswer();

  protected abstract void onHangUp();

  protected abstract CompletableFuture<?> onUpgrade(Condition condition);

  protected abstract CompletableFuture<?> onCancelCondition();

  protected abstract CompletableFuture<?> onRevokeFloor();

  /** Begins the call's streams under those keys. */
  protected final CallKeys.Streams protect(CallKeys keys, int floorSsrc) {
    protection = keys.protection();
    return keys.open(floorSsrc, () -> status.condition(), this::explainSilence);
  }

  protected final void explainSilence(String why) {
    silence = why;
    change(status);
  }

  protected final void change(CallStatus wanted) {
    CallStatus next = wanted.with(protection, silence);
    if (!next.equals(status)) {
      status = next;
      onChanged(next);
    }
  }

  /** For the next change to report. */
  protected final void prepare(McpttId knownPeer, Condition condition) {
    peer = knownPeer;
    status = status.with(condition).with(protection, silence);
  }

  protected final void activate() {
    change(status.in(State.ACTIVE, ""));
    progress.complete(this);
  }

  protected final void finish(MusterException.Reason reason, String why) {
    change(status.in(State.ENDED, Words.oneLine(why)));
    MusterException failure = new MusterException(reason, why);
    progress.completeExceptionally(failure);
    ending.complete(why);
    Optional.ofNullable(burst).ifPresent(current -> current.over().completeExceptionally(failure));
  }

  protected final void onFloor(CallStatus now) {
    change(now);
    Burst current = burst;
    if (current != null && now.floor() == Floor.TALKING && !current.begun().getAndSet(true)) {
      transmitter().send(current.source(), current.over());
    } else if (current != null && now.floor() == Floor.LISTENING) {
      current.over().completeExceptionally(refusal(now.reason()));
    }
  }

  @Override
  public final CompletableFuture<Void> talk(AudioSource source) {
    return talk(source, HIGHEST_PRIORITY);
  }

  @Override
  public final CompletableFuture<Void> talk(AudioSource source, int priority) {
    Burst next = new Burst(source, new CompletableFuture<>(), new AtomicBoolean());
    if (!onLoop(() -> press(next, Math.max(0, Math.min(priority, HIGHEST_PRIORITY))))) {
      return CompletableFuture.failedFuture(refusal(status.reason()));
    }
    // The floor is released before the application hears of the end, and it hears off our loop.
    return next.over()
        .whenComplete((done, failure) -> onLoop(() -> release(next)))
        .whenCompleteAsync((done, failure) -> {});
  }

  /** Asks for the floor within this turn of the loop. */
  protected final CompletableFuture<Void> pressNow(AudioSource source) {
    Burst next = new Burst(source, new CompletableFuture<>(), new AtomicBoolean());
    press(next, HIGHEST_PRIORITY);
    return next.over();
  }

  private void press(Burst next, int priority) {
    if (status.state() != State.ACTIVE || burst != null) {
      String why =
          status.state() == State.ENDED
              ? status.reason()
              : burst != null ? "this client is talking already" : "the call is not answered yet";
      next.over().completeExceptionally(refusal(why));
      return;
    }
    burst = next;
    requestFloor(priority);
  }

  private void release(Burst ended) {
    if (ended.equals(burst) && status.state() == State.ACTIVE) {
      burst = null;
      releaseFloor();
    }
  }

  @Override
  public final void stopTalking() {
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
  public final void answer() {
    onLoop(
        () -> {
          if (status.state() == State.RINGING) {
            onAnswer();
          }
        });
  }

  @Override
  public final void hangUp() {
    onLoop(this::onHangUp);
  }

  @Override
  public final void upgrade(Condition condition) {
    if (condition == Condition.NORMAL) {
      throw new IllegalArgumentException("the condition must be an emergency or an imminent peril");
    }
    ask(() -> onUpgrade(condition));
  }

  @Override
  public final void cancelCondition() {
    ask(this::onCancelCondition);
  }

  @Override
  public final void revokeFloor() {
    ask(this::onRevokeFloor);
  }

  /** Runs a request on the loop, and waits for its outcome. */
  private void ask(Supplier<CompletableFuture<?>> request) {
    CompletableFuture<CompletableFuture<?>> outcome = new CompletableFuture<>();
    Supplier<CompletableFuture<?>> tooLate =
        () -> CompletableFuture.failedFuture(refusal("the call is " + Keys.words(status.state())));
    if (!onLoop(
        () -> outcome.complete((status.state() == State.ACTIVE ? request : tooLate).get()))) {
      outcome.complete(tooLate.get());
    }
    Daemons.await(Daemons.await(outcome));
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

  protected static MusterException refusal(String why) {
    return new MusterException(MusterException.Reason.REFUSED, why);
  }

  @Override
  public final Kind kind() {
    return kind;
  }

  @Override
  public final McpttId peer() {
    return peer;
  }

  @Override
  public final CallStatus status() {
    return status;
  }

  public final boolean isEnded() {
    return status.state() == State.ENDED;
  }

  @Override
  public String toString() {
    return "call with " + peer;
  }
}
