package dev.muster.server.presence;

import dev.muster.core.Index;
import dev.muster.core.McpttId;
import dev.muster.core.Secrets;
import dev.muster.core.policy.Denial;
import dev.muster.core.policy.Warning;
import dev.muster.protocol.mcptt.McpttInfo;
import dev.muster.protocol.mcptt.Presence;
import dev.muster.protocol.sip.Body;
import dev.muster.protocol.sip.Headers;
import dev.muster.protocol.sip.SipMessage;
import dev.muster.protocol.sip.SipRefusal;
import dev.muster.protocol.sip.SipRequest;
import dev.muster.protocol.sip.SipResponse;
import dev.muster.server.identity.Caller;
import dev.muster.server.sip.EventPackage;
import dev.muster.server.sip.Incoming;
import dev.muster.server.sip.Watch;
import dev.muster.server.store.Homes;
import java.util.List;
import java.util.Optional;

/** Explicit affiliation by PUBLISH, and its status by subscription (TS 24.379 9.2.2.2). */
public final class AffiliationService implements EventPackage {
  private static final int MAX_GROUPS = 1024;
  private static final int MAX_WARNINGS = 8;

  private final Bindings bindings;
  private final Affiliations affiliations;
  private final Index<McpttId, StatusWatch> watches = new Index<>();

  public AffiliationService(Bindings bindings, Affiliations affiliations) {
    this.bindings = bindings;
    this.affiliations = affiliations;
    affiliations.onChange(binding -> watches.get(binding.user()).forEach(Watch::changed));
  }

  /** The 200 is only a receipt. Muster adds a Warning for each group that it left out. */
  public void onPublish(Incoming incoming) {
    SipRequest request = incoming.request();
    Optional<Presence> published = Presence.in(request);
    Binding binding = sender(incoming, published);
    long expires = request.expires(1);
    if (expires != 0 && expires != SipMessage.FOREVER) {
      throw new SipRefusal(
          423, "Expires must be 4294967295 or 0", Headers.of("Min-Expires", SipMessage.FOREVER));
    }
    if (!incoming
            .info()
            .id(McpttInfo.Field.REQUEST_URI)
            .orElse(binding.user())
            .equals(binding.user())
        || published.filter(presence -> !presence.user().equals(binding.user())).isPresent()) {
      throw new SipRefusal(
          Warning.NOT_ALLOWED.because("a client changes only its own affiliations"));
    }
    Presence.Client wanted = wanted(request, binding, published, expires);
    // Datagrams can overtake each other.
    if (request.callId().equals(binding.lastAffiliation.callId())
        && request.cseq().number() < binding.lastAffiliation.sequence()) {
      throw new SipRefusal(500, "a later PUBLISH has already arrived");
    }
    List<Denial> denials = affiliations.replace(binding, wanted, incoming.homes());
    String publicationId = published.map(Presence::publicationId).orElse("");
    binding.lastAffiliation =
        new Binding.Publication(request.callId(), request.cseq().number(), Secrets.randomTag());
    incoming.respond(
        SipResponse.of(200)
            .with("Expires", expires)
            .with("SIP-ETag", binding.lastAffiliation.etag()),
        denials.stream()
            .limit(MAX_WARNINGS)
            .flatMap(denial -> SipRefusal.warnings(denial).stream())
            .toList());
    watches.get(binding.user()).forEach(watch -> watch.publicationId = publicationId);
    affiliations.tell(binding);
  }

  private Binding sender(Incoming incoming, Optional<Presence> published) {
    String clientId =
        incoming
            .info()
            .get(McpttInfo.Field.CLIENT_ID)
            .or(
                () ->
                    published
                        .flatMap(one -> one.clients().stream().findFirst())
                        .map(Presence.Client::id))
            .orElse(null);
    return bindings
        .senderOf(incoming, clientId)
        .orElseThrow(
            () ->
                new SipRefusal(
                    bindings.senderOf(incoming, null).isPresent()
                        ? Warning.NOT_ALLOWED.because("a client changes only its own affiliations")
                        : Bindings.UNBOUND));
  }

  private static Presence.Client wanted(
      SipRequest request, Binding binding, Optional<Presence> published, long expires) {
    if (expires == 0) {
      return new Presence.Client(binding.clientId(), List.of(), binding.reportsSelection, null);
    }
    if (published.isEmpty()) {
      String etag =
          request
              .headers()
              .first("SIP-If-Match")
              .orElseThrow(
                  () ->
                      new SipRefusal(
                          415,
                          "the body must have PIDF",
                          Headers.of("Accept", Presence.MEDIA_TYPE)));
      if (!etag.equals(binding.lastAffiliation.etag())) {
        throw new SipRefusal(412, "SIP-If-Match names no publication");
      }
      return statusOf(binding);
    }
    Presence.Client wanted =
        published
            .get()
            .client(binding.clientId())
            .orElseThrow(() -> new SipRefusal(400, "the PIDF has no tuple for this client"));
    if (wanted.groups().size() > MAX_GROUPS) {
      throw new SipRefusal(400, "the PIDF has more than " + MAX_GROUPS + " groups");
    }
    return wanted;
  }

  private static Presence.Client statusOf(Binding binding) {
    return new Presence.Client(
        binding.clientId(), binding.affiliations(), binding.reportsSelection, binding.selected);
  }

  @Override
  public String event() {
    return Presence.EVENT;
  }

  @Override
  public String mediaType() {
    return Presence.MEDIA_TYPE;
  }

  @Override
  public Optional<Watch> watch(Caller caller, SipRequest request, Homes homes) {
    StatusWatch watch = new StatusWatch(SettingsPackage.ownUser(caller, request));
    watches.add(watch.user, watch);
    return Optional.of(watch);
  }

  private final class StatusWatch extends Watch {
    private final McpttId user;
    private String publicationId = "";
    private List<Presence.Client> told = List.of();

    StatusWatch(McpttId user) {
      this.user = user;
    }

    @Override
    protected Optional<Body> report(boolean full) {
      Presence now =
          new Presence(
              user,
              bindings.of(user).stream().map(AffiliationService::statusOf).toList(),
              publicationId);
      boolean news = full || !publicationId.isEmpty() || !now.clients().equals(told);
      told = now.clients();
      publicationId = "";
      return news ? Optional.of(now.toBody(/* withStatus= */ true)) : Optional.empty();
    }

    @Override
    protected void release() {
      watches.remove(user, this);
    }
  }
}
