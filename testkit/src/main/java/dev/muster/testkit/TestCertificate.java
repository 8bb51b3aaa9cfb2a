package dev.muster.testkit;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.Base64;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.jspecify.annotations.Nullable;

/** A fresh self-signed certificate for the loopback address, as PEM files. */
public record TestCertificate(Path certificate, Path key, Path keyStore) {
  private static final String PASSWORD = "only-for-tests";

  public static TestCertificate create(Path directory, String name) throws Exception {
    TestCertificate files =
        new TestCertificate(
            directory.resolve(name + ".crt"),
            directory.resolve(name + ".key"),
            directory.resolve(name + ".p12"));
    Programs.Result made =
        Programs.run(
            Path.of(System.getProperty("java.home"), "bin", "keytool").toString(),
            "-genkeypair",
            "-keyalg",
            "RSA",
            "-dname",
            "CN=" + name,
            "-ext",
            "san=ip:127.0.0.1",
            "-storepass",
            PASSWORD,
            "-keystore",
            files.keyStore.toString());
    if (made.status() != 0) {
      throw new AssertionError(made.output());
    }
    KeyStore store = files.load();
    write(files.certificate, "CERTIFICATE", store.getCertificate("mykey").getEncoded());
    write(files.key, "PRIVATE KEY", store.getKey("mykey", PASSWORD.toCharArray()).getEncoded());
    return files;
  }

  /** A context that trusts only this certificate, and presents {@code own} if asked. */
  public SSLContext trustedBy(@Nullable TestCertificate own) throws Exception {
    TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
    trust.init(load());
    KeyManagerFactory keys = KeyManagerFactory.getInstance("PKIX");
    keys.init(own == null ? null : own.load(), PASSWORD.toCharArray());
    SSLContext context = SSLContext.getInstance("TLS");
    context.init(keys.getKeyManagers(), trust.getTrustManagers(), null);
    return context;
  }

  private KeyStore load() throws Exception {
    return KeyStore.getInstance(keyStore.toFile(), PASSWORD.toCharArray());
  }

  private static void write(Path file, String label, byte[] der) throws IOException {
    String body = Base64.getMimeEncoder().encodeToString(der);
    Files.writeString(
        file, "-----BEGIN " + label + "-----\n" + body + "\n-----END " + label + "-----\n");
  }
}
