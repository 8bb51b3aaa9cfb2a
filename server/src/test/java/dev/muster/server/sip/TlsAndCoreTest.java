package dev.muster.server.sip;

import static dev.muster.testkit.SipBodies.INFO;
import static dev.muster.testkit.SipBodies.SETTINGS;
import static dev.muster.testkit.SipBodies.clientId;
import static dev.muster.testkit.SipBodies.info;
import static dev.muster.testkit.SipBodies.token;
import static org.assertj.core.api.Assertions.assertThat;

import dev.muster.protocol.net.Flow;
import dev.muster.protocol.net.Transport;
import dev.muster.server.Settings;
import dev.muster.server.SystemTest;
import dev.muster.testkit.Outside;
import dev.muster.testkit.SipBodies;
import dev.muster.testkit.SipPeer;
import dev.muster.testkit.TestCertificate;
import dev.muster.testkit.Web;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.api.Test;

/** A system with TLS, whose SIP core is at 127.0.0.2. */
class TlsAndCoreTest extends SystemTest {
  private TestCertificate certificate;
  private TestCertificate coreCertificate;

  @Override
  protected Settings settings() throws Exception {
    certificate = TestCertificate.create(folder, "server");
    coreCertificate = TestCertificate.create(folder, "core");
    Settings.Tls tls =
        new Settings.Tls(
            certificate.certificate(), certificate.key(), 0, coreCertificate.certificate());
    List<SipCore> cores = List.of(new SipCore(address("127.0.0.2"), 0));
    return Settings.of(
        folder,
        new Settings.Network(InetAddress.getLoopbackAddress(), 0, 0, tls, cores, false),
        PASSWORD);
  }

  @Override
  protected Web browser() throws Exception {
    return new Web(server.addresses().base(), certificate.trustedBy(null));
  }

  @Test
  void aChangeIsNotifiedOverTls() throws Exception {
    Person alice = person();
    Socket socket =
        certificate
            .trustedBy(null)
            .getSocketFactory()
            .createSocket(address("127.0.0.1"), server.addresses().sip().port());
    SipPeer device = closeLater(SipPeer.over("TLS", socket));
    SipBodies.subscribe(device, alice.token(), alice.profiles()).is(200, "transport=tls");
    device.accept("NOTIFY");

    String etag = admin.patch(alice.api(1), "{'priority':1}").etag();

    assertThat(device.accept("NOTIFY").toString())
        .contains("SIP/2.0/TLS", etag, "xcap-root=\"https://");
  }

  @Test
  void aThirdPartyRegisterBindsThePublicIdentity() throws Exception {
    Person alice = person();
    admin.put(alice.api(2), "{}");
    SipPeer core = core();
    String third = "From: <sip:scscf.example.org>;tag=1\nTo: <sip:+15550100@example.org>\n";
    String asserted =
        "Event: poc-settings\nP-Asserted-Identity: <sip:+15550100@EXAMPLE.org>, <tel:+15550100>";
    String inner =
        core.compose("REGISTER", "", INFO, info(token(alice.token()), clientId(1)))
            .replace("\n--b", "\n--c")
            .replace("boundary=b", "boundary=c");

    peer("TCP").request("REGISTER", third, "message/sip", inner).is(403, "SIP core");
    core.request("REGISTER", third, "message/sip", inner).is(200);
    assertThat(active(alice)).containsExactly(1);

    peer("TCP").request("PUBLISH", asserted, SETTINGS, SipBodies.settings(1, 2)).is(404, "141");
    core.request("PUBLISH", asserted.replace("0100", "0199"), SETTINGS, SipBodies.settings(1, 2))
        .is(404, "141");
    core().request("PUBLISH", asserted, SETTINGS, SipBodies.settings(1, 2)).is(200);
    assertThat(active(alice)).containsExactly(2);

    core.request("REGISTER", third + "Expires: 0").is(200);
    assertThat(active(alice)).isEmpty();
  }

  @Test
  void aDeviceBehindACoreKeepsItsProfileAndSubscriptionWhenTheCoreReconnects() throws Exception {
    Person alice = person();
    admin.put(alice.api(2), "{}");
    SipPeer first = core();
    String asserted = "P-Asserted-Identity: <tel:+15550123>, <sip:behind@example.org>\n";
    String inner =
        first
            .compose(
                "REGISTER",
                "",
                INFO,
                info(token(alice.token()), clientId(1)),
                SETTINGS,
                SipBodies.settings(1, 2))
            .replace("\n--b", "\n--c")
            .replace("boundary=b", "boundary=c");
    first.request("REGISTER", "To: <sip:behind@example.org>", "message/sip", inner).is(200);
    assertThat(active(alice)).containsExactly(2);
    first
        .request(
            "SUBSCRIBE",
            asserted + "Event: xcap-diff",
            SipBodies.LIST,
            SipBodies.list(alice.sel(2)))
        .is(200);
    first.accept("NOTIFY");
    first.close();
    String etag = admin.patch(alice.api(2), "{'priority':1}").etag();

    SipPeer second = core();
    second.request("OPTIONS", "").is(200);

    assertThat(second.accept("NOTIFY").body()).contains(etag);
  }

  @Test
  void aCapturedThirdPartyRegisterWithNoTokenIsAccepted() throws Exception {
    String captured =
        Files.readString(Outside.shared("standards/captures/sip/third-party-register.sip"));
    // Every address becomes loopback, and keeps its length.
    String local =
        captured
            .replaceAll("\\b\\d{3}(\\.\\d+\\.\\d+\\.\\d+)", "127$1")
            .replace("=10.189.", "=127.89.");
    core().exchange(local).is(200);
  }

  @Test
  void beyondLoopbackACoreNeedsItsCertificate() throws Exception {
    InetSocketAddress far = new InetSocketAddress(address("192.0.2.1"), 5061);
    Trust trust = new Trust(List.of(new SipCore(far.getAddress(), 0)), false);

    assertThat(trust.isCore(new Described(far, false))).isFalse();
    assertThat(trust.isCore(new Described(far, true))).isTrue();
  }

  /** A flow that is only described; nothing is sent on it. */
  private record Described(InetSocketAddress remote, boolean isCertified) implements Flow {
    @Override
    public Transport transport() {
      return Transport.TLS;
    }

    @Override
    public InetSocketAddress local() {
      return remote;
    }

    @Override
    public void send(byte[] message) {}

    @Override
    public boolean isOpen() {
      return true;
    }

    @Override
    public void close() {}
  }

  private SipPeer core() throws Exception {
    Socket socket =
        certificate
            .trustedBy(coreCertificate)
            .getSocketFactory()
            .createSocket(
                address("127.0.0.1"), server.addresses().sip().port(), address("127.0.0.2"), 0);
    return closeLater(SipPeer.over("TLS", socket));
  }

  private static InetAddress address(String literal) throws IOException {
    return InetAddress.getAllByName(literal)[0];
  }
}
