package dev.muster.server.cluster;

import dev.muster.protocol.net.Transport;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;

/**
 * A client's flow, as every node can name it.
 *
 * @param node the one that has the socket
 * @param number of the connection at that node; 0 for UDP
 * @param host by which the client knows that node
 * @param port the node's
 * @param nodeAddress the node's, if the client is on its host
 */
record FlowId(
    String node,
    long number,
    Transport transport,
    String host,
    InetAddress localAddress,
    int port,
    InetAddress remoteAddress,
    int remotePort,
    @Nullable InetAddress nodeAddress,
    boolean certified) {
  InetSocketAddress remote() {
    return new InetSocketAddress(remoteAddress, remotePort);
  }
}
