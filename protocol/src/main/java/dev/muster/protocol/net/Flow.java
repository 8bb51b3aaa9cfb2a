package dev.muster.protocol.net;

import dev.muster.protocol.sip.SipMessage;
import dev.muster.protocol.sip.SipRefusal;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Optional;
import java.util.Set;

/** A connection, or a pair of UDP addresses (RFC 5626 3.1). Equal flows are the same flow. */
public interface Flow {
  Transport transport();

  InetSocketAddress local();

  InetSocketAddress remote();

  /** Sends one message, or drops it if the flow has closed. */
  void send(byte[] message);

  boolean isOpen();

  void close();

  /** Whether the peer showed a certificate that we trust. */
  default boolean isCertified() {
    return false;
  }

  /** The host by which the peer knows this end, if the socket is another process's. */
  default Optional<String> host() {
    return Optional.empty();
  }

  /** Where the peer is, and so where its media may come from. */
  default Set<InetAddress> peerHosts() {
    return Set.of(remote().getAddress());
  }

  /** Lifts the time limit on a connection whose peer has not yet proved who it is. */
  default void keep() {}

  /** Receives what happens on flows, on their loop. */
  interface Listener {
    void onMessage(Flow flow, SipMessage message);

    /** The head could be read and the rest could not. */
    void onUnreadable(Flow flow, SipMessage head, SipRefusal cause);

    void onClosed(Flow flow);
  }
}
