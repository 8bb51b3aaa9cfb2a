package dev.muster.app.terminal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.muster.protocol.net.PrivateFiles;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;

/** Reads and writes files that a user names. */
public final class UserFiles {
  private UserFiles() {}

  public static byte[] read(Path file, int maxBytes) {
    try (InputStream in = Files.newInputStream(file)) {
      byte[] content = in.readNBytes(maxBytes + 1);
      if (content.length > maxBytes) {
        throw new Failure(file + ": it exceeds the limit of " + maxBytes + " bytes");
      }
      return content;
    } catch (IOException e) {
      throw new Failure(file.toString(), e);
    }
  }

  /** For before a request whose answer cannot be had twice. */
  public static void checkWritable(Path file) {
    Path folder = file.toAbsolutePath().getParent();
    if (folder == null
        || (Files.exists(file, LinkOption.NOFOLLOW_LINKS)
            && !Files.isRegularFile(file, LinkOption.NOFOLLOW_LINKS))
        || !Files.isDirectory(folder)
        || !Files.isWritable(folder)) {
      throw new Failure(
          "cannot write " + file + ": name a plain file in a folder that you can write to");
    }
  }

  /** Whole or not at all, and for its owner alone. */
  public static void write(Path file, byte[] content) {
    checkWritable(file);
    try {
      PrivateFiles.write(file, content);
    } catch (IOException e) {
      throw new Failure("cannot write " + file, e);
    }
  }

  /** UTF-8, or UTF-16 with a byte-order mark. */
  public static String text(Path file, int maxBytes) {
    byte[] bytes = read(file, maxBytes);
    boolean utf16 = bytes.length > 1 && (bytes[0] & 0xFE) == 0xFE && (bytes[1] & 0xFE) == 0xFE;
    try {
      String text =
          (utf16 ? StandardCharsets.UTF_16 : UTF_8)
              .newDecoder()
              .decode(ByteBuffer.wrap(bytes))
              .toString();
      return text.indexOf(0xFEFF) == 0 ? text.substring(1) : text;
    } catch (CharacterCodingException e) {
      throw new Failure(file.toString(), e);
    }
  }

  /** A TLS context that trusts only the certificates of a PEM file. */
  public static SSLContext trusting(Path pem) {
    try {
      KeyStore store = KeyStore.getInstance("PKCS12");
      store.load(null, null);
      for (Certificate certificate :
          CertificateFactory.getInstance("X.509")
              .generateCertificates(new ByteArrayInputStream(read(pem, 1 << 20)))) {
        store.setCertificateEntry("ca" + store.size(), certificate);
      }
      TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
      trust.init(store);
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(null, trust.getTrustManagers(), null);
      return context;
    } catch (GeneralSecurityException | IOException e) {
      throw new Failure(pem + " holds no certificate", e);
    }
  }
}
