package dev.muster.protocol.media;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.muster.testkit.Outside;
import java.io.IOException;
import java.nio.file.Files;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class SdpTest {
  @Test
  void theCapturedOfferAndAnswerAreRead() throws IOException {
    Sdp offer =
        SdpParser.parse(
            Files.readString(Outside.shared("standards/captures/sip/private-invite-offer.sdp")));
    Sdp answer =
        SdpParser.parse(
            Files.readString(Outside.shared("standards/captures/sip/private-200-answer.sdp")));

    assertThat(offer.audio().codecs())
        .containsExactly(new Codec(96, "AMR-WB/16000/1", "octet-align=0;mode-change-capability=2"));
    assertThat(Stream.of(offer, answer).map(sdp -> Integer.toUnsignedString(sdp.floor().ssrc())))
        .containsExactlyInAnyOrder("3611423858", "3166165441");
    assertThat(offer.audio().find(new Codec(104, "amr-wb/16000", ""))).isPresent();
    assertThat(offer.audio().find(new Codec(96, "AMR-WB/16000", "octet-align=1"))).isEmpty();
  }

  @Test
  void anAnswerMirrorsTheLinesOfItsOffer() {
    Sdp offer =
        SdpParser.parse(
            """
            v=0
            c=IN IP4 radio.invalid
            m=video 5000 RTP/AVP 97
            m=application 5002 udp MCPTT
            a=fmtp:MCPTT mc_queueing:mc_priority=3
            m=audio 5004 RTP/AVP 101 8
            a=rtpmap:101 telephone-event/8000
            """);

    assertThat(offer.audio().address().getAddress().isAnyLocalAddress()).isTrue();
    assertThat(new String(offer.answer(offer.audio(), offer.floor()).toBody(1).content(), UTF_8))
        .containsSubsequence(
            "m=video 0 RTP/AVP 97",
            "m=application 5002",
            "mc_queueing;mc_priority=3",
            "m=audio 5004 RTP/AVP 8\r\n");
  }
}
