package dev.muster.server.migration;

import dev.muster.core.DomainName;
import dev.muster.core.Keys;
import dev.muster.core.Words;
import dev.muster.core.xml.Finding;
import dev.muster.server.admin.AdminApi;
import dev.muster.server.base.Addresses;
import dev.muster.server.base.Json;
import dev.muster.server.base.Refusal;
import dev.muster.server.configuration.PartnerEntries;
import dev.muster.server.http.Call;
import dev.muster.server.http.Reply;
import dev.muster.server.identity.Caller;
import dev.muster.server.identity.SigningKeys;
import dev.muster.server.store.Change;
import dev.muster.server.store.PartnerTable;
import dev.muster.server.store.Role;
import dev.muster.server.store.Store;
import dev.muster.server.store.Transaction;
import dev.muster.server.store.Visit;
import io.vertx.core.http.HttpMethod;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** {@code partners}, {@code visits} and {@code signing-keys}. Partners are the provider's. */
record PartnerRoutes(
    AdminApi api,
    Departures departures,
    Stays stays,
    Courier courier,
    SigningKeys keys,
    Addresses addresses) {
  private static final String ONE = "/partners/:domain";

  void mount() {
    api.add(
        HttpMethod.GET,
        "/partners",
        (caller, call) ->
            Reply.json(200, overseen(caller).all().stream().map(this::toJson).toList()));
    api.add(
        HttpMethod.GET,
        ONE,
        (caller, call) -> Reply.json(200, toJson(overseen(caller).named(call.path("domain")))));
    api.add(HttpMethod.PUT, ONE, this::put);
    api.add(HttpMethod.PATCH, ONE, this::put);
    api.add(HttpMethod.DELETE, ONE, this::delete);
    api.add(HttpMethod.GET, "/visits", this::listVisits, "partner");
    api.add(
        HttpMethod.POST,
        "/signing-keys",
        (caller, call) -> Reply.json(201, Map.of("kid", keys.rotate(provider(caller)))));
  }

  /** The caller's name, or a refusal with 403. */
  static String provider(Caller caller) {
    if (caller.role() != Role.PROVIDER_ADMINISTRATOR) {
      throw Refusal.forbidden("partners and keys belong to the service provider");
    }
    return caller.user().name();
  }

  private Partners overseen(Caller caller) {
    if (!caller.oversees(null)) {
      throw caller.notYours();
    }
    return departures.partners();
  }

  private Object toJson(Link link) {
    Map<Object, @Nullable Object> json = link.partner().toJson();
    Optional.ofNullable(courier.trouble(link)).ifPresent(trouble -> json.put("trouble", trouble));
    return json;
  }

  private Reply put(Caller caller, Call call) {
    String actor = provider(caller);
    String domain = call.path("domain").toLowerCase(Locale.ROOT);
    if (!DomainName.isValid(domain) || domain.equalsIgnoreCase(addresses.domain())) {
      throw Refusal.badRequest(
          "a partner has a domain name other than this system's, unlike " + Words.quote(domain));
    }
    Partners partners = departures.partners();
    Reply reply =
        departures
            .store()
            .write(
                actor,
                tx -> {
                  Optional<Partner> old = partners.find(domain).map(Link::partner);
                  if (old.isPresent() && "*".equals(call.precondition().ifNoneMatch())) {
                    throw new Refusal(412, "the partner " + domain + " exists already");
                  }
                  Map<?, ?> json =
                      Json.merge(
                          call.method().equals("PATCH")
                              ? partners.named(domain).partner().json()
                              : Map.of(),
                          call.json());
                  json.remove("trouble");
                  Partner partner = Partner.of(domain, json, addresses);
                  if (partners.all().stream()
                      .anyMatch(
                          other ->
                              !other.domain().equals(domain)
                                  && other.partner().url().equals(partner.url()))) {
                    throw Refusal.conflict("another partner has that url");
                  }
                  if (!old.map(Partner::toJson).equals(Optional.of(partner.toJson()))) {
                    put(tx, old, partner);
                  }
                  return Reply.json(old.isEmpty() ? 201 : 200, partner.toJson())
                      .withWarnings(
                          Stream.ofNullable(partner.visitors())
                              .flatMap(terms -> terms.policy().addGroups().stream())
                              .filter(id -> tx.get(id).group().isEmpty())
                              .limit(20)
                              .map(
                                  id ->
                                      new Finding(0, "addGroups: there is no group " + id + " yet"))
                              .toList());
                });
    partners.find(domain).ifPresent(link -> stays.reapply(link, actor));
    return reply;
  }

  private void put(Transaction tx, Optional<Partner> old, Partner partner) {
    String domain = partner.domain();
    tx.tables().partners().put(domain, partner.url().toString(), Json.write(partner.json()));
    tx.record(
        null,
        null,
        Change.PARTNER,
        "partners/" + domain,
        old.map(one -> Json.write(one.toJson())).orElse(null),
        Json.write(partner.toJson()));
    if (old.filter(one -> !one.url().equals(partner.url())).isPresent()) {
      tx.tables().partners().permitsTo(domain).forEach(permit -> PartnerEntries.follow(tx, permit));
    }
    boolean validatesAnew =
        old.filter(one -> !one.returned().equals(partner.returned())).isPresent();
    // First, so that the rounds which the reviews wake see the new settings.
    tx.afterCommit(() -> departures.partners().put(partner));
    tx.announce(Partners.TOPIC, domain);
    tx.tables()
        .visits()
        .with(domain, Visit.Direction.AWAY)
        .forEach(visit -> departures.review(tx, partner, visit, validatesAnew && visit.isLed()));
  }

  private Reply delete(Caller caller, Call call) {
    String actor = provider(caller);
    Link link = departures.partners().named(call.path("domain"));
    departures
        .store()
        .update(
            actor,
            tx -> {
              Partner partner = departures.partners().current(link);
              List<Notice> farewell =
                  courier.endAll(
                      tx,
                      link,
                      addresses.domain() + " has removed " + partner.domain() + " as a partner");
              tx.tables().users().visitorsFrom(partner.domain()).forEach(tx::deleteUser);
              List<PartnerTable.Permit> permits =
                  tx.tables().partners().permitsTo(partner.domain());
              tx.tables().partners().delete(partner.domain());
              permits.forEach(permit -> PartnerEntries.follow(tx, permit));
              tx.record(
                  null,
                  null,
                  Change.PARTNER,
                  "partners/" + partner.domain(),
                  Json.write(partner.toJson()),
                  null);
              tx.afterCommit(() -> part(link, farewell));
              tx.announce(Partners.TOPIC, partner.domain());
            });
    return Reply.empty(204);
  }

  /** One try. A system that misses it is refused at its next check, and learns it so. */
  @SuppressWarnings("FutureReturnValueIgnored")
  private void part(Link link, List<Notice> farewell) {
    departures.partners().remove(link);
    link.outbound
        .submit(
            () -> {
              for (int from = 0; from < farewell.size(); from += Notice.MAX) {
                Notice.send(
                    link, farewell.subList(from, Math.min(farewell.size(), from + Notice.MAX)));
              }
              return true;
            })
        .whenComplete((sent, failure) -> link.stop());
  }

  private Reply listVisits(Caller caller, Call call) {
    Store store = departures.store();
    Collection<Link> links =
        call.parameters()
            .get("partner")
            .<Collection<Link>>map(domain -> List.of(departures.partners().named(domain)))
            .orElse(departures.partners().all());
    List<Visit> all =
        store.read(
            tables ->
                Stream.of(Visit.Direction.values())
                    .flatMap(
                        direction ->
                            links.stream()
                                .flatMap(
                                    link ->
                                        tables.visits().with(link.domain(), direction).stream()))
                    .toList());
    return Reply.json(
        200,
        all.stream()
            .filter(
                visit ->
                    caller.organizationLimit() == null
                        || caller.oversees(store.homes().get(visit.user()).organization()))
            .map(
                visit ->
                    Json.object(
                        "direction",
                        Keys.of(visit.direction()),
                        "partner",
                        visit.domain(),
                        "user",
                        visit.userName(),
                        "id",
                        visit.user().toString(),
                        "service",
                        visit.service().key(),
                        "profile",
                        visit.index(),
                        "procedure",
                        Keys.of(visit.procedure()),
                        "since",
                        visit.since().toString(),
                        "confirmed",
                        visit.confirmed().toString(),
                        "pending",
                        visit.due() > 0))
            .toList());
  }
}
