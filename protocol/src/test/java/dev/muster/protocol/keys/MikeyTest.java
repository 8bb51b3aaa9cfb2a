package dev.muster.protocol.keys;

import static dev.muster.protocol.keys.KeyException.Fault.EXPIRED;
import static dev.muster.protocol.keys.KeyException.Fault.FORGED;
import static dev.muster.protocol.keys.KeyException.Fault.MALFORMED;
import static dev.muster.protocol.keys.KeyException.Fault.REPLAYED;
import static dev.muster.protocol.keys.KeyException.Fault.WRONG_KEY;
import static dev.muster.protocol.keys.TrafficKey.Purpose.GMK;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.fail;

import dev.muster.testkit.Tshark;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

class MikeyTest {
  private static final String GMS = "sip:gms@example.org";
  private static final String BOB = "sip:bob@example.org";

  /** After NTP's seconds have wrapped. */
  private static final Instant NOW = Instant.parse("2040-03-01T12:00:00Z");

  private static final KmsSecret KMS = new KmsSecret("kms.example.org", KmsSecret.generate());
  private static final long PERIOD = KMS.certificate().periodAt(NOW);
  private static final KeySet BOBS = KMS.issue(BOB, PERIOD);
  private static final TrafficKey KEY = TrafficKey.random(GMK);
  private static final byte[] MESSAGE =
      Mikey.seal(KEY, KMS.issue(GMS, PERIOD), BOB, KMS.certificate(), NOW, "fire".getBytes(UTF_8));

  private static TrafficKey open(byte[] message, KeySet receiver) {
    return Mikey.parse(message).open(GMK, GMS, KMS.certificate(), receiver);
  }

  private static void assertFault(KeyException.Fault fault, Runnable step) {
    assertThatThrownBy(step::run)
        .isInstanceOfSatisfying(KeyException.class, e -> assertThat(e.fault()).isEqualTo(fault));
  }

  @Test
  void itsReceiverGetsTheKeyOnceAndOnlyNearItsTime() {
    ReplayGuard guard = new ReplayGuard(2);
    Mikey message = Mikey.parse(MESSAGE);

    assertThat(guard.once(message, NOW, () -> open(MESSAGE, BOBS)))
        .usingRecursiveComparison()
        .isEqualTo(KEY);
    assertFault(
        REPLAYED, () -> guard.once(Mikey.parse(MESSAGE), NOW, () -> fail("it is opened again")));
    assertFault(
        EXPIRED, () -> new ReplayGuard(2).once(message, NOW.plus(Duration.ofHours(25)), () -> KEY));
  }

  @Test
  void noOtherKeyOpensIt() {
    KeySet later = KMS.issue(BOB, PERIOD + 1);

    assertFault(EXPIRED, () -> open(MESSAGE, later));
    assertFault(
        WRONG_KEY,
        () ->
            open(
                MESSAGE,
                new KeySet(
                    BOBS.kms(),
                    BOB,
                    PERIOD,
                    later.decryptionKey(),
                    later.signingKey(),
                    later.token())));
    assertFault(FORGED, () -> Mikey.parse(MESSAGE).open(GMK, BOB, KMS.certificate(), BOBS));
  }

  @Test
  void aChangedOrShortenedOneIsRefused() {
    for (int i = 0; i < MESSAGE.length; i++) {
      byte[] cut = Arrays.copyOf(MESSAGE, i);
      assertFault(MALFORMED, () -> Mikey.parse(cut));
    }
    for (int i = 0; i < MESSAGE.length; i += 7) {
      byte[] changed = MESSAGE.clone();
      changed[i] ^= 1;
      assertThatThrownBy(() -> open(changed, BOBS))
          .as("octet %d", i)
          .isInstanceOf(KeyException.class);
    }
  }

  @Test
  void tsharkReadsIt() throws IOException, InterruptedException {
    assertThat(
            Tshark.readAs(
                "mikey",
                List.of(MESSAGE),
                "mikey.type",
                "mikey.csb_id",
                "mikey.id.role",
                "mikey.id.data",
                "mikey.sakke.params",
                "mikey.sakke.len",
                "mikey.sign.type",
                "mikey.sign.len",
                "_ws.malformed"))
        .containsExactly(
            List.of(
                "26",
                "0x%08x".formatted(KEY.idFor(BOB)),
                "1,2,6,7",
                GMS + "," + BOB + ",kms.example.org,kms.example.org",
                "1",
                "273",
                "2",
                "129",
                ""));
  }
}
