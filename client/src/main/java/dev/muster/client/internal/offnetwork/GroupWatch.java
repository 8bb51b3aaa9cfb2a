package dev.muster.client.internal.offnetwork;

import dev.muster.client.MusterException;
import dev.muster.client.internal.keys.CallKeys;
import dev.muster.core.Condition;
import dev.muster.core.Protection;
import dev.muster.core.group.Group;
import dev.muster.protocol.floor.FloorMessage;
import dev.muster.protocol.monp.CallType;
import dev.muster.protocol.monp.Monp;
import dev.muster.protocol.net.Scheduler;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One group that the device is affiliated to. It joins the calls that it hears of, and starts new
 * ones.
 */
final class GroupWatch {
  private static final int FIRST_PROBES = 3;
  private static final long PROBE_PAUSE_MS = 200;
  private static final long ACTIVE_MS = 2000;

  final Station station;

  private final Air air;
  private final List<Scheduler.Timer> listening;

  /**
   * Each call as last known, so that an ended one is not joined again, nor an old type taken for
   * news.
   */
  private final Recent<List<Object>, Monp.Announcement> known = new Recent<>();

  private final Recent<List<Object>, Boolean> broadcasts = new Recent<>();
  private final CallKeys.Streams overheard;
  private Group group;
  private @Nullable GroupCall call;
  private @Nullable BroadcastCall broadcast;
  private Monp.@Nullable Announcement ignored;
  private long probedMs = Long.MIN_VALUE / 2;

  GroupWatch(Station station, Group group) {
    this.station = station;
    this.air = station.air;
    this.group = group;
    this.overheard =
        station
            .terms()
            .keys()
            .offNetwork(group, Protection.NONE)
            .open(0, () -> Condition.NORMAL, why -> {});
    // Probing now, and whenever it hears talk in no call, spares a latecomer the wait for an
    // announcement.
    listening =
        List.of(
            air.listen(Channels.of(group, /* broadcast= */ false).floor(), this::onFloorDatagram),
            air.repeat(GroupCall.PROBE_REPEAT, FIRST_PROBES, this::probe));
  }

  Group group() {
    return group;
  }

  /** False if the group has moved, and so needs a new watch. */
  boolean follow(Group edited) {
    boolean inPlace = Channels.of(edited, false).equals(Channels.of(group, false));
    group = inPlace ? edited : group;
    return inPlace;
  }

  Optional<GroupCall> call() {
    return Optional.ofNullable(call).filter(one -> !one.isEnded());
  }

  private Optional<BroadcastCall> broadcast() {
    return Optional.ofNullable(broadcast).filter(one -> !one.isEnded());
  }

  GroupCall dial(Condition condition) {
    ignored = null;
    boolean isNew = call().isEmpty();
    GroupCall wanted = call().orElseGet(this::newCall);
    if (condition != Condition.NORMAL) {
      wanted.declare(condition);
    } else if (isNew) {
      wanted.dial();
    }
    return wanted;
  }

  private GroupCall newCall() {
    GroupCall made = station.add(new GroupCall(this));
    call = made;
    return made;
  }

  BroadcastCall startBroadcast() {
    if (broadcast().isPresent()) {
      throw new MusterException(MusterException.Reason.REFUSED, "the group has a broadcast");
    }
    Channels.Media media = Channels.of(group, /* broadcast= */ true);
    return begin(
        new Monp.Broadcast(
            air.random.nextInt(1 << 16),
            CallType.BROADCAST,
            station.terms().user(),
            group.id(),
            media.toSdp(false)),
        media,
        true);
  }

  private BroadcastCall begin(Monp.Broadcast message, Channels.Media media, boolean own) {
    broadcasts.put(List.of(message.id(), message.originator()), true);
    BroadcastCall made = station.add(new BroadcastCall(this, message, own));
    broadcast = made;
    made.start(media);
    return made;
  }

  void onMessage(Monp.InGroup message) {
    boolean urgent =
        message instanceof Monp.Announcement heard && heard.type().condition() != Condition.NORMAL;
    if (!urgent && call().isEmpty() && station.terms().missingKey(group.id()).isPresent()) {
      return;
    }
    if (message instanceof Monp.Probe) {
      call().ifPresent(GroupCall::answerSoon);
    } else if (message instanceof Monp.Announcement heard) {
      Channels.Media.in(heard.sdp(), Channels.of(group))
          .ifPresent(media -> onAnnouncement(heard, media));
    } else if (message instanceof Monp.ConditionEnd end) {
      call().ifPresent(running -> running.onEnd(end));
    } else if (message instanceof Monp.Broadcast heard
        && broadcast().isEmpty()
        && broadcasts.get(List.of(heard.id(), heard.originator())).isEmpty()) {
      Channels.Media.in(heard.sdp(), Channels.of(group))
          .ifPresent(media -> begin(heard, media, false));
    } else if (message instanceof Monp.BroadcastEnd end) {
      broadcasts.put(List.of(end.id(), end.originator()), true);
      broadcast()
          .filter(
              one ->
                  one.broadcast.id() == end.id()
                      && one.broadcast.originator().equals(end.originator()))
          .ifPresent(one -> one.end("the broadcast is over"));
    }
  }

  private void onAnnouncement(Monp.Announcement heard, Channels.Media media) {
    Optional<Monp.Announcement> before = known.get(GroupCall.keyOf(heard));
    Optional<Monp.Announcement> newer =
        before.filter(own -> GroupCall.BY_CHANGE.compare(own, heard) > 0);
    if (call().isPresent()) {
      // Its sender missed a change to a call that this device has since left for another.
      boolean corrects = newer.isPresent() && !call().get().key().equals(GroupCall.keyOf(heard));
      if (corrects) {
        send(newer.get(), Condition.NORMAL);
      }
      call().get().onAnnouncement(corrects ? newer.get() : heard, media);
      return;
    }
    Monp.Announcement latest = newer.orElse(heard);
    boolean graver =
        before.filter(own -> !latest.type().condition().outranks(own.type().condition())).isEmpty();
    boolean left = ignored != null && GroupCall.keyOf(ignored).equals(GroupCall.keyOf(heard));
    if (graver || (!left && air.scheduler.nowMs() - probedMs < ACTIVE_MS)) {
      newCall().onAnnouncement(latest, media);
    }
  }

  private void onFloorDatagram(byte[] datagram) {
    long pause = ignored == null ? PROBE_PAUSE_MS : ACTIVE_MS;
    if (call().isEmpty()
        && DirectCall.floorMessagesIn(datagram, overheard, null).stream()
            .filter(air.sequences::isNews)
            .anyMatch(
                one ->
                    one.type() == FloorMessage.Type.REQUEST
                        || one.type() == FloorMessage.Type.TAKEN)
        && air.scheduler.nowMs() - probedMs >= pause) {
      probe();
    }
  }

  void probe() {
    probedMs = air.scheduler.nowMs();
    send(new Monp.Probe(group.id()), Condition.NORMAL);
  }

  void send(Monp message, Condition condition) {
    air.send(Channels.of(group), message, Channels.signallingDscp(group, condition));
  }

  void remember(Monp.Announcement announcement) {
    known.put(GroupCall.keyOf(announcement), announcement);
  }

  /** The user has left this call, and comes back only if it gets graver. */
  void ignore(Monp.Announcement announcement) {
    ignored = announcement;
  }

  void close(String why) {
    listening.forEach(Scheduler.Timer::cancel);
    call().ifPresent(running -> running.end(why));
    broadcast().ifPresent(running -> running.end(why));
  }
}
