package dev.muster.app;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * A TCP relay on loopback. While it is closed off, a radio behind it seems to be out of coverage.
 */
final class Tunnel implements AutoCloseable {
  final AtomicInteger connections = new AtomicInteger();
  private final ServerSocket entrance = new ServerSocket(0, 8, InetAddress.getLoopbackAddress());
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private volatile CountDownLatch open = new CountDownLatch(0);

  Tunnel(int port) throws IOException {
    threads.execute(
        () -> {
          try {
            while (true) {
              Socket near = entrance.accept();
              connections.incrementAndGet();
              Socket far = new Socket(InetAddress.getLoopbackAddress(), port);
              threads.execute(() -> pump(near, far));
              threads.execute(() -> pump(far, near));
            }
          } catch (IOException closed) {
            threads.shutdownNow();
          }
        });
  }

  private void pump(Socket from, Socket to) {
    try (from;
        to) {
      to.setTcpNoDelay(true);
      byte[] buffer = new byte[8192];
      for (int count; (count = from.getInputStream().read(buffer)) > 0; ) {
        open.await();
        to.getOutputStream().write(buffer, 0, count);
      }
    } catch (IOException | InterruptedException closed) {
      // The other direction ends too.
    }
  }

  String uri() {
    return "sip:127.0.0.1:" + entrance.getLocalPort() + ";transport=tcp";
  }

  void hold() {
    open = new CountDownLatch(1);
  }

  void release() {
    open.countDown();
  }

  @Override
  public void close() throws IOException {
    entrance.close();
  }
}
