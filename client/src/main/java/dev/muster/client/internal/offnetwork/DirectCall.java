package dev.muster.client.internal.offnetwork;

import static java.util.Objects.requireNonNull;

import dev.muster.client.MusterException;
import dev.muster.client.internal.audio.Transmitter;
import dev.muster.client.internal.calls.AbstractCall;
import dev.muster.client.internal.calls.CallStatus;
import dev.muster.client.internal.keys.CallKeys;
import dev.muster.core.Condition;
import dev.muster.core.McpttId;
import dev.muster.core.policy.Denial;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.core.profile.UserProfile;
import dev.muster.protocol.floor.FloorCodec;
import dev.muster.protocol.floor.FloorMessage;
import dev.muster.protocol.media.Rtp;
import dev.muster.protocol.net.Scheduler;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** An off-network call's speech and floor. Its kind adds the signalling. */
abstract class DirectCall extends AbstractCall {
  final Station station;
  final Air air;

  private final List<Scheduler.Timer> listening = new ArrayList<>();
  private Channels.@Nullable Media media;
  private @Nullable DirectFloor floor;
  private boolean keyless;
  private @Nullable Transmitter transmitter;

  /** Read by the talking thread. */
  private volatile int dscp;

  DirectCall(Station station, Kind kind, McpttId peer) {
    super(station.air.loop, kind, peer);
    this.station = station;
    this.air = station.air;
  }

  abstract DirectFloor.Rights rights();

  abstract int mediaDscp();

  abstract CallKeys keys(Channels.Media where);

  /** Zero is no limit. */
  abstract Duration hangTime();

  /** Stops its signalling. It is called once. */
  abstract void onEnd();

  /** Ends the call if the terms no longer allow it. */
  abstract void judge();

  /** The rights that the profile gives alike in every kind of call. */
  final DirectFloor.Rights rights(
      @Nullable String denial, Condition declared, int priority, boolean queueing) {
    UserProfile profile = station.terms().profile();
    return new DirectFloor.Rights(
        denial,
        declared,
        priority,
        queueing,
        profile.get(ProfileCatalogue.ALLOW_TRANSMIT_DURING_OVERRIDE),
        profile.get(ProfileCatalogue.ALLOW_LISTEN_BOTH_OVERRIDING_AND_OVERRIDDEN),
        profile.get(ProfileCatalogue.ALIASES).stream().findFirst().orElse(""),
        profile.get(ProfileCatalogue.ALLOW_LOCATION_INFO_WHEN_TALKING) ? station.location() : null);
  }

  /** Starts its media, or moves them. */
  final void open(Channels.Media next) {
    if (next.equals(media)) {
      return;
    }
    closeMedia();
    media = next;
    int ssrc = air.random.nextInt();
    CallKeys keys = keys(next);
    CallKeys.Streams streams = protect(keys, ssrc);
    DirectFloor opened =
        new DirectFloor(
            air,
            ssrc,
            station.terms().user(),
            this::rights,
            message ->
                streams
                    .floorOut(FloorCodec.encode(message))
                    .ifPresent(datagram -> air.send(next.floor(), datagram, dscp)),
            this::followFloor);
    floor = opened;
    dscp = mediaDscp();
    transmitter =
        new Transmitter(
            next.codec(), ssrc, packet -> air.send(next.audio(), streams.speechOut(packet), dscp));
    listening.add(
        air.listen(
            next.floor(),
            datagram ->
                floorMessagesIn(datagram, streams, keys.protection().floor() ? ssrc : null).stream()
                    .filter(unused -> !isEnded())
                    .forEach(opened::onMessage)));
    listening.add(
        air.listen(
            next.audio(),
            datagram -> {
              ByteBuffer packet = ByteBuffer.wrap(datagram);
              if (Rtp.isValid(packet)
                  && Rtp.payloadType(packet) == next.codec().payloadType()
                  && Rtp.ssrc(packet) != ssrc) {
                streams
                    .speechIn(packet)
                    .filter(plain -> opened.onSpeech(Rtp.ssrc(plain)))
                    .ifPresent(plain -> station.events.onSpeech(this, next.codec(), plain));
              }
            }));
    if (status().state() == State.ACTIVE) {
      onFloor(status().in(State.ACTIVE, "the call merged with another"));
    }
    activate();
    followKey();
  }

