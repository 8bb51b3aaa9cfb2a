package dev.muster.bench;

import static java.util.Objects.requireNonNull;

import dev.muster.core.AnswerMode;
import dev.muster.core.McpttId;
import dev.muster.protocol.mcptt.Invitations;
import dev.muster.protocol.mcptt.McpttInfo;
import dev.muster.protocol.mcptt.PocSettings;
import dev.muster.protocol.mcptt.Presence;
import dev.muster.protocol.mcptt.ResourceList;
import dev.muster.protocol.mcptt.XcapDiff;
import dev.muster.protocol.media.Codec;
import dev.muster.protocol.media.Sdp;
import dev.muster.protocol.net.Flow;
import dev.muster.protocol.net.Loop;
import dev.muster.protocol.net.SipSockets;
import dev.muster.protocol.net.UdpPort;
import dev.muster.protocol.sip.Body;
import dev.muster.protocol.sip.Headers;
import dev.muster.protocol.sip.InviteSession;
import dev.muster.protocol.sip.ServerTransaction;
import dev.muster.protocol.sip.SipEndpoint;
import dev.muster.protocol.sip.SipMessage;
import dev.muster.protocol.sip.SipRefusal;
import dev.muster.protocol.sip.SipRequest;
import dev.muster.protocol.sip.SipResponse;
import dev.muster.protocol.xcap.DocumentSelector;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Clock;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Light clients that come and go, thousands on one loop. They honour Retry-After, accept any call,
 * and share one UDP port that nobody reads. Any thread may ask them to act.
 */
final class Swarm implements SipEndpoint.Handler, AutoCloseable {
  private static final String SERVER = "sip:mcptt@example.org";
  private static final int MAX_CONNECTS = 20;

  /** Requests that were sent again after a 503. */
  final AtomicInteger retries = new AtomicInteger();

  /** Requests that were sent again for want of an answer, and connections that were not made. */
  final AtomicInteger timeouts = new AtomicInteger();

