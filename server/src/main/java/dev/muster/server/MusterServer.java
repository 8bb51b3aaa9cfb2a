package dev.muster.server;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.muster.core.document.DocumentKind;
import dev.muster.protocol.net.Loop;
import dev.muster.protocol.net.MediaPath;
import dev.muster.protocol.net.PrivateFiles;
import dev.muster.protocol.net.SipSockets;
import dev.muster.protocol.sip.SipUri;
import dev.muster.server.admin.Accounts;
import dev.muster.server.admin.AdminApi;
import dev.muster.server.admin.LmrRoutes;
import dev.muster.server.admin.NodeRoutes;
import dev.muster.server.admin.PasswordRoutes;
import dev.muster.server.admin.RekeyRoute;
import dev.muster.server.base.Addresses;
import dev.muster.server.base.Overload;
import dev.muster.server.base.StartupException;
import dev.muster.server.base.Workers;
import dev.muster.server.cluster.Alone;
import dev.muster.server.cluster.Cluster;
import dev.muster.server.cluster.LocalNode;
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
import dev.muster.server.http.Forwarder;
import dev.muster.server.http.Reply;
import dev.muster.server.http.Shedding;
import dev.muster.server.identity.Activations;
import dev.muster.server.identity.Authenticator;
import dev.muster.server.identity.IdentityServer;
import dev.muster.server.identity.Logins;
import dev.muster.server.identity.PageSessions;
import dev.muster.server.identity.SigningKeys;
import dev.muster.server.identity.Tickets;
import dev.muster.server.identity.Tokens;
import dev.muster.server.keys.Backlog;
import dev.muster.server.keys.GroupKeyStore;
import dev.muster.server.keys.Kms;
import dev.muster.server.keys.KmsRoutes;
import dev.muster.server.media.MediaPlane;
import dev.muster.server.migration.Attendance;
import dev.muster.server.migration.MigrationServer;
import dev.muster.server.portal.Portal;
import dev.muster.server.portal.Premises;
import dev.muster.server.sip.HomeLoader;
import dev.muster.server.store.Database;
import dev.muster.server.store.Journal;
import dev.muster.server.store.Store;
import dev.muster.server.transfer.ExportRoutes;
import dev.muster.server.transfer.ImportRoutes;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.file.FileSystemOptions;
import io.vertx.ext.web.Router;
import java.io.IOException;
import java.net.InetAddress;
import java.net.URI;
import java.net.UnknownHostException;
import java.time.Clock;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A running system: every functional entity, in one process. */
public final class MusterServer implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(MusterServer.class);

  private final Settings settings;

  private final Deque<AutoCloseable> resources = new ArrayDeque<>();
  private final PrometheusMeterRegistry meters =
      new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
  private final Overload overload = new Overload(meters);
  private final Addresses addresses;
  private final int httpPort;
  private final int sipPort;
  private final @Nullable String generatedPassword;

  /** A system that serves no pages. */
  public MusterServer(Settings settings, Clock clock) {
    this(settings, clock, portal -> {});
  }

  /** Returns once the system answers, or throws {@link StartupException}. */
  public MusterServer(Settings settings, Clock clock, Consumer<Portal> pages) {
    this.settings = settings;

    checkExposure(settings.network());
    // The database and the network stack each take a second to load, so they do it side by side.
    CompletableFuture<Database> opening =
        CompletableFuture.supplyAsync(
            this::openDatabase, task -> new Thread(task, "muster-start").start());
    resources.push(() -> opening.thenAccept(Database::close).exceptionally(failed -> null).join());
    try {
      Vertx vertx = startVertx();
      Settings.Network network = settings.network();
      TlsMaterial tls = network.tls() == null ? null : new TlsMaterial(vertx, network.tls());
      HttpListener http = new HttpListener(vertx, network, tls);
      httpPort = http.port();
      Loop mediaLoop = own(new Loop("muster-media", clock));
      Loop loop = own(new Loop("muster-sip", clock));
      Workers workers = own(new Workers("requests", 8, 4096));
      Workers logins =
          own(new Workers("logins", Math.min(4, Runtime.getRuntime().availableProcessors()), 1024));
      own(new Vitals(overload, loop, mediaLoop, workers, logins, meters));
      URI base = base(httpPort, tls != null);
      Router router = Router.router(vertx);
      // Loads the schemas, which the first write would otherwise wait for.
      workers.execute(DocumentKind.USER_PROFILE::schema);

      Database database = join(opening);
      Store store = new Store(database, clock, isNode());
      LocalNode node = own(localNode(store, loop));
      Forwarder forwarder = node.forwarder();
      FirstAdministrator administrator =
          new FirstAdministrator(store, settings.adminPassword(), logins);
      SigningKeys keys =
          new SigningKeys(
              store,
              requireNonNullElse(settings.masterKeyFile(), settings.data().resolve("master.key")),
              clock);
      Journal journal = own(new Journal(store, clock));
      HomeLoader loader = new HomeLoader(store, loop, own(new Workers("lookups", 4, 16_384)));
      SipServices sip =
          new SipServices(
              settings,
              loop,
              loader,
              journal,
              node.checkpoints(),
              clock,
              base.getHost(),
              overload,
              meters);
      SipSockets sockets =
          new SipSockets(
              loop, node.front(sip, base.getHost()), settings.limits().sipMessageBytes());
      SipListener listener = new SipListener(sockets, network, tls);
      sipPort = listener.port();
      addresses = new Addresses(settings.domain(), base, listener.advertised(base.getHost()));

      Tokens tokens = new Tokens(keys, addresses, clock);
      Authenticator authenticator = new Authenticator(store, tokens, clock);
      Defaults defaults = new Defaults(addresses);
      Resolver resolver = new Resolver(defaults);
      Documents documents = new Documents(store, resolver, addresses, settings.limits());
      Accounts accounts = new Accounts(addresses);
      int maxBytes = settings.limits().documentBytes();
      Endpoints json = new Endpoints(workers, maxBytes, Reply::problem);
      Kms kms = new Kms(store, keys.master(), addresses, clock);
      GroupKeyStore groupKeys = new GroupKeyStore(store, keys.master());
      Attendance attendance =
          sip.start(
              new UserApi(
                  router, json, forwarder, authenticator, store, addresses, loop, sip.bindings()),
              resolver,
              new MediaPlane(
                  mediaLoop,
                  network.bind(),
                  mediaAddress(base),
                  settings.media().ports(),
                  node::isInControl,
                  meters),
              kms,
              groupKeys,
              own(new Workers("keys", Backlog.THREADS, Backlog.THREADS)));
      resources.push(
          () ->
              loop.run(
                  () -> {
                    node.takeNoMore();
                    sip.stop(node::isOwn);
                  }));

      MigrationServer migration =
          own(
              new MigrationServer(
                  vertx,
                  store,
                  keys,
                  addresses,
                  attendance,
                  node::isInControl,
                  settings.limits(),
                  clock));
      Logins passwords = new Logins(store, settings.limits(), clock, meters);
      new IdentityServer(
              store,
              keys,
              authenticator,
              migration.federation(),
              addresses,
              settings.clients(),
              passwords,
              forwarder,
              clock)
          .mount(router, workers, logins);
      AdminApi api = new AdminApi(router, json, forwarder, authenticator, store);
      Administration administration =
          new Administration(api, store, journal, addresses, settings.limits(), clock);
      Selection selection = new Selection(api, new Directory(store), addresses);
      Fetches fetches = new Fetches(store, clock);
      fetches.onFetch(node.share(Fetches.Fetched.class, fetches::noteElsewhere));
      new NodeRoutes(api, node).mount();
      administration.mountRecords(accounts, documents, resolver, defaults, keys);
      administration.mountLive(sip, attendance, selection, fetches);
      Activations activations = new Activations(store, addresses, clock);
      new PasswordRoutes(api, store, passwords, activations)
          .mount(api.through(new Endpoints(logins, 32 << 10, Reply::problem)));
      Batch.Plant batches =
          new Batch.Plant(store, accounts, activations, addresses, settings.limits());
      new BulkRoutes(api, batches, selection).mount();
      new ImportRoutes(
              batches, documents, selection.directory(), own(new Workers("imports", 1, 4)), clock)
          .mount(api.through(json.upTo(ImportRoutes.MAX_BYTES)));
      new ExportRoutes(api, store, addresses).mount();
      migration.mount(router, json, forwarder, authenticator, api);
      Workers provisioning = own(new Workers("kms", Backlog.THREADS, 1024));
      new KmsRoutes(kms, authenticator, store, addresses, clock, meters)
          .mount(router, new Endpoints(provisioning, 32 << 10, Reply::text));
      new LmrRoutes(api, store, documents, kms).mount();
      new RekeyRoute(api, store, addresses, groupKeys).mount();
      Drain drain = new Drain(settings.node().drain(), meters);
      // Threads of their own, so that a full queue of requests hides nothing from an operator.
      Endpoints probes = new Endpoints(own(new Workers("probes", 2, 256)), 0, Reply::problem);
      own(new Operations(settings, store, database, clock, meters))
          .mount(
              router,
              probes,
              api,
              () -> drain.isUnderWay() ? Optional.of("the server is stopping") : node.trouble());
      List<AutoCloseable> guests = new ArrayList<>();
      Premises premises =
          new Premises(
              new Tickets(
                  new PageSessions(store, passwords, clock, PageSessions.Kind.CLIENT),
                  tokens,
                  authenticator),
              http::local,
              listener.local(),
              () -> node.mediaPath().orElse(new MediaPath(null, network.local())),
              id -> Optional.ofNullable(store.homes().get(id).user()),
              meters,
              guests::add);
      pages.accept(
          new Portal(
              router,
              workers,
              logins,
              addresses,
              clock,
              new PageSessions(store, passwords, clock, PageSessions.Kind.CONSOLE),
              api,
              premises));
      Endpoints text = new Endpoints(workers, maxBytes, Reply::text);
      XcapServer xcap =
          new XcapServer(
              store,
              authenticator,
              resolver,
              documents,
              fetches,
              addresses,
              node::entrances,
              text,
              settings.limits(),
              meters);

      groupKeys.followWrites();
      node.start(addresses, keys.master());
      generatedPassword = administrator.createAndGetGeneratedPassword(accounts);
      http.open(
          new Shedding(
              overload,
              request -> {
                if (XcapServer.serves(requireNonNullElse(request.path(), ""))) {
                  xcap.handle(request);
                } else {
                  router.handle(request);
                }
              }));
      resources.push(http::drain);
      guests.forEach(resources::push);
      resources.push(drain);
      migration.start();
    } catch (RuntimeException e) {
      close();
      throw e;
    }
  }

  private boolean isNode() {
    return settings.db() != null && Database.isShared(settings.db());
  }

  private LocalNode localNode(Store store, Loop loop) {
    Settings.Node node = settings.node();
    if (!isNode()) {
      if (node.clusterPort() != 0 || node.clusterAddress() != null) {
        throw new StartupException(
            "a cluster needs PostgreSQL: set db, or leave out cluster-port and cluster-address");
      }
      return new Alone();
    }
    return new Cluster(
        new Cluster.Options(
            requireNonNull(settings.db()),
            settings.data(),
            settings.network().bind(),
            node.clusterAddress(),
            node.clusterPort()),
        store,
        loop,
        meters);
  }

  private static void checkExposure(Settings.Network network) {
    if (!network.bind().isLoopbackAddress() && network.tls() == null && !network.allowInsecure()) {
      throw new StartupException(
          "%s is not a loopback address: set tls-cert and tls-key, or allow-insecure"
              .formatted(network.bind().getHostAddress()));
    }
  }

  private Database openDatabase() {
    try {
      PrivateFiles.createFolder(settings.data());
    } catch (IOException e) {
      throw new StartupException("cannot create the data folder " + settings.data(), e);
    }
    return new Database(
        requireNonNullElse(
            settings.db(), Database.sqliteUrl(settings.data().resolve("muster.db"))));
  }

  private static Database join(CompletableFuture<Database> opening) {
    try {
      return opening.join();
    } catch (CompletionException e) {
      throw e.getCause() instanceof StartupException known ? known : e;
    }
  }

  private Vertx startVertx() {
    Vertx vertx =
        Vertx.vertx(
            new VertxOptions()
                .setPreferNativeTransport(true)
                .setEventLoopPoolSize(Runtime.getRuntime().availableProcessors())
                .setFileSystemOptions(
                    new FileSystemOptions()
                        .setClassPathResolvingEnabled(false)
                        .setFileCachingEnabled(false)));
    resources.push(() -> vertx.close().await());
    return vertx;
  }

  private URI base(int port, boolean tls) {
    if (settings.publicUrl() != null) {
      return URI.create(settings.publicUrl().toString().replaceFirst("/+$", ""));
    }
    InetAddress bind = settings.network().bind();
    String host = bind.isAnyLocalAddress() ? settings.domain() : SipUri.hostOf(bind);
    return URI.create((tls ? "https" : "http") + "://" + host + ":" + port);
  }

  /** On a wildcard address, a UDP socket does not know by which address it was reached. */
  private @Nullable InetAddress mediaAddress(URI base) {
    if (settings.media().address() != null || !settings.network().bind().isAnyLocalAddress()) {
      return settings.media().address();
    }
    try {
      return settings.publicUrl() == null ? null : InetAddress.getAllByName(base.getHost())[0];
    } catch (UnknownHostException e) {
      throw new StartupException(
          "cannot find the address of " + base.getHost() + "; set media-address");
    }
  }

  private <T extends AutoCloseable> T own(T resource) {
    resources.push(resource);
    return resource;
  }

  Overload overload() {
    return overload;
  }

  public Addresses addresses() {
    return addresses;
  }

  public int httpPort() {
    return httpPort;
  }

  /** The port of UDP and TCP. */
  public int sipPort() {
    return sipPort;
  }

  /** The password of {@code admin}, if this start made it up. */
  public Optional<String> generatedPassword() {
    return Optional.ofNullable(generatedPassword);
  }

  /** Finishes the requests under way, tells subscribers, and closes the database. */
  @Override
  public synchronized void close() {
    while (!resources.isEmpty()) {
      try {
        resources.pop().close();
      } catch (Exception e) {
        LOG.warn("Stopping did not go cleanly", e);
      }
    }
    meters.close();
  }
}
