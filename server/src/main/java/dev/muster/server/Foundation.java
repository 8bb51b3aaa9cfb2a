package dev.muster.server;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.muster.core.document.DocumentKind;
import dev.muster.protocol.net.Loop;
import dev.muster.protocol.net.PrivateFiles;
import dev.muster.protocol.net.SipSockets;
import dev.muster.protocol.sip.SipUri;
import dev.muster.server.base.Addresses;
import dev.muster.server.base.Overload;
import dev.muster.server.base.StartupException;
import dev.muster.server.base.Workers;
import dev.muster.server.cluster.Alone;
import dev.muster.server.cluster.Cluster;
import dev.muster.server.cluster.LocalNode;
import dev.muster.server.identity.SigningKeys;
import dev.muster.server.media.MediaPlane;
import dev.muster.server.sip.HomeLoader;
import dev.muster.server.store.Database;
import dev.muster.server.store.Journal;
import dev.muster.server.store.Store;
import io.micrometer.core.instrument.MeterRegistry;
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
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;

/** Opens what every functional entity stands on: threads, ports, the database and the cluster. */
final class Foundation {
  final Settings settings;
  final Clock clock;
  final Owned owned;
  final PrometheusMeterRegistry meters = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
  final Overload overload = new Overload(meters);
  final Vertx vertx;
  final Router router;
  final HttpListener http;
  final Loop loop;
  final Workers workers;
  final Workers logins;
  final Database database;
  final Store store;
  final LocalNode node;
  final FirstAdministrator administrator;
  final SigningKeys keys;
  final Journal journal;
  final SipServices sip;
  final SipListener sipListener;
  final MediaPlane media;
  final Addresses addresses;

  Foundation(Settings settings, Clock clock, Owned owned) {
    this.settings = settings;
    this.clock = clock;
    this.owned = owned;
    Settings.Network network = settings.network();
    owned.onClose(meters::close);
    checkExposure(network);
    // The database and the network stack each take a second to load, so they do it side by side.
    CompletableFuture<Database> opening =
        CompletableFuture.supplyAsync(
            () -> openDatabase(settings), task -> new Thread(task, "muster-start").start());
    owned.onClose(() -> opening.thenAccept(Database::close).exceptionally(failed -> null).join());

    vertx = startVertx(owned);
    router = Router.router(vertx);
    TlsMaterial tls = network.tls() == null ? null : new TlsMaterial(vertx, network.tls());
    http = new HttpListener(vertx, network, tls);
    URI base = base(settings, http.port(), tls != null);
    Loop mediaLoop = owned.add(new Loop("muster-media", clock));
    loop = owned.add(new Loop("muster-sip", clock));
    workers = owned.add(new Workers("requests", 8, 4096));
    logins =
        owned.add(
            new Workers("logins", Math.min(4, Runtime.getRuntime().availableProcessors()), 1024));
    owned.add(new Vitals(overload, loop, mediaLoop, workers, logins, meters));
    // Loads the schemas, which the first write would otherwise wait for.
    workers.execute(DocumentKind.USER_PROFILE::schema);

    database = join(opening);
    store = new Store(database, clock, isNode(settings));
    node = owned.add(localNode(settings, store, loop, meters));
    administrator = new FirstAdministrator(store, settings.adminPassword(), logins);
    keys =
        new SigningKeys(
            store,
            requireNonNullElse(settings.masterKeyFile(), settings.data().resolve("master.key")),
            clock);
    journal = owned.add(new Journal(store, clock));

    HomeLoader loader = new HomeLoader(store, loop, owned.add(new Workers("lookups", 4, 16_384)));
    sip =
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
        new SipSockets(loop, node.front(sip, base.getHost()), settings.limits().sipMessageBytes());
    sipListener = new SipListener(sockets, network, tls);
    media =
        new MediaPlane(
            mediaLoop,
            network.bind(),
            mediaAddress(settings, base),
            settings.media().ports(),
            node::isInControl,
            meters);
    addresses = new Addresses(settings.domain(), base, sipListener.advertised(base.getHost()));
  }

  private static void checkExposure(Settings.Network network) {
    if (!network.bind().isLoopbackAddress() && network.tls() == null && !network.allowInsecure()) {
      throw new StartupException(
          "%s is not a loopback address: set tls-cert and tls-key, or allow-insecure"
              .formatted(network.bind().getHostAddress()));
    }
  }

  private static Database openDatabase(Settings settings) {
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

  private static Vertx startVertx(Owned owned) {
    Vertx vertx =
        Vertx.vertx(
            new VertxOptions()
                .setPreferNativeTransport(true)
                .setEventLoopPoolSize(Runtime.getRuntime().availableProcessors())
                .setFileSystemOptions(
                    new FileSystemOptions()
                        .setClassPathResolvingEnabled(false)
                        .setFileCachingEnabled(false)));
    owned.onClose(() -> vertx.close().await());
    return vertx;
  }

  private static boolean isNode(Settings settings) {
    return settings.db() != null && Database.isShared(settings.db());
  }

  private static LocalNode localNode(
      Settings settings, Store store, Loop loop, MeterRegistry meters) {
    Settings.Node node = settings.node();
    if (!isNode(settings)) {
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

  private static URI base(Settings settings, int port, boolean tls) {
    if (settings.publicUrl() != null) {
      return URI.create(settings.publicUrl().toString().replaceFirst("/+$", ""));
    }
    InetAddress bind = settings.network().bind();
    String host = bind.isAnyLocalAddress() ? settings.domain() : SipUri.hostOf(bind);
    return URI.create((tls ? "https" : "http") + "://" + host + ":" + port);
  }

  /** On a wildcard address, a UDP socket does not know by which address it was reached. */
  private static @Nullable InetAddress mediaAddress(Settings settings, URI base) {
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
}
