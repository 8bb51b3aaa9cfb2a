package dev.muster.protocol.net;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Clock;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.Test;

class LoopTest {
  @Test
  void closingABusyLoopFreesItsPorts() throws Exception {
    int port;
    try (Loop busy = new Loop("busy", Clock.systemUTC())) {
      port = listen(busy, 0);
      Semaphore started = new Semaphore(0);
      busy.execute(
          () -> {
            started.release();
            while (!busy.netty().isShuttingDown()) {
              Thread.onSpinWait();
            }
          });
      started.acquire();
    }

    try (Loop next = new Loop("next", Clock.systemUTC())) {
      assertThat(listen(next, port)).isEqualTo(port);
    }
  }

  /** Nothing is sent, so the sockets need no listener. */
  private static int listen(Loop loop, int port) throws Exception {
    return new SipSockets(loop, null, SipSockets.DEFAULT_MAX_BYTES)
        .listen(new InetSocketAddress(InetAddress.getLoopbackAddress(), port));
  }
}
