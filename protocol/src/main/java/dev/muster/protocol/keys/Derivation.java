package dev.muster.protocol.keys;

import java.io.ByteArrayOutputStream;
import java.math.BigInteger;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.stream.Stream;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** The inputs of TS 33.220 B.2, and the JDK's hashes over them. */
final class Derivation {
  private Derivation() {}

  /** The function code, and each parameter followed by its length. */
  static byte[] input(int code, byte[]... parameters) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    out.write(code);
    for (byte[] parameter : parameters) {
      out.writeBytes(parameter);
      out.write(parameter.length >> 8);
      out.write(parameter.length);
    }
    return out.toByteArray();
  }

  /** In the fewest octets, and at least one. */
  static byte[] number(long value) {
    byte[] signed = BigInteger.valueOf(value).toByteArray();
    return signed.length > 1 && signed[0] == 0
        ? Arrays.copyOfRange(signed, 1, signed.length)
        : signed;
  }

  static byte[] sha256(byte[] input) {
    try {
      return MessageDigest.getInstance("SHA-256").digest(input);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("every JDK has SHA-256", e);
    }
  }

  static byte[] hmac(byte[] key, byte[]... parts) {
    try {
      Mac mac = Mac.getInstance("HmacSHA256");
      mac.init(new SecretKeySpec(key, "HmacSHA256"));
      Stream.of(parts).forEach(mac::update);
      return mac.doFinal();
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("every JDK has HMAC", e);
    }
  }
}
