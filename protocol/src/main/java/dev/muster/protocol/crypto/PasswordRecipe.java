package dev.muster.protocol.crypto;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.muster.core.Secrets;
import java.text.Normalizer;
import java.util.Base64;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.bouncycastle.crypto.generators.Argon2BytesGenerator;
import org.bouncycastle.crypto.params.Argon2Parameters;

/** The salt and cost of Argon2id (RFC 9106): a PHC string without its hash. */
public record PasswordRecipe(int memoryKib, int passes, byte[] salt) {
  private static final Pattern TEXT =
      Pattern.compile("\\$argon2id\\$v=19\\$m=(\\d{1,7}),t=(\\d{1,2}),p=1\\$([A-Za-z0-9+/]+)");

  /** The unit tests lower it, since they sign in thousands of times. */
  private static final int MEMORY_KIB = Integer.getInteger("muster.test.argon2Kib", 19_456);

  /** Bounds the memory that hashing takes. */
  private static final Semaphore SLOTS = new Semaphore(4, true);

  public static PasswordRecipe fresh() {
    return new PasswordRecipe(MEMORY_KIB, 2, Secrets.randomBytes(16));
  }

  public static Optional<PasswordRecipe> parse(String text) {
    Matcher parts = TEXT.matcher(text);
    // No bytes give one character more than a multiple of four in base64.
    return parts.matches() && parts.group(3).length() % 4 != 1
        ? Optional.of(
            new PasswordRecipe(
                Integer.parseInt(parts.group(1)),
                Integer.parseInt(parts.group(2)),
                Base64.getDecoder().decode(parts.group(3))))
        : Optional.empty();
  }

  public byte[] derive(String password) {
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

  @Override
  public String toString() {
    return "$argon2id$v=19$m=%s,t=%s,p=1$%s"
        .formatted(memoryKib, passes, Base64.getEncoder().withoutPadding().encodeToString(salt));
  }
}
