package dev.muster.client.internal.offnetwork;

import dev.muster.client.Bearer;
import dev.muster.core.Words;
import java.io.IOException;
import java.net.BindException;
import java.net.Inet4Address;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.StandardProtocolFamily;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** See {@link Bearer#multicast}. */
public final class MulticastBearer implements Bearer {
  /** TS 24.379 10.2.1.1. */
  private static final int TTL = 255;

  private final String interfaceName;
  private final Map<InetSocketAddress, DatagramChannel> joined = new HashMap<>();
  private @Nullable DatagramChannel sender;
  private boolean closed;

  public MulticastBearer(String interfaceName) {
    this.interfaceName = interfaceName;
  }

  private NetworkInterface link() throws IOException {
    NetworkInterface link = NetworkInterface.getByName(interfaceName);
    if (link == null || link.inetAddresses().noneMatch(Inet4Address.class::isInstance)) {
      throw new IOException(
          "there is no network interface " + Words.quote(interfaceName) + " with an IPv4 address");
    }
    return link;
  }

  @Override
  public synchronized void join(InetSocketAddress channel, Consumer<byte[]> receiver)
      throws IOException {
    NetworkInterface link = link();
    DatagramChannel socket = DatagramChannel.open(StandardProtocolFamily.INET);
    try {
      socket.setOption(StandardSocketOptions.SO_REUSEADDR, true);
      try {
        // Bound to the group, it takes nothing that is sent to the device from another network.
        socket.bind(channel);
      } catch (BindException onWindows) {
        socket.bind(new InetSocketAddress(channel.getPort()));
      }
      socket.join(channel.getAddress(), link);
    } catch (IOException e) {
      socket.close();
      throw e;
    }
    Sockets.close(joined.put(channel, socket));
    Sockets.read(socket, datagram -> receiver.accept(Sockets.rest(datagram)));
  }

  @Override
  public synchronized void leave(InetSocketAddress channel) {
    Sockets.close(joined.remove(channel));
  }

  @Override
  public synchronized void send(InetSocketAddress channel, byte[] datagram, int dscp) {
    if (closed) {
      return;
    }
    try {
      if (sender == null) {
        NetworkInterface link = link();
        sender = Sockets.sender();
        sender
            .setOption(StandardSocketOptions.IP_MULTICAST_IF, link)
            .setOption(StandardSocketOptions.IP_MULTICAST_TTL, TTL);
      }
      Sockets.send(sender, ByteBuffer.wrap(datagram), channel, dscp);
    } catch (IOException down) {
      // The interface may come back with another address.
      Sockets.close(sender);
      sender = null;
    }
  }

  @Override
  public synchronized void close() {
    closed = true;
    joined.values().forEach(Sockets::close);
    joined.clear();
    Sockets.close(sender);
  }
}
