package dev.muster.client.internal;

import static java.util.Objects.requireNonNullElse;

import dev.muster.client.MusterException;
import dev.muster.client.MusterException.Reason;
import dev.muster.client.internal.keys.KeyLink;
import dev.muster.core.AnswerMode;
import dev.muster.core.Coordinate;
import dev.muster.core.McpttId;
import dev.muster.core.Words;
import dev.muster.core.configuration.UeInitialConfiguration;
import dev.muster.protocol.keys.GroupKeys;
import dev.muster.protocol.mcptt.Invitations;
import dev.muster.protocol.mcptt.LocationInfo;
import dev.muster.protocol.mcptt.Mcptt;
import dev.muster.protocol.mcptt.McpttInfo;
import dev.muster.protocol.mcptt.PocSettings;
import dev.muster.protocol.mcptt.ResourceList;
import dev.muster.protocol.mcptt.XcapDiff;
import dev.muster.protocol.net.Transport;
import dev.muster.protocol.sip.Body;
import dev.muster.protocol.sip.Headers;
import dev.muster.protocol.sip.SipMessage;
import dev.muster.protocol.sip.SipRequest;
import dev.muster.protocol.sip.SipResponse;
import dev.muster.protocol.sip.SipUri;
import dev.muster.protocol.xcap.DocumentSelector;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The steps of TS 24.379 7.2 and TS 24.484 6.3.13 that a client takes on one SIP session. */
public final class Connection implements KeyLink {
  private static final Duration LOG_OFF_LIMIT = Duration.ofSeconds(2);

  private final SipSession sip;
  private final UeInitialConfiguration system;
  private final TokenKeeper tokens;
  private final McpttId user;
  private final String clientId;
  private final Affiliation affiliation;
  private String etag = "";
  private final AtomicInteger bindings = new AtomicInteger();
  private @Nullable Coordinate reported;

  /** Written on the loop, in the order of the notifications. */
  private volatile @Nullable Integer activeIndex;

  Connection(
      SipSession sip,
      UeInitialConfiguration system,
      TokenKeeper tokens,
      McpttId user,
      String clientId) {
    this.sip = sip;
    this.system = system;
    this.tokens = tokens;
    this.user = user;
    this.clientId = clientId;
    this.affiliation = new Affiliation(this);
  }

  UeInitialConfiguration system() {
    return system;
  }

  Affiliation affiliation() {
    return affiliation;
  }

  McpttId user() {
    return user;
  }

  String clientId() {
    return clientId;
  }

  /** Null while the client is logged off. */
  @Nullable Integer activeIndex() {
    return activeIndex;
  }

  SipSession sip() {
    return sip;
  }

  void watchProfiles(Consumer<SipRequest> onNotify) {
    watchDocuments(
        system.cms().startsWith("sip") ? system.cms() : "sip:cms@" + system.domain(),
        List.of(DocumentSelector.profiles(user)),
        onNotify);
  }

  SipSession.Subscription watchGroups(List<McpttId> groups, Consumer<SipRequest> onNotify) {
    return watchDocuments(
        "sip:gms@" + system.domain(),
        groups.stream().map(DocumentSelector::group).toList(),
        onNotify);
  }

  private SipSession.Subscription watchDocuments(
      String server, List<DocumentSelector> documents, Consumer<SipRequest> onNotify) {
    ResourceList list =
        new ResourceList(documents.stream().map(DocumentSelector::toString).toList());
    return sip.subscribe(
        sip.request("SUBSCRIBE", server)
            .with("Event", XcapDiff.EVENT)
            .with("Accept", XcapDiff.MEDIA_TYPE)
            .with(credentials(), list.toBody()),
        SipMessage.FOREVER,
        onNotify);
  }

  @Override
  public Runnable watchKeys(
      List<McpttId> groups,
      List<String> held,
      List<Body> certificate,
      Consumer<SipRequest> onNotify) {
    ResourceList list = new ResourceList(groups.stream().map(GroupKeys::selector).toList());
    return sip.subscribe(
            sip.request("SUBSCRIBE", "sip:gms@" + system.domain())
                .with("Event", XcapDiff.EVENT)
                .with("Accept", XcapDiff.MEDIA_TYPE)
                .with(
                    held.isEmpty()
                        ? Headers.NONE
                        : Headers.of(GroupKeys.HELD_HEADER, String.join(",", held)))
                .with(
                    Stream.concat(Stream.of(credentials(), list.toBody()), certificate.stream())
                        .toArray(Body[]::new)),
            SipMessage.FOREVER,
            onNotify)
        ::end;
  }

  @Override
  public int bindings() {
    return bindings.get();
  }

  @Override
  public CompletableFuture<SipResponse> uploadKey(List<Body> bodies) {
    return sip.sendAsync(
        publish(SipMessage.FOREVER)
            .with(
                Stream.concat(Stream.of(identity().toBody()), bodies.stream())
                    .toArray(Body[]::new)));
  }

