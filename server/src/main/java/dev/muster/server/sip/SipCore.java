package dev.muster.server.sip;

import java.net.InetAddress;
import java.net.InetSocketAddress;

/**
 * A SIP core whose word on identity counts.
 *
 * @param port its source port, or 0 for any
 */
public record SipCore(InetAddress address, int port) {
  boolean isAt(InetSocketAddress remote) {
    return address.equals(remote.getAddress()) && (port == 0 || port == remote.getPort());
  }
}
