package dev.muster.server;

import dev.muster.server.base.Limits;
import dev.muster.server.identity.RegisteredClient;
import dev.muster.server.media.PortRange;
import dev.muster.server.sip.SipCore;
import java.net.InetAddress;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How to run a system. Port 0 takes any free port.
 *
 * @param db a JDBC URL; null for SQLite in the data folder
 * @param masterKeyFile null for one in the data folder
 * @param publicUrl the HTTP address that clients use; null to work it out
 * @param adminPassword for the first start; null to generate one
 */
public record Settings(
    Path data,
    String domain,
    Network network,
    Media media,
    @Nullable String db,
    @Nullable Path masterKeyFile,
    @Nullable URI publicUrl,
    List<RegisteredClient> clients,
    Limits limits,
    Node node,
    @Nullable String adminPassword) {

  /** Where to listen, and whom to trust there. */
  public record Network(
      InetAddress bind,
      int httpPort,
      int sipPort,
      @Nullable Tls tls,
      List<SipCore> sipCores,
      boolean allowInsecure) {

    /** Where this host reaches what listens on {@code bind}. */
    InetAddress local() {
      return bind.isAnyLocalAddress() ? InetAddress.getLoopbackAddress() : bind;
    }

    /** Free ports on the loopback address. */
    public static Network loopback() {
      return new Network(InetAddress.getLoopbackAddress(), 0, 0, null, List.of(), false);
    }
  }

  /**
   * Where speech and floor control flow.
   *
   * @param address what SDP gives; null to work it out
   */
  public record Media(PortRange ports, @Nullable InetAddress address) {
    public static final Media DEFAULT = new Media(PortRange.DEFAULT, null);
  }

  /**
   * PEM files, for HTTP and SIP alike.
   *
   * @param sipCoreCa signs the client certificates of SIP cores
   */
  public record Tls(Path certificate, Path key, int sipPort, @Nullable Path sipCoreCa) {}

  /**
   * This process as one of several.
   *
   * @param clusterAddress where the other nodes reach it; null to work it out
   * @param drain how long a stop waits for those who are talking
   */
  public record Node(int clusterPort, @Nullable InetAddress clusterAddress, Duration drain) {
    public static final Node DEFAULT = new Node(0, null, Duration.ZERO);
  }

  /** A system of {@code example.org} with the default limits. */
  public static Settings of(Path data, Network network, @Nullable String adminPassword) {
    return of(data, "example.org", network, adminPassword);
  }

  public static Settings of(
      Path data, String domain, Network network, @Nullable String adminPassword) {
    return new Settings(
        data,
        domain,
        network,
        Media.DEFAULT,
        null,
        null,
        null,
        List.of(),
        Limits.DEFAULT,
        Node.DEFAULT,
        adminPassword);
  }

  /** Leaves out the passwords. */
  @Override
  public String toString() {
    return domain + " in " + data;
  }
}
