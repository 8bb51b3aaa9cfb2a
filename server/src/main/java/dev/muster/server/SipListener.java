package dev.muster.server;

import static java.util.Objects.requireNonNull;

import dev.muster.protocol.net.SipSockets;
import dev.muster.protocol.net.Transport;
import dev.muster.protocol.sip.SipUri;
import dev.muster.server.base.StartupException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;

/** The SIP ports. */
final class SipListener {
  private final int port;
  private final int tlsPort;
  private final InetAddress localHost;

  SipListener(SipSockets sockets, Settings.Network network, @Nullable TlsMaterial tls) {
    // Without the flag, nothing in clear leaves the machine.
    InetAddress clear =
        network.allowInsecure() || network.bind().isLoopbackAddress()
            ? network.bind()
            : InetAddress.getLoopbackAddress();
    localHost = clear.isAnyLocalAddress() ? network.local() : clear;
    InetSocketAddress address = new InetSocketAddress(clear, network.sipPort());
    try {
      port = sockets.listen(address);
      if (tls == null) {
        tlsPort = 0;
      } else {
        address = new InetSocketAddress(network.bind(), requireNonNull(network.tls()).sipPort());
        tlsPort = sockets.listenTls(address, tls::forSip);
      }
    } catch (IOException e) {
      throw new StartupException(
          "cannot listen for SIP on %s port %d"
              .formatted(address.getAddress().getHostAddress(), address.getPort()),
          e);
    }
  }

  int port() {
    return port;
  }

  /** The address that clients are given. */
  SipUri advertised(String host) {
    return tlsPort == 0
        ? new SipUri("", host, port, Transport.TCP)
        : new SipUri("", host, tlsPort, Transport.TLS);
  }

  /** For clients in this process. */
  SipUri local() {
    return new SipUri("", SipUri.hostOf(localHost), port, Transport.TCP);
  }
}
