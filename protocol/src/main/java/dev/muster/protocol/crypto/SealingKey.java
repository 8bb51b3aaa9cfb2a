package dev.muster.protocol.crypto;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.muster.core.Secrets;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.util.Optional;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.bouncycastle.crypto.digests.SHA256Digest;
import org.bouncycastle.crypto.generators.HKDFBytesGenerator;
import org.bouncycastle.crypto.params.HKDFParameters;

/**
 * AES-256-GCM under a key for one purpose. What it seals is a random nonce, then the ciphertext.
 */
public final class SealingKey {
  private static final int NONCE_BYTES = 12;
  private static final int TAG_BITS = 128;

  private final SecretKeySpec key;

  public SealingKey(byte[] secret, String purpose) {
    this(derive(secret, purpose));
  }

  /** For 32 random bytes that serve nothing else. */
  public SealingKey(byte[] bytes) {
    key = new SecretKeySpec(bytes, "AES");
  }

  /** 32 bytes by HKDF with SHA-256 (RFC 5869). */
  public static byte[] derive(byte[] secret, String purpose) {
    HKDFBytesGenerator generator = new HKDFBytesGenerator(new SHA256Digest());
    generator.init(new HKDFParameters(secret, null, purpose.getBytes(UTF_8)));
    byte[] derived = new byte[32];
    generator.generateBytes(derived, 0, derived.length);
    return derived;
  }

  public byte[] seal(byte[] plain) {
    byte[] nonce = Secrets.randomBytes(NONCE_BYTES);
    try {
      byte[] sealed = cipher(Cipher.ENCRYPT_MODE, nonce).doFinal(plain);
      return ByteBuffer.allocate(nonce.length + sealed.length).put(nonce).put(sealed).array();
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("every JDK has AES-GCM", e);
    }
  }

  /** Empty if it was changed, or sealed under another key. */
  public Optional<byte[]> open(byte[] sealed) {
    if (sealed.length < NONCE_BYTES + TAG_BITS / 8) {
      return Optional.empty();
    }
    try {
      return Optional.of(
          cipher(Cipher.DECRYPT_MODE, sealed)
              .doFinal(sealed, NONCE_BYTES, sealed.length - NONCE_BYTES));
    } catch (GeneralSecurityException e) {
      return Optional.empty();
    }
  }

  private Cipher cipher(int mode, byte[] nonceFirst) throws GeneralSecurityException {
    Cipher cipher = Cipher.getInstance("AES/GCM/NoPadding");
    cipher.init(mode, key, new GCMParameterSpec(TAG_BITS, nonceFirst, 0, NONCE_BYTES));
    return cipher;
  }
}
