package dev.muster.server.cluster;

import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;

import dev.muster.server.identity.MasterKey;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import javax.net.ssl.SSLSocket;
import org.jgroups.JChannel;
import org.jgroups.protocols.TCP;
import org.jgroups.stack.IpAddress;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TcpTest {
  private static final InetAddress HERE = InetAddress.getLoopbackAddress();

  @Test
  void aNodeThatHasStoppedReadingCanBeDroppedFromTheView(@TempDir Path folder) throws Exception {
    MasterKey master = MasterKey.open(folder.resolve("key"), false);
    TCP transport = Stack.transport(new InetSocketAddress(HERE, 0), HERE, master);
    try (JChannel channel = new JChannel(transport);
        ServerSocket frozen =
            NodeTls.context(master).getServerSocketFactory().createServerSocket(0, 1, HERE)) {
      channel.connect("test");
      IpAddress address = new IpAddress(HERE, frozen.getLocalPort());
      byte[] bytes = new byte[1 << 19];
      transport.send(address, bytes, 0, bytes.length);
      try (SSLSocket unread = (SSLSocket) frozen.accept()) {
        unread.startHandshake();
        // More than the buffers take, and time to fill them.
        for (int i = 0; i < 60; i++) {
          transport.send(address, bytes, 0, bytes.length);
        }
        await().during(Duration.ofSeconds(1)).until(() -> transport.getOpenConnections() == 1);

        assertTimeoutPreemptively(Duration.ofSeconds(3), () -> transport.retainAll(List.of()));
      }
    }
  }
}
