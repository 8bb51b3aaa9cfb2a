package dev.muster.client.internal.offnetwork;

import dev.muster.client.internal.Daemons;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.StandardProtocolFamily;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** What both bearers do with a socket. */
final class Sockets {
  private static final int MAX_DATAGRAM_BYTES = 8192;

  private Sockets() {}

  /** Reads on a thread of its own until the socket is closed. */
  static void read(DatagramChannel socket, Consumer<ByteBuffer> receiver) {
    Daemons.start(
        "muster-bearer",
        () -> {
          ByteBuffer buffer = ByteBuffer.allocate(MAX_DATAGRAM_BYTES);
          while (socket.isOpen()) {
            try {
              socket.receive(buffer.clear());
              receiver.accept(buffer.flip());
            } catch (IOException e) {
              LoggerFactory.getLogger(Sockets.class).debug("Reading a bearer: {}", e.toString());
            }
          }
        });
  }

  static byte[] rest(ByteBuffer buffer) {
    byte[] bytes = new byte[buffer.remaining()];
    buffer.get(bytes);
    return bytes;
  }

  static DatagramChannel sender() throws IOException {
    DatagramChannel socket = DatagramChannel.open(StandardProtocolFamily.INET);
    socket.configureBlocking(false);
    return socket;
  }

  static void send(DatagramChannel socket, ByteBuffer datagram, InetSocketAddress to, int dscp)
      throws IOException {
    socket.setOption(StandardSocketOptions.IP_TOS, dscp << 2).send(datagram, to);
  }

  static void close(@Nullable DatagramChannel socket) {
    try {
      if (socket != null) {
        socket.close();
      }
    } catch (IOException e) {
      LoggerFactory.getLogger(Sockets.class).debug("Closing a bearer: {}", e.toString());
    }
  }
}
