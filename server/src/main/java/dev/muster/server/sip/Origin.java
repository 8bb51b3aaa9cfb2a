package dev.muster.server.sip;

import dev.muster.protocol.net.Flow;

/** What ties later requests to the client that showed a token. */
public sealed interface Origin {
  /** The client itself is at the other end of the flow. */
  record Direct(Flow flow) implements Origin {}

  /** A SIP core vouches for the public identity. */
  record ViaCore(String identity) implements Origin {}
}
