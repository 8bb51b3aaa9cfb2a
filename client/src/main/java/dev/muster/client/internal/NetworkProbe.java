package dev.muster.client.internal;

import io.netty.util.NetUtil;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.net.URI;
import java.nio.channels.DatagramChannel;
import java.nio.channels.UnsupportedAddressTypeException;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Whether the device has a way to its server's network. It sends nothing, and looks up no name. */
final class NetworkProbe implements BooleanSupplier {
  private volatile @Nullable InetAddress server;

  NetworkProbe(URI address) {
    String host = address.getHost().replaceAll("[\\[\\]]", "");
    server =
        host.equalsIgnoreCase("localhost")
            ? InetAddress.getLoopbackAddress()
            : NetUtil.createInetAddressFromIpAddressString(host);
  }

  /** Once the server's address is known, the routing table decides. */
  void found(InetAddress address) {
    server = address;
  }

  @Override
  public boolean getAsBoolean() {
    InetAddress known = server;
    try {
      if (known == null) {
        return NetworkInterface.networkInterfaces().anyMatch(NetworkProbe::leadsAnywhere);
      }
      if (!known.isLoopbackAddress()) {
        try (DatagramChannel socket = DatagramChannel.open()) {
          socket.connect(new InetSocketAddress(known, 9));
        }
      }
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
