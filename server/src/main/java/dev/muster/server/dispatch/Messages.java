package dev.muster.server.dispatch;

import dev.muster.protocol.mcptt.AffiliationCommand;
import dev.muster.protocol.mcptt.Exchange;
import dev.muster.protocol.mcptt.LocationInfo;
import dev.muster.protocol.mcptt.McpttInfo;
import dev.muster.protocol.mcptt.RegroupInfo;
import dev.muster.protocol.sip.SipRefusal;
import dev.muster.protocol.sip.SipRequest;
import dev.muster.protocol.sip.SipResponse;
import dev.muster.server.emergency.Emergencies;
import dev.muster.server.presence.Affiliations;
import dev.muster.server.presence.Binding;
import dev.muster.server.presence.Bindings;
import dev.muster.server.sip.Incoming;

/** Hands each MESSAGE to its service, by what its bodies say. */
public record Messages(
    Bindings bindings,
    Affiliations affiliations,
    Emergencies emergencies,
    Regrouping regrouping,
    RemoteAffiliation remoteAffiliation,
    Exchanges exchanges) {

  public void onMessage(Incoming incoming) {
    Binding sender = bindings.senderOf(incoming);
    SipRequest request = incoming.request();
    McpttInfo info = incoming.info();
    if (Emergencies.concerns(info)) {
      emergencies.onMessage(incoming, sender);
    } else if (request.body(RegroupInfo.MEDIA_TYPE).isPresent()) {
      regrouping.onMessage(incoming, sender);
    } else if (request.body(AffiliationCommand.MEDIA_TYPE).isPresent()) {
      remoteAffiliation.recommend(incoming, sender);
    } else if (Exchange.requestedIn(info).isPresent()) {
      exchanges.onRequest(incoming, sender, Exchange.requestedIn(info).get());
    } else if (Exchange.answeredIn(info).isPresent()) {
      exchanges.onResponse(incoming, sender, Exchange.answeredIn(info).get());
    } else if (request.body(LocationInfo.MEDIA_TYPE).isPresent()) {
      // TS 24.379 13.2.4.
      bindings.locate(sender, LocationInfo.in(request));
      incoming.respond(SipResponse.of(200));
      affiliations.tell(sender);
    } else {
      throw new SipRefusal(400, "the MESSAGE asks for nothing that this server does");
    }
  }
}
