package dev.muster.server.sip;

import dev.muster.protocol.net.Flow;
import dev.muster.protocol.sip.NameAddress;
import dev.muster.protocol.sip.ServerTransaction;
import dev.muster.protocol.sip.SipRefusal;
import dev.muster.protocol.sip.SipRequest;
import java.util.List;
import java.util.function.Predicate;

/**
 * Which peers are SIP cores.
 *
 * @param byAddressAlone whether a core beyond loopback counts without a certificate
 */
public record Trust(List<SipCore> cores, boolean byAddressAlone) {
  public boolean isCore(Flow flow) {
    return cores.stream().anyMatch(core -> core.isAt(flow.remote()))
        && (byAddressAlone || flow.remote().getAddress().isLoopbackAddress() || flow.isCertified());
  }

  /**
   * P-Asserted-Identity counts only from a core. It may give a sip and a tel URI (RFC 3325 9.1).
   */
  public Origin originOf(ServerTransaction transaction, Predicate<Origin> isBound) {
    if (!isCore(transaction.flow())) {
      return new Origin.Direct(transaction.flow());
    }
    List<Origin> asserted =
        transaction.request().headers().list("P-Asserted-Identity").stream()
            .<Origin>map(value -> new Origin.ViaCore(NameAddress.parse(value).identity()))
            .toList();
    if (asserted.isEmpty() && needsAssertion(transaction.request())) {
      throw new SipRefusal(403, "a request that a SIP core forwards needs P-Asserted-Identity");
    }
    return asserted.stream()
        .filter(isBound)
        .findFirst()
        .or(() -> asserted.stream().findFirst())
        .orElse(new Origin.Direct(transaction.flow()));
  }

  /**
   * All of a core's devices share its flow, so the flow says who sent only what the core wrote
   * itself. A registration has its identity in To, and a subscription is known by its dialog.
   */
  private static boolean needsAssertion(SipRequest request) {
    return request.headers().list("Via").size() > 1
        && !request.method().matches("REGISTER|OPTIONS")
        && !(request.method().equals("SUBSCRIBE") && !request.to().tag().isEmpty());
  }
}
