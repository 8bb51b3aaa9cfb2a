package dev.muster.client.internal;

import io.netty.util.NetUtil;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.net.URI;
import java.net.UnknownHostException;
import java.nio.channels.DatagramChannel;
import java.nio.channels.UnsupportedAddressTypeException;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Whether the device has a way to its server's network. Asking sends nothing, and never waits. */
final class NetworkProbe implements BooleanSupplier {
  private final String host;
  private volatile @Nullable InetAddress server;

  NetworkProbe(URI address) {
    host = address.getHost().replaceAll("[\\[\\]]", "");
    server =
        host.equalsIgnoreCase("localhost")
            ? InetAddress.getLoopbackAddress()
            : NetUtil.createInetAddressFromIpAddressString(host);
  }

  /** Once the server's address is known, the routing table decides. */
  void found(InetAddress address) {
    server = address;
  }

  /** It may wait for a name server. */
  void lookUp() {
    try {
      Stream.of(InetAddress.getAllByName(host))
          .filter(NetworkProbe::hasRoute)
          .findFirst()
          .ifPresent(this::found);
    } catch (UnknownHostException e) {
      LoggerFactory.getLogger(NetworkProbe.class).debug("{} has no address", host);
    }
  }

  @Override
  public boolean getAsBoolean() {
    InetAddress known = server;
    try {
      return known == null
          ? NetworkInterface.networkInterfaces().anyMatch(NetworkProbe::leadsAnywhere)
          : hasRoute(known);
    } catch (SocketException noInterfaces) {
      return false;
    }
  }

  private static boolean hasRoute(InetAddress address) {
    if (address.isLoopbackAddress()) {
      return true;
    }
    try (DatagramChannel socket = DatagramChannel.open()) {
      socket.connect(new InetSocketAddress(address, 9));
      return true;
    } catch (IOException | UnsupportedAddressTypeException noRoute) {
      return false;
    }
  }

  private static boolean leadsAnywhere(NetworkInterface link) {
    try {
      return link.isUp()
          && link.inetAddresses()
              .anyMatch(address -> !address.isLoopbackAddress() && !address.isLinkLocalAddress());
    } catch (SocketException gone) {
      return false;
    }
  }
}
