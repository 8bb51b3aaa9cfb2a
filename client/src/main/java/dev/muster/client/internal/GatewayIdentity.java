package dev.muster.client.internal;

import dev.muster.core.configuration.UeInitialConfiguration;
import java.time.Clock;

/** The identity of a gateway's client. The sign-in is the gateway's, and outlives the client. */
final class GatewayIdentity extends IdentityClient {
  private final Gateway gateway;

  GatewayIdentity(Gateway gateway, UeInitialConfiguration system, Clock clock) {
    super(gateway.http(), system.authorizationEndpoint(), system.tokenEndpoint(), clock);
    this.gateway = gateway;
  }

  @Override
  public TokenSet signIn(String user, String password, String scope) {
    return gateway.tokens(scope);
  }

  @Override
  public TokenSet refresh(TokenSet old, String scope) {
    return gateway.tokens(scope);
  }
}
