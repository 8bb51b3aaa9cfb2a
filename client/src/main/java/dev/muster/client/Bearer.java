package dev.muster.client;

import dev.muster.client.internal.offnetwork.LoopbackBearer;
import dev.muster.client.internal.offnetwork.MulticastBearer;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.function.Consumer;

/**
 * What carries datagrams from device to device where a handset would use the ProSe sidelink. A
 * channel is an IPv4 multicast address and a port. A bearer serves one client, which closes it, and
 * must be thread-safe. It may lose, repeat and reorder datagrams, and hand a device its own.
 */
public interface Bearer extends AutoCloseable {
  /** Hands what is sent to the channel to the receiver, on any thread. A failure is tried again. */
  void join(InetSocketAddress channel, Consumer<byte[]> receiver) throws IOException;

  void leave(InetSocketAddress channel);

  /** It must not wait. {@code dscp} stands for the per-packet priority (RFC 2474). */
  void send(InetSocketAddress channel, byte[] datagram, int dscp);

  @Override
  void close();

  /** IP multicast on the network interface of that name, which may come up later. */
  static Bearer multicast(String networkInterface) {
    return new MulticastBearer(networkInterface);
  }

  /** UDP on the loopback address, among the clients of one host that name the same folder. */
  static Bearer loopback(Path folder) throws IOException {
    return new LoopbackBearer(folder);
  }
}
