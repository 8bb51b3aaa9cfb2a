package dev.muster.server.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.muster.server.identity.MasterKey;
import io.netty.handler.ssl.util.InsecureTrustManagerFactory;
import java.io.IOException;
import java.net.InetAddress;
import java.net.SocketException;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLSocket;

/** Knocks at a node's cluster port. */
public final class NodeTlsProbe {
  private NodeTlsProbe() {}

  public static void isTrusted(int port, MasterKey master) throws IOException {
    try (SSLSocket socket = connect(NodeTls.context(master), port)) {
      assertThat(socket.getSession().getProtocol()).isEqualTo("TLSv1.3");
      assertThat(socket.getSession().getLocalCertificates())
          .isEqualTo(socket.getSession().getPeerCertificates());
    }
  }

  /** Neither would a node with that key trust it, nor does it take a peer without a certificate. */
  public static void isRefused(int port, MasterKey stranger) throws Exception {
    assertThatThrownBy(() -> connect(NodeTls.context(stranger), port))
        .isInstanceOf(SSLException.class);
    SSLContext anonymous = SSLContext.getInstance("TLS");
    anonymous.init(null, InsecureTrustManagerFactory.INSTANCE.getTrustManagers(), null);
    // In TLS 1.3 the refusal follows the client's part of the handshake.
    assertThatThrownBy(
            () -> {
              try (SSLSocket socket = connect(anonymous, port)) {
                socket.getInputStream().read();
              }
            })
        .isInstanceOfAny(SSLException.class, SocketException.class);
  }

  private static SSLSocket connect(SSLContext context, int port) throws IOException {
    SSLSocket socket =
        (SSLSocket) context.getSocketFactory().createSocket(InetAddress.getLoopbackAddress(), port);
    socket.setSoTimeout(4_000);
    socket.startHandshake();
    return socket;
  }
}
