package dev.muster.server.cluster;

import com.github.benmanes.caffeine.cache.Caffeine;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.util.Arrays;
import java.util.Collection;
import java.util.Map;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import org.jgroups.Address;
import org.jgroups.conf.ClassConfigurator;
import org.jgroups.protocols.TCP;

/**
 * JGroups' TCP, connecting on the side. It would connect and shake hands on its one sending thread,
 * so that a node which hangs would silence this one towards all others.
 */
final class Tcp extends TCP {
  /** What does not fit is sent again by the protocols above. */
  private static final int MAX_WAITING = 64;

  private final Map<Address, Executor> connectors =
      Caffeine.newBuilder().maximumSize(256).<Address, Executor>build().asMap();

  Tcp() {
    setId(ClassConfigurator.getProtocolId(TCP.class));
  }

  @Override
  public void send(Address to, byte[] data, int offset, int length) throws Exception {
    if (srv != null && srv.connectionEstablishedTo(to)) {
      super.send(to, data, offset, length);
      return;
    }
    byte[] copy = Arrays.copyOfRange(data, offset, offset + length);
    connectors.computeIfAbsent(to, unused -> connector()).execute(() -> connectAndSend(to, copy));
  }

  /** Its goodbye to a node that has stopped reading would block, and with it the new view. */
  @Override
  public void retainAll(Collection<Address> members) {
    sayNoGoodbye(peer -> !members.contains(peer));
    super.retainAll(members);
  }

  @Override
  public void stop() {
    sayNoGoodbye(peer -> true);
    super.stop();
  }

  private void sayNoGoodbye(Predicate<Address> to) {
    if (srv != null) {
      srv.forAllConnections(
          (peer, connection) -> {
            if (to.test(peer)) {
              connection.setClosedGracefully(true);
            }
          });
    }
  }

  private void connectAndSend(Address to, byte[] data) {
    try {
      super.send(to, data, 0, data.length);
    } catch (Exception e) {
      log.debug("cannot reach %s: %s", to, e);
    }
  }

  private static Executor connector() {
    return new ThreadPoolExecutor(
        0,
        1,
        1,
        TimeUnit.SECONDS,
        new LinkedBlockingQueue<>(MAX_WAITING),
        new DefaultThreadFactory("muster-connect", true),
        new ThreadPoolExecutor.DiscardOldestPolicy());
  }
}
