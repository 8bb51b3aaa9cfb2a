package dev.muster.server.sip;

import dev.muster.protocol.net.Flow;
import dev.muster.protocol.sip.NameAddress;
import dev.muster.protocol.sip.ServerTransaction;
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
    return asserted.stream()
        .filter(isBound)
        .findFirst()
        .or(() -> asserted.stream().findFirst())
        .orElse(new Origin.Direct(transaction.flow()));
  }
}
