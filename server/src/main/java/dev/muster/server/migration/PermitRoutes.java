package dev.muster.server.migration;

import dev.muster.core.McService;
import dev.muster.core.catalogue.Difference;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.core.profile.ProfileXml;
import dev.muster.core.profile.UserProfile;
import dev.muster.protocol.xcap.DocumentSelector;
import dev.muster.server.admin.AdminApi;
import dev.muster.server.base.Json;
import dev.muster.server.base.Refusal;
import dev.muster.server.configuration.PartnerEntries;
import dev.muster.server.http.Call;
import dev.muster.server.http.Fields;
import dev.muster.server.http.Reply;
import dev.muster.server.identity.Caller;
import dev.muster.server.store.HomeDirectory;
import dev.muster.server.store.Homes;
import dev.muster.server.store.PartnerTable;
import dev.muster.server.store.Store;
import dev.muster.server.store.StoredDocument;
import dev.muster.server.store.Tables;
import dev.muster.server.store.Transaction;
import dev.muster.server.store.User;
import dev.muster.server.store.Visit;
import io.vertx.core.http.HttpMethod;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** {@code users/{name}/migrations}: where a user may go, and what that partner would change. */
record PermitRoutes(AdminApi api, Departures departures) {
  private static final String ONE = "/users/:name/migrations/:domain";

  void mount() {
    api.add(HttpMethod.GET, "/users/:name/migrations", this::list);
    api.add(HttpMethod.PUT, ONE, this::put, "service");
    api.add(HttpMethod.DELETE, ONE, this::delete, "service");
    api.addLater(HttpMethod.GET, ONE + "/preview", this::preview, "service", "profile");
    api.add(HttpMethod.GET, ONE + "/changes", this::changes, "service");
  }

  /** Under procedure PARTNER, home never sees the modified profile. */
  private Reply changes(Caller caller, Call call) {
    User user = api.user(caller, call);
    String domain = departures.partners().named(call.path("domain")).domain();
    Store store = departures.store();
    Visit visit =
        store
            .read(tables -> tables.visits().find(domain, user.name(), call.service()))
            .orElseThrow(() -> Refusal.notFound(user + " is on no visit with " + domain));
    StoredDocument modified =
        store
            .homes()
            .get(visit.user())
            .find(visit.profile())
            .orElseThrow(
                () ->
                    Refusal.notFound(
                        "only " + domain + " holds the modified profile; ask for a preview"));
    UserProfile source =
        visit.direction() == Visit.Direction.AWAY
            ? profile(store.homes(), user, visit.service(), Optional.of(visit.index())).profile()
            : ProfileXml.parse(store.<byte[]>read(tables -> tables.visits().source(visit)));
    return Reply.json(
        200,
        Json.object(
            "differences", toJson(source.values().differences(modified.profile().values()))));
  }

  private static Object toJson(List<Difference> differences) {
    return differences.stream()
        .map(one -> Json.object("key", one.key(), "before", one.before(), "after", one.after()))
        .toList();
  }

  private Reply list(Caller caller, Call call) {
    User user = api.user(caller, call);
    return Reply.json(
        200,
        departures
            .store()
            .read(
                tables ->
                    tables.partners().permitsOf(user.name()).stream()
                        .map(permit -> toJson(tables, permit))
                        .toList()));
  }

  private static Object toJson(Tables tables, PartnerTable.Permit permit) {
    return Json.object(
        "partner",
        permit.domain(),
        "service",
        permit.service().key(),
        "profile",
        permit.index(),
        "away",
        tables.visits().find(permit.domain(), permit.userName(), permit.service()).isPresent());
  }

  private User own(Caller caller, Call call) {
    User user = api.user(caller, call);
    if (user.isVisitor()) {
      throw Refusal.conflict("a visitor migrates on only from their primary system");
    }
    return user;
  }

