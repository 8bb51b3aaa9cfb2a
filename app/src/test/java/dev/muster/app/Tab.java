package dev.muster.app;

import dev.muster.client.Call;
import dev.muster.client.MusterClient;
import dev.muster.client.internal.Gateway;
import dev.muster.client.internal.Http;
import dev.muster.client.internal.TokenSet;
import dev.muster.core.McpttId;
import dev.muster.protocol.media.Codec;
import dev.muster.protocol.net.MediaPath;
import dev.muster.server.identity.Tickets;
import dev.muster.server.portal.Premises;
import java.nio.ByteBuffer;
import java.time.Instant;

/** Signs a client in as the browser gateway does, with no page behind it. */
record Tab(Premises premises, Http http, String ticket) implements Gateway {
  static MusterClient signIn(Stage stage, String name) {
    Premises premises = stage.system.premises();
    Tab tab =
        new Tab(
            premises,
            new Http(premises.http().get(), null),
            premises.tickets().signIn(name, RunningSystem.PASSWORD, "127.0.0.1"));
    MusterClient client = stage.builder().gateway(tab).build();
    stage.later(client::close);
    client.signIn("", "");
    return client;
  }

  @Override
  public TokenSet tokens(String scope) {
    Tickets.Grant grant = premises.tickets().redeem(ticket, scope);
    long end = Instant.now().plus(grant.lifetime()).getEpochSecond();
    return new TokenSet(grant.user().id().toString(), grant.accessToken(), "", "", end, end);
  }

  @Override
  public MediaPath mediaPath() {
    return premises.media().get();
  }

  @Override
  public boolean watchesRosters() {
    return false;
  }

  @Override
  public void onRoster(McpttId group, Roster roster) {}

  @Override
  public void add(Call call, Codec codec, ByteBuffer packet) {}
}
