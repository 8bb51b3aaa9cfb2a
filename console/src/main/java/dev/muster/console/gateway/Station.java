package dev.muster.console.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.muster.client.Call;
import dev.muster.client.MusterClient;
import dev.muster.client.MusterException;
import dev.muster.client.internal.Gateway;
import dev.muster.client.internal.Http;
import dev.muster.client.internal.TokenSet;
import dev.muster.core.Keys;
import dev.muster.core.McpttId;
import dev.muster.core.profile.UserProfile;
import dev.muster.protocol.mcptt.Mcptt;
import dev.muster.protocol.media.Codec;
import dev.muster.protocol.net.MediaPath;
import dev.muster.server.base.Addresses;
import dev.muster.server.base.Refusal;
import dev.muster.server.http.Endpoints;
import dev.muster.server.http.Fields;
import dev.muster.server.identity.Tickets;
import java.nio.ByteBuffer;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A tab's client, and what ties it to the server on one side and to the page on the other. */
final class Station implements Gateway {
  final MusterClient client;
  final Voice voice;
  final Picture picture;

  private final BrowserGateway gateway;
  private final Outbox outbox;
  private final String ticket;
  private final boolean desk;
  private final Consumer<Ending> end;

  Station(
      BrowserGateway gateway,
      Outbox outbox,
      String ticket,
      String session,
      Fields hello,
      Consumer<Ending> end) {
    this.gateway = gateway;
    this.outbox = outbox;
    this.ticket = ticket;
    this.end = end;
    desk = Objects.equals(hello.json().get("desk"), true);
    picture = new Picture(outbox, new People(outbox, gateway), gateway.portal.addresses(), end);
    voice = new Voice(outbox, Objects.equals(hello.json().get("opus"), true));
    client =
        MusterClient.builder(gateway.portal.addresses().base())
            // It follows from the sign-in, so a disabled tab cannot come back as another.
            .clientId(UUID.nameUUIDFromBytes(session.getBytes(UTF_8)))
            .sipProxy(gateway.premises.sip().toString())
            .network(() -> true)
            .clock(gateway.portal.clock())
            .microphone(voice::surroundings)
            .listener(picture)
            .gateway(this)
            .build();
    picture.follow(client);
    outbox.put("mapTiles", gateway.options.mapTiles());
  }

  /** What cannot be restored is told, and keeps nothing else from it. */
  void signIn(Fields restore) {
    client.signIn("", "");
    if (restore.json().get("profile") instanceof Integer index
        && !client.activeProfile().map(UserProfile::index).equals(Optional.of(index))) {
      attempt(() -> client.selectProfile(index));
    }
    Addresses addresses = gateway.portal.addresses();
    for (McpttId group : restore.ids("groups", addresses::groupId)) {
      if (!client.affiliations().contains(group)) {
        attempt(() -> client.affiliate(group));
      }
    }
    restore
        .text("selected")
        .map(addresses::groupId)
        .ifPresent(group -> attempt(() -> client.select(group)));
    picture.drawAll();
  }

  private void attempt(Runnable step) {
    try {
      step.run();
    } catch (MusterException e) {
      if (e.reason() != MusterException.Reason.REFUSED) {
        throw e;
      }
      outbox.tell("not-restored", "reason", e.getMessage());
    }
  }

  void signOut() {
    gateway.premises.tickets().signOut(ticket);
    end.accept(Ending.lasting(""));
  }

  void close() {
    voice.close();
    // Only this client can delete the group of a broadcast that was cut short.
    voice.settled().join();
    client.close();
  }

  /** Refuses as an identity server would. */
  static Tickets.Grant redeem(Tickets tickets, String ticket, String scope) {
    try {
      return tickets.redeem(ticket, scope);
    } catch (RuntimeException e) {
      Refusal refusal = Endpoints.asRefusal(e);
      throw new MusterException(
          Keys.find(
                  MusterException.Reason.class,
                  refusal.headers().getOrDefault(Mcptt.STATUS_HEADER, ""))
              .orElse(
                  refusal.status() == 401
                      ? MusterException.Reason.SIGNED_OUT
                      : MusterException.Reason.UNAVAILABLE),
          refusal.reason());
    }
  }

  @Override
  public TokenSet tokens(String scope) {
    Tickets.Grant grant = redeem(gateway.premises.tickets(), ticket, scope);
    long now = gateway.portal.clock().instant().getEpochSecond();
    long lifetime = grant.lifetime().toSeconds();
    return new TokenSet(
        grant.user().id().toString(),
        grant.accessToken(),
        "",
        "",
        now + lifetime / 2,
        now + lifetime);
  }

  @Override
  public Http http() {
    return gateway.http();
  }

  @Override
  public MediaPath mediaPath() {
    return gateway.premises.media().get();
  }

  @Override
  public void add(Call call, Codec codec, ByteBuffer packet) {
    voice.play(picture.numberOf(call), codec, packet);
  }

  @Override
  public boolean watchesRosters() {
    return desk;
  }

  @Override
  public void onRoster(McpttId group, @Nullable Roster roster) {
    picture.onRoster(group, roster);
  }
}