  /** With no index, the pre-selected one. */
  private static StoredDocument profile(
      Homes homes, User user, McService service, Optional<Integer> index) {
    HomeDirectory home = homes.get(user.id(service));
    return home.profiles(service).stream()
        .filter(one -> index.map(wanted -> wanted == one.index()).orElse(one.isPreSelected()))
        .findFirst()
        .flatMap(one -> home.find(DocumentSelector.profile(service, user.id(service), one.index())))
        .orElseThrow(
            () ->
                Refusal.conflict(
                    user
                        + " has no "
                        + service.title()
                        + " profile"
                        + index.map(wanted -> " " + wanted).orElse("")));
  }

  private Reply put(Caller caller, Call call) {
    String actor = PartnerRoutes.provider(caller);
    User user = own(caller, call);
    Fields fields = Fields.of(call.json(), List.of("profile", "service"));
    McService service = fields.text("service").isPresent() ? fields.service() : call.service();
    Optional<Integer> wanted =
        Optional.ofNullable(fields.json().get("profile"))
            .map(json -> ProfileCatalogue.INDEX.type().fromJson("profile", json));
    return departures
        .store()
        .write(
            actor,
            tx -> {
              Partner partner = departures.partners().named(call.path("domain")).partner();
              Optional<PartnerTable.Permit> old =
                  Departures.permit(tx.tables(), user, partner, service);
              PartnerTable.Permit permit =
                  new PartnerTable.Permit(
                      user.name(),
                      partner.domain(),
                      partner.url().toString(),
                      service,
                      profile(tx, user, service, wanted).profile().index());
              if (!old.equals(Optional.of(permit))) {
                tx.tables().partners().permit(permit);
                Visits.record(
                    tx,
                    user,
                    partner.domain(),
                    service,
                    "permitted",
                    Json.object("profile", permit.index()));
                if (old.isEmpty()) {
                  PartnerEntries.follow(tx, permit);
                }
                review(tx, permit);
              }
              return Reply.json(old.isEmpty() ? 201 : 200, toJson(tx.tables(), permit));
            });
  }

  private Reply delete(Caller caller, Call call) {
    String actor = PartnerRoutes.provider(caller);
    User user = own(caller, call);
    departures
        .store()
        .update(
            actor,
            tx -> {
              Partner partner = departures.partners().named(call.path("domain")).partner();
              PartnerTable.Permit permit =
                  Departures.permit(tx.tables(), user, partner, call.service())
                      .orElseThrow(
                          () ->
                              Refusal.notFound(
                                  user + " has no permission to migrate to " + partner.domain()));
              tx.tables().partners().withdraw(permit);
              Visits.record(tx, user, partner.domain(), permit.service(), "withdrew", Map.of());
              PartnerEntries.follow(tx, permit);
              review(tx, permit);
            });
    return Reply.empty(204);
  }

  private void review(Transaction tx, PartnerTable.Permit permit) {
    tx.tables()
        .visits()
        .find(permit.domain(), permit.userName(), permit.service())
        .ifPresent(visit -> departures.review(tx, visit, false));
  }

  /**
   * Before any permission it shows the profile to the partner, which only the provider may decide.
   */
  private CompletableFuture<Reply> preview(Caller caller, Call call) {
    User user = own(caller, call);
    Link link = departures.partners().named(call.path("domain"));
    Optional<Integer> permitted =
        departures
            .store()
            .read(tables -> Departures.permit(tables, user, link.partner(), call.service()))
            .map(PartnerTable.Permit::index);
    Optional<Integer> index =
        call.parameters().number("profile", 0, 255).map(Long::intValue).or(() -> permitted);
    boolean isPermitted = permitted.isPresent() && permitted.equals(index);
    if (!isPermitted) {
      PartnerRoutes.provider(caller);
    }
    StoredDocument source = profile(departures.store().homes(), user, call.service(), index);
    return link.outbound.submit(
        () -> {
          Departures.Verdict verdict = departures.preview(link, user, source);
          return Reply.json(
              200,
              Json.object(
                  "partner",
                  link.domain(),
                  "service",
                  source.profile().service().key(),
                  "profile",
                  source.profile().index(),
                  "permitted",
                  isPermitted,
                  "differences",
                  toJson(verdict.changes()),
                  "objections",
                  verdict.objections()));
        });
  }
}
