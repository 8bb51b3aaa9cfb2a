package dev.muster.protocol.keys;

import java.math.BigInteger;
import java.security.SecureRandom;
import java.util.Arrays;
import org.bouncycastle.crypto.Digest;
import org.bouncycastle.crypto.digests.SHA256Digest;
import org.bouncycastle.crypto.kems.SAKKEKEMExtractor;
import org.bouncycastle.crypto.kems.SAKKEKEMSGenerator;
import org.bouncycastle.crypto.params.SAKKEPrivateKeyParameters;
import org.bouncycastle.crypto.params.SAKKEPublicKeyParameters;
import org.bouncycastle.math.ec.ECAlgorithms;
import org.bouncycastle.math.ec.ECPoint;
import org.bouncycastle.util.BigIntegers;

/**
 * SAKKE (RFC 6508) with parameter set 1. Bouncy Castle does the arithmetic, and its parameters are
 * arranged to get round two things:
 *
 * <ul>
 *   <li>Its receiver wants the KMS master secret, which no device may have. It is given a system
 *       whose master secret is 1, whose identifier is 0 and whose base point is the receiver's key,
 *       so the key that it works out is that one.
 *   <li>It hashes numbers in their signed and shortest form, where the RFC has fixed widths. Its
 *       digest puts that right, and supplies the identifier.
 * </ul>
 */
final class Sakke {
  static final int SECRET_BYTES = 16;

  private static final int FIELD_BYTES = 128;
  private static final int ENCAPSULATED_BYTES = 1 + 2 * FIELD_BYTES + SECRET_BYTES;
  private static final SAKKEPublicKeyParameters SET = parameterSet();

  private Sakke() {}

  @SuppressWarnings("NullAway") // Only the constants are read.
  private static SAKKEPublicKeyParameters parameterSet() {
    return new SAKKEPublicKeyParameters(BigInteger.ZERO, null);
  }

  static byte[] newMasterSecret() {
    return BigIntegers.asUnsignedByteArray(
        FIELD_BYTES,
        BigIntegers.createRandomInRange(
            BigInteger.TWO, SET.getQ().subtract(BigInteger.ONE), new SecureRandom()));
  }

  /** Z, of RFC 6508 2.2. */
  static byte[] publicKey(byte[] masterSecret) {
    return times(new BigInteger(1, masterSecret));
  }

  /** The RSK, of RFC 6508 6.1.1. */
  static byte[] receiverKey(byte[] masterSecret, byte[] id) {
    BigInteger q = SET.getQ();
    return times(
        BigIntegers.modOddInverse(
            q, new BigInteger(1, id).add(new BigInteger(1, masterSecret)).mod(q)));
  }

  private static byte[] times(BigInteger secret) {
    return ECAlgorithms.multiplySecret(SET.getPoint(), secret).getEncoded(false);
  }

  static byte[] encapsulate(byte[] secret, byte[] id, byte[] publicKey) {
    try {
      return new SAKKEKEMSGenerator(new Preset(secret))
          .generateEncapsulated(new Receiver(id, publicKey, SET.getPoint()))
          .getEncapsulation();
    } catch (IllegalArgumentException | IllegalStateException | ArithmeticException e) {
      throw noPoint();
    }
  }

  static byte[] extract(byte[] encapsulated, byte[] id, byte[] publicKey, byte[] receiverKey) {
    if (encapsulated.length != ENCAPSULATED_BYTES) {
      throw new KeyException(KeyException.Fault.MALFORMED, "the SAKKE data has the wrong length");
    }
    Receiver receiver = new Receiver(id, publicKey, point(receiverKey));
    SAKKEPrivateKeyParameters key =
        new SAKKEPrivateKeyParameters(
            BigInteger.ONE, new SAKKEPublicKeyParameters(BigInteger.ZERO, SET.getPoint())) {
          @Override
          public SAKKEPublicKeyParameters getPublicParams() {
            return receiver;
          }
        };
    try {
      return new SAKKEKEMExtractor(key).extractSecret(encapsulated);
    } catch (IllegalArgumentException | IllegalStateException | ArithmeticException e) {
      throw new KeyException(
          KeyException.Fault.WRONG_KEY, "the key was not encrypted for this identity");
    }
  }

  /**
   * Keys come from a KMS, so the costly check of their order is left to the data that others send.
   */
  private static ECPoint point(byte[] encoded) {
    try {
      if (encoded.length == 1 + 2 * FIELD_BYTES) {
        return SET.getCurve()
            .createPoint(
                new BigInteger(1, encoded, 1, FIELD_BYTES),
                new BigInteger(1, encoded, 1 + FIELD_BYTES, FIELD_BYTES));
      }
    } catch (IllegalArgumentException tooLarge) {
      // Refused below.
    }
    throw noPoint();
  }

  private static KeyException noPoint() {
    return new KeyException(KeyException.Fault.MALFORMED, "a SAKKE key is no point of the curve");
  }

  /** Its Z is the RFC's [b]P + Z, and its b is 0. */
  private static final class Receiver extends SAKKEPublicKeyParameters {
    private final byte[] id;
    private final ECPoint base;

    Receiver(byte[] id, byte[] publicKey, ECPoint base) {
      super(
          BigInteger.ZERO,
          SET.getPoint().multiply(new BigInteger(1, id)).add(point(publicKey)).normalize());
      this.id = id;
      this.base = base;
    }

    @Override
    public ECPoint getPoint() {
      return base;
    }

    @Override
    public Digest getDigest() {
      return new FixedWidths(id);
    }
  }

  /** Tells its three kinds of input apart by their lengths. */
  private static final class FixedWidths extends SHA256Digest {
    private final byte[] id;

    FixedWidths(byte[] id) {
      this.id = id;
    }

    @Override
    public void update(byte[] in, int offset, int length) {
      if (length == getDigestSize()) {
        super.update(in, offset, length);
      } else if (length > getDigestSize()) {
        number(Arrays.copyOfRange(in, offset, offset + length), FIELD_BYTES);
      } else {
        // The secret, and then one octet for the identifier 0.
        number(Arrays.copyOfRange(in, offset, offset + length - 1), SECRET_BYTES);
        super.update(id, 0, id.length);
      }
    }

    private void number(byte[] signed, int width) {
      super.update(BigIntegers.asUnsignedByteArray(width, new BigInteger(1, signed)), 0, width);
    }
  }
}
