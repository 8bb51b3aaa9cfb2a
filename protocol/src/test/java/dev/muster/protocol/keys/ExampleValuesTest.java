package dev.muster.protocol.keys;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.HexFormat;
import org.bouncycastle.crypto.params.SAKKEPublicKeyParameters;
import org.bouncycastle.math.ec.ECPoint;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The values of appendix A of RFC 6507 and of RFC 6508, and of TS 33.180 F.2.1.2. */
class ExampleValuesTest {
  private static final byte[] ID = "2011-02\0tel:+447700900123\0".getBytes(US_ASCII);
  private static final byte[] SAKKE_SECRET = hex("AFF429D35F84B110D094803B3595A6E2998BC99F");

  private static byte[] hex(String text) {
    return HexFormat.of().parseHex(text.replaceAll("\\s", ""));
  }

  private static String wide(int number) {
    return "%064x".formatted(number);
  }

  @Test
  void eccsiSignsAsRfc6507Does() {
    byte[] message = "message\0".getBytes(US_ASCII);
    byte[] kpak = Eccsi.publicKey(hex(wide(0x12345)));
    Eccsi.Pair pair = Eccsi.issue(new Preset(hex(wide(0x12345) + wide(0x23456))), ID);
    byte[] signature = Eccsi.sign(message, ID, pair, kpak, new Preset(hex(wide(0x34567))));

    assertThat(pair.signingKey())
        .isEqualTo(hex("23F374AE1F4033F3E9DBDDAAEF20F4CF0B86BBD5A138A5AE9E7E006B34489A0D"));
    assertThat(signature)
        .isEqualTo(
            hex(
                """
        269D4C8FDEB66A74E4EF8C0D5DCC597DDFE6029C2AFFC4936008CD2CC1045D81
        E09B528D0EF8D6DF1AA3ECBF80110CFCEC9FC68252CEBB679F4134846940CCFD
        04
        758A142779BE89E829E71984CB40EF758CC4AD775FC5B9A3E1C8ED52F6FA36D9
        A79D247692F4EDA3A6BDAB77D6AA6474A464AE4934663C5265BA7018BA091F79
        """));
    assertThat(Eccsi.verifies(message, signature, ID, kpak)).isTrue();
    assertThat(Eccsi.verifies(message, signature, new byte[1], kpak)).isFalse();
  }

  @Test
  void sakkeEncapsulatesAsRfc6508DoesAndOpensWithTheReceiversKeyAlone() {
    byte[] ssv = hex("123456789ABCDEF0123456789ABCDEF0");
    byte[] publicKey = Sakke.publicKey(SAKKE_SECRET);
    byte[] receiverKey = Sakke.receiverKey(SAKKE_SECRET, ID);
    byte[] encapsulated = Sakke.encapsulate(ssv, ID, publicKey);

    assertThat(publicKey)
        .startsWith(hex("04 5958EF1B1679BF099B3A030DF255AA6A"))
        .endsWith(hex("E24E9A394095754F5F8BAE"));
    assertThat(receiverKey)
        .startsWith(hex("04 93AF67E5007BA6E6A80DA793DA300FA4"))
        .endsWith(hex("9AC15FEE996B744C332151235DECB0F5"));
    assertThat(encapsulated)
        .startsWith(hex("04 44E8AD44AB8592A6A5A3DDCA5CF896C7"))
        .endsWith(hex("C5E27574B07739B34BE74A532F747B86 89E0BC661AA1E91638E6ACC84E496507"));
    assertThat(Sakke.extract(encapsulated, ID, publicKey, receiverKey)).isEqualTo(ssv);
  }

  /** The RFC's own values happen to be as wide as their signed and shortest form. */
  @ParameterizedTest
  @ValueSource(strings = {"FF", "00"})
  void sakkeHashesFixedWidths(String firstOctet) {
    byte[] ssv = hex(firstOctet + "01".repeat(15));
    byte[] id = hex(firstOctet + "02".repeat(31));
    SAKKEPublicKeyParameters set = new SAKKEPublicKeyParameters(BigInteger.ZERO, null);
    // HashToIntegerRange of RFC 6508 5.1.
    byte[] digest = Derivation.sha256(ByteBuffer.allocate(48).put(ssv).put(id).array());
    ByteBuffer blocks = ByteBuffer.allocate(128);
    for (byte[] chain = Derivation.sha256(new byte[32]);
        blocks.hasRemaining();
        chain = Derivation.sha256(chain)) {
      blocks.put(Derivation.sha256(ByteBuffer.allocate(64).put(chain).put(digest).array()));
    }
    ECPoint expected =
        set.getPoint()
            .multiply(
                new BigInteger(1, id)
                    .add(new BigInteger(1, SAKKE_SECRET))
                    .multiply(new BigInteger(1, blocks.array()))
                    .mod(set.getQ()));

    assertThat(Sakke.encapsulate(ssv, id, Sakke.publicKey(SAKKE_SECRET)))
        .startsWith(expected.getEncoded(false));
  }

  @Test
  void aUidIsThatOfTheStandard() {
    KmsCertificate kms =
        new KmsCertificate("kms.example.org", 2_592_000, 0, new byte[0], new byte[0]);
    long period = kms.periodAt(Instant.ofEpochSecond(3_599_719_634L - KmsCertificate.NTP_SECONDS));

    assertThat(period).isEqualTo(1388);
    assertThat(kms.uid("sip:user@example.org", period))
        .asBase64Encoded()
        .isEqualTo("OoH7FMOx0P5DycV3EE1VptgXiL/S8JdDxFV3RqWgNTs=");
  }
}
