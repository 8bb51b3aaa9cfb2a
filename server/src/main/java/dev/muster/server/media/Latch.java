package dev.muster.server.media;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Where one stream of a participant comes from and goes to (RFC 7362). Media goes only to the host
 * that its SIP comes from, or to one that has sent media itself, so SDP cannot aim it at anyone.
 */
final class Latch {
  private static final int FIRST_UNPRIVILEGED_PORT = 1024;

  private final Set<InetAddress> hosts;
  private final Predicate<InetSocketAddress> isOwn;
  private final int secret;
  private final @Nullable Integer expected;
  private @Nullable InetSocketAddress peer;

  /**
   * @param secret an SSRC that only this participant was told
   * @param expected the SSRC of its first packet, if its SDP gives one
   */
  Latch(
      InetSocketAddress declared,
      MediaLeg.Peer negotiated,
      Predicate<InetSocketAddress> isOwn,
      int secret,
      @Nullable Integer expected) {
    this.hosts = negotiated.hosts();
    this.isOwn = isOwn;
    this.secret = secret;
    this.expected = expected;
    this.peer =
        declared.getAddress().equals(negotiated.signalling())
                && !isOwn.test(declared)
                && declared.getPort() >= FIRST_UNPRIVILEGED_PORT
            ? declared
            : null;
  }

  /** Null while a participant behind a NAT has not been heard. */
  @Nullable InetSocketAddress peer() {
    return peer;
  }

  /** The first packet through a NAT fixes the address. After that only the secret moves it. */
  boolean admits(InetSocketAddress source, int ssrc) {
    if (source.equals(peer)) {
      return !isOwn.test(source);
    }
    if (isPlausible(source)
        && (ssrc == secret || (peer == null && (expected == null || expected == ssrc)))) {
      peer = source;
      return true;
    }
    return false;
  }

  private boolean isPlausible(InetSocketAddress address) {
    return hosts.contains(address.getAddress()) && !isOwn.test(address);
  }
}
