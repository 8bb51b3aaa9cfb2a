package dev.muster.bench;

import dev.muster.protocol.media.Rtp;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.StandardProtocolFamily;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** The baselines for the packet path, each run as a process of its own on the server's CPU. */
public final class BareUdp {
  private BareUdp() {}

  /** {@code echo}, or {@code send SECONDS PORT...}. Each prints one number. */
  public static void main(String[] arguments) throws IOException {
    InetAddress loopback = InetAddress.getLoopbackAddress();
    try (DatagramChannel channel =
        DatagramChannel.open(StandardProtocolFamily.INET)
            .bind(new InetSocketAddress(loopback, 0))) {
      ByteBuffer packet = ByteBuffer.allocateDirect(Rtp.HEADER_BYTES + Crowd.PAYLOAD_BYTES);
      if (arguments[0].equals("echo")) {
        System.out.println(channel.socket().getLocalPort());
        while (true) {
          SocketAddress source = channel.receive(packet.clear());
          channel.send(packet.flip(), source);
        }
      }
      channel.configureBlocking(false);
      List<InetSocketAddress> targets =
          Stream.of(arguments)
              .skip(2)
              .map(port -> new InetSocketAddress(loopback, Integer.parseInt(port)))
              .toList();
      send(channel, packet, targets, 2);
      System.out.println(send(channel, packet, targets, Integer.parseInt(arguments[1])));
    }
  }

  private static double send(
      DatagramChannel channel, ByteBuffer packet, List<InetSocketAddress> targets, int seconds)
      throws IOException {
    long start = System.nanoTime();
    long sent = 0;
    for (; System.nanoTime() - start < seconds * 1e9; sent += targets.size()) {
      for (InetSocketAddress target : targets) {
        channel.send(packet.clear(), target);
      }
    }
    return sent / ((System.nanoTime() - start) / 1e9);
  }

  static Process start(List<String> arguments) throws IOException {
    List<String> command =
        new ArrayList<>(
            List.of(
                "taskset",
                "-c",
                "0",
                Commands.JAVA,
                "-cp",
                System.getProperty("java.class.path"),
                BareUdp.class.getName()));
    command.addAll(arguments);
    return new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.INHERIT).start();
  }
}
