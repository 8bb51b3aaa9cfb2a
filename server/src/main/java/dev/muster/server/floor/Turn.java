package dev.muster.server.floor;

import static java.util.Objects.requireNonNull;

import dev.muster.core.configuration.ServiceConfiguration;
import dev.muster.protocol.floor.FloorCause;
import dev.muster.protocol.floor.FloorMessage;
import dev.muster.protocol.net.Scheduler;
import java.time.Duration;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One talker's hold on the floor. Its timers see to it that it ends, whatever the talker does. */
final class Turn {
  final FloorRequest request;

  private final Scheduler scheduler;
  private final ServiceConfiguration service;
  private final boolean timed;
  private final FloorMessages messages;
  private final Consumer<Turn> onOver;
  private Scheduler.Timer endOfMedia = Scheduler.Timer.NONE;
  private Scheduler.Timer limit = Scheduler.Timer.NONE;
  private Scheduler.Timer repeat = Scheduler.Timer.NONE;
  private long lastMediaMs;
  private boolean heard;
  private @Nullable FloorMessage revocation;
  private boolean tooLong;

  Turn(
      FloorRequest request,
      Scheduler scheduler,
      FloorRules rules,
      FloorMessages messages,
      Consumer<Turn> onOver) {
    this.request = request;
    this.scheduler = scheduler;
    this.service = rules.service();
    this.timed = rules.timesTalkers();
    this.messages = messages;
    this.onOver = onOver;
    lastMediaMs = scheduler.nowMs();
    watchForSilence();
  }

  Participant talker() {
    return request.from();
  }

  /** T1. It is set anew only when it fires, not for each packet. */
  private void watchForSilence() {
    long leftMs = lastMediaMs + service.t1EndOfMedia().toMillis() - scheduler.nowMs();
    if (leftMs <= 0) {
      onOver.accept(this);
    } else {
      endOfMedia = scheduler.after(Duration.ofMillis(leftMs), this::watchForSilence);
    }
  }

  /** T2 runs from the first packet. */
  void onMedia() {
    lastMediaMs = scheduler.nowMs();
    if (!heard && revocation == null) {
      heard = true;
      repeat.cancel();
      if (timed) {
        limit =
            scheduler.after(
                service.t2StopTalking(),
                () -> {
                  tooLong = true;
                  revoke(FloorCause.REVOKED_TOO_LONG);
                });
      }
    }
  }

  /** T20, for a grant that answers no request just sent. */
  void repeatUntilHeard(FloorMessage granted, int times) {
    if (times > 1) {
      repeat =
          scheduler.after(
              service.t20GrantRepeat(),
              () -> {
                repeatUntilHeard(granted, times - 1);
                talker().send(granted);
              });
    }
  }

  void onAck() {
    if (revocation == null) {
      repeat.cancel();
    }
  }

  /** The talker has T3 to finish, and is reminded each T8. */
  void revoke(FloorCause cause) {
    if (revocation == null) {
      revocation = messages.revoke(cause);
      limit.cancel();
      limit = scheduler.after(service.t3Grace(), () -> onOver.accept(this));
      remind();
    }
  }

  void remind() {
    repeat.cancel();
    repeat = scheduler.after(service.t8RevokeRepeat(), this::remind);
    talker().send(requireNonNull(revocation));
  }

  boolean isRevoked() {
    return revocation != null;
  }

  boolean wasTooLong() {
    return tooLong;
  }

  void stop() {
    endOfMedia.cancel();
    limit.cancel();
    repeat.cancel();
  }
}
