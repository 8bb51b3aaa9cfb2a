package dev.muster.server.sip;

import dev.muster.protocol.net.Flow;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What ties later requests to the client that showed a token. */
public sealed interface Origin {
  /** From the identity that {@link #asserted} gave. */
  static Origin of(Optional<String> asserted, Flow flow) {
    return asserted.<Origin>map(ViaCore::new).orElse(new Direct(flow));
  }

  default @Nullable String asserted() {
    return this instanceof ViaCore core ? core.identity() : null;
  }

  /** The client itself is at the other end of the flow. */
  record Direct(Flow flow) implements Origin {}

  /** A SIP core vouches for the public identity. */
  record ViaCore(String identity) implements Origin {}
}
