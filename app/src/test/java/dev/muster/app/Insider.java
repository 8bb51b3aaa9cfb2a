package dev.muster.app;

import dev.muster.core.McpttId;
import dev.muster.protocol.keys.KeySet;
import dev.muster.protocol.keys.KmsResponse;
import dev.muster.protocol.keys.Mikey;
import dev.muster.protocol.keys.TrafficKey;
import dev.muster.testkit.SipBodies;
import dev.muster.testkit.SipPeer;
import dev.muster.testkit.SipText;
import dev.muster.testkit.Web;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;

/** A member's device as a script, which keeps what the relay sends it and decrypts by hand. */
final class Insider implements AutoCloseable {
  static final String KMS = "/kms/keymanagement/identity/v1/";
  static final String SCOPE = Web.USER_SCOPE + " 3gpp:mc:ptt_key_management_service";

  final SipPeer sip;
  final KeySet keys;

  private final String id;
  private final String token;
  private final DatagramSocket audio = new DatagramSocket(0, InetAddress.getLoopbackAddress());

  Insider(RunningSystem system, String name) throws IOException {
    Web web = new Web(system.server().addresses().base());
    id = "sip:" + name + "@example.org";
    token = web.token(name, RunningSystem.PASSWORD, SCOPE);
    keys =
        KmsResponse.parse(web.as(token).post(KMS + "keyprov").is(200).bytes())
            .keySet(
                KmsResponse.parse(web.as(token).post(KMS + "init").is(200).bytes()).certificate(),
                id);
    sip = SipPeer.open("TCP", system.server().sipPort());
    audio.setSoTimeout(15_000);
    SipBodies.authorise(sip, token, 1, null).is(200);
  }

  void subscribe(McpttId group) {
    SipBodies.subscribe(
            sip,
            token,
            "org.3gpp.MCPTT-GKTP/global/byGroupID/"
                + group
                + "/~~/group/list-service/mgktp:GKTPs?xmlns(mgktp=urn:3gpp:ns:mcpttGKTP:1.0)")
        .is(200);
  }

  /** The first key of the next NOTIFY that has those words. */
  TrafficKey key(TrafficKey.Purpose purpose, String words) {
    SipText notify = sip.accept("NOTIFY");
    return notify.body().contains(words)
        ? Mikey.parse(
                HexFormat.of()
                    .parseHex(notify.find(words + "[^>]*>(?:<[^>]*>)?(\\p{XDigit}{99,})")))
            .open(purpose, "sip:gms@example.org", keys.kms(), keys)
        : key(purpose, words);
  }

  String sdp(String profile) {
    return "v=0\r\nc=IN IP4 127.0.0.1\r\nm=audio %d %s 0\r\n"
        .formatted(audio.getLocalPort(), profile);
  }

  /** It takes the next call, without floor control. */
  SipText answer() {
    SipText invite = sip.receive("INVITE");
    sip.answer(
        invite,
        200,
        "Contact: <sip:ue@127.0.0.1:9>\nContent-Type: application/sdp",
        sdp("RTP/SAVP"));
    return invite;
  }

  ByteBuffer packet() throws IOException {
    DatagramPacket packet = new DatagramPacket(new byte[2048], 2048);
    audio.receive(packet);
    return ByteBuffer.wrap(Arrays.copyOf(packet.getData(), packet.getLength()));
  }

  SipText upload(byte[] message) {
    return sip.request(
        "PUBLISH",
        "Event: poc-settings",
        "application/mikey",
        Base64.getEncoder().encodeToString(message));
  }

  @Override
  public void close() throws IOException {
    audio.close();
    sip.close();
  }
}
