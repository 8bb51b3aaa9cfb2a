package dev.muster.server.presence;

import dev.muster.core.McpttId;
import dev.muster.core.Secrets;
import dev.muster.protocol.mcptt.Mcptt;
import dev.muster.protocol.mcptt.McpttInfo;
import dev.muster.protocol.mcptt.PocSettings;
import dev.muster.protocol.mcptt.Warning;
import dev.muster.protocol.net.Scheduler;
import dev.muster.protocol.sip.Body;
import dev.muster.protocol.sip.HeaderValue;
import dev.muster.protocol.sip.Headers;
import dev.muster.protocol.sip.NameAddress;
import dev.muster.protocol.sip.SipMessage;
import dev.muster.protocol.sip.SipParser;
import dev.muster.protocol.sip.SipRefusal;
import dev.muster.protocol.sip.SipRequest;
import dev.muster.protocol.sip.SipResponse;
import dev.muster.server.identity.Authenticator;
import dev.muster.server.identity.Caller;
import dev.muster.server.sip.Incoming;
import dev.muster.server.sip.Origin;
import dev.muster.server.sip.Trust;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Service authorisation and settings, by PUBLISH and by REGISTER (TS 24.379 7.3). */
public final class ServiceAuthorisation {
  private static final long DEFAULT_REGISTRATION_SECONDS = 3600;
  private static final Pattern CLIENT_ID = Pattern.compile("[!-~]{1,255}");

  private final Bindings bindings;
  private final Authenticator authenticator;
  private final Trust trust;
  private final Scheduler scheduler;

  public ServiceAuthorisation(
      Bindings bindings, Authenticator authenticator, Trust trust, Scheduler scheduler) {
    this.bindings = bindings;
    this.authenticator = authenticator;
    this.trust = trust;
    this.scheduler = scheduler;
  }

  /** Who sent a request, by its token or else by its binding. */
  public Optional<Caller> identify(Incoming incoming) {
    return incoming
        .tokenHolder(authenticator)
        .or(
            () ->
                bindings
                    .senderOf(incoming, incoming.info().get(McpttInfo.Field.CLIENT_ID).orElse(null))
                    .map(binding -> binding.link.caller()));
  }

  /** TS 24.379 7.3.3 to 7.3.5, and RFC 3903 6. */
  public void onPublish(Incoming incoming) {
    SipRequest request = incoming.request();
    if (!request.event().is(PocSettings.EVENT)) {
      throw new SipRefusal(
          489, "Event must be " + PocSettings.EVENT, Headers.of("Allow-Events", PocSettings.EVENT));
    }
    long expires = request.expires(SipMessage.FOREVER);
    PocSettings published = PocSettings.in(request);
    String clientId =
        incoming
            .info()
            .get(McpttInfo.Field.CLIENT_ID)
            .or(() -> published.clients().stream().findFirst().map(PocSettings.Client::id))
            .orElse(null);
    Caller caller = incoming.tokenHolder(authenticator).orElse(null);
    Binding binding = publisher(incoming, caller, clientId);
    if (expires == 0 && (binding != null || caller != null)) {
      incoming.respond(
          SipResponse.of(200).with("Expires", 0).with("SIP-ETag", Secrets.randomTag()));
      Optional.ofNullable(binding).ifPresent(one -> bindings.remove(one, "it logged off"));
      return;
    }
    PocSettings.Client settings = settingsOf(published, clientId);
    if (caller != null) {
      checkRequestUri(incoming, caller.user().id());
      String id = binding == null ? clientId : binding.clientId();
      binding = bind(incoming, caller, request.from().identity(), id, settings.profileIndex());
    } else if (binding != null) {
      checkRequestUri(incoming, binding.user());
      bindings.select(binding, settings.profileIndex());
    } else {
      throw Warning.USER_UNKNOWN.refusal();
    }
    publish(binding, settings, expires);
    incoming.respond(SipResponse.of(200).with("Expires", expires).with("SIP-ETag", binding.etag));
    bindings.announce(binding.user());
  }

  /** The binding that a PUBLISH is about, if there is one yet. */
  private @Nullable Binding publisher(
      Incoming incoming, @Nullable Caller caller, @Nullable String clientId) {
    String etag = incoming.request().headers().first("SIP-If-Match").orElse(null);
    if (etag != null) {
      return (caller == null ? bindings.from(incoming.origin()) : bindings.of(caller.user().id()))
          .stream()
              .filter(binding -> !etag.isEmpty() && binding.etag.equals(etag))
              .filter(binding -> clientId == null || binding.clientId().equalsIgnoreCase(clientId))
              .findFirst()
              .orElseThrow(() -> new SipRefusal(412, "SIP-If-Match names no publication"));
    }
    if (caller == null) {
      return bindings.senderOf(incoming, clientId).orElse(null);
    }
    return clientId == null ? null : bindings.find(caller.user().id(), clientId).orElse(null);
  }

