package dev.muster.bench.fuzz;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.muster.protocol.crypto.PasswordRecipe;
import dev.muster.protocol.floor.FloorCodec;
import dev.muster.protocol.sip.Headers;
import dev.muster.protocol.sip.SipParser;
import dev.muster.protocol.sip.SipRequest;
import dev.muster.protocol.xcap.XcapUri;
import dev.muster.server.base.Refusal;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import javax.xml.XMLConstants;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * What {@code bench/fuzz} has found. Where that was quadratic time, the input is so large that it
 * would take many minutes.
 */
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class FindingsTest {
  private static boolean takes(String target, String input) throws Exception {
    return Target.named(target).takes(Inputs.bytes(input));
  }

  @Test
  void aHeaderWithoutANameIsLeftOut() {
    byte[] message = Inputs.bytes("BYE sip:a SIP/2.0\r\na: 1\r\n\r : 0\r\n\r\n");

    assertThat(SipParser.parse(message).headers()).isEqualTo(Headers.of("a", 1));
  }

  @Test
  void aLongViaIsReadInLinearTime() {
    SipRequest request = SipRequest.initial("BYE", "sip:a@b", "sip:c@d");

    assertThat(request.with("Via", "SIP/2.0/TCP" + "a".repeat(2 << 20)).source()).isEmpty();
    assertThat(request.with("Via", "SIP / 2.0 / TCP\t127.0.0.1:9").source())
        .contains(InetAddress.getLoopbackAddress());
  }

  @Test
  void blanksInAMediaLineAreReadInLinearTime() throws Exception {
    String sdp = "v=0\r\nm=audio 9 RTP/AVP" + " ".repeat(16_000) + "é";

    for (int i = 0; i < 500; i++) {
      assertThat(takes("sdp", sdp)).isFalse();
    }
  }

  @Test
  void aLongFloorFieldIsWrittenWithALengthOfTwoOctets() throws Exception {
    byte[] packet = HexFormat.of().parseHex("83cc0004000000004d435054cc00040102030400");

    ByteBuffer written = FloorCodec.encode(FloorCodec.decode(ByteBuffer.wrap(packet)).get(0));

    assertThat(Inputs.bytes(written)).isEqualTo(packet);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "a%00b",
        "a%EF%BF%BF",
        XMLConstants.XMLNS_ATTRIBUTE_NS_URI,
        XMLConstants.XML_NS_URI
      })
  void aSelectorCannotBindWhatXmlCannotDeclare(String namespace) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> XcapUri.parse("a/global/b/~~/r/@q:j?xmlns(q=" + namespace + ")"))
        .withMessageContaining("cannot bind 'q'");
  }

  @ParameterizedTest
  @CsvSource({"archive, 93", "archive, 95", "xlsx, 93", "xlsx, 95"})
  void aZipInZstandardOrXzIsRefused(String name, byte method) {
    Target target = Target.named(name);
    byte[] zip = target.seeds().get().get(0);
    String bytes = new String(zip, StandardCharsets.ISO_8859_1);
    for (int at = 0; (at = bytes.indexOf("PK\1\2", at + 1)) > 0; ) {
      zip[at + 10] = method;
    }

    assertThatThrownBy(() -> target.reader().read(zip))
        .isInstanceOf(Refusal.class)
        .hasMessageContaining("packed in a way that is not supported");
  }

  @Test
  void aSaltThatIsNotBase64MakesNoRecipe() {
    assertThat(PasswordRecipe.parse("$argon2id$v=19$m=64,t=2,p=1$AAAAA")).isEmpty();
  }
}
