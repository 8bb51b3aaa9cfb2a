package dev.muster.server.calls;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.muster.protocol.floor.FloorCodec;
import dev.muster.protocol.floor.FloorMessage;
import dev.muster.server.Handset;
import dev.muster.server.Settings;
import dev.muster.server.TestSettings;
import dev.muster.server.media.PortRange;
import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class MediaTest extends CallTest {
  private static final String STRANGERS = "muster_media_dropped_total{cause=\"stranger\"}";
  private static final String MALFORMED = "muster_media_dropped_total{cause=\"malformed\"}";

  @Override
  protected Settings settings() {
    Settings.Media fewPorts = new Settings.Media(new PortRange(15_000, 15_011), null);
    return TestSettings.of(folder, PASSWORD, s -> s.media = fewPorts);
  }

  private String chat(Handset... members) {
    String group = newGroup("'invite-members':false", members);
    Stream.of(members).forEach(member -> member.chat(group).is(200));
    return group;
  }

  @Test
  void sdpCannotAimMediaElsewhereAndADeviceBehindNatIsFoundByItsPackets() throws IOException {
    Handset alice = handset();
    Handset bob = handset();
    bob.host = "127.0.0.3";
    DatagramSocket thirdParty =
        closeLater(
            new DatagramSocket(bob.audio.getLocalPort(), InetAddress.getAllByName(bob.host)[0]));
    chat(alice, bob);
    alice.takeFloor().say("nobody's business");
    double strangers = metric(STRANGERS);
    Handset.send(thirdParty, bob.packet("it is me"), bob.serverAudio);
    await().until(() -> metric(STRANGERS) == strangers + 1);

    bob.say("opens the NAT");
    await().until(() -> metric("muster_media_dropped_total{cause=\"no_floor\"}") > 0);
    bob.send(FloorMessage.Type.QUEUE_POSITION_REQUEST).floor(FloorMessage.Type.TAKEN);
    alice.say("found you");

    assertThat(bob.hear()).isEqualTo("found you");
    Handset.send(
        alice.audio, new byte[] {42}, (InetSocketAddress) thirdParty.getLocalSocketAddress());
    assertThat(Handset.receive(thirdParty)).containsExactly(42);
  }

  @Test
  void aStrangerTakesNeitherTheFloorNorTheLegAndJunkIsCounted() throws IOException {
    Handset alice = handset();
    Handset bob = handset();
    chat(alice, bob);
    alice.takeFloor();
    DatagramSocket stranger = closeLater(Handset.socket());
    double strangers = metric(STRANGERS);
    double malformed = metric(MALFORMED);

    Handset.send(stranger, alice.packet("forged"), alice.serverAudio);
    Handset.send(stranger, bob.packet("send it here"), bob.serverAudio);
    Handset.send(
        stranger,
        FloorCodec.encode(FloorMessage.of(FloorMessage.Type.RELEASE)).array(),
        alice.serverFloor);
    Handset.send(alice.audio, new byte[3], alice.serverAudio);
    Handset.send(
        alice.floor, HexFormat.of().parseHex("84cc00ff000000014d435054"), alice.serverFloor);
    await().until(() -> metric(STRANGERS) == strangers + 3 && metric(MALFORMED) == malformed + 2);

    alice.say("genuine");
    assertThat(bob.hear()).isEqualTo("genuine");
  }

  @Test
  void theSecretSsrcMovesALegWhoseNatChangedItsPort() throws IOException {
    Handset alice = handset();
    Handset bob = handset();
    String group = newGroup("'invite-members':false", alice, bob);
    alice.chat(group).is(200);
    int secret =
        Integer.parseUnsignedInt(
            bob.invite(bob.groupInvite("chat", group, bob.sdp("mc_floor_ssrc=7")))
                .find("mc_floor_ssrc=(\\d+)"));
    DatagramSocket moved = closeLater(Handset.socket());

    Handset.send(moved, FloorCodec.keepAlive(secret).array(), bob.serverFloor);

    assertThat(FloorCodec.sender(ByteBuffer.wrap(Handset.receive(moved)))).isEqualTo(7);
  }

  @Test
  void portsComeFromTheRangeAndRunningOutDropsNoCall() throws IOException {
    List<Handset> members = List.of(handset(), handset(), handset(), handset());
    String group = newGroup("'invite-members':false", members.toArray(Handset[]::new));
    members.subList(0, 3).forEach(member -> member.chat(group).is(200));
    assertThat(members.subList(0, 3))
        .allMatch(
            member ->
                member.serverAudio.getPort() >= 15_000 && member.serverFloor.getPort() <= 15_011);

    members.get(3).chat(group).is(500, "no media port");
    members.get(2).hangUp();

    await().until(() -> members.get(3).chat(group).status() == 200);
    members.get(0).takeFloor().say("room for you");
    assertThat(members.get(3).hear()).isEqualTo("room for you");
  }
}
