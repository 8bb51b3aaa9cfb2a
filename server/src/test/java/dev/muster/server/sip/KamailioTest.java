package dev.muster.server.sip;

import static dev.muster.testkit.SipBodies.INFO;
import static dev.muster.testkit.SipBodies.SETTINGS;
import static dev.muster.testkit.SipBodies.clientId;
import static dev.muster.testkit.SipBodies.info;
import static dev.muster.testkit.SipBodies.token;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.muster.protocol.floor.FloorMessage;
import dev.muster.server.Handset;
import dev.muster.server.Settings;
import dev.muster.server.SystemTest;
import dev.muster.testkit.Kamailio;
import dev.muster.testkit.SipBodies;
import dev.muster.testkit.SipPeer;
import dev.muster.testkit.SipText;
import dev.muster.testkit.TestCertificate;
import dev.muster.testkit.Web;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.security.MessageDigest;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Scripted devices behind Kamailio, configured as in {@code docs/ims.md}. */
class KamailioTest extends SystemTest {
  private static final Map<String, String> SIP_PASSWORDS =
      Map.of("engine1", "change this", "engine2", "and this");

  private TestCertificate certificate;
  private TestCertificate coreCertificate;
  private Kamailio kamailio;

  @Override
  protected Settings settings() throws Exception {
    certificate = TestCertificate.create(folder, "muster");
    coreCertificate = TestCertificate.create(folder, "core");
    Settings.Tls tls =
        new Settings.Tls(
            certificate.certificate(), certificate.key(), 0, coreCertificate.certificate());
    List<SipCore> cores = List.of(new SipCore(InetAddress.getAllByName(Kamailio.HOST)[0], 0));
    return Settings.of(
        folder,
        new Settings.Network(InetAddress.getLoopbackAddress(), 0, 0, tls, cores, false),
        PASSWORD);
  }

  @Override
  protected Web browser() throws Exception {
    return new Web(server.addresses().base(), certificate.trustedBy(null));
  }

  @BeforeAll
  void startCore() throws Exception {
    kamailio = new Kamailio(folder, server.addresses().sip().port());
    // Its first OPTIONS shows that it is up, and that both sides take the other's certificate.
    await()
        .untilAsserted(
            () -> assertThat(web.get("/metrics").text()).as(kamailio.log()).contains("OPTIONS"));
  }

  @AfterEach
  void theCoreHadNoError() throws Exception {
    assertThat(kamailio.log()).doesNotContain("ERROR", "CRITICAL");
  }

  @AfterAll
  void stopCore() throws Exception {
    if (kamailio != null) {
      kamailio.close();
    }
  }

  @Test
  void aRegistrationAuthorisesAndAChangeIsNotified() throws Exception {
    Person alice = person();
    admin.put(alice.api(2), "{}");
    SipPeer device = device();

    register(device, "engine1", "", INFO, info(token(alice.token()), clientId(1))).is(200);
    device.request("PUBLISH", "Event: poc-settings", SETTINGS, SipBodies.settings(1, 2)).is(200);
    assertThat(active(alice)).containsExactly(2);

    SipText subscribed =
        device
            .request("SUBSCRIBE", "Event: xcap-diff", SipBodies.LIST, SipBodies.list(alice.sel(2)))
            .is(200, "Record-Route");
    device.accept("NOTIFY");
    String etag = admin.patch(alice.api(2), "{'priority':1}").etag();
    assertThat(device.accept("NOTIFY").body()).contains(etag);

    device
        .request("SUBSCRIBE", SipPeer.within(subscribed) + "Event: xcap-diff\nExpires: 0")
        .is(200);
    assertThat(device.accept("NOTIFY").head()).contains("terminated");

    register(device, "engine1", "Expires: 0").is(200);
    await().until(() -> active(alice).isEmpty());
  }

  @Test
  void devicesBehindTheCoreAndBesideItShareACall() throws Exception {
    Handset alice = handset("engine1");
    Handset bob = handset("engine2");
    Handset carol = closeLater(new Handset(person(), peer("TCP"), 1));
    group("fire", alice, bob, carol);

    alice.sip.send(alice.groupInvite("prearranged", "fire", alice.sdp("mc_queueing")));
    assertThat(bob.answer().header("Via")).contains(Kamailio.HOST);
    carol.answer();
    alice.outcome().is(200, "Record-Route");
    open(alice);
    open(bob);

    alice.takeFloor().say("water on");
    bob.floor(FloorMessage.Type.TAKEN);
    assertThat(List.of(bob.hear(), carol.hear())).containsOnly("water on");
    alice.send(FloorMessage.Type.RELEASE).floor(FloorMessage.Type.IDLE);
    bob.takeFloor().say("copy");
    assertThat(List.of(alice.hear(), carol.hear())).containsOnly("copy");

    bob.reinvite(Handset.flag("emergency-ind", true)).is(200);
    assertThat(alice.reinvited().value("emergency-ind")).isEqualTo("true");
    carol.reinvited();

    bob.hangUp();
    admin.patch("/api/v1/groups/fire", "{'members':['" + bob.person.name() + "']}").is(200);
    alice.sip.accept("BYE");
  }

