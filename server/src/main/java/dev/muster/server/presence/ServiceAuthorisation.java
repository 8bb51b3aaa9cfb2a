package dev.muster.server.presence;

import static java.util.Objects.requireNonNullElse;

import dev.muster.core.McpttId;
import dev.muster.core.Secrets;
import dev.muster.core.configuration.UeInitialConfiguration;
import dev.muster.core.policy.Warning;
import dev.muster.protocol.mcptt.McpttInfo;
import dev.muster.protocol.mcptt.PocSettings;
import dev.muster.protocol.mcptt.Presence;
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
import dev.muster.server.store.HomeDirectory;
import dev.muster.server.store.Homes;
import dev.muster.server.store.Journal;
import java.net.InetAddress;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Service authorisation and settings, by PUBLISH and by REGISTER (TS 24.379 7.3). */
public final class ServiceAuthorisation {
  private static final long DEFAULT_REGISTRATION_SECONDS = 3600;
  static final Pattern CLIENT_ID = Pattern.compile("[!-~]{1,255}");

  private final Bindings bindings;
  private final Authenticator authenticator;
  private final Trust trust;

  private final Journal journal;
  private final DefaultProfiles defaults;

  /** Finds the default profile in a UE's initial configuration. */
  public interface DefaultProfiles {
    Optional<UeInitialConfiguration.DefaultProfile> of(String ue, Homes homes);
  }

