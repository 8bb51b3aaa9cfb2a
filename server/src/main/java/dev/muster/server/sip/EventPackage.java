package dev.muster.server.sip;

import dev.muster.protocol.sip.SipRequest;
import dev.muster.server.identity.Caller;
import dev.muster.server.store.Homes;
import java.util.Optional;

/** One kind of subscription (RFC 6665 7). */
public interface EventPackage {
  String event();

  String mediaType();

  /**
   * Starts to watch what the request asks for, or refuses it.
   *
   * @return empty if the request does not say what, as a refresh need not
   */
  Optional<Watch> watch(Caller caller, SipRequest request, Homes homes);
}