  void watchSettings(Runnable onChange) {
    sip.subscribe(
        sip.request("SUBSCRIBE", server())
            .with("Event", PocSettings.EVENT)
            .with("Accept", PocSettings.MEDIA_TYPE)
            .with(credentials()),
        SipMessage.FOREVER,
        notify -> {
          activeIndex =
              PocSettings.in(notify)
                  .client(clientId)
                  .map(PocSettings.Client::profileIndex)
                  .orElse(null);
          onChange.run();
        });
  }

  /**
   * Asks for service with that profile, or with the server's choice.
   *
   * @param bound whether the server has bound this connection, which makes a token needless
   * @return why the profile cannot be used; empty if the client is now authorised
   */
  Optional<String> authorise(@Nullable Integer index, AnswerMode answerMode, boolean bound) {
    PocSettings settings =
        new PocSettings(List.of(new PocSettings.Client(clientId, answerMode, index)));
    SipResponse response =
        sip.send(
            publish(SipMessage.FOREVER)
                .with(bound ? identity().toBody() : credentials(), settings.toBody()));
    if (response.status() == 403 && response.cause().startsWith("100 ")) {
      return Optional.of(response.cause().replaceFirst("^100 .*?; ", ""));
    }
    if (bound && response.status() == 404) {
      return authorise(index, answerMode, /* bound= */ false);
    }
    etag = SipSession.succeed(response).headers().first("SIP-ETag").orElse("");
    if (!bound) {
      bindings.incrementAndGet();
    }
    return Optional.empty();
  }

  /** Waits only briefly: revoking the sign-in logs the client off as well. */
  void logOff() {
    if (!etag.isEmpty()) {
      sip.sendAsync(publish(0).with("SIP-If-Match", etag))
          .completeOnTimeout(SipResponse.of(408), LOG_OFF_LIMIT.toSeconds(), TimeUnit.SECONDS)
          .join();
    }
  }

  /** Sends a MESSAGE, and throws unless it is accepted. Any thread but the loop may. */
  public void message(McpttInfo info, Body... attachments) {
    SipSession.succeed(Daemons.await(messageAsync(info, attachments)));
  }

  CompletableFuture<SipResponse> messageAsync(McpttInfo info, Body... attachments) {
    return sip.sendAsync(compose(info, attachments));
  }

  public void message(McpttId to, McpttInfo info) {
    message(info, ResourceList.of(List.of(to)).toBody());
  }

  /** Answers another user's request, and does not wait. */
  @SuppressWarnings("FutureReturnValueIgnored") // The asker's own time limit covers a loss.
  void respond(McpttId to, McpttInfo response) {
    sip.sendAsync(compose(response, ResourceList.of(List.of(to)).toBody()));
  }

  /** TS 24.379 13.3.4, unless the server has this location already. */
  void report(@Nullable Coordinate location) {
    if (activeIndex == null) {
      reported = null;
    } else if (location != null && !location.equals(reported)) {
      message(McpttInfo.EMPTY, LocationInfo.report(location, false));
      reported = location;
    }
  }

  private SipRequest compose(McpttInfo info, Body... attachments) {
    List<Body> bodies = new ArrayList<>(List.of(attachments));
    bodies.add(0, info.with(McpttInfo.Field.CLIENT_ID, clientId).toBody());
    return Invitations.message(user.toString(), server(), bodies)
        .with("P-Preferred-Service", Mcptt.ICSI);
  }

  private SipRequest publish(long expires) {
    return sip.request("PUBLISH", server())
        .with("Event", PocSettings.EVENT)
        .with("Expires", expires);
  }

  McpttInfo identity() {
    return McpttInfo.EMPTY
        .with(McpttInfo.Field.REQUEST_URI, user)
        .with(McpttInfo.Field.CLIENT_ID, clientId);
  }

  Body credentials() {
    return identity().with(McpttInfo.Field.ACCESS_TOKEN, tokens.accessToken()).toBody();
  }

  String server() {
    return system.mcpttServer().isEmpty() ? "sip:mcptt@" + system.domain() : system.mcpttServer();
  }

  /** Where SIP goes. A client that began with TLS does not send its token without it. */
  static SipUri proxy(@Nullable String chosen, UeInitialConfiguration system, boolean secure) {
    String given = requireNonNullElse(chosen, system.sipOutboundProxy());
    SipUri proxy =
        SipUri.parse(given)
            .orElseThrow(
                () ->
                    new MusterException(
                        Reason.REFUSED,
                        "the SIP address is %s; set sip-outbound-proxy in the UE initial configuration"
                            .formatted(Words.quote(given))));
    if (secure && chosen == null && proxy.transport() != Transport.TLS) {
      throw new MusterException(Reason.REFUSED, "will not leave TLS for " + proxy);
    }
    return proxy;
  }
}
