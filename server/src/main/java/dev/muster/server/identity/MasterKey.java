package dev.muster.server.identity;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.muster.core.Secrets;
import dev.muster.protocol.net.PrivateFiles;
import dev.muster.server.base.StartupException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.util.Arrays;
import java.util.Base64;
import javax.crypto.Cipher;
import javax.crypto.SecretKey;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/** Seals secrets with AES-GCM, under a key that is kept outside the database. */
public final class MasterKey {
  private static final int KEY_BYTES = 32;
  private static final int NONCE_BYTES = 12;

  private final Path file;
  private final SecretKey key;

  private MasterKey(Path file, byte[] key) {
    this.file = file;
    this.key = new SecretKeySpec(key, "AES");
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
      String text = new String(Files.readAllBytes(file), ISO_8859_1).strip();
      if (!text.matches("[A-Za-z0-9+/]{43}=")) {
        throw new StartupException("the master key " + file + " must hold 32 bytes in base64");
      }
      return new MasterKey(file, Base64.getDecoder().decode(text));
    } catch (IOException e) {
      throw new StartupException("cannot use the master key " + file, e);
    }
  }

  byte[] seal(byte[] secret) {
    byte[] nonce = Secrets.randomBytes(NONCE_BYTES);
    try {
      byte[] sealed = cipher(Cipher.ENCRYPT_MODE, nonce).doFinal(secret);
      return ByteBuffer.allocate(NONCE_BYTES + sealed.length).put(nonce).put(sealed).array();
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("every JDK has AES-GCM", e);
    }
  }

  byte[] unseal(byte[] sealed) {
    try {
      return cipher(Cipher.DECRYPT_MODE, Arrays.copyOf(sealed, NONCE_BYTES))
          .doFinal(sealed, NONCE_BYTES, sealed.length - NONCE_BYTES);
    } catch (GeneralSecurityException e) {
      throw new StartupException("the master key " + file + " is not the one of this database");
    }
  }

  private Cipher cipher(int mode, byte[] nonce) throws GeneralSecurityException {
    Cipher cipher = Cipher.getInstance("AES/GCM/NoPadding");
    cipher.init(mode, key, new GCMParameterSpec(128, nonce));
    return cipher;
  }
}
