package dev.muster.server.identity;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.muster.core.Secrets;
import java.security.MessageDigest;
import java.text.Normalizer;
import java.util.Base64;
import java.util.concurrent.Semaphore;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.bouncycastle.crypto.generators.Argon2BytesGenerator;
import org.bouncycastle.crypto.params.Argon2Parameters;
import org.jspecify.annotations.Nullable;

/** Argon2id (RFC 9106) in the PHC string format, which keeps the cost beside each hash. */
public final class Passwords {
  private static final int MEMORY_KIB = 19_456;
  private static final int PASSES = 2;
  private static final Pattern HASH =
      Pattern.compile("\\$argon2id\\$v=19\\$m=(\\d+),t=(\\d+),p=1\\$([^$]+)\\$([^$]+)");

  /** Bounds the memory that hashing takes. */
  private static final Semaphore SLOTS = new Semaphore(4, true);

  private Passwords() {}

  public static String hash(String password) {
    byte[] salt = Secrets.randomBytes(16);
    Base64.Encoder base64 = Base64.getEncoder().withoutPadding();
    return "$argon2id$v=19$m=%d,t=%d,p=1$%s$%s"
        .formatted(
            MEMORY_KIB,
            PASSES,
            base64.encodeToString(salt),
            base64.encodeToString(derive(password, salt, MEMORY_KIB, PASSES)));
  }

  /** Takes as long without a hash, so that timing does not tell which accounts exist. */
  public static boolean matches(String password, @Nullable String hash) {
    Matcher parts = HASH.matcher(requireNonNullElse(hash, ""));
    if (!parts.matches()) {
      hash(password);
      return false;
    }
    Base64.Decoder base64 = Base64.getDecoder();
    return MessageDigest.isEqual(
        base64.decode(parts.group(4)),
        derive(
            password,
            base64.decode(parts.group(3)),
            Integer.parseInt(parts.group(1)),
            Integer.parseInt(parts.group(2))));
  }

  private static byte[] derive(String password, byte[] salt, int memoryKib, int passes) {
    // Keyboards compose accents in different ways (RFC 8265 4.2).
    byte[] text = Normalizer.normalize(password, Normalizer.Form.NFC).getBytes(UTF_8);
    byte[] hash = new byte[32];
    SLOTS.acquireUninterruptibly();
    try {
      Argon2BytesGenerator generator = new Argon2BytesGenerator();
      generator.init(
          new Argon2Parameters.Builder(Argon2Parameters.ARGON2_id)
              .withVersion(Argon2Parameters.ARGON2_VERSION_13)
              .withMemoryAsKB(memoryKib)
              .withIterations(passes)
              .withParallelism(1)
              .withSalt(salt)
              .build());
      generator.generateBytes(text, hash);
      return hash;
    } finally {
      SLOTS.release();
    }
  }
}
