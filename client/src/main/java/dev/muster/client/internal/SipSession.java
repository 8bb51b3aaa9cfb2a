package dev.muster.client.internal;

import dev.muster.client.MusterException;
import dev.muster.client.MusterException.Reason;
import dev.muster.core.McpttId;
import dev.muster.core.Problems;
import dev.muster.protocol.mcptt.Mcptt;
import dev.muster.protocol.net.Flow;
import dev.muster.protocol.net.Loop;
import dev.muster.protocol.net.SipSockets;
import dev.muster.protocol.net.Transport;
import dev.muster.protocol.sip.Body;
import dev.muster.protocol.sip.HeaderValue;
import dev.muster.protocol.sip.Headers;
import dev.muster.protocol.sip.ServerTransaction;
import dev.muster.protocol.sip.SipEndpoint;
import dev.muster.protocol.sip.SipMessage;
import dev.muster.protocol.sip.SipRefusal;
import dev.muster.protocol.sip.SipRequest;
import dev.muster.protocol.sip.SipResponse;
import dev.muster.protocol.sip.SipUri;
import java.io.IOException;
import java.security.NoSuchAlgorithmException;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/** One connection to the MCPTT server, and the subscriptions on it. It is not used again. */
final class SipSession implements SipEndpoint.Handler {
  private static final int MAX_MESSAGE_BYTES = 4 << 20;
  private static final Duration FIRST_NOTIFY_LIMIT = Duration.ofSeconds(32);

  private record Subscribed(Consumer<SipRequest> onNotify, CompletableFuture<SipRequest> first) {}

  private final Loop loop;
  private final SipEndpoint endpoint;
  private final Flow flow;
  private final McpttId user;
  private final Consumer<SipSession> onLost;

  /** By Call-ID. */
  private final Map<String, Subscribed> subscriptions = new HashMap<>();

  SipSession(
      Loop loop,
      SipUri proxy,
      @Nullable SSLContext tls,
      McpttId user,
      Consumer<SipSession> onLost) {
    this.loop = loop;
    this.user = user;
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

  SipRequest request(String method, String target) {
    return SipRequest.initial(method, user.toString(), target)
        .with("Contact", endpoint.contact(flow, "mcptt"))
        .with("P-Preferred-Service", Mcptt.ICSI);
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

  /** Subscribes for as long as the connection lasts. Returns the first NOTIFY; later ones go on. */
  SipRequest subscribe(String target, String event, Consumer<SipRequest> onNotify, Body... bodies) {
    SipRequest request =
        request("SUBSCRIBE", target)
            .with("Event", event)
            .with("Accept", "application/" + event + "+xml")
            .with("Expires", SipMessage.FOREVER)
            .with(bodies);
    CompletableFuture<SipRequest> first = new CompletableFuture<>();
    loop.run(
        () -> {
          subscriptions.put(request.callId(), new Subscribed(onNotify, first));
          loop.after(FIRST_NOTIFY_LIMIT, () -> first.completeExceptionally(lost()));
        });
    succeed(send(request));
    return Daemons.await(first);
  }

  static SipResponse succeed(SipResponse response) {
    if (response.isSuccess()) {
      return response;
    }
    boolean passing = response.status() == 408 || response.status() >= 500;
    throw new MusterException(passing ? Reason.UNAVAILABLE : Reason.REFUSED, response.cause());
  }

  @Override
  public void onRequest(ServerTransaction transaction) {
    SipRequest request = transaction.request();
    if (!request.method().equals("NOTIFY")) {
      throw new SipRefusal(
          405, request.method() + " is not supported", Headers.of("Allow", "NOTIFY"));
    }
    Subscribed subscribed = subscriptions.get(request.callId());
    if (subscribed == null) {
      throw new SipRefusal(481, "there is no such subscription");
    }
    transaction.respond(SipResponse.of(200));
    if (HeaderValue.parse(request.headers().required("Subscription-State")).is("terminated")) {
      flow.close();
    } else if (!subscribed.first().complete(request)) {
      subscribed.onNotify().accept(request);
    }
  }

  @Override
  public void onClosed(Flow closed) {
    subscriptions.values().forEach(subscribed -> subscribed.first().completeExceptionally(lost()));
    onLost.accept(this);
  }

  private static MusterException lost() {
    return new MusterException(Reason.UNAVAILABLE, "the connection to the server is lost");
  }

  void close() {
    loop.execute(flow::close);
  }
}
