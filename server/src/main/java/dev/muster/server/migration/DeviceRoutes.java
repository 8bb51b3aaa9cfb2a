package dev.muster.server.migration;

import dev.muster.core.McService;
import dev.muster.core.document.DocumentKind;
import dev.muster.protocol.mcptt.Mcptt;
import dev.muster.server.base.Addresses;
import dev.muster.server.base.Refusal;
import dev.muster.server.http.Call;
import dev.muster.server.http.Endpoints;
import dev.muster.server.http.Fields;
import dev.muster.server.http.Forwarder;
import dev.muster.server.http.Reply;
import dev.muster.server.identity.Authenticator;
import dev.muster.server.identity.Caller;
import dev.muster.server.presence.Binding;
import dev.muster.server.store.StoredDocument;
import dev.muster.server.store.User;
import io.vertx.ext.web.Router;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/** What a migrating device calls: at home with a partner's domain, and at the partner without. */
record DeviceRoutes(
    Authenticator authenticator,
    Departures departures,
    Arrivals arrivals,
    Attendance attendance,
    Addresses addresses) {
  private static final int MAX_BYTES = 4096;
  private static final String RETURNED = "the user returned home";

  void mount(Router router, Endpoints endpoints, Forwarder forwarder) {
    router
        .post(Mcptt.MIGRATION_ROUTES + "/profile-requests")
        .handler(
            endpoints
                .upTo(MAX_BYTES)
                .routeLater(forwarder.toController("profile request", this::requestProfile)));
    router
        .post(Mcptt.MIGRATION_ROUTES + "/returns")
        .handler(
            endpoints
                .upTo(MAX_BYTES)
                .routeLater(
                    forwarder.toController("return", Forwarder.Handler.of(this::returnHome))));
  }

  private Caller caller(Call call) {
    Caller caller =
        authenticator
            .bearer(call.header("Authorization"), departures.store().homes())
            .requireUser();
    authenticator.checkService(caller);
    return caller;
  }

  private Link link(User user, Fields request) {
    if (user.guest() == null) {
      return departures.partners().named(request.required("partner"));
    }
    if (request.text("partner").isPresent()) {
      throw Refusal.forbidden("a visitor migrates on only from their primary system");
    }
    return departures.partners().named(user.guest().primarySystem());
  }

  /** Steps 1 and 14 of TS 23.280 10.1.4.3.2, and steps 1 and 11 of 10.1.4.3.3. */
  private CompletableFuture<Reply> requestProfile(Call call) {
    Caller caller = caller(call);
    Fields request = Fields.of(call.json(), List.of("partner", "service"));
    McService service = request.service();
    User user = caller.require(service.configurationScope()).user();
    Link link = link(user, request);
    return link.outbound.submit(
        () -> {
          StoredDocument profile =
              user.isVisitor()
                  ? arrivals.migrate(link, user, service, null)
                  : departures.migrate(link, user, service, null);
          return Reply.of(200, DocumentKind.profileOf(service).mediaType(), profile.content())
              .withEtag(profile.etag())
              .with("Content-Location", addresses.xcapRoot() + "/" + profile.selector())
              .with("Cache-Control", "no-store");
        });
  }

  /** The visit ends unless another of the user's devices may still be there. */
  private Reply returnHome(Call call) {
    Caller caller = caller(call);
    User user = caller.user();
    if (Stream.of(McService.values())
        .map(McService::configurationScope)
        .noneMatch(caller.scopes()::contains)) {
      caller.require(Mcptt.CONFIGURATION_SCOPE);
    }
    String domain = link(user, Fields.of(call.json(), List.of("partner"))).domain();
    boolean othersStay = othersMayStay(caller);
    if (user.isVisitor() && !othersStay && attendance.hasAlert(user.id())) {
      throw Refusal.conflict("the user has an open alert here; cancel it first");
    }
    Visits visits = departures.visits();
    departures
        .store()
        .update(
            user.name(),
            tx -> {
              if (user.isVisitor() && othersStay) {
                tx.revokeSession(caller.session());
              } else if (user.isVisitor()) {
                caller.in(tx).ifPresent(now -> visits.dismiss(tx, now.user(), RETURNED));
              } else if (!othersStay) {
                tx.tables().visits().of(user.name()).stream()
                    .filter(visit -> visit.domain().equals(domain))
                    .forEach(visit -> visits.end(tx, visit, RETURNED, /* tell= */ true));
              }
            });
    return Reply.empty(204);
  }

  /** Home knows only which devices are not here. */
  private boolean othersMayStay(Caller caller) {
    User user = caller.user();
    Set<String> others =
        new HashSet<>(
            user.isVisitor()
                ? attendance.sessionsOf(user, client -> true)
                : departures.store().read(tables -> tables.sessions().idsOf(user.name())));
    if (!user.isVisitor()) {
      others.removeAll(attendance.sessionsOf(user, Binding::isConnected));
    }
    others.remove(caller.session());
    return !others.isEmpty();
  }
}