  private static PocSettings.Client settingsOf(PocSettings published, @Nullable String clientId) {
    if (published.clients().isEmpty() || clientId == null) {
      return new PocSettings.Client("", null, null);
    }
    // A client that sends one entity means itself, whatever it calls it.
    return published
        .client(clientId)
        .or(
            () ->
                Optional.of(published.clients().get(0))
                    .filter(one -> published.clients().size() == 1))
        .orElseThrow(() -> new SipRefusal(400, "poc-settings has no entity for this client"));
  }

  private static void checkRequestUri(Incoming incoming, McpttId user) {
    if (!incoming.info().id(McpttInfo.Field.REQUEST_URI).orElse(user).equals(user)) {
      throw Warning.NOT_ALLOWED.refusal("mcptt-request-uri is not the sender's MCPTT ID");
    }
  }

  private void publish(Binding binding, PocSettings.Client settings, long expires) {
    if (settings.answerMode() != null) {
      binding.answerMode = settings.answerMode();
    }
    binding.etag = Secrets.randomTag();
    binding.publication.cancel();
    binding.publication =
        scheduler.after(
            Duration.ofSeconds(expires),
            () -> {
              binding.etag = "";
              if (!binding.registered) {
                bindings.remove(binding, "its publication expired");
              }
            });
  }

  /** TS 24.379 7.3.2, from a SIP core or straight from a client. */
  public void onRegister(Incoming outer) {
    SipRequest request = outer.request();
    String identity = request.to().identity();
    Optional<String> contact = request.headers().list("Contact").stream().findFirst();
    long expires =
        contact
            .flatMap(value -> HeaderValue.parse(value).parameter("expires"))
            .map(text -> SipParser.number("expires", text))
            .orElseGet(() -> request.expires(DEFAULT_REGISTRATION_SECONDS));
    Incoming incoming = unwrap(outer, identity);
    String clientId = incoming.info().get(McpttInfo.Field.CLIENT_ID).orElse(null);
    List<Binding> affected;
    if (expires > 0 && incoming.token().isPresent()) {
      Caller caller = incoming.tokenHolder(authenticator).orElseThrow();
      Integer index = settingsOf(PocSettings.in(request), clientId).profileIndex();
      affected = List.of(bind(incoming, caller, identity, clientId, index));
    } else {
      affected =
          bindings.from(incoming.origin()).stream()
              .filter(binding -> binding.link.identity().equals(identity))
              .filter(binding -> clientId == null || binding.clientId().equalsIgnoreCase(clientId))
              .toList();
    }
    // A core also reports users who have not asked for MCPTT, or will do so by PUBLISH.
    if (affected.isEmpty() && expires > 0 && incoming.origin() instanceof Origin.Direct) {
      throw Warning.AUTHORISATION_FAILED.refusal("the REGISTER has no access token");
    }
    SipResponse accepted = SipResponse.of(200).with("Expires", expires);
    outer.respond(
        contact
            .filter(unused -> expires > 0)
            .map(value -> "<" + NameAddress.parse(value).uri() + ">;expires=" + expires)
            .map(value -> accepted.with("Contact", value))
            .orElse(accepted));
    affected.forEach(binding -> register(binding, expires));
  }

  /** A third-party REGISTER carries the client's own as {@code message/sip}. */
  private Incoming unwrap(Incoming outer, String identity) {
    SipRequest request = outer.request();
    List<Body> messages = request.bodies().stream().filter(body -> body.is("message/sip")).toList();
    if (!trust.isCore(outer.flow())) {
      if (!messages.isEmpty()) {
        throw new SipRefusal(403, "a third-party REGISTER counts only from a configured SIP core");
      }
      return outer;
    }
    boolean own = outer.token().isPresent() || request.from().identity().equals(identity);
    if (messages.isEmpty() && own && !bindings.from(outer.origin()).isEmpty()) {
      return outer;
    }
    McpttInfo info =
        messages.stream()
            .map(body -> SipParser.parse(body.content()))
            .filter(SipRequest.class::isInstance)
            .map(McpttInfo::in)
            .findFirst()
            .orElse(outer.info());
    Origin origin =
        messages.isEmpty() && outer.token().isPresent()
            ? outer.origin()
            : new Origin.ViaCore(identity);
    return new Incoming(outer.transaction(), origin, info, outer.homes());
  }

  private void register(Binding binding, long expires) {
    if (expires == 0) {
      bindings.remove(binding, "it de-registered");
      return;
    }
    binding.registered = true;
    binding.registration.cancel();
    binding.registration =
        scheduler.after(
            Duration.ofSeconds(expires),
            () -> bindings.remove(binding, "its registration expired"));
    bindings.announce(binding.user());
  }

  private Binding bind(
      Incoming incoming,
      Caller caller,
      String identity,
      @Nullable String clientId,
      @Nullable Integer index) {
    caller.require(Mcptt.SERVICE_SCOPE);
    if (clientId == null || !CLIENT_ID.matcher(clientId).matches()) {
      throw new SipRefusal(400, "mcptt-client-id must be given, as a URN such as urn:uuid:...");
    }
    String known = incoming.origin() instanceof Origin.ViaCore core ? core.identity() : identity;
    return bindings.bind(
        new Binding.Link(caller, incoming.origin(), incoming.flow(), known),
        clientId,
        incoming.homes().get(caller.user().id()),
        index);
  }
}
