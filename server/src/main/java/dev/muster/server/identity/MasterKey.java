package dev.muster.server.identity;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.muster.core.Secrets;
import dev.muster.protocol.crypto.SealingKey;
import dev.muster.protocol.net.PrivateFiles;
import dev.muster.server.base.StartupException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import org.bouncycastle.crypto.digests.SHA256Digest;
import org.bouncycastle.crypto.generators.HKDFBytesGenerator;
import org.bouncycastle.crypto.params.HKDFParameters;
import org.slf4j.LoggerFactory;

/** Seals secrets with AES-GCM, under a key that is kept outside the database. */
public final class MasterKey {
  private static final int KEY_BYTES = 32;

  private final Path file;
  private final SealingKey key;
  private final byte[] secret;

  private MasterKey(Path file, byte[] key) {
    this.file = file;
    this.key = new SealingKey(key);
    this.secret = key;
  }

  /** The file holds 32 bytes in base64. It is made if it is missing and nothing is sealed yet. */
  public static MasterKey open(Path file, boolean inUse) {
    try {
      if (!Files.exists(file)) {
        if (inUse) {
          throw new StartupException(
              "the master key " + file + " is missing, and the database is sealed under it");
        }
        String text = Base64.getEncoder().encodeToString(Secrets.randomBytes(KEY_BYTES));
        PrivateFiles.write(file, (text + "\n").getBytes(US_ASCII));
      }
      keepPrivate(file);
      String text = new String(Files.readAllBytes(file), ISO_8859_1).strip();
      if (!text.matches("[A-Za-z0-9+/]{43}=")) {
        throw new StartupException("the master key " + file + " must hold 32 bytes in base64");
      }
      return new MasterKey(file, Base64.getDecoder().decode(text));
    } catch (IOException e) {
      throw new StartupException("cannot use the master key " + file, e);
    }
  }

  /** Another key of 32 bytes, which reveals nothing of this one (RFC 5869). */
  public byte[] derive(String purpose) {
    HKDFBytesGenerator hkdf = new HKDFBytesGenerator(new SHA256Digest());
    hkdf.init(new HKDFParameters(secret, null, ("muster " + purpose).getBytes(US_ASCII)));
    byte[] derived = new byte[KEY_BYTES];
    hkdf.generateBytes(derived, 0, derived.length);
    return derived;
  }

  public byte[] seal(byte[] secret) {
    return key.seal(secret);
  }

  public byte[] unseal(byte[] sealed) {
    return key.open(sealed)
        .orElseThrow(
            () ->
                new StartupException(
                    "the master key " + file + " is not the one of this database"));
  }

  /**
   * A file that was copied in may be open to others. One that cannot be changed, such as a mounted
   * secret, still serves.
   */
  private static void keepPrivate(Path file) {
    try {
      if (PrivateFiles.restrict(file)) {
        LoggerFactory.getLogger(MasterKey.class)
            .warn("Others could read the master key {}; now only its owner can", file);
      }
    } catch (IOException e) {
      LoggerFactory.getLogger(MasterKey.class)
          .warn("Others than its owner can read the master key {}", file);
    }
  }
}