  private final InetSocketAddress server;
  private final Loop loop = new Loop("swarm", Clock.systemUTC());
  private final SipEndpoint endpoint = new SipEndpoint(loop, null, this);
  private final SipSockets sockets = new SipSockets(loop, endpoint, SipSockets.DEFAULT_MAX_BYTES);
  private final UdpPort media =
      new UdpPort(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
  private final Body sdp =
      Sdp.offer(
              new Sdp.Audio(media.local(), List.of(Codec.OPUS), null, true, true),
              new Sdp.Floor(media.local(), true, null, false, null))
          .toBody(1);
  private final Map<Flow, Device> devices = new HashMap<>();

  Swarm(Server server) throws IOException {
    this.server = new InetSocketAddress(InetAddress.getLoopbackAddress(), server.sipPort());
  }

  @Override
  public void onRequest(ServerTransaction transaction) {
    Device device = devices.get(transaction.flow());
    if (device != null && transaction.request().method().equals("INVITE")) {
      device.answer(transaction);
      return;
    }
    transaction.respond(SipResponse.of(200));
    if (device != null && transaction.request().event().is(device.awaitedEvent)) {
      device.notified.complete(null);
    }
  }

  @Override
  public void onClosed(Flow flow) {
    devices.remove(flow);
  }

  @Override
  public void close() {
    loop.close();
    media.close();
  }

  private <T> CompletableFuture<T> onLoop(Supplier<CompletableFuture<T>> steps) {
    return CompletableFuture.completedFuture(steps).thenComposeAsync(Supplier::get, loop);
  }

  private CompletableFuture<@Nullable Void> after(Duration delay) {
    CompletableFuture<@Nullable Void> passed = new CompletableFuture<>();
    loop.after(delay, () -> passed.complete(null));
    return passed;
  }

  private CompletableFuture<Flow> connect(int attemptsLeft) {
    return sockets
        .connectLater(server)
        .exceptionallyCompose(
            cause -> {
              timeouts.incrementAndGet();
              return attemptsLeft == 1
                  ? CompletableFuture.failedFuture(cause)
                  : after(Duration.ofSeconds(1)).thenCompose(unused -> connect(attemptsLeft - 1));
            });
  }

  /** One client, with one group. Its bodies are written beforehand, to spare the load's CPU. */
  final class Device implements InviteSession.Listener {
    private final McpttId user;
    private final McpttId group;
    private final McpttInfo info;
    private final Body identity;
    private final Body credentials;
    private final Body settings;
    private final Body profiles;
    private final Body affiliation;
    private volatile @Nullable Flow flow;
    private @Nullable InviteSession call;
    private String awaitedEvent = "";
    private CompletableFuture<@Nullable Void> notified = new CompletableFuture<>();

    Device(Fleet.Member member, McpttId group) {
      this(member, group, UUID.randomUUID());
    }

    Device(Fleet.Member member, McpttId group, UUID id) {
      String clientId = "urn:uuid:" + id;
      this.user = member.user().id();
      this.group = group;
      info = McpttInfo.EMPTY.with(McpttInfo.Field.CLIENT_ID, clientId);
      identity = info.toBody();
      credentials = info.with(McpttInfo.Field.ACCESS_TOKEN, member.token()).toBody();
      settings =
          new PocSettings(List.of(new PocSettings.Client(clientId, AnswerMode.AUTOMATIC, null)))
              .toBody();
      profiles = new ResourceList(List.of(DocumentSelector.profiles(user).toString())).toBody();
      affiliation =
          new Presence(
                  user, List.of(new Presence.Client(clientId, List.of(group), false, null)), "")
              .toBody(false);
    }

    boolean isConnected() {
      return flow != null;
    }

    /** Connects, authorises, subscribes to its profiles and settings, and affiliates. */
    CompletableFuture<SipResponse> signOn() {
      return authorise(Headers.NONE)
          .thenCompose(unused -> subscribe(XcapDiff.EVENT, identity, profiles))
          .thenCompose(unused -> subscribe(PocSettings.EVENT, identity))
          .thenCompose(
              unused -> send(() -> request("PUBLISH", Presence.EVENT).with(identity, affiliation)));
    }

    /** Connects, authorises as one in trouble, and alerts its group. */
    CompletableFuture<SipResponse> connectAndAlert() {
      return authorise(Headers.of("Priority", "emergency")).thenCompose(unused -> alert(true));
    }

    CompletableFuture<SipResponse> alert(boolean raised) {
      Body alert =
          info.with(McpttInfo.Field.REQUEST_URI, group)
              .with(McpttInfo.Field.ALERT, raised)
              .toBody();
      return send(() -> Invitations.message(user.toString(), SERVER, List.of(alert)));
    }

    CompletableFuture<Void> logOff() {
      return send(() ->
              SipRequest.initial("PUBLISH", user.toString(), SERVER)
                  .with("Event", PocSettings.EVENT)
                  .with("Expires", 0)
                  .with(identity))
          .thenRun(this::drop);
    }

    /** Loses its connection, without a word. */
    void drop() {
      loop.run(
          () -> {
            Optional.ofNullable(flow).ifPresent(Flow::close);
            flow = null;
            endCall();
          });
    }

    /** A round trip on either side: it has seen any invitation, and the server its BYE. */
    CompletableFuture<SipResponse> hangUp() {
      Supplier<SipRequest> options = () -> SipRequest.initial("OPTIONS", user.toString(), SERVER);
      return send(options).thenRunAsync(this::endCall, loop).thenCompose(unused -> send(options));
    }

    private void endCall() {
      Optional.ofNullable(call)
          .ifPresent(own -> own.end(new SipRefusal(480, List.of(), Headers.NONE)));
      call = null;
    }

    private CompletableFuture<SipResponse> authorise(Headers more) {
      return onLoop(() -> connect(MAX_CONNECTS))
          .thenCompose(
              opened -> {
                flow = opened;
                loop.run(() -> devices.put(opened, this));
                return send(
                    () ->
                        request("PUBLISH", PocSettings.EVENT)
                            .with(more)
                            .with(credentials, settings));
              });
    }

    private CompletableFuture<@Nullable Void> subscribe(String event, Body... bodies) {
      return onLoop(
          () -> {
            awaitedEvent = event;
            notified = new CompletableFuture<>();
            return send(() -> request("SUBSCRIBE", event).with(bodies))
                .thenCompose(unused -> notified);
          });
    }

    private SipRequest request(String method, String event) {
      return SipRequest.initial(method, user.toString(), SERVER)
          .with("Contact", endpoint.contact(requireNonNull(flow), "ue"))
          .with("Event", event)
          .with("Expires", SipMessage.FOREVER);
    }

    /** Fails unless it is in the end accepted, with no warning. */
    private CompletableFuture<SipResponse> send(Supplier<SipRequest> request) {
      CompletableFuture<SipResponse> answer = new CompletableFuture<>();
      loop.execute(() -> endpoint.send(requireNonNull(flow), request.get(), answer::complete));
      return answer.thenCompose(
          response -> {
            Optional<String> wait = response.headers().first("Retry-After");
            if (response.status() == 503 && wait.isPresent()) {
              retries.incrementAndGet();
              return onLoop(() -> after(Duration.ofSeconds(Integer.parseInt(wait.get()))))
                  .thenCompose(unused -> send(request));
            }
            if (response.status() == 408) {
              timeouts.incrementAndGet();
              return send(request);
            }
            return response.isSuccess() && response.warnings().isEmpty()
                ? answer
                : CompletableFuture.failedFuture(
                    new IllegalStateException(user + " got " + response.cause()));
          });
    }

    private void answer(ServerTransaction invite) {
      InviteSession session =
          new InviteSession(endpoint, invite.flow(), endpoint.contact(invite.flow(), "ue"), this);
      call = session;
      session.receive(invite);
      session.accept(Headers.NONE, sdp);
    }

    @Override
    public void onAnswered(SipResponse response) {}

    @Override
    public SipResponse onOffer(SipRequest request) {
      return SipResponse.of(200).with(sdp);
    }

    @Override
    public void onEnded(SipMessage cause) {
      call = null;
    }
  }
}
