package dev.muster.app;

import dev.muster.client.Bearer;
import dev.muster.protocol.monp.Monp;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.function.Consumer;

/** A bearer that notes how the last datagrams were sent. */
final class Tap implements Bearer {
  private static final int ANNOUNCEMENT = 2;

  volatile int signallingDscp;
  volatile int mediaDscp;
  volatile InetAddress address;
  private final Bearer bearer;

  Tap(Bearer bearer) {
    this.bearer = bearer;
  }

  @Override
  public void send(InetSocketAddress channel, byte[] datagram, int dscp) {
    if (channel.getPort() != Monp.PORT) {
      mediaDscp = dscp;
    } else if (datagram[0] == ANNOUNCEMENT) {
      signallingDscp = dscp;
      address = channel.getAddress();
    }
    bearer.send(channel, datagram, dscp);
  }

  @Override
  public void join(InetSocketAddress channel, Consumer<byte[]> receiver) throws IOException {
    bearer.join(channel, receiver);
  }

  @Override
  public void leave(InetSocketAddress channel) {
    bearer.leave(channel);
  }

  @Override
  public void close() {
    bearer.close();
  }
}
