package dev.muster.server;

import static java.util.Objects.requireNonNullElse;

import dev.muster.server.base.StartupException;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.net.PemKeyCertOptions;
import io.vertx.core.net.PemTrustOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.PrivateKey;
import java.security.Signature;
import java.security.SignatureException;
import java.security.cert.Certificate;
import java.util.Set;
import javax.net.ssl.KeyManager;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.X509KeyManager;

/** The server's certificate and key, read from PEM files and checked against each other. */
final class TlsMaterial {
  static final Set<String> PROTOCOLS = Set.of("TLSv1.2", "TLSv1.3");

  private final PemKeyCertOptions identity;
  private final SSLContext context;
  private final boolean asksForCertificate;

  TlsMaterial(Vertx vertx, Settings.Tls files) {
    identity =
        new PemKeyCertOptions()
            .setCertValue(read(files.certificate()))
            .setKeyValue(read(files.key()));
    Path ca = files.sipCoreCa();
    asksForCertificate = ca != null;
    PemTrustOptions cores =
        new PemTrustOptions().addCertValue(read(requireNonNullElse(ca, files.certificate())));
    try {
      KeyManager[] keys = identity.getKeyManagerFactory(vertx).getKeyManagers();
      checkPair((X509KeyManager) keys[0], identity.loadKeyStore(vertx).aliases().nextElement());
      context = SSLContext.getInstance("TLS");
      context.init(keys, cores.getTrustManagerFactory(vertx).getTrustManagers(), null);
    } catch (Exception e) {
      throw new StartupException(
          "cannot use the TLS files " + files.certificate() + " and " + files.key(), e);
    }
  }

  private static Buffer read(Path file) {
    try {
      return Buffer.buffer(Files.readAllBytes(file));
    } catch (IOException e) {
      throw new StartupException("cannot read " + file, e);
    }
  }

  /** Otherwise the server would start, and fail every handshake. */
  private static void checkPair(X509KeyManager keys, String alias) throws GeneralSecurityException {
    PrivateKey key = keys.getPrivateKey(alias);
    Certificate certificate = keys.getCertificateChain(alias)[0];
    Signature signature =
        Signature.getInstance(
            key.getAlgorithm().equals("EC") ? "SHA256withECDSA" : "SHA256withRSA");
    signature.initSign(key);
    byte[] signed = signature.sign();
    signature.initVerify(certificate.getPublicKey());
    if (!signature.verify(signed)) {
      throw new SignatureException("the key is not that of the certificate");
    }
  }

  PemKeyCertOptions forHttp() {
    return identity;
  }

  SSLEngine forSip() {
    SSLEngine engine = context.createSSLEngine();
    engine.setUseClientMode(false);
    engine.setEnabledProtocols(PROTOCOLS.toArray(String[]::new));
    engine.setWantClientAuth(asksForCertificate);
    return engine;
  }
}
