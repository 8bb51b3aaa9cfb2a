package dev.muster.server.migration;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.muster.core.Keys;
import dev.muster.core.McService;
import dev.muster.core.McpttId;
import dev.muster.core.MigrationProcedure;
import dev.muster.core.ServiceStatus;
import dev.muster.core.Words;
import dev.muster.core.catalogue.Difference;
import dev.muster.core.profile.PartnerInfo;
import dev.muster.core.profile.ProfileXml;
import dev.muster.core.xml.XmlParser;
import dev.muster.protocol.xcap.DocumentSelector;
import dev.muster.server.base.Json;
import dev.muster.server.base.Limits;
import dev.muster.server.base.Refusal;
import dev.muster.server.http.Fields;
import dev.muster.server.store.Commit;
import dev.muster.server.store.HomeDirectory;
import dev.muster.server.store.PartnerTable;
import dev.muster.server.store.Store;
import dev.muster.server.store.StoredDocument;
import dev.muster.server.store.Tables;
import dev.muster.server.store.Transaction;
import dev.muster.server.store.User;
import dev.muster.server.store.Visit;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * This system as a user's primary one: who may leave, with which profile, and what may come back.
 */
record Departures(Store store, Partners partners, Visits visits, Limits limits) {

  /** A user who may go, and the profile for it. */
  private record Departure(
      User user, McService service, StoredDocument source, Traveller traveller) {
    /** A partner need not know of the others. */
    byte[] sent() {
      return PartnerInfo.without(source.content(), any -> true);
    }

    Map<String, @Nullable Object> toJson(byte[] profile) {
      return Json.object(
          "user",
          traveller.toJson(),
          "service",
          service.key(),
          "profile",
          new String(profile, UTF_8));
    }

    Visit visit(String domain, String id, MigrationProcedure procedure, Instant now) {
      return new Visit(
          domain,
          id,
          Visit.Direction.AWAY,
          user.name(),
          service,
          user.id(service),
          source.profile().index(),
          procedure,
          now,
          now,
          source.etag(),
          0,
          null);
    }
  }

  /** What the partner made of a profile, and what home says to that. */
  record Verdict(String offer, byte[] profile, List<Difference> changes, List<String> objections) {}

  /** The profile that the user may migrate with, or a refusal with 403. */
  private static StoredDocument permitted(
      Tables tables,
      HomeDirectory home,
      Partner partner,
      McService service,
      MigrationProcedure procedure) {
    User user = home.user();
    PartnerTable.Permit permit =
        Optional.ofNullable(user)
            .filter(one -> !one.isVisitor())
            .flatMap(one -> permit(tables, one, partner, service))
            .orElseThrow(
                () ->
                    Refusal.forbidden(
                        "the user may not migrate to "
                            + partner.domain()
                            + " in "
                            + service.title()));
    if (requireNonNull(user).status() != ServiceStatus.ENABLED) {
      throw Refusal.forbidden("the user is disabled at home");
    }
    if (!partner.procedures().contains(procedure)) {
      throw Refusal.forbidden(
          "the procedure "
              + Words.quote(Keys.of(procedure))
              + " is not permitted with "
              + partner.domain());
    }
    return home.find(DocumentSelector.profile(service, user.id(service), permit.index()))
        .filter(document -> document.profile().isEnabled())
        .orElseThrow(
            () ->
                Refusal.forbidden(
                    "profile "
                        + permit.index()
                        + ", which is the one for "
                        + partner.domain()
                        + ", is disabled or deleted"));
  }

  static Optional<PartnerTable.Permit> permit(
      Tables tables, User user, Partner partner, McService service) {
    return tables.partners().permitsOf(user.name()).stream()
        .filter(one -> one.domain().equals(partner.domain()) && one.service() == service)
        .findFirst();
  }

  /** Steps 2 to 4 of either procedure. */
  private static Departure depart(
      Tables tables,
      HomeDirectory home,
      Partner partner,
      McService service,
      MigrationProcedure procedure) {
    StoredDocument source = permitted(tables, home, partner, service, procedure);
    User user = requireNonNull(home.user());
    return new Departure(user, service, source, Traveller.of(tables, user, service));
  }

  /**
   * TS 23.280 10.1.4.3.2. The partner serves the modified profile only once home has accepted it.
   *
   * @param update the visit that this brings up to date; null for a device's request
   */
  StoredDocument migrate(Link link, User user, McService service, @Nullable Visit update) {
    return visits.inTurn(
        link.domain(),
        user,
        () -> {
          HomeDirectory home = store.homes().get(user.id(service));
          Departure departure =
              store.read(
                  tables -> depart(tables, home, link.partner(), service, MigrationProcedure.HOME));
          Partner terms = link.partner();
          Verdict verdict = offer(link, departure, "visit", update == null ? null : update.id());
          if (!verdict.objections().isEmpty()) {
            throw refuse(link, departure, verdict);
          }
          String id =
              link.call(
                  "/acceptances",
                  Json.object("offer", verdict.offer()),
                  answer -> answer.required("visit"));
          return store
              .write(
                  update == null ? user.name() : link.domain(),
                  tx -> {
                    if (update != null && tx.tables().visits().again(update).isEmpty()) {
                      return Optional.<StoredDocument>empty();
                    }
                    Map<String, @Nullable Object> changes = new LinkedHashMap<>();
                    verdict.changes().forEach(change -> changes.put(change.key(), change.after()));
                    Visit visit =
                        visits.put(
                            tx,
                            departure.visit(link.domain(), id, MigrationProcedure.HOME, tx.now()),
                            verdict.profile(),
                            changes);
                    if (update != null) {
                      tx.tables().visits().put(visit.delivered(update));
                    }
                    // Whatever changed while the partner was being asked counts now.
                    review(
                        tx,
                        tx.tables().visits().again(visit).orElseThrow(),
                        !partners.current(link).equals(terms)
                            || !Traveller.of(tx.tables(), user, service)
                                .equals(departure.traveller()));
                    return tx.get(visit.user()).find(visit.profile());
                  })
              .orElseThrow(
                  () ->
                      Refusal.forbidden(
                          "the permission to migrate to " + link.domain() + " has just ended"));
        });
  }

