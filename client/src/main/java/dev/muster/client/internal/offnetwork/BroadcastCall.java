package dev.muster.client.internal.offnetwork;

import dev.muster.client.internal.calls.CallStatus;
import dev.muster.client.internal.keys.CallKeys;
import dev.muster.core.Condition;
import dev.muster.protocol.floor.FloorCause;
import dev.muster.protocol.monp.Monp;
import dev.muster.protocol.net.Scheduler;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/**
 * A broadcast (TS 24.379 10.3). Its originator repeats it for latecomers, and ends it with its
 * burst.
 */
final class BroadcastCall extends DirectCall {
  /** TFB2 and TFB1. */
  private static final Duration REPEAT = Duration.ofSeconds(3);

  private static final Duration LIMIT = Duration.ofMinutes(5);
  private static final Duration HANG_TIME = Duration.ofSeconds(30);
  private static final int COPIES = 3;

  final Monp.Broadcast broadcast;

  private final GroupWatch watch;
  private final boolean own;
  private Scheduler.Timer first = Scheduler.Timer.NONE;
  private Scheduler.Timer timer = Scheduler.Timer.NONE;

  BroadcastCall(GroupWatch watch, Monp.Broadcast broadcast, boolean own) {
    super(watch.station, Kind.BROADCAST, broadcast.group());
    this.watch = watch;
    this.broadcast = broadcast;
    this.own = own;
  }

  void start(Channels.Media media) {
    open(media);
    Runnable send =
        () ->
            Optional.of(broadcast)
                .filter(unused -> own)
                .ifPresent(message -> watch.send(message, Condition.NORMAL));
    first = air.repeat(GroupCall.PROBE_REPEAT, COPIES, send);
    timer =
        air.repeat(
            REPEAT,
            (int) LIMIT.dividedBy(REPEAT),
            send,
            () -> end("the call reached its maximum duration"));
  }

  @Override
  void afterFloor(CallStatus before) {
    if (before.floor() == Floor.TALKING && status().floor() != Floor.TALKING) {
      // The burst's own outcome is reported first.
      air.loop.execute(() -> end("the broadcast is over"));
    }
  }

  @Override
  DirectFloor.Rights rights() {
    return rights(own ? null : FloorCause.RECEIVE_ONLY.phrase(), Condition.NORMAL, 0, false);
  }

  @Override
  int mediaDscp() {
    return Channels.mediaDscp(watch.group(), Condition.NORMAL);
  }

  @Override
  Duration hangTime() {
    return HANG_TIME;
  }

  @Override
  CallKeys keys(Channels.Media where) {
    return station.terms().keys().offNetwork(watch.group(), where.protection());
  }

  @Override
  void judge() {}

  @Override
  void onEnd() {
    first.cancel();
    timer.cancel();
    if (own) {
      Monp end = new Monp.BroadcastEnd(broadcast.id(), peer(), broadcast.originator());
      air.repeat(GroupCall.PROBE_REPEAT, COPIES, () -> watch.send(end, Condition.NORMAL));
    }
  }

  @Override
  protected CompletableFuture<?> onUpgrade(Condition condition) {
    return CompletableFuture.failedFuture(
        refusal("a broadcast stays what it is; make an emergency call"));
  }

  @Override
  protected CompletableFuture<?> onCancelCondition() {
    return CompletableFuture.completedFuture(null);
  }
}