  public ServiceAuthorisation(
      Bindings bindings,
      Authenticator authenticator,
      Trust trust,
      Journal journal,
      DefaultProfiles defaults) {
    this.defaults = defaults;
    this.journal = journal;
    this.bindings = bindings;
    this.authenticator = authenticator;
    this.trust = trust;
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
      String known = PocSettings.EVENT + ", " + Presence.EVENT;
      throw new SipRefusal(489, "Event must be one of " + known, Headers.of("Allow-Events", known));
    }
    checkMediaTypes(request);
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
    if (caller != null) {
      checkDevice(caller, binding == null ? clientId : binding.clientId());
    }
    if (expires == 0 && (binding != null || caller != null)) {
      incoming.respond(
          SipResponse.of(200).with("Expires", 0).with("SIP-ETag", Secrets.randomTag()));
      Optional.ofNullable(binding).ifPresent(one -> bindings.remove(one, "it logged off"));
      return;
    }
    PocSettings.Client settings = settingsOf(published, clientId);
    if (caller != null) {
      checkRequestUri(incoming, idOf(caller));
      String id = binding == null ? clientId : binding.clientId();
      binding = bind(incoming, request, caller, request.from().identity(), id);
    } else if (binding != null) {
      checkRequestUri(incoming, binding.user());
      bindings.select(binding, settings.profileIndex());
    } else {
      throw new SipRefusal(Bindings.UNBOUND);
    }
    publish(binding, settings, expires);
    incoming.respond(SipResponse.of(200).with("Expires", expires).with("SIP-ETag", binding.etag));
    bindings.announce(binding.user());
  }

  /** Otherwise settings under the wrong type would seem to have been taken. */
  private void checkMediaTypes(SipRequest request) {
    List<String> known =
        List.of(
            PocSettings.MEDIA_TYPE, McpttInfo.mediaType(bindings.service()), "application/mikey");
    if (request.body(PocSettings.MEDIA_TYPE).isEmpty()
        && request.bodies().stream().anyMatch(body -> known.stream().noneMatch(body::is))) {
      throw new SipRefusal(
          415,
          "settings must be " + PocSettings.MEDIA_TYPE,
          Headers.NONE.plusEach("Accept", known));
    }
  }

  /** The binding that a PUBLISH is about, if there is one yet. */
  private @Nullable Binding publisher(
      Incoming incoming, @Nullable Caller caller, @Nullable String clientId) {
    String etag = incoming.request().headers().first("SIP-If-Match").orElse(null);
    if (etag != null) {
      return (caller == null ? bindings.from(incoming.origin()) : bindings.of(idOf(caller)))
          .stream()
              .filter(binding -> !etag.isEmpty() && binding.etag.equals(etag))
              .filter(binding -> clientId == null || binding.clientId().equalsIgnoreCase(clientId))
              .findFirst()
              .orElseThrow(() -> new SipRefusal(412, "SIP-If-Match names no publication"));
    }
    if (caller == null) {
      return bindings.senderOf(incoming, clientId).orElse(null);
    }
    return clientId == null ? null : bindings.find(idOf(caller), clientId).orElse(null);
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

  private McpttId idOf(Caller caller) {
    return caller.user().id(bindings.service());
  }

  private void checkRequestUri(Incoming incoming, McpttId user) {
    if (!incoming.info().id(McpttInfo.Field.REQUEST_URI).orElse(user).equals(user)) {
      throw new SipRefusal(
          Warning.NOT_ALLOWED.because(
              "%s-request-uri is not the sender's %s ID"
                  .formatted(bindings.service().key(), bindings.service().title())));
    }
  }

  private void publish(Binding binding, PocSettings.Client settings, long expires) {
    if (settings.answerMode() != null) {
      binding.answerMode = settings.answerMode();
    }
    binding.etag = Secrets.randomTag();
    bindings.publishFor(binding, Duration.ofSeconds(expires));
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
    SipResponse accepted =
        contact
            .filter(unused -> expires > 0)
            .map(
                value ->
                    SipResponse.of(200)
                        .with(
                            "Contact",
                            "<" + NameAddress.parse(value).uri() + ">;expires=" + expires))
            .orElse(SipResponse.of(200));
    Optional<SipRequest> inner = clientsOwn(outer);
    Incoming incoming =
        new Incoming(
            outer.transaction(),
            originOf(outer, inner.isPresent(), identity),
            inner.map(McpttInfo::in).orElse(outer.info()),
            outer.homes());
    String clientId = incoming.info().get(McpttInfo.Field.CLIENT_ID).orElse(null);
    List<Binding> affected =
        bindings.from(incoming.origin()).stream()
            .filter(binding -> binding.link.identity().equals(identity))
            .filter(binding -> clientId == null || binding.clientId().equalsIgnoreCase(clientId))
            .toList();
    // Leaving on its own flow needs no token, and so also works with one that has expired.
    if (incoming.token().isPresent() && (expires > 0 || affected.isEmpty())) {
      Caller caller = incoming.tokenHolder(authenticator).orElseThrow();
      checkDevice(caller, clientId);
      affected =
          expires > 0
              ? List.of(bind(incoming, inner.orElse(request), caller, identity, clientId))
              : bindings.find(idOf(caller), requireNonNullElse(clientId, "")).stream().toList();
    }
    // A core also reports users who have not asked for MCPTT, or will do so by PUBLISH.
    if (affected.isEmpty() && expires > 0 && incoming.origin() instanceof Origin.Direct) {
      throw new SipRefusal(
          Warning.AUTHORISATION_FAILED.because("the REGISTER has no access token"));
    }
    outer.respond(accepted.with("Expires", expires));
    affected.forEach(binding -> register(binding, expires));
  }

  /** A third-party REGISTER carries the client's own as {@code message/sip}. */
  private Optional<SipRequest> clientsOwn(Incoming outer) {
    List<Body> messages =
        outer.request().bodies().stream().filter(body -> body.is("message/sip")).toList();
    if (!messages.isEmpty() && !trust.isCore(outer.flow())) {
      throw new SipRefusal(403, "a third-party REGISTER counts only from a configured SIP core");
    }
    return messages.stream()
        .map(body -> SipParser.parse(body.content()))
        .filter(SipRequest.class::isInstance)
        .map(SipRequest.class::cast)
        .findFirst();
  }

  /** A client at a core's address may also register for itself. */
  private Origin originOf(Incoming outer, boolean wrapsAnother, String identity) {
    boolean forItself =
        outer.token().isPresent()
            || (outer.request().from().identity().equals(identity)
                && bindings.hasAny(outer.origin()));
    return trust.isCore(outer.flow()) && (wrapsAnother || !forItself)
        ? new Origin.ViaCore(identity)
        : outer.origin();
  }

  private void register(Binding binding, long expires) {
    if (expires == 0) {
      bindings.remove(binding, "it de-registered");
      return;
    }
    bindings.registerFor(binding, Duration.ofSeconds(expires));
    bindings.announce(binding.user());
  }

  private static void checkDevice(Caller caller, @Nullable String clientId) {
    if (caller.device().filter(own -> !own.equalsIgnoreCase(clientId)).isPresent()) {
      throw new SipRefusal(
          Warning.AUTHORISATION_FAILED.because("the credential is another device's"));
    }
  }

  /** An enrolled device has no choice of profile (TS 24.484 7.2.2.1). */
  private int defaultIndex(Caller caller, Homes homes) {
    return defaults
        .of(caller.device().orElseThrow(), homes)
        .filter(profile -> profile.user().equals(caller.user().id()))
        .orElseThrow(
            () ->
                new SipRefusal(
                    Warning.NOT_ALLOWED.because(
                        "the UE initial configuration names no default profile of "
                            + caller.user().id())))
        .index();
  }

  /** {@code own} is the request that the client itself wrote. */
  private Binding bind(
      Incoming incoming,
      SipRequest own,
      Caller caller,
      String identity,
      @Nullable String clientId) {
    caller.require(bindings.service().serviceScope());
    if (clientId == null || !CLIENT_ID.matcher(clientId).matches()) {
      throw new SipRefusal(400, "mcptt-client-id must be given, as a URN such as urn:uuid:...");
    }
    authenticator.checkService(caller, clientId);
    Integer index =
        caller.device().isPresent()
            ? Integer.valueOf(defaultIndex(caller, incoming.homes()))
            : settingsOf(PocSettings.in(own), clientId).profileIndex();
    HomeDirectory home = incoming.homes().get(idOf(caller));
    // With these at hand, the implicit affiliations are made before the next request is read.
    incoming
        .homes()
        .getAll(
            home.profiles().stream()
                .flatMap(profile -> profile.implicitAffiliations().stream())
                .map(McpttId::toString)
                .toList());
    Set<InetAddress> hosts = new HashSet<>(incoming.flow().peerHosts());
    String known = identity;
    String contact =
        own.headers().list("Contact").stream()
            .findFirst()
            .map(value -> NameAddress.parse(value).uri())
            .orElse(identity);
    if (incoming.origin() instanceof Origin.ViaCore core) {
      known = core.identity();
      contact = known;
      own.source().ifPresent(hosts::add);
    }
    boolean noted =
        bindings.of(caller).filter(one -> one.clientId().equalsIgnoreCase(clientId)).isPresent();
    Binding binding =
        bindings.bind(
            new Binding.Link(
                caller, incoming.origin(), incoming.flow(), known, contact, Set.copyOf(hosts)),
            clientId,
            home,
            index);
    if (incoming.origin() instanceof Origin.ViaCore) {
      // Requests name only the public identity, so it can stand for only one user.
      bindings.from(incoming.origin()).stream()
          .filter(other -> !other.user().equals(binding.user()))
          .forEach(other -> bindings.remove(other, "another user took its public identity"));
    }
    if (!noted) {
      journal.signedInOn(caller.session(), clientId);
    }
    return binding;
  }
}