  /** An emergency is joined even without its key, so that it shows. */
  private void followKey() {
    Optional<String> missing = station.terms().missingKey(peer());
    if (missing.isPresent() || keyless) {
      explainSilence(missing.orElse(""));
    }
    keyless = missing.isPresent();
  }

  /** The bearer may echo what this device sent under {@code own}, and that is no forgery. */
  static List<FloorMessage> floorMessagesIn(
      byte[] datagram, CallKeys.Streams streams, @Nullable Integer own) {
    ByteBuffer received = ByteBuffer.wrap(datagram);
    Optional<ByteBuffer> plain =
        own != null && datagram.length >= 8 && received.getInt(4) == own
            ? Optional.empty()
            : streams.floorIn(received);
    try {
      return plain.isEmpty() ? List.of() : FloorCodec.decode(plain.get());
    } catch (FloorCodec.MalformedException e) {
      Air.drop("a floor datagram", e);
      return List.of();
    }
  }

  /** The floor reports at least a few times a second, so the hang time needs no timer. */
  private void followFloor() {
    DirectFloor current = floor;
    if (current == null || isEnded()) {
      return;
    }
    followKey();
    CallStatus before = status();
    onFloor(current.status(before.condition()));
    if (!hangTime().isZero() && current.silence().compareTo(hangTime()) >= 0) {
      end("nobody has talked for a while");
    } else {
      afterFloor(before);
    }
  }

  void afterFloor(CallStatus before) {}

  final void setCondition(Condition condition) {
    change(status().with(condition));
    review();
  }

  /** After the terms or the condition have changed. */
  final void review() {
    judge();
    if (floor != null && !isEnded()) {
      dscp = mediaDscp();
      floor.review();
    }
  }

  final void end(String why) {
    end(MusterException.Reason.REFUSED, why);
  }

  final void end(MusterException.Reason reason, String why) {
    if (!isEnded()) {
      closeMedia();
      onEnd();
      finish(reason, why);
    }
  }

  private void closeMedia() {
    Optional.ofNullable(floor).ifPresent(DirectFloor::close);
    floor = null;
    listening.forEach(Scheduler.Timer::cancel);
    listening.clear();
  }

  /** Does the step unless it is denied. */
  static CompletableFuture<?> unless(Optional<Denial> denial, Runnable step) {
    if (denial.isPresent()) {
      return CompletableFuture.failedFuture(refusal(denial.get().explanation()));
    }
    step.run();
    return CompletableFuture.completedFuture(null);
  }

  @Override
  protected final void requestFloor(int priority) {
    Optional<String> missing = station.terms().missingKey(peer());
    if (missing.isPresent()) {
      onFloor(status().in(State.ACTIVE, missing.get()));
    } else {
      requireNonNull(floor).request(priority);
    }
  }

  @Override
  protected final void releaseFloor() {
    requireNonNull(floor).release();
  }

  @Override
  protected final Transmitter transmitter() {
    return requireNonNull(transmitter);
  }

  @Override
  protected final void onChanged(CallStatus next) {
    station.onChanged(this, next);
  }

  @Override
  protected void onAnswer() {}

  @Override
  protected void onHangUp() {
    end("this client hung up");
  }

  @Override
  protected final CompletableFuture<?> onRevokeFloor() {
    return CompletableFuture.failedFuture(
        refusal("off-network, only a higher request takes the floor"));
  }

  @Override
  public final boolean isOffNetwork() {
    return true;
  }
}
