package dev.muster.client.internal.offnetwork;

import dev.muster.client.Bearer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.StandardProtocolFamily;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.slf4j.LoggerFactory;

/**
 * See {@link Bearer#loopback}. Each device leaves a file named after its port in the folder, and
 * sends every datagram to all of those ports, with the channel's address and port in front.
 */
public final class LoopbackBearer implements Bearer {
  private static final String SUFFIX = ".port";
  private static final int HEADER_BYTES = 6;

  private final Path folder;
  private final Path own;
  private final DatagramChannel socket = DatagramChannel.open(StandardProtocolFamily.INET);
  private final DatagramChannel sender = Sockets.sender();
  private final InetAddress loopback = InetAddress.getByAddress(new byte[] {127, 0, 0, 1});
  private final Map<ByteBuffer, Consumer<byte[]>> receivers = new ConcurrentHashMap<>();

  public LoopbackBearer(Path folder) throws IOException {
    this.folder = folder;
    try {
      socket.bind(new InetSocketAddress(loopback, 0));
      sender.bind(new InetSocketAddress(loopback, 0));
      own =
          Files.write(
              Files.createDirectories(folder).resolve(socket.socket().getLocalPort() + SUFFIX),
              new byte[0]);
    } catch (IOException e) {
      Stream.of(socket, sender).forEach(Sockets::close);
      throw e;
    }
    Sockets.read(
        socket,
        datagram -> {
          Consumer<byte[]> receiver =
              datagram.limit() < HEADER_BYTES
                  ? null
                  : receivers.get(datagram.slice(0, HEADER_BYTES));
          if (receiver != null) {
            receiver.accept(Sockets.rest(datagram.position(HEADER_BYTES)));
          }
        });
  }

  private static ByteBuffer header(InetSocketAddress channel) {
    return ByteBuffer.allocate(HEADER_BYTES)
        .put(channel.getAddress().getAddress())
        .putShort((short) channel.getPort())
        .flip();
  }

  @Override
  public void join(InetSocketAddress channel, Consumer<byte[]> receiver) {
    receivers.put(header(channel), receiver);
  }

  @Override
  public void leave(InetSocketAddress channel) {
    receivers.remove(header(channel));
  }

  @Override
  public synchronized void send(InetSocketAddress channel, byte[] datagram, int dscp) {
    ByteBuffer whole =
        ByteBuffer.allocate(HEADER_BYTES + datagram.length).put(header(channel)).put(datagram);
    try (DirectoryStream<Path> peers = Files.newDirectoryStream(folder)) {
      for (Path peer : peers) {
        String port = String.valueOf(peer.getFileName()).replace(SUFFIX, "");
        if (!peer.equals(own)
            && peer.toString().endsWith(SUFFIX)
            && port.matches("[1-9]\\d{3,4}")
            && Integer.parseInt(port) <= 0xFFFF) {
          Sockets.send(
              sender,
              whole.rewind(),
              new InetSocketAddress(loopback, Integer.parseInt(port)),
              dscp);
        }
      }
    } catch (IOException e) {
      LoggerFactory.getLogger(LoopbackBearer.class).debug("A datagram is lost: {}", e.toString());
    }
  }

  @Override
  public void close() {
    Stream.of(socket, sender).forEach(Sockets::close);
    try {
      Files.deleteIfExists(own);
    } catch (IOException e) {
      LoggerFactory.getLogger(LoopbackBearer.class).debug("{} stays: {}", own, e.toString());
    }
  }
}
