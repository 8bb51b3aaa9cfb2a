package dev.muster.bench.fuzz;

import static dev.muster.bench.fuzz.Inputs.ALICE;
import static dev.muster.bench.fuzz.Inputs.BOB;
import static dev.muster.bench.fuzz.Inputs.FIRE;
import static dev.muster.bench.fuzz.Inputs.PLACE;
import static dev.muster.bench.fuzz.Target.comesBack;

import dev.muster.core.Condition;
import dev.muster.protocol.floor.FloorCodec;
import dev.muster.protocol.floor.FloorField;
import dev.muster.protocol.floor.FloorMessage;
import dev.muster.protocol.keys.KeyException;
import dev.muster.protocol.keys.TrafficKey;
import dev.muster.protocol.media.Rtp;
import dev.muster.protocol.monp.CallType;
import dev.muster.protocol.monp.Monp;
import dev.muster.protocol.monp.MonpCodec;
import dev.muster.protocol.srtp.GroupSrtp;
import dev.muster.protocol.srtp.Srtcp;
import dev.muster.protocol.srtp.Srtp;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** What comes in datagrams. */
final class PacketTargets {
  private static final int MAX_BYTES = 65_507;
  private static final TrafficKey KEY = new TrafficKey(1, new byte[16], new byte[16]);
  private static final FloorMessage TAKEN =
      FloorMessage.of(FloorMessage.Type.TAKEN)
          .with(FloorField.GRANTED_PARTY, ALICE.toString())
          .withTalkerSsrc(7)
          .withLocation(PLACE)
          .numbered(1)
          .wantingAck();

  private PacketTargets() {}

  static List<Target> all() {
    return List.of(
        new Target(
            "floor",
            MAX_BYTES,
            Set.of(FloorCodec.MalformedException.class),
            PacketTargets::floorSeeds,
            PacketTargets::floor),
        new Target(
            "monp",
            4096,
            Set.of(MonpCodec.MalformedException.class),
            PacketTargets::monpSeeds,
            input -> {
              Monp message = MonpCodec.decode(input);
              comesBack(message, () -> MonpCodec.decode(MonpCodec.encode(message)));
            }),
        new Target(
            "rtp",
            MAX_BYTES,
            Set.of(KeyException.class),
            PacketTargets::rtpSeeds,
            PacketTargets::rtp));
  }

  private static List<byte[]> floorSeeds() {
    return Stream.of(
            FloorCodec.encode(TAKEN),
            FloorCodec.encode(TAKEN.ack(2)),
            FloorCodec.encode(FloorMessage.of(FloorMessage.Type.DENY).withCause(1, "busy")),
            FloorCodec.encode(
                FloorMessage.of(FloorMessage.Type.REQUEST).withPriority(5).withQueueInfo(1, 5)),
            FloorCodec.keepAlive(7))
        .map(Inputs::bytes)
        .toList();
  }

  private static void floor(byte[] input) throws FloorCodec.MalformedException {
    ByteBuffer datagram = ByteBuffer.wrap(input);
    for (FloorMessage message : FloorCodec.decode(datagram)) {
      message.location();
      message.talkerSsrc();
      message.indicates(FloorMessage.EMERGENCY_CALL);
      message.number(FloorField.REJECT_CAUSE);
      message.octet(FloorField.QUEUE_INFO);
      Stream.of(FloorField.values()).forEach(message::text);
      comesBack(
          List.of(message).toString(),
          () -> FloorCodec.decode(FloorCodec.encode(message)).toString());
    }
    FloorCodec.sender(datagram);
  }

  private static List<byte[]> monpSeeds() {
    return Stream.of(
            new Monp.Probe(FIRE),
            new Monp.Announcement(1, CallType.BASIC, 9, 1, 2, FIRE, "v=0", ALICE, BOB, true, true),
            new Monp.Accept(1, CallType.EMERGENCY, FIRE, BOB),
            new Monp.ConditionEnd(Condition.EMERGENCY, 1, 2, BOB, FIRE, ALICE),
            new Monp.Broadcast(1, CallType.BROADCAST, ALICE, FIRE, "v=0"),
            new Monp.BroadcastEnd(1, FIRE, ALICE),
            new Monp.Setup(1, true, CallType.PRIVATE, ALICE, BOB, "v=0", PLACE),
            new Monp.PrivateAccept(1, ALICE, BOB, "v=0"),
            new Monp.Reject(1, Monp.Reject.Reason.BUSY, ALICE, BOB),
            new Monp.Signal(Monp.Signal.Kind.RELEASE, 1, ALICE, BOB),
            new Monp.GroupAlert(FIRE, ALICE, "City Fire", PLACE),
            new Monp.AlertSignal(Monp.AlertSignal.Kind.CANCEL, FIRE, ALICE, BOB))
        .map(MonpCodec::encode)
        .toList();
  }

  private static ByteBuffer speech() {
    return Rtp.packet(111, true, 1, 960, 7, new byte[20]);
  }

  private static List<byte[]> rtpSeeds() {
    GroupSrtp.Sender group = new GroupSrtp(KEY, ALICE.toString()).newSender();
    return List.of(
        Inputs.prefixed(0, Inputs.bytes(speech())),
        Inputs.prefixed(1, Inputs.bytes(Srtp.ofCaller(KEY).protect(speech()))),
        Inputs.prefixed(
            2, Inputs.bytes(Srtcp.ofPrivateCall(KEY, true).protect(FloorCodec.encode(TAKEN)))),
        Inputs.prefixed(3, Inputs.bytes(group.protectSpeech(speech()))),
        Inputs.prefixed(4, Inputs.bytes(group.protectFloor(FloorCodec.encode(TAKEN)))));
  }

  /** In clear, or under each kind of protection. */
  private static void rtp(byte[] input) {
    ByteBuffer packet = ByteBuffer.wrap(Inputs.rest(input));
    GroupSrtp group = new GroupSrtp(KEY, BOB.toString());
    ByteBuffer clear =
        switch (Inputs.choice(input, 5)) {
          case 1 -> Srtp.ofCallee(KEY).unprotect(packet);
          case 2 -> Srtcp.ofPrivateCall(KEY, false).unprotect(packet);
          case 3 -> GroupSrtp.keyOfSpeech(packet) == 1 ? group.unprotectSpeech(packet) : packet;
          case 4 -> GroupSrtp.keyOfFloor(packet) == 1 ? group.unprotectFloor(packet) : packet;
          default -> packet;
        };
    if (Rtp.isValid(clear)) {
      Rtp.ssrc(clear);
      Rtp.payload(clear);
    }
  }
}
