package dev.muster.server.sip;

import static org.assertj.core.api.Assertions.assertThat;

import dev.muster.server.SystemTest;
import dev.muster.testkit.SipBodies;
import dev.muster.testkit.SipPeer;
import dev.muster.testkit.SipText;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class SipTransportTest extends SystemTest {
  @Test
  void messagesMayArriveInPiecesOrTogether() throws IOException {
    SipPeer peer = peer("TCP");
    String one = peer.compose("OPTIONS", "", "text/plain", "é\r\n\r\n");
    one.chars().forEach(c -> peer.send(Character.toString(c)));
    peer.send(peer.compose("OPTIONS", "") + "\r\n" + peer.compose("OPTIONS", ""));
    for (int i = 1; i <= 3; i++) {
      peer.next(SipText::isResponse).is(200, "CSeq: " + i + " ");
    }
  }

  @Test
  void compactAndFoldedHeadersAreRead() throws IOException {
    SipPeer peer = peer("UDP");
    peer.send(
        """
        OPTIONS sip:example.org SIP/2.0
        v: SIP/2.0/UDP 127.0.0.1:9;branch=z9hG4bK1;rport, SIP/2.0/UDP second
        f: "A, <b>; c" <sip:ue@example.org;x=y>
          ;tag=1
        t: sip:example.org
        i: compact
        cseq:  7   OPTIONS

        """);
    peer.next(SipText::isResponse)
        .is(200, "Call-ID: compact", "rport=", "received=127.0.0.1", "Via: SIP/2.0/UDP second");
  }

  @Test
  void aRepeatedDatagramGetsTheSameAnswerAndHasNoSecondEffect() throws IOException {
    Person alice = person();
    SipPeer peer = peer("UDP");
    String request =
        peer.compose(
            "PUBLISH",
            "Event: poc-settings",
            SipBodies.INFO,
            SipBodies.info(SipBodies.token(alice.token()), SipBodies.clientId(1)));
    assertThat(peer.exchange(request).is(200)).isEqualTo(peer.exchange(request));
  }

  @Test
  void aPingGetsAPong() throws IOException {
    SipPeer peer = peer("TCP");
    peer.send("\r\n\r\n");
    assertThat(List.of(peer.readByte(), peer.readByte())).containsExactly(13, 10);
  }

  @Test
  void badMessagesAreRefusedByNameAndServiceGoesOn() throws IOException {
    SipPeer peer = peer("UDP");
    peer.send("\0\1garbage");
    peer.request("OPTIONS", "Content-Length: 500").is(400, "shorter");
    peer.request("OPTIONS", "From: nonsense").is(400, "not an address");
    peer.request("OPTIONS", "CSeq: 1 PUBLISH").is(400, "another method");
    peer.request("OPTIONS", "Require: magic").is(420, "Unsupported: magic");
    peer.request("PUBLISH", "Event: poc-settings\nExpires: soon").is(400, "Expires");
    peer.request("PUBLISH", "Content-Type: multipart/mixed;boundary=x", "a/b", "c")
        .is(400, "boundary");
    peer.request("PUBLISH", "", SipBodies.INFO, "<!DOCTYPE a><a/>").is(400, "DTD");
    peer.request("PUBLISH", "Event: other").is(489);
    peer.request("REFER", "").is(405, "Allow:");
    peer.exchange(peer.compose("PUBLISH", "").replaceFirst("mcptt@", "bob@")).is(404);
    peer.request("OPTIONS", "").is(200);
  }

  @Test
  void anOversizedMessageIsRefusedBeforeItsBodyComes() throws IOException {
    SipPeer peer = peer("TCP");
    peer.request("PUBLISH", "Content-Length: 300000").is(513, "limit");
    assertThat(peer.readByte()).isEqualTo(-1);
  }

  @Test
  void aConnectionThatNeverShowsATokenIsClosed() throws IOException {
    SipPeer idle = peer("TCP");
    SipPeer bound = peer("TCP");
    idle.request("OPTIONS", "").is(200);
    SipBodies.authorise(bound, person().token(), 1, null).is(200);

    clock.advance(Duration.ofMinutes(5));

    assertThat(idle.readByte()).isEqualTo(-1);
    bound.request("OPTIONS", "").is(200);
  }

  @Test
  void mangledRequestsNeverCauseAnInternalError() throws IOException {
    Person alice = person();
    SipPeer peer = peer("UDP");
    Random random = new Random(Long.getLong("seed", 1));
    String noise = "<>;,\"\\:=@ \r\n%/&0-é";
    String credentials = SipBodies.info(SipBodies.token(alice.token()), SipBodies.clientId(1));
    for (int round = 0; round < 1500; round++) {
      String method = List.of("PUBLISH", "SUBSCRIBE", "REGISTER").get(round % 3);
      StringBuilder text =
          new StringBuilder(
              peer.compose(
                  method,
                  "Expires: 0\nEvent: " + (round % 3 == 1 ? "xcap-diff" : "poc-settings"),
                  SipBodies.INFO,
                  credentials,
                  SipBodies.SETTINGS,
                  SipBodies.settings(1, 1),
                  SipBodies.LIST,
                  SipBodies.list(alice.sel(1) + "/~~/*/a[1]?xmlns(a=b)")));
      for (int i = random.nextInt(3); i >= 0; i--) {
        text.setCharAt(random.nextInt(text.length()), noise.charAt(random.nextInt(noise.length())));
      }
      peer.send(text.toString());
      peer.send(peer.compose("OPTIONS", "Call-ID: barrier"));
      for (SipText got = peer.next(any -> true);
          !got.header("Call-ID").equals("barrier");
          got = peer.next(any -> true)) {
        assertThat(got.head()).as(text.toString()).doesNotStartWith("SIP/2.0 500");
      }
    }
  }
}
