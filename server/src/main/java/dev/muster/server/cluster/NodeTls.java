package dev.muster.server.cluster;

import dev.muster.core.Secrets;
import dev.muster.server.base.StartupException;
import dev.muster.server.identity.MasterKey;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.SocketException;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.Signature;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.security.spec.EdECPrivateKeySpec;
import java.security.spec.NamedParameterSpec;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLServerSocket;
import javax.net.ssl.TrustManagerFactory;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1Integer;
import org.bouncycastle.asn1.DERBitString;
import org.bouncycastle.asn1.DERGeneralizedTime;
import org.bouncycastle.asn1.DERSequence;
import org.bouncycastle.asn1.DERUTCTime;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x509.SubjectPublicKeyInfo;
import org.bouncycastle.asn1.x509.TBSCertificate;
import org.bouncycastle.asn1.x509.Time;
import org.bouncycastle.asn1.x509.V3TBSCertificateGenerator;
import org.bouncycastle.crypto.params.Ed25519PrivateKeyParameters;
import org.bouncycastle.crypto.util.SubjectPublicKeyInfoFactory;
import org.jgroups.util.DefaultSocketFactory;
import org.jgroups.util.SocketFactory;

/**
 * Mutual TLS between nodes, with nothing to administer. Each derives the same key and certificate
 * from the master key, and trusts no other.
 */
final class NodeTls {
  private static final String[] PROTOCOLS = {"TLSv1.3"};

  /** JGroups sets no limit on a handshake. Members send heartbeats far more often. */
  private static final int SILENCE_MS = 8_000;

  private NodeTls() {}

  static SocketFactory sockets(MasterKey master) {
    DefaultSocketFactory sockets = new DefaultSocketFactory(context(master));
    sockets.setServerSocketConfigurator(
        socket -> {
          ((SSLServerSocket) socket).setNeedClientAuth(true);
          ((SSLServerSocket) socket).setEnabledProtocols(PROTOCOLS);
        });
    sockets.setSocketConfigurator(
        socket -> {
          try {
            socket.setSoTimeout(SILENCE_MS);
          } catch (SocketException e) {
            throw new UncheckedIOException(e);
          }
        });
    return sockets;
  }

  static SSLContext context(MasterKey master) {
    try {
      Ed25519PrivateKeyParameters secret =
          new Ed25519PrivateKeyParameters(master.derive("cluster"));
      PrivateKey key =
          KeyFactory.getInstance("Ed25519")
              .generatePrivate(
                  new EdECPrivateKeySpec(NamedParameterSpec.ED25519, secret.getEncoded()));
      KeyStore store = KeyStore.getInstance("PKCS12");
      store.load(null, null);
      char[] password = Secrets.randomTag().toCharArray();
      store.setKeyEntry("node", key, password, new Certificate[] {certificate(secret, key)});
      KeyManagerFactory keys = KeyManagerFactory.getInstance("PKIX");
      keys.init(store, password);
      TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
      trust.init(store);
      SSLContext context = SSLContext.getInstance(PROTOCOLS[0]);
      context.init(keys.getKeyManagers(), trust.getTrustManagers(), null);
      return context;
    } catch (GeneralSecurityException | IOException e) {
      throw new StartupException("cannot make the key of the cluster", e);
    }
  }

  /**
   * The same on every node, since Ed25519 signs without randomness. It never expires (RFC 5280
   * 4.1.2.5).
   */
  private static Certificate certificate(Ed25519PrivateKeyParameters secret, PrivateKey key)
      throws GeneralSecurityException, IOException {
    SubjectPublicKeyInfo subject =
        SubjectPublicKeyInfoFactory.createSubjectPublicKeyInfo(secret.generatePublicKey());
    X500Name name = new X500Name("CN=Muster node");
    V3TBSCertificateGenerator fields = new V3TBSCertificateGenerator();
    fields.setSerialNumber(new ASN1Integer(1));
    fields.setSignature(subject.getAlgorithm());
    fields.setIssuer(name);
    fields.setSubject(name);
    fields.setStartDate(new DERUTCTime("700101000000Z"));
    fields.setEndDate(new Time(new DERGeneralizedTime("99991231235959Z")));
    fields.setSubjectPublicKeyInfo(subject);
    TBSCertificate unsigned = fields.generateTBSCertificate();
    Signature signature = Signature.getInstance("Ed25519");
    signature.initSign(key);
    signature.update(unsigned.getEncoded());
    DERSequence signed =
        new DERSequence(
            new ASN1Encodable[] {
              unsigned, subject.getAlgorithm(), new DERBitString(signature.sign())
            });
    return CertificateFactory.getInstance("X.509")
        .generateCertificate(new ByteArrayInputStream(signed.getEncoded()));
  }
}
