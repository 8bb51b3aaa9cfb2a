package dev.muster.protocol.net;

import dev.muster.protocol.sip.SipMessage;
import dev.muster.protocol.sip.SipRefusal;
import java.net.InetSocketAddress;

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
