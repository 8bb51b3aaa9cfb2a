package dev.muster.client.internal;

import dev.muster.client.MusterException;
import dev.muster.client.MusterException.Reason;
import dev.muster.client.internal.calls.Line;
import dev.muster.client.internal.keys.Keying;
import dev.muster.core.McpttId;
import dev.muster.core.Problems;
import dev.muster.protocol.mcptt.Mcptt;
import dev.muster.protocol.net.Flow;
import dev.muster.protocol.net.Loop;
import dev.muster.protocol.net.SipSockets;
import dev.muster.protocol.net.Transport;
import dev.muster.protocol.sip.Dialog;
import dev.muster.protocol.sip.HeaderValue;
import dev.muster.protocol.sip.Headers;
import dev.muster.protocol.sip.ServerTransaction;
import dev.muster.protocol.sip.SipEndpoint;
import dev.muster.protocol.sip.SipRefusal;
import dev.muster.protocol.sip.SipRequest;
import dev.muster.protocol.sip.SipResponse;
import dev.muster.protocol.sip.SipUri;
import java.io.IOException;
import java.security.NoSuchAlgorithmException;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/** One connection to the MCPTT server, and the subscriptions on it. It is not used again. */
final class SipSession implements SipEndpoint.Handler {
  private static final int MAX_MESSAGE_BYTES = 4 << 20;
  private static final Duration FIRST_NOTIFY_LIMIT = Duration.ofSeconds(32);

  private record Subscribed(
      Consumer<SipRequest> onNotify, CompletableFuture<SipRequest> first, boolean lasting) {}

  /** A subscription that has had its first NOTIFY. */
  interface Subscription {
    void end();
  }

  private final Loop loop;
  private final SipEndpoint endpoint;
  private final Flow flow;
  private final McpttId user;
  private final Consumer<ServerTransaction> onInvite;
  private final Consumer<ServerTransaction> onMessage;
  private final Consumer<SipSession> onLost;

  /** While it is set, an overloaded server serves this session first (RFC 3261 20.26). */
  volatile boolean urgent;

  /** By Call-ID. */
  private final Map<String, Subscribed> subscriptions = new HashMap<>();

  SipSession(
      Loop loop,
      SipUri proxy,
      @Nullable SSLContext tls,
      McpttId user,
      Consumer<ServerTransaction> onInvite,
      Consumer<ServerTransaction> onMessage,
      Consumer<SipSession> onLost) {
    this.loop = loop;
    this.user = user;
    this.onInvite = onInvite;
    this.onMessage = onMessage;
    this.onLost = onLost;
    this.endpoint = new SipEndpoint(loop, null, this);
    try {
      SSLContext context =
          proxy.transport() != Transport.TLS ? null : tls == null ? SSLContext.getDefault() : tls;
      this.flow =
          new SipSockets(loop, endpoint, MAX_MESSAGE_BYTES)
              .connect(proxy.host().replaceAll("[\\[\\]]", ""), proxy.port(), context);
    } catch (IOException | NoSuchAlgorithmException e) {
      throw new MusterException(
          Reason.UNAVAILABLE, "cannot reach " + proxy + ": " + Problems.describe(e));
    }
  }

  Line line(ClientSettings settings, String server, Keying keying) {
    Gateway gateway = settings.gateway();
    return new Line(
        endpoint,
        flow,
        user,
        settings.clientId(),
        server,
        () -> Optional.ofNullable(gateway).map(Gateway::mediaPath),
        keying);
  }

  SipRequest request(String method, String target) {
    return SipRequest.initial(method, user.toString(), target)
        .with("Contact", endpoint.contact(flow, "mcptt"))
        .with("P-Preferred-Service", Mcptt.ICSI)
        .with(urgent ? Headers.of("Priority", "emergency") : Headers.NONE);
  }

  /** Sends a request and waits for its final response. */
  SipResponse send(SipRequest request) {
    return Daemons.await(sendAsync(request));
  }

  CompletableFuture<SipResponse> sendAsync(SipRequest request) {
    CompletableFuture<SipResponse> response = new CompletableFuture<>();
    loop.execute(() -> endpoint.send(flow, request, response::complete));
    return response;
  }

  /** Waits for the first NOTIFY. The listener gets that and all later ones, on the loop. */
  Subscription subscribe(SipRequest initial, long expires, Consumer<SipRequest> onNotify) {
    return subscribe(initial, expires, /* lasting= */ expires > 0, onNotify);
  }

  /** The end of a {@code lasting} one ends the session. */
  Subscription subscribe(
      SipRequest initial, long expires, boolean lasting, Consumer<SipRequest> onNotify) {
    SipRequest request = initial.with("Expires", expires);
    CompletableFuture<SipRequest> first = new CompletableFuture<>();
    loop.run(
        () -> {
          subscriptions.put(request.callId(), new Subscribed(onNotify, first, lasting));
          loop.after(FIRST_NOTIFY_LIMIT, () -> first.completeExceptionally(lost()));
        });
    SipResponse response = send(request);
    if (!response.isSuccess()) {
      loop.run(() -> subscriptions.remove(request.callId()));
    }
    Dialog dialog = Dialog.established(request, succeed(response));
    Daemons.await(first);
    return () ->
        loop.execute(
            () -> {
              subscriptions.put(request.callId(), new Subscribed(notify -> {}, first, false));
              endpoint.send(
                  flow,
                  dialog
                      .request("SUBSCRIBE")
                      .with("Event", request.event().value())
                      .with("Expires", 0),
                  unused -> {});
            });
  }

  static SipResponse succeed(SipResponse response) {
    if (response.isSuccess()) {
      return response;
    }
    boolean passing = response.status() == 408 || response.status() >= 500;
    throw new MusterException(
        Http.disabled(response.headers().first(Mcptt.STATUS_HEADER))
            .orElse(passing ? Reason.UNAVAILABLE : Reason.REFUSED),
        response.cause());
  }

  @Override
  public void onRequest(ServerTransaction transaction) {
    SipRequest request = transaction.request();
    switch (request.method()) {
      case "NOTIFY" -> onNotify(transaction);
      case "INVITE" -> onInvite.accept(transaction);
      case "MESSAGE" -> onMessage.accept(transaction);
      default ->
          throw new SipRefusal(
              405,
              request.method() + " is not supported",
              Headers.of("Allow", "NOTIFY, MESSAGE, INVITE, ACK, BYE, CANCEL, UPDATE"));
    }
  }

  private void onNotify(ServerTransaction transaction) {
    SipRequest request = transaction.request();
    Subscribed subscribed = subscriptions.get(request.callId());
    if (subscribed == null) {
      throw new SipRefusal(481, "there is no such subscription");
    }
    transaction.respond(SipResponse.of(200));
    if (isLast(request)) {
      if (subscribed.lasting()) {
        flow.close();
        return;
      }
      subscriptions.remove(request.callId());
    }
    subscribed.onNotify().accept(request);
    subscribed.first().complete(request);
  }

  static boolean isLast(SipRequest notify) {
    return HeaderValue.parse(notify.headers().required("Subscription-State")).is("terminated");
  }

  @Override
  public void onClosed(Flow closed) {
    subscriptions.values().forEach(subscribed -> subscribed.first().completeExceptionally(lost()));
    onLost.accept(this);
  }

  static MusterException lost() {
    return new MusterException(Reason.UNAVAILABLE, "the connection to the server is lost");
  }

  void close() {
    loop.execute(flow::close);
  }
}
