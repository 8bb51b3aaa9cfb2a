package dev.muster.server;

import static java.util.Objects.requireNonNullElse;

import dev.muster.protocol.net.MediaPath;
import dev.muster.server.admin.Accounts;
import dev.muster.server.admin.AdminApi;
import dev.muster.server.admin.LmrRoutes;
import dev.muster.server.admin.NodeRoutes;
import dev.muster.server.admin.PasswordRoutes;
import dev.muster.server.admin.RekeyRoute;
import dev.muster.server.base.Addresses;
import dev.muster.server.base.Limits;
import dev.muster.server.base.Workers;
import dev.muster.server.configuration.Defaults;
import dev.muster.server.configuration.Documents;
import dev.muster.server.configuration.Fetches;
import dev.muster.server.configuration.Resolver;
import dev.muster.server.configuration.XcapServer;
import dev.muster.server.dispatch.UserApi;
import dev.muster.server.fleet.Batch;
import dev.muster.server.fleet.BulkRoutes;
import dev.muster.server.fleet.Directory;
import dev.muster.server.fleet.Selection;
import dev.muster.server.http.Endpoints;
import dev.muster.server.http.Reply;
import dev.muster.server.http.Shedding;
import dev.muster.server.identity.Activations;
import dev.muster.server.identity.Authenticator;
import dev.muster.server.identity.IdentityServer;
import dev.muster.server.identity.Logins;
import dev.muster.server.identity.PageSessions;
import dev.muster.server.identity.Tickets;
import dev.muster.server.identity.Tokens;
import dev.muster.server.keys.Backlog;
import dev.muster.server.keys.GroupKeyStore;
import dev.muster.server.keys.Kms;
import dev.muster.server.keys.KmsRoutes;
import dev.muster.server.migration.Attendance;
import dev.muster.server.migration.MigrationServer;
import dev.muster.server.portal.Portal;
import dev.muster.server.portal.Premises;
import dev.muster.server.store.Store;
import dev.muster.server.transfer.ExportRoutes;
import dev.muster.server.transfer.ImportRoutes;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Wires the functional entities to each other and to their routes. */
final class Entities {
  private static final int SMALL_BODY_BYTES = 32 << 10;

  private final Foundation on;
  private final Store store;
  private final Addresses addresses;
  private final Limits limits;
  private final Clock clock;
  private final Endpoints json;
  private final Tokens tokens;
  private final Authenticator authenticator;
  private final Logins passwords;
  private final Defaults defaults;
  private final Resolver resolver;
  private final Documents documents;
  private final Accounts accounts;
  private final Fetches fetches;
  private final Kms kms;
  private final GroupKeyStore groupKeys;
  private final AdminApi api;

  Entities(Foundation on) {
    this.on = on;
    store = on.store;
    addresses = on.addresses;
    limits = on.settings.limits();
    clock = on.clock;
    json = new Endpoints(on.workers, limits.documentBytes(), Reply::problem);
    tokens = new Tokens(on.keys, addresses, clock);
    authenticator = new Authenticator(store, tokens, clock);
    passwords = new Logins(store, limits, clock, on.meters);
    defaults = new Defaults(addresses);
    resolver = new Resolver(defaults);
    documents = new Documents(store, resolver, addresses, limits);
    accounts = new Accounts(addresses);
    fetches = new Fetches(store, clock);
    fetches.onFetch(on.node.share(Fetches.Fetched.class, fetches::noteElsewhere));
    kms = new Kms(store, on.keys.master(), addresses, clock);
    groupKeys = new GroupKeyStore(store, on.keys.master());
    api = new AdminApi(on.router, json, on.node.forwarder(), authenticator, store);
  }

  /** Returns once all serve, with the password of {@code admin} if this start made it up. */
  @Nullable String start(Consumer<Portal> pages) {
    Attendance attendance = startCallServer();
    MigrationServer migration =
        on.owned.add(
            new MigrationServer(
                on.vertx,
                store,
                on.keys,
                addresses,
                attendance,
                on.node::servesCalls,
                limits,
                clock));
    new IdentityServer(
            store,
            on.keys,
            authenticator,
            migration.federation(),
            addresses,
            on.settings.clients(),
            passwords,
            on.node.forwarder(),
            clock)
        .mount(on.router, on.workers, on.logins);
    mountAdministration(attendance);
    migration.mount(on.router, json, on.node.forwarder(), authenticator, api);
    mountKeys();
    Drain drain = new Drain(on.settings.node().drain(), on.meters);
    mountOperations(drain);
    List<AutoCloseable> guests = new ArrayList<>();
    pages.accept(portal(guests::add));

    groupKeys.followWrites();
    on.node.start(addresses, on.keys.master());
    String generatedPassword = on.administrator.createAndGetGeneratedPassword(accounts);
    openHttp();
    guests.forEach(on.owned::onClose);
    on.owned.onClose(drain);
    migration.start();
    return generatedPassword;
  }

