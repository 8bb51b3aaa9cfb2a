package dev.muster.protocol.net;

import io.netty.channel.IoRegistration;
import io.netty.channel.nio.NioIoOps;
import io.netty.channel.nio.NioSelectableChannelIoHandle;
import java.io.IOException;
import java.net.Inet4Address;
import java.net.InetSocketAddress;
import java.net.StandardProtocolFamily;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.nio.channels.SelectionKey;
import java.nio.channels.UnsupportedAddressTypeException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A UDP socket for the packet path. It skips Netty's pipeline, and allocates nothing per packet.
 */
public final class UdpPort implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(UdpPort.class);

  /** Expedited forwarding (RFC 3246). */
  private static final int VOICE_TRAFFIC_CLASS = 46 << 2;

  private final DatagramChannel channel;
  private final InetSocketAddress local;
  private @Nullable IoRegistration registration;

  /** Gets each datagram, in a buffer that is its own only until it returns. */
  public interface Receiver {
    void onDatagram(ByteBuffer datagram, InetSocketAddress source);
  }

  public UdpPort(InetSocketAddress address) throws IOException {
    channel =
        address.getAddress() instanceof Inet4Address && !address.getAddress().isAnyLocalAddress()
            ? DatagramChannel.open(StandardProtocolFamily.INET)
            : DatagramChannel.open();
    try {
      channel.configureBlocking(false);
      channel.setOption(StandardSocketOptions.IP_TOS, VOICE_TRAFFIC_CLASS).bind(address);
      local = (InetSocketAddress) channel.getLocalAddress();
    } catch (IOException e) {
      channel.close();
      throw e;
    }
  }

  public InetSocketAddress local() {
    return local;
  }

  /** Starts reading. Call it on the loop; until then, datagrams wait in the socket. */
  public void start(Loop loop, Receiver receiver) {
    NioSelectableChannelIoHandle<DatagramChannel> handle =
        new NioSelectableChannelIoHandle<>(channel) {
          @Override
          protected void handle(DatagramChannel unused, SelectionKey key) {
            read(loop, receiver);
          }
        };
    registration = loop.netty().register(handle).syncUninterruptibly().getNow();
    registration.submit(NioIoOps.READ);
  }

  /** Like {@link #start}, and also read by {@link Loop#serveUrgent}. */
  public void startUrgent(Loop loop, Receiver receiver) {
    start(loop, receiver);
    try {
      loop.registerUrgent(channel, () -> read(loop, receiver));
    } catch (IOException e) {
      LOG.warn("{} is read in its turn only", local, e);
    }
  }

  /** Reads one datagram, if there is one. One a turn keeps a flood from starving other ports. */
  public boolean read(Loop loop, Receiver receiver) {
    ByteBuffer buffer = loop.datagramBuffer();
    try {
      if (channel.isOpen() && channel.receive(buffer.clear()) instanceof InetSocketAddress source) {
        receiver.onDatagram(buffer.flip(), source);
        return true;
      }
    } catch (IOException | RuntimeException e) {
      LOG.warn("Dropped a datagram on {}", local, e);
    }
    return false;
  }

  /** Sends the buffer up to its limit, and rewinds it. Like any datagram, it may get lost. */
  public boolean send(ByteBuffer datagram, InetSocketAddress target) {
    try {
      return channel.send(datagram, target) > 0;
    } catch (IOException | UnsupportedAddressTypeException e) {
      return false;
    } finally {
      datagram.rewind();
    }
  }

  /** Call it on the loop, once it is started. */
  @Override
  public void close() {
    if (registration != null) {
      registration.cancel();
    }
    try {
      channel.close();
    } catch (IOException e) {
      LOG.debug("Closing {}", local, e);
    }
  }
}