  /** Steps 5 to 11. */
  private Verdict offer(Link link, Departure departure, String key, @Nullable Object value) {
    byte[] sent = departure.sent();
    Map<String, @Nullable Object> offer = departure.toJson(sent);
    offer.put(key, value);
    ProfileXml.Read before = ProfileXml.read(XmlParser.parse(sent).root());
    return link.call(
        "/offers",
        offer,
        answer -> {
          ForeignProfile returned = ForeignProfile.in(answer, departure.service(), limits);
          Partner partner = link.partner();
          return new Verdict(
              answer.required("offer"),
              returned.content(),
              before.profile().values().differences(returned.read().profile().values()),
              partner.returned().objections(before, returned.read(), partner.url().toString()));
        });
  }

  private Refusal refuse(Link link, Departure departure, Verdict verdict) {
    String why =
        "the profile from "
            + link.domain()
            + " is refused: "
            + String.join("; ", verdict.objections().stream().limit(3).toList());
    store.update(
        link.domain(),
        tx -> {
          Visits.record(
              tx,
              departure.user(),
              link.domain(),
              departure.service(),
              "refused",
              Json.object("reason", why));
          tx.tables()
              .visits()
              .find(link.domain(), departure.user().name(), departure.service())
              .ifPresent(visit -> visits.end(tx, visit, why, /* tell= */ true));
        });
    try {
      link.call(
          "/refusals",
          Json.object("offer", verdict.offer(), "reason", Notice.shortened(why)),
          answer -> true);
    } catch (Refusal unheard) {
      LoggerFactory.getLogger(Departures.class)
          .debug("An offer that is not accepted lapses: {}", unheard.reason());
    }
    return Refusal.forbidden(why);
  }

  /** What the partner would make of a profile. Neither side stores anything. */
  Verdict preview(Link link, User user, StoredDocument source) {
    McService service = source.profile().service();
    return offer(
        link,
        new Departure(
            user, service, source, store.read(tables -> Traveller.of(tables, user, service))),
        "preview",
        true);
  }

  /** TS 23.280 10.1.4.3.3 steps 3 to 6. */
  Object onFetch(Link link, Fields request) {
    McService service = request.service();
    McpttId id = Traveller.id(request, "mcptt_id");
    String visitId = request.required("visit");
    Departure fetched =
        store.write(
            link.domain(),
            tx -> {
              User user = tx.get(id).user();
              Departure departure =
                  depart(
                      tx.tables(),
                      tx.get(user == null ? id : user.id(service)),
                      partners.current(link),
                      service,
                      MigrationProcedure.PARTNER);
              if (Objects.equals(request.json().get("update"), true)
                  && tx.tables().visits().withId(link.domain(), visitId).isEmpty()) {
                throw new Refusal(410, "the visit has ended");
              }
              visits.put(
                  tx,
                  departure.visit(link.domain(), visitId, MigrationProcedure.PARTNER, tx.now()),
                  null,
                  Map.of());
              return departure;
            });
    return fetched.toJson(fetched.sent());
  }

  /**
   * Follows any write: a visit ends with its permission, and a change to its profile is passed on.
   */
  void follow(Transaction tx) {
    Commit commit = tx.commit();
    commit
        .homes()
        .forEach(
            home ->
                away(tx.tables().visits().under(home.xui()))
                    .forEach(visit -> review(tx, visit, false)));
    for (Visit visit :
        away(
            commit.endedSessions().stream()
                .flatMap(session -> tx.tables().visits().ofHolder(session).stream())
                .distinct()
                .toList())) {
      if (tx.tables().sessions().idsOf(visit.userName()).isEmpty()) {
        visits.end(tx, visit, "the user was signed out at home", /* tell= */ true);
      } else {
        review(tx, visit, true);
      }
    }
  }

  private static List<Visit> away(List<Visit> all) {
    return all.stream().filter(visit -> visit.direction() == Visit.Direction.AWAY).toList();
  }

  void review(Transaction tx, Visit visit, boolean changed) {
    review(tx, partners.named(visit.domain()).partner(), visit, changed);
  }

  void review(Transaction tx, Partner partner, Visit visit, boolean changed) {
    HomeDirectory home = tx.get(visit.user());
    String etag;
    try {
      etag = permitted(tx.tables(), home, partner, visit.service(), visit.procedure()).etag();
    } catch (Refusal obstacle) {
      visits.end(
          tx,
          visit,
          home.user() == null ? "the user was deleted at home" : obstacle.reason(),
          /* tell= */ true);
      return;
    }
    if (changed || !etag.equals(visit.basis())) {
      visits.putPending(tx, visit.basedOn(etag).changed());
    }
  }
}
