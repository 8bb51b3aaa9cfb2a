package dev.muster.server.migration;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.muster.core.McService;
import dev.muster.core.McpttId;
import dev.muster.core.MigrationProcedure;
import dev.muster.core.Secrets;
import dev.muster.server.base.Json;
import dev.muster.server.base.Limits;
import dev.muster.server.base.Refusal;
import dev.muster.server.http.Fields;
import dev.muster.server.store.Store;
import dev.muster.server.store.StoredDocument;
import dev.muster.server.store.Transaction;
import dev.muster.server.store.User;
import dev.muster.server.store.Visit;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** This system as the partner: it modifies, stores and serves a visitor's profile. */
final class Arrivals {

  private static final int MAX_OFFERED_BYTES = 64 << 20;

  private final Store store;
  private final Partners partners;
  private final Visits visits;
  private final Visitors visitors;
  private final Limits limits;

  /**
   * Modified profiles that wait for their primary system's verdict. Losing one only repeats the
   * procedure.
   */
  private final Cache<String, Arrival> offered =
      Caffeine.newBuilder()
          .executor(Runnable::run)
          .expireAfterWrite(Duration.ofMinutes(1))
          .maximumWeight(MAX_OFFERED_BYTES)
          .weigher((String key, Arrival one) -> one.source().length + one.modified().length)
          .build();

  /**
   * @param update the visit that it must belong to, if any
   */
  private record Arrival(
      Traveller traveller,
      McService service,
      int index,
      byte[] source,
      byte[] modified,
      VisitorTerms terms,
      @Nullable String update) {}

  Arrivals(Store store, Partners partners, Visits visits, Visitors visitors, Limits limits) {
    this.store = store;
    this.partners = partners;
    this.visits = visits;
    this.visitors = visitors;
    this.limits = limits;
  }

  private record Sent(Traveller traveller, McService service, ForeignProfile profile) {}

  private Sent read(Fields message, McService service) {
    Traveller traveller = Traveller.read(message.object("user"), List.of(service));
    return new Sent(
        traveller, service, ForeignProfile.in(message, service, limits).of(traveller.id(service)));
  }

  /** Step 7 of 10.1.4.3.2, and step 8 of 10.1.4.3.3. */
  private Arrival modify(Link link, Sent sent, @Nullable String update) {
    VisitorTerms terms =
        visitors.admitted(link.partner(), sent.traveller().ids().values(), store.homes());
    byte[] source = sent.profile().content();
    return new Arrival(
        sent.traveller(),
        sent.service(),
        sent.profile().read().profile().index(),
        source,
        visitors.modify(terms, sent.profile()),
        terms,
        update);
  }

  /** TS 23.280 10.1.4.3.2 steps 6 to 10. */
  Object onOffer(Link link, Fields request) {
    Arrival arrival =
        modify(link, read(request, request.service()), request.text("visit").orElse(null));
    String offer = Secrets.randomTag();
    if (!Objects.equals(request.json().get("preview"), true)) {
      offered.put(link.domain() + " " + offer, arrival);
    }
    return Json.object("offer", offer, "profile", new String(arrival.modified(), UTF_8));
  }

  private Arrival take(Link link, Fields request) {
    return Optional.ofNullable(
            offered.asMap().remove(link.domain() + " " + request.required("offer")))
        .orElseThrow(() -> Refusal.unavailable("the offer has lapsed; try again"));
  }

  Object onAcceptance(Link link, Fields request) {
    Arrival arrival = take(link, request);
    return Json.object(
        "visit",
        store
            .write(link.domain(), tx -> put(tx, link, arrival, MigrationProcedure.HOME, null))
            .id());
  }

  Object onRefusal(Link link, Fields request) {
    Arrival arrival = take(link, request);
    turnAway(
        link,
        arrival.traveller().id(McService.MCPTT),
        arrival.service(),
        request.required("reason"));
    return Map.of();
  }

