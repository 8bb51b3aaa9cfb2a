package dev.muster.protocol.keys;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;

/** A KMS's two master secrets. Whoever has them can be any identity in any period. */
public final class KmsSecret {
  private static final Duration KEY_PERIOD = Duration.ofDays(30);

  private final byte[] forSigning;
  private final byte[] forEncryption;
  private final KmsCertificate certificate;

  /** The secrets are what {@link #generate} gave. */
  public KmsSecret(String uri, byte[] secrets) {
    forSigning = Arrays.copyOf(secrets, Eccsi.NUMBER_BYTES);
    forEncryption = Arrays.copyOfRange(secrets, Eccsi.NUMBER_BYTES, secrets.length);
    certificate =
        new KmsCertificate(
            uri,
            KEY_PERIOD.toSeconds(),
            0,
            Sakke.publicKey(forEncryption),
            Eccsi.publicKey(forSigning));
  }

  public static byte[] generate() {
    byte[] forEncryption = Sakke.newMasterSecret();
    return ByteBuffer.allocate(Eccsi.NUMBER_BYTES + forEncryption.length)
        .put(Eccsi.newMasterSecret())
        .put(forEncryption)
        .array();
  }

  public KmsCertificate certificate() {
    return certificate;
  }

  public KeySet issue(String identity, long period) {
    byte[] uid = certificate.uid(identity, period);
    Eccsi.Pair pair = Eccsi.issue(new Preset(forSigning), uid);
    return new KeySet(
        certificate,
        identity,
        period,
        Sakke.receiverKey(forEncryption, uid),
        pair.signingKey(),
        pair.token());
  }
}