  @Test
  void aCallerCanGiveUpAndACalleeCanDecline() throws Exception {
    Handset alice = handset("engine1");
    Handset bob = handset("engine2");

    String invite = alice.privateInvite(bob.person.id(), "Answer-Mode: Manual", alice.sdp(""));
    alice.sip.send(invite);
    SipText ringing = bob.sip.receive("INVITE");
    bob.sip.answer(ringing, 180);
    alice.sip.next(one -> one.isResponse() && one.status() == 180);
    SipText sent = new SipText(invite.substring(0, invite.indexOf("\r\n\r\n")), "");
    alice
        .sip
        .request(
            "CANCEL",
            "Via: %s\nCall-ID: %s\nCSeq: %s"
                .formatted(
                    sent.header("Via"),
                    sent.header("Call-ID"),
                    sent.header("CSeq").replace("INVITE", "CANCEL")))
        .is(200);
    bob.sip.accept("CANCEL");
    bob.sip.answer(ringing, 487);
    alice.sip.next(one -> one.isResponse() && one.status() == 487);

    alice.sip.send(alice.privateInvite(bob.person.id(), "Answer-Mode: Manual", alice.sdp("")));
    bob.sip.answer(bob.sip.receive("INVITE"), 486);
    alice.sip.next(one -> one.isResponse() && one.status() == 486);
  }

  @Test
  void aDeviceCannotSpeakForAnother() throws Exception {
    Handset alice = handset("engine1");
    Handset bob = handset("engine2");
    admin.put(alice.person.api(2), "{}");
    admin.put(bob.person.api(2), "{}");
    String forged = "Event: poc-settings\nP-Asserted-Identity: <sip:engine1@example.org>";

    device().request("PUBLISH", forged, SETTINGS, SipBodies.settings(1, 2)).is(403, "Register");
    bob.sip.request("PUBLISH", forged, SETTINGS, SipBodies.settings(1, 2)).is(200);

    assertThat(active(bob.person)).containsExactly(2);
    assertThat(active(alice.person)).containsExactly(1);
  }

  @Test
  void aDeviceThatLosesItsConnectionIsLoggedOff() throws Exception {
    Handset alice = handset("engine1");
    assertThat(active(alice.person)).containsExactly(1);

    alice.sip.close();

    await().until(() -> active(alice.person).isEmpty());
  }

  @Test
  void theNextUserOfADeviceTakesThePlaceOfTheLast() throws Exception {
    Handset before = handset("engine1");

    Handset after = closeLater(new Handset(person(), before.sip, 1));

    assertThat(active(before.person)).isEmpty();
    group("shift", after);
  }

  @Test
  void whatACoreForwardsWithoutAnIdentityCountsForNobody() throws Exception {
    Person alice = person();
    SipPeer core =
        closeLater(
            SipPeer.over(
                "TCP",
                new Socket(
                    InetAddress.getLoopbackAddress(),
                    server.sipPort(),
                    kamailio.address().getAddress(),
                    0)));
    String forwarded = "Via: SIP/2.0/TCP 127.0.0.2;branch=z9hG4bK1, SIP/2.0/TCP 127.0.0.9\n";
    String publish = forwarded + "Event: poc-settings\n";

    core.request("PUBLISH", publish, INFO, info(token(alice.token()), clientId(1)))
        .is(403, "P-Asserted-Identity");
    core.request("REGISTER", forwarded, INFO, info(token(alice.token()), clientId(1))).is(200);
    core.request("PUBLISH", publish, SETTINGS, SipBodies.settings(1, 1)).is(403);
    core.request("PUBLISH", publish + "To: <sip:a@b>;tag=1", SETTINGS, SipBodies.settings(1, 1))
        .is(403);
    core.request("OPTIONS", forwarded).is(200);
  }

  private Handset handset(String name) throws Exception {
    SipPeer device = device();
    register(device, name, "").is(200);
    return closeLater(new Handset(person(), device, 1));
  }

  private void group(String name, Handset... members) {
    List<String> names = Stream.of(members).map(one -> "'" + one.person.name() + "'").toList();
    admin.put("/api/v1/groups/" + name, "{'members':" + names + "}").is(201);
    List.of(members).forEach(member -> member.affiliate(name).is(200));
  }

  /** Shows the server where the handset's media is. */
  private static void open(Handset handset) {
    handset.say("");
    handset.send(FloorMessage.Type.RELEASE).floor(FloorMessage.Type.IDLE);
  }

  private SipPeer device() throws Exception {
    InetSocketAddress core = kamailio.address();
    Socket socket =
        coreCertificate
            .trustedBy(null)
            .getSocketFactory()
            .createSocket(core.getAddress(), core.getPort(), InetAddress.getLoopbackAddress(), 0);
    return closeLater(SipPeer.over("TLS", socket));
  }

  /** Answers the challenge as in RFC 2617 3.2.2. Its Via has an address from behind a NAT. */
  private static SipText register(SipPeer device, String name, String headers, String... parts)
      throws Exception {
    String own = "From: <sip:%1$s@example.org>;tag=1\nTo: <sip:%1$s@example.org>\n".formatted(name);
    String nonce = device.request("REGISTER", own).is(401).find("nonce=\"([^\"]+)");
    String secret = md5(name + ":example.org:" + SIP_PASSWORDS.get(name));
    String response =
        md5(secret + ":" + nonce + ":00000001:c:auth:" + md5("REGISTER:sip:mcptt@example.org"));
    String authorization =
        """
        Authorization: Digest username="%s", realm="example.org", uri="sip:mcptt@example.org", \
        nonce="%s", qop=auth, nc=00000001, cnonce="c", response="%s"
        """
            .formatted(name, nonce, response);
    return device.exchange(
        device
            .compose("REGISTER", own + authorization + headers, parts)
            .replace("TLS 127.0.0.1:9", "TLS 127.0.0.9:9"));
  }

  private static String md5(String text) throws Exception {
    return HexFormat.of().formatHex(MessageDigest.getInstance("MD5").digest(text.getBytes(UTF_8)));
  }
}
