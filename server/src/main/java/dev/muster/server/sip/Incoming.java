package dev.muster.server.sip;

import dev.muster.core.McService;
import dev.muster.core.McpttId;
import dev.muster.core.policy.Warning;
import dev.muster.protocol.mcptt.Mcptt;
import dev.muster.protocol.mcptt.McpttInfo;
import dev.muster.protocol.net.Flow;
import dev.muster.protocol.sip.ServerTransaction;
import dev.muster.protocol.sip.SipRefusal;
import dev.muster.protocol.sip.SipRequest;
import dev.muster.protocol.sip.SipResponse;
import dev.muster.server.identity.Authenticator;
import dev.muster.server.identity.Caller;
import dev.muster.server.store.Homes;
import java.util.List;
import java.util.Optional;

/** A request, with where it came from. */
public record Incoming(ServerTransaction transaction, Origin origin, McpttInfo info, Homes homes) {
  public SipRequest request() {
    return transaction.request();
  }

  public McService service() {
    return serviceOf(request());
  }

  /** One registration serves all services, and binds only MCPTT's. */
  static McService serviceOf(SipRequest request) {
    return request.method().equals("REGISTER") ? McService.MCPTT : Mcptt.serviceOf(request);
  }

  public Flow flow() {
    return transaction.flow();
  }

  /** The group that it is for, or a refusal with warning 142. */
  public McpttId group() {
    return info.id(McpttInfo.Field.REQUEST_URI)
        .orElseThrow(
            () ->
                new SipRefusal(
                    Warning.NO_CONTROLLING_FUNCTION.because(
                        "mcptt-request-uri must name the group")));
  }

  /** The access token of TS 24.379 7.2.1, or one sent as in RFC 8898. */
  public Optional<String> token() {
    return info.get(McpttInfo.Field.ACCESS_TOKEN)
        .or(() -> request().headers().first("Authorization").flatMap(Authenticator::tokenIn));
  }

  /** The holder of the request's token; empty if it has none. */
  public Optional<Caller> tokenHolder(Authenticator authenticator) {
    return token().map(token -> authenticator.caller(token, homes));
  }

  public void respond(SipResponse response) {
    transaction.respond(response);
  }

  public void respond(SipResponse response, List<String> warnings) {
    transaction.respond(response, warnings);
  }
}
