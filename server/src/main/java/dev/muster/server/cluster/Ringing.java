package dev.muster.server.cluster;

import dev.muster.protocol.net.Flow;
import dev.muster.protocol.sip.SipRefusal;
import dev.muster.protocol.sip.SipRequest;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/**
 * The INVITEs from and to this node's clients that have no final response. A takeover ends them.
 */
final class Ringing {
  /** Timer C, and time for the CANCEL. */
  private static final long LONGEST_MS = 240_000;

  private record Invite(SipRequest head, boolean fromClient, long sinceMs) {}

  private final Map<Edge.Request, Invite> invites = new LinkedHashMap<>();

  void add(Edge.Request key, SipRequest head, boolean fromClient, long nowMs) {
    Iterator<Invite> oldest = invites.values().iterator();
    while (oldest.hasNext() && nowMs - oldest.next().sinceMs() > LONGEST_MS) {
      oldest.remove();
    }
    invites.putIfAbsent(key, new Invite(head, fromClient, nowMs));
  }

  void onAnswered(Edge.Request key) {
    invites.remove(key);
  }

  /** Refuses the callers through {@code local}, and cancels at the callees. */
  void end(Function<FlowId, Optional<Flow>> flows, Flow.Listener local) {
    Map<Edge.Request, Invite> all = Map.copyOf(invites);
    invites.clear();
    all.forEach(
        (key, invite) -> flows.apply(key.flow()).ifPresent(flow -> end(invite, flow, local)));
  }

  private static void end(Invite invite, Flow flow, Flow.Listener local) {
    SipRequest head = invite.head();
    if (invite.fromClient()) {
      local.onUnreadable(
          flow, head, new SipRefusal(503, "another node has taken over; call again"));
    } else {
      flow.send(head.sibling("CANCEL", head.headers().required("To")).toBytes());
    }
  }
}