  private Attendance startCallServer() {
    UserApi routes =
        new UserApi(
            on.router,
            json,
            on.node.forwarder(),
            authenticator,
            store,
            addresses,
            on.loop,
            on.sip.bindings());
    Workers sakke = on.owned.add(new Workers("keys", Backlog.THREADS, Backlog.THREADS));
    Attendance attendance = on.sip.start(routes, resolver, on.media, kms, groupKeys, sakke);
    on.owned.onClose(() -> on.loop.run(this::stopCallServer));
    return attendance;
  }

  private void stopCallServer() {
    on.node.takeNoMore();
    on.sip.stop(on.node::isOwn);
  }

  private void mountAdministration(Attendance attendance) {
    Administration administration =
        new Administration(api, store, on.journal, addresses, limits, clock);
    Selection selection = new Selection(api, new Directory(store), addresses);
    administration.mountRecords(accounts, documents, resolver, defaults, on.keys);
    administration.mountLive(on.sip, attendance, selection, fetches);
    Activations activations = new Activations(store, addresses, clock);
    new PasswordRoutes(api, store, passwords, activations)
        .mount(api.through(new Endpoints(on.logins, SMALL_BODY_BYTES, Reply::problem)));
    Batch.Plant batches = new Batch.Plant(store, accounts, activations, addresses, limits);
    new BulkRoutes(api, batches, selection).mount();
    new ImportRoutes(
            batches,
            documents,
            selection.directory(),
            on.owned.add(new Workers("imports", 1, 4)),
            clock)
        .mount(api.through(json.upTo(ImportRoutes.MAX_BYTES)));
    new ExportRoutes(api, store, addresses).mount();
    new NodeRoutes(api, on.node).mount();
  }

  private void mountKeys() {
    Workers provisioning = on.owned.add(new Workers("kms", Backlog.THREADS, 1024));
    new KmsRoutes(kms, authenticator, store, addresses, clock, on.meters)
        .mount(on.router, new Endpoints(provisioning, SMALL_BODY_BYTES, Reply::text));
    new LmrRoutes(api, store, documents, kms).mount();
    new RekeyRoute(api, store, addresses, groupKeys).mount();
  }

  private void mountOperations(Drain drain) {
    // Threads of their own, so that a full queue of requests hides nothing from an operator.
    Endpoints probes =
        new Endpoints(on.owned.add(new Workers("probes", 2, 256)), 0, Reply::problem);
    on.owned
        .add(new Operations(on.settings, store, on.database, clock, on.meters))
        .mount(
            on.router,
            probes,
            () -> drain.isUnderWay() ? Optional.of("the server is stopping") : on.node.trouble());
  }

  private Portal portal(Consumer<AutoCloseable> onStop) {
    Premises premises =
        new Premises(
            new Tickets(
                new PageSessions(store, passwords, clock, PageSessions.Kind.CLIENT),
                tokens,
                authenticator),
            on.http::local,
            on.sipListener.local(),
            () -> on.node.mediaPath().orElse(new MediaPath(null, on.settings.network().local())),
            id -> Optional.ofNullable(store.homes().get(id).user()),
            on.meters,
            onStop);
    PageSessions sessions = new PageSessions(store, passwords, clock, PageSessions.Kind.CONSOLE);
    return new Portal(on.router, on.workers, on.logins, addresses, clock, sessions, api, premises);
  }

  private void openHttp() {
    Endpoints text = new Endpoints(on.workers, limits.documentBytes(), Reply::text);
    XcapServer xcap =
        new XcapServer(
            store,
            authenticator,
            resolver,
            documents,
            fetches,
            addresses,
            on.node::entrances,
            text,
            limits,
            on.meters);
    on.http.open(
        new Shedding(
            on.overload,
            request -> {
              if (XcapServer.serves(requireNonNullElse(request.path(), ""))) {
                xcap.handle(request);
              } else {
                on.router.handle(request);
              }
            }));
    on.owned.onClose(on.http::drain);
  }
}