  /** The primary system has said no, so nothing of that migration stays. */
  private void turnAway(Link link, McpttId id, McService service, String why) {
    store.update(
        link.domain(),
        tx ->
            tx.tables()
                .users()
                .named(id.toString())
                .ifPresent(
                    visitor -> {
                      Visits.record(
                          tx,
                          visitor,
                          link.domain(),
                          service,
                          "refused",
                          Json.object("reason", why));
                      tx.tables()
                          .visits()
                          .find(link.domain(), visitor.name(), service)
                          .ifPresentOrElse(
                              visit -> visits.end(tx, visit, why, /* tell= */ true),
                              () -> visits.dismissUnlessVisiting(tx, visitor));
                    }));
  }

  /** {@code id} is for a new visit; null makes one up. */
  private Visit put(
      Transaction tx,
      Link link,
      Arrival arrival,
      MigrationProcedure procedure,
      @Nullable String id) {
    Partner partner = partners.current(link);
    McService service = arrival.service();
    if (!visitors
        .admitted(partner, arrival.traveller().ids().values(), tx)
        .digest()
        .equals(arrival.terms().digest())) {
      throw Refusal.unavailable("the terms for visitors have just changed; try again");
    }
    Optional<String> running =
        tx.tables()
            .visits()
            .find(link.domain(), arrival.traveller().id(McService.MCPTT).toString(), service)
            .map(Visit::id);
    if (arrival.update() != null && !running.equals(Optional.of(arrival.update()))) {
      throw new Refusal(410, "the visit has ended");
    }
    User visitor =
        visitors.put(
            tx,
            partner,
            arrival.traveller(),
            service == McService.MCPTT ? arrival.terms().policy().addGroups() : null);
    Visit visit =
        visits.put(
            tx,
            new Visit(
                link.domain(),
                requireNonNullElse(id, running.orElseGet(Secrets::randomTag)),
                Visit.Direction.VISITING,
                visitor.name(),
                service,
                visitor.id(service),
                arrival.index(),
                procedure,
                tx.now(),
                tx.now(),
                arrival.terms().digest(),
                0,
                null),
            arrival.modified(),
            Map.of());
    tx.tables().visits().putSource(visit, arrival.source());
    return visit;
  }

  /**
   * TS 23.280 10.1.4.3.3.
   *
   * @param update the visit that this brings up to date; null for a device's request
   */
  StoredDocument migrate(Link link, User visitor, McService service, @Nullable Visit update) {
    return visits.inTurn(
        link.domain(),
        visitor,
        () -> {
          visitors.admitted(link.partner(), visitor.ids(), store.homes());
          Optional<Visit> running =
              Optional.ofNullable(update)
                  .or(
                      () ->
                          store.read(
                              tables ->
                                  tables.visits().find(link.domain(), visitor.name(), service)));
          String id = running.map(Visit::id).orElseGet(Secrets::randomTag);
          Sent sent;
          try {
            sent =
                link.call(
                    "/fetches",
                    Json.object(
                        "mcptt_id",
                        visitor.id().toString(),
                        "service",
                        service.key(),
                        "visit",
                        id,
                        "update",
                        update != null),
                    answer -> {
                      Sent given = read(answer, service);
                      if (!given.traveller().id(McService.MCPTT).equals(visitor.id())) {
                        throw Refusal.badRequest("it is about another user than " + visitor.id());
                      }
                      return given;
                    });
          } catch (Refusal refusal) {
            // While home is away, a visitor's next device gets what the first one has.
            if (update == null && refusal.status() >= 500 && running.isPresent()) {
              return store
                  .homes()
                  .get(running.get().user())
                  .find(running.get().profile())
                  .orElseThrow(() -> refusal);
            }
            // Asking by the wrong procedure must not end a visit that runs by the other.
            if (update == null && refusal.status() == 403 && running.isEmpty()) {
              turnAway(link, visitor.id(), service, refusal.reason());
            }
            throw refusal;
          }
          Arrival arrival = modify(link, sent, update == null ? null : id);
          return store.write(
              update == null ? visitor.name() : link.domain(),
              tx -> {
                Visit visit = put(tx, link, arrival, MigrationProcedure.PARTNER, id);
                if (update != null) {
                  tx.tables().visits().put(visit.delivered(update));
                }
                return tx.get(visit.user()).find(visit.profile()).orElseThrow();
              });
        });
  }
}
