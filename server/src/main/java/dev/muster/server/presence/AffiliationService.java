package dev.muster.server.presence;

import dev.muster.core.Secrets;
import dev.muster.core.policy.Denial;
import dev.muster.core.policy.Warning;
import dev.muster.protocol.mcptt.McpttInfo;
import dev.muster.protocol.mcptt.Presence;
import dev.muster.protocol.sip.Headers;
import dev.muster.protocol.sip.SipMessage;
import dev.muster.protocol.sip.SipRefusal;
import dev.muster.protocol.sip.SipRequest;
import dev.muster.protocol.sip.SipResponse;
import dev.muster.server.sip.Incoming;
import java.util.List;
import java.util.Optional;

/** A client's own affiliation by PUBLISH (TS 24.379 9.2.2.2). */
public final class AffiliationService {
  public static final int MAX_GROUPS = 1024;
  private static final int MAX_WARNINGS = 8;

  private final Bindings bindings;
  private final Affiliations affiliations;
  private final AffiliationPackage status;

  public AffiliationService(
      Bindings bindings, Affiliations affiliations, AffiliationPackage status) {
    this.bindings = bindings;
    this.affiliations = affiliations;
    this.status = status;
  }

  /** The 200 is only a receipt. Muster adds a Warning for each group that it left out. */
  public void onPublish(Incoming incoming) {
    SipRequest request = incoming.request();
    Optional<Presence> published = Presence.in(request);
    Binding binding = sender(incoming, published);
    long expires = expires(request);
    if (published.filter(presence -> !presence.user().equals(binding.user())).isPresent()) {
      throw new SipRefusal(
          Warning.NOT_ALLOWED.because("mcptt-request-uri and the PIDF name different users"));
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
    accept(incoming, binding.lastAffiliation.etag(), denials);
    status.published(binding.user(), publicationId);
    affiliations.tell(binding);
  }

  public static long expires(SipRequest request) {
    long expires = request.expires(1);
    if (expires != 0 && expires != SipMessage.FOREVER) {
      throw new SipRefusal(
          423, "Expires must be 4294967295 or 0", Headers.of("Min-Expires", SipMessage.FOREVER));
    }
    return expires;
  }

  public static void accept(Incoming incoming, String etag, List<Denial> denials) {
    incoming.respond(
        SipResponse.of(200).with("Expires", expires(incoming.request())).with("SIP-ETag", etag),
        denials.stream()
            .limit(MAX_WARNINGS)
            .flatMap(denial -> SipRefusal.warnings(denial).stream())
            .toList());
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
      return binding.status();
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
}
