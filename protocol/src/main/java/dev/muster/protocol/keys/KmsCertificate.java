package dev.muster.protocol.keys;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Instant;
import java.util.Arrays;

/**
 * What everybody may know of a KMS (TS 33.180 D.3.2).
 *
 * @param uri its name, which stays when its address changes
 * @param periodSeconds the length of a key period
 * @param offsetSeconds when the first began, after 1900
 */
public record KmsCertificate(
    String uri,
    long periodSeconds,
    long offsetSeconds,
    byte[] encryptionKey,
    byte[] authenticationKey) {
  /** From 1900 to 1970. */
  static final long NTP_SECONDS = 2_208_988_800L;

  public long periodAt(Instant time) {
    return Math.max(0, time.getEpochSecond() + NTP_SECONDS - offsetSeconds) / periodSeconds;
  }

  public Instant startOf(long period) {
    return Instant.ofEpochSecond(period * periodSeconds + offsetSeconds - NTP_SECONDS);
  }

  /** What stands for the identity in SAKKE and ECCSI during one period (F.2.1). */
  byte[] uid(String identity, long period) {
    return Derivation.sha256(
        Derivation.input(
            0,
            "MIKEY-SAKKE-UID".getBytes(UTF_8),
            identity.getBytes(UTF_8),
            uri.getBytes(UTF_8),
            Derivation.number(periodSeconds),
            Derivation.number(offsetSeconds),
            Derivation.number(period)));
  }

  public boolean isSameAs(KmsCertificate other) {
    return uri.equals(other.uri)
        && periodSeconds == other.periodSeconds
        && offsetSeconds == other.offsetSeconds
        && Arrays.equals(encryptionKey, other.encryptionKey)
        && Arrays.equals(authenticationKey, other.authenticationKey);
  }
}
