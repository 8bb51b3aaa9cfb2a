package dev.muster.server.sip;

import dev.muster.protocol.net.Flow;
import dev.muster.protocol.sip.NameAddress;
import dev.muster.protocol.sip.ServerTransaction;
import java.util.List;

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

  /** P-Asserted-Identity counts only from a core (RFC 3325 4). */
  public Origin originOf(ServerTransaction transaction) {
    List<String> asserted = transaction.request().headers().list("P-Asserted-Identity");
    return !asserted.isEmpty() && isCore(transaction.flow())
        ? new Origin.ViaCore(NameAddress.parse(asserted.get(0)).identity())
        : new Origin.Direct(transaction.flow());
  }
}
