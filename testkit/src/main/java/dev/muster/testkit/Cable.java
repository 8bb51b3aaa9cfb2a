package dev.muster.testkit;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** A TCP relay on loopback. While it is pulled, its connections are closed and new ones too. */
public final class Cable implements AutoCloseable {
  private final ServerSocket entrance = new ServerSocket(0, 64, InetAddress.getLoopbackAddress());
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final Set<Socket> open = ConcurrentHashMap.newKeySet();
  private volatile boolean pulled;

  public Cable(int port) throws IOException {
    threads.execute(
        () -> {
          try {
            while (true) {
              connect(entrance.accept(), port);
            }
          } catch (IOException closed) {
            threads.shutdown();
          }
        });
  }

  private synchronized void connect(Socket near, int port) throws IOException {
    if (pulled) {
      near.close();
      return;
    }
    Socket far = new Socket(InetAddress.getLoopbackAddress(), port);
    open.add(near);
    threads.execute(() -> pump(near, far));
    threads.execute(() -> pump(far, near));
  }

  private void pump(Socket from, Socket to) {
    try (from;
        to) {
      to.setTcpNoDelay(true);
      from.getInputStream().transferTo(to.getOutputStream());
    } catch (IOException closed) {
      // The other direction ends too.
    }
    open.remove(from);
  }

  public int port() {
    return entrance.getLocalPort();
  }

  public synchronized void pull() throws IOException {
    pulled = true;
    for (Socket socket : open) {
      socket.close();
    }
  }

  public void plugIn() {
    pulled = false;
  }

  @Override
  public void close() throws IOException {
    entrance.close();
    pull();
  }
}
