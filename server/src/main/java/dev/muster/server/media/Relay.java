package dev.muster.server.media;

import static java.util.Objects.requireNonNullElse;

import dev.muster.core.McpttId;
import dev.muster.protocol.floor.FloorMessage;
import dev.muster.protocol.media.Rtp;
import dev.muster.server.floor.FloorRights;
import dev.muster.server.floor.FloorRules;
import dev.muster.server.floor.FloorServer;
import dev.muster.server.floor.Participant;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One call's media: it passes a talker's packets to the others, and never transcodes. Any thread
 * may call it; each call becomes a task of the media loop, in order.
 */
public final class Relay {
  private final MediaPlane plane;
  private final @Nullable FloorServer floor;
  private final Map<MediaLeg, Member> byLeg = new HashMap<>();
  private final List<Member> members = new ArrayList<>();

  /**
   * @param rules null for a call without floor control, in which all may talk at once
   * @param events are called on the media loop
   */
  public Relay(MediaPlane plane, @Nullable FloorRules rules, FloorServer.Events events) {
    this.plane = plane;
    this.floor = rules == null ? null : new FloorServer(plane.loop, rules, events);
  }

  public boolean hasFloor() {
    return floor != null;
  }

  public void join(
      MediaLeg leg, MediaLeg.Peer peer, McpttId user, FloorRights rights, boolean willRequest) {
    int ssrc = requireNonNullElse(peer.sdp().audio().ssrc(), ThreadLocalRandom.current().nextInt());
    Member member = new Member(leg, new Participant(user.toString(), ssrc, rights, leg::sendFloor));
    plane.execute(
        () -> {
          byLeg.put(leg, member);
          members.add(member);
          leg.connect(peer);
          leg.start(member);
          if (floor != null) {
            floor.join(member.participant);
            if (!willRequest) {
              floor.tellState(member.participant);
            }
          }
        });
  }

  public void requestImplicitly(MediaLeg leg) {
    onFloor(
        server ->
            Optional.ofNullable(byLeg.get(leg))
                .ifPresent(member -> server.requestImplicitly(member.participant)));
  }

  public void move(MediaLeg leg, MediaLeg.Peer peer) {
    plane.execute(() -> leg.connect(peer));
  }

  public void update(MediaLeg leg, FloorRights rights) {
    onFloor(
        server ->
            Optional.ofNullable(byLeg.get(leg))
                .ifPresent(member -> server.update(member.participant, rights)));
  }

  public void leave(MediaLeg leg) {
    plane.execute(
        () -> {
          Member member = byLeg.remove(leg);
          if (member != null) {
            member.closed = true;
            members.remove(member);
            Optional.ofNullable(floor).ifPresent(server -> server.leave(member.participant));
          }
        });
  }

  public void configure(FloorRules rules) {
    onFloor(server -> server.configure(rules));
  }

  /** Lets the first talker begin. */
  public void open() {
    onFloor(FloorServer::open);
  }

  public void close() {
    plane.execute(
        () -> {
          byLeg.clear();
          members.forEach(member -> member.closed = true);
          members.clear();
          Optional.ofNullable(floor).ifPresent(FloorServer::close);
        });
  }

  private void onFloor(Consumer<FloorServer> task) {
    FloorServer server = floor;
    if (server != null) {
      plane.execute(() -> task.accept(server));
    }
  }

  private final class Member implements MediaLeg.Listener {
    private final MediaLeg leg;
    private final Participant participant;

    /** Its ports stay open until a later task, and may still deliver. */
    private boolean closed;

    Member(MediaLeg leg, Participant participant) {
      this.leg = leg;
      this.participant = participant;
    }

    @Override
    public void onSpeech(ByteBuffer packet) {
      if (closed || !(floor == null ? participant.mayTalk() : floor.onMedia(participant))) {
        plane.withoutFloor.increment();
        return;
      }
      long readNs = System.nanoTime();
      participant.usesSsrc(Rtp.ssrc(packet));
      int sent = 0;
      for (int i = 0; i < members.size(); i++) {
        Member other = members.get(i);
        if (!other.equals(this)
            && (floor == null || floor.hears(other.participant, participant))
            && other.leg.sendSpeech(packet)) {
          sent++;
        }
      }
      plane.relayed.increment(sent);
      plane.kpis().relay.recordSince(readNs);
    }

    @Override
    public void onFloorMessage(FloorMessage message) {
      if (floor != null && !closed) {
        floor.onMessage(participant, message);
      }
    }

    @Override
    public void onFloorReachable() {
      if (floor != null && !closed) {
        floor.tellState(participant);
      }
    }
  }
}
