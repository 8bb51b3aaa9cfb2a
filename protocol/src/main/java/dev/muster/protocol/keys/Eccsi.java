package dev.muster.protocol.keys;

import java.math.BigInteger;
import java.security.SecureRandom;
import java.util.Arrays;
import org.bouncycastle.asn1.x9.X9ECParameters;
import org.bouncycastle.crypto.CryptoException;
import org.bouncycastle.crypto.digests.SHA256Digest;
import org.bouncycastle.crypto.ec.CustomNamedCurves;
import org.bouncycastle.crypto.generators.ECCSIKeyPairGenerator;
import org.bouncycastle.crypto.params.ECCSIKeyGenerationParameters;
import org.bouncycastle.crypto.params.ECCSIPrivateKeyParameters;
import org.bouncycastle.crypto.params.ECCSIPublicKeyParameters;
import org.bouncycastle.crypto.params.ParametersWithRandom;
import org.bouncycastle.crypto.signers.ECCSISigner;
import org.bouncycastle.util.BigIntegers;

/** ECCSI signatures (RFC 6507) on P-256 with SHA-256, by Bouncy Castle. */
final class Eccsi {
  static final int NUMBER_BYTES = 32;
  static final int SIGNATURE_BYTES = 4 * NUMBER_BYTES + 1;

  private static final X9ECParameters CURVE = CustomNamedCurves.getByName("secp256r1");

  /** The SSK and the PVT. */
  record Pair(byte[] signingKey, byte[] token) {}

  private Eccsi() {}

  static byte[] newMasterSecret() {
    return BigIntegers.asUnsignedByteArray(
        NUMBER_BYTES,
        BigIntegers.createRandomInRange(
            BigInteger.TWO, CURVE.getN().subtract(BigInteger.ONE), new SecureRandom()));
  }

  /** The KPAK. */
  static byte[] publicKey(byte[] masterSecret) {
    return parameters(new Preset(masterSecret), new byte[0]).getKPAK().getEncoded(false);
  }

  /** {@code source} gives the master secret, and then chance. */
  static Pair issue(Preset source, byte[] id) {
    ECCSIKeyPairGenerator generator = new ECCSIKeyPairGenerator();
    generator.init(parameters(source, id));
    ECCSIPrivateKeyParameters key =
        (ECCSIPrivateKeyParameters) generator.generateKeyPair().getPrivate();
    return new Pair(
        BigIntegers.asUnsignedByteArray(NUMBER_BYTES, key.getSSK()),
        key.getPublicKeyParameters().getPVT().getEncoded(false));
  }

  private static ECCSIKeyGenerationParameters parameters(Preset source, byte[] id) {
    return new ECCSIKeyGenerationParameters(source, CURVE, new SHA256Digest(), id);
  }

  static byte[] sign(byte[] message, byte[] id, Pair pair, byte[] publicKey, SecureRandom random) {
    try {
      ECCSISigner signer = signer(id, publicKey);
      signer.init(
          true,
          new ParametersWithRandom(
              new ECCSIPrivateKeyParameters(
                  new BigInteger(1, pair.signingKey()), token(pair.token())),
              random));
      signer.update(message, 0, message.length);
      return signer.generateSignature();
    } catch (CryptoException | IllegalArgumentException | IndexOutOfBoundsException e) {
      throw new KeyException(
          KeyException.Fault.WRONG_KEY, "the signing key does not fit the KMS certificate");
    }
  }

  static boolean verifies(byte[] message, byte[] signature, byte[] id, byte[] publicKey) {
    try {
      ECCSISigner signer = signer(id, publicKey);
      signer.init(false, token(Arrays.copyOfRange(signature, 2 * NUMBER_BYTES, SIGNATURE_BYTES)));
      signer.update(message, 0, message.length);
      return signer.verifySignature(signature);
    } catch (RuntimeException noPoint) {
      // A point off the curve, or a signature that leads to infinity.
      return false;
    }
  }

  private static ECCSISigner signer(byte[] id, byte[] publicKey) {
    return new ECCSISigner(CURVE.getCurve().decodePoint(publicKey), CURVE, new SHA256Digest(), id);
  }

  private static ECCSIPublicKeyParameters token(byte[] encoded) {
    return new ECCSIPublicKeyParameters(CURVE.getCurve().decodePoint(encoded));
  }
}
