package dev.muster.server.cluster;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.muster.core.Words;
import dev.muster.protocol.net.Flow;
import dev.muster.protocol.net.Loop;
import dev.muster.protocol.net.MediaPath;
import dev.muster.server.base.Addresses;
import dev.muster.server.base.Refusal;
import dev.muster.server.base.StartupException;
import dev.muster.server.base.Workers;
import dev.muster.server.http.Forwarder;
import dev.muster.server.identity.MasterKey;
import dev.muster.server.store.Checkpoints;
import dev.muster.server.store.HomeDirectory;
import dev.muster.server.store.Ledger;
import dev.muster.server.store.SqlLedger;
import dev.muster.server.store.Store;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jgroups.util.StackType;
import org.jgroups.util.Util;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A node of a system on PostgreSQL. It wires the parts of this package, and keeps their time. */
public final class Cluster implements LocalNode {
  private static final Logger LOG = LoggerFactory.getLogger(Cluster.class);
  private static final long TICK_MS = 250;

  /** While no node is in control, each step of a takeover follows the last at once. */
  private static final long HURRIED_TICK_MS = 40;

  /** Two roll calls fit in the hold, even if both wait for a node that hangs. */
  private static final Duration ROLL_LIMIT = Duration.ofMillis(500);

  /** How long a writer waits for the other nodes. One that misses it catches up by itself. */
  private static final Duration SPREAD_LIMIT = Duration.ofSeconds(5);

  /**
   * @param bind what the node serves clients on
   * @param address where other nodes reach it; null to work it out
   */
  public record Options(
      String db, Path data, InetAddress bind, @Nullable InetAddress address, int port) {}

  record Roll(long term) {}

  /** The sender is in control, and takes requests. Its media ports are at that address. */
  record Serving(long term, InetAddress address) {}

  record Written(long revision) {}

  private record Controller(String node, Serving serving, long heardMs) {}

  private final Options options;
  private final InetAddress address;
  private final InetAddress mediaAddress;
  private final Store store;
  private final Loop loop;
  private final SqlLedger ledger;
  private final Mesh mesh = new Mesh();
  private final Post post;
  private final Replica replica;
  private final Forwarding forwarding;
  private final Workers forwarded = new Workers("forwarded", 8, 4096);
  private final Workers followers = new Workers("feed", 2, 1024);
  private final Workers prefetches = new Workers("prefetch", 1, 16_384);
  private final ScheduledExecutorService ticks =
      Executors.newScheduledThreadPool(4, new DefaultThreadFactory("muster-cluster", true));
  private final CompletableFuture<Boolean> served = new CompletableFuture<>();
  private @Nullable Edge edge;
  private @Nullable Control control;
  private @Nullable NodeName name;
  private volatile @Nullable Lease lease;
  private volatile @Nullable Controller controller;
  private volatile List<Ledger.Node> nodes = List.of();
  private volatile boolean warned;
  private volatile long joinedMs;

  public Cluster(Options options, Store store, Loop loop, MeterRegistry meters) {
    this.options = options;
    this.store = store;
    this.loop = loop;
    address = addressOf(options);
    mediaAddress = options.bind().isAnyLocalAddress() ? address : options.bind();
    ledger = new SqlLedger(options.db(), Lease.TAKEOVER_MS);
    post = new Post(mesh, loop);
    replica = new Replica(post, loop, this::prefetch);
    forwarding = new Forwarding(mesh, () -> controller().map(Controller::node), forwarded);
    post.on(Serving.class, this::onServing);
    mesh.onView(
        (came, left) ->
            nodes.stream()
                .filter(node -> left.contains(node.incarnation()))
                .forEach(
                    node ->
                        LOG.warn("The node {} at {} is out of sight", node.name(), node.http())));
    mesh.answer(
        Written.class,
        (from, written) ->
            CompletableFuture.completedFuture(written)
                .whenCompleteAsync((one, none) -> store.catchUp(written.revision()), followers)
                .exceptionally(failure -> written));
    Gauge.builder("muster.cluster.nodes", () -> mesh.others().size() + 1).register(meters);
    Gauge.builder("muster.cluster.control", () -> isInControl() ? 1 : 0).register(meters);
  }

  private static InetAddress addressOf(Options options) {
    if (options.address() != null || !options.bind().isAnyLocalAddress()) {
      return requireNonNullElse(options.address(), options.bind());
    }
    try {
      return requireNonNullElse(
          Util.getNonLoopbackAddress(StackType.IPv4), InetAddress.getLoopbackAddress());
    } catch (SocketException e) {
      throw new StartupException("cannot find this host's address; set cluster-address", e);
    }
  }

  private static long nowMs() {
    return System.nanoTime() / 1_000_000;
  }

  @Override
  public Checkpoints checkpoints() {
    return replica;
  }

  @Override
  public Forwarder forwarder() {
    return forwarding;
  }

  @Override
  public Flow.Listener front(CallServer callServer, String publicHost) {
    control = new Control(loop, mesh, post, replica, callServer, this::isInControl, mediaAddress);
    edge = new Edge(post, callServer.endpoint(), publicHost, mediaAddress, Cluster::nowMs);
    return edge;
  }

  @Override
  public <T extends Record> Consumer<T> share(Class<T> type, Consumer<T> receiver) {
    mesh.on(type, (from, news) -> receiver.accept(news));
    return news -> mesh.others().forEach(node -> mesh.send(node, news));
  }

  @Override
  public void start(Addresses addresses, MasterKey master) {
    Lease own = join(addresses, master);
    joinedMs = nowMs();
    store.onWritten(revision -> mesh.askAll(new Written(revision), Written.class, SPREAD_LIMIT));
    loop.run(requireNonNull(edge)::await);
    repeat(own::callRoll);
    repeat(() -> store.catchUp(Long.MAX_VALUE));
    repeat(() -> followLease(own));
    served.completeOnTimeout(false, Lease.PATIENCE_MS, TimeUnit.MILLISECONDS).join();
  }

  private Lease join(Addresses addresses, MasterKey master) {
    try {
      name =
          NodeName.take(
              options.data(),
              wanted ->
                  ledger.enter(
                      new Ledger.Node(
                          wanted,
                          mesh.self(),
                          addresses.base().toString(),
                          addresses.sip().toString(),
                          0)));
      Lease own = new Lease(name.name, ledger, new MeshPeers(), Cluster::nowMs);
      lease = own;
      // It must know the term before it answers any roll call.
      visit(own);
      mesh.answer(
          Roll.class, (from, roll) -> CompletableFuture.completedFuture(own.onRoll(roll.term())));
      repeat(() -> visit(own));
      InetAddress listening =
          NetworkInterface.getByInetAddress(address) != null || address.isLoopbackAddress()
              ? address
              : options.bind();
      mesh.join(
          Stack.channel(
              new InetSocketAddress(listening, options.port()),
              address,
              ledger.dataSource(),
              master));
      return own;
    } catch (StartupException e) {
      throw e;
    } catch (Exception e) {
      throw new StartupException(
          "cannot join the cluster at %s port %d"
              .formatted(address.getHostAddress(), options.port()),
          e);
    }
  }

  private final class MeshPeers implements Lease.Peers {
    @Override
    public boolean sees(Ledger.Node node) {
      return mesh.others().contains(node.incarnation());
    }

    @Override
    public List<Lease.Answer> callRoll(long term) {
      return mesh.askAll(new Roll(term), Lease.Answer.class, ROLL_LIMIT);
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The task reports its own failures.
  private void repeat(Runnable task, long firstMs) {
    ticks.schedule(
        () -> {
          boolean failed = true;
          try {
            task.run();
            failed = false;
          } catch (Refusal | RejectedExecutionException e) {
            LOG.debug("The cluster waits: {}", e.getMessage());
          } catch (RuntimeException e) {
            LOG.error("A task of the cluster failed", e);
          }
          repeat(task, failed || warned || controller().isPresent() ? TICK_MS : HURRIED_TICK_MS);
        },
        firstMs,
        TimeUnit.MILLISECONDS);
  }

  private void repeat(Runnable task) {
    repeat(task, 0);
  }

  private void visit(Lease own) {
    Ledger.Page page = own.visit();
    nodes = page.nodes();
    if (own.isCutOff(page)) {
      loop.execute(replica::clear);
    }
  }

  private void followLease(Lease own) {
    long heardMs = Optional.ofNullable(controller).map(Controller::heardMs).orElse(joinedMs);
    if (nowMs() - heardMs > Lease.PATIENCE_MS && !warned) {
      warned = true;
      LOG.error(
          "No node controls calls. That takes the database and half of the nodes; see `muster node list`");
      loop.execute(requireNonNull(edge)::giveUp);
    }
    requireNonNull(control).follow(own.heldTerm(), () -> announce(own));
    announce(own);
  }

  private void announce(Lease own) {
    long term = own.heldTerm();
    if (requireNonNull(control).serves(term)) {
      Stream.concat(Stream.of(mesh.self()), mesh.others().stream())
          .forEach(node -> post.send(node, new Serving(term, mediaAddress)));
    }
  }

  private void onServing(String node, Serving serving) {
    Controller known = controller;
    if (known == null || serving.term() >= known.serving().term()) {
      controller = new Controller(node, serving, nowMs());
      warned = false;
      requireNonNull(edge).follow(node, serving.term());
      replica.follow(node, serving.term());
      served.complete(true);
    }
  }

  private Optional<Controller> controller() {
    return Optional.ofNullable(controller)
        .filter(known -> nowMs() - known.heardMs() < Lease.PATIENCE_MS)
        .filter(
            known ->
                known.node().equals(mesh.self())
                    ? requireNonNull(lease).heldTerm() == known.serving().term()
                    : mesh.others().contains(known.node()));
  }

  /** A takeover then finds the users' data at hand. */
  private void prefetch(List<String> xuis) {
    try {
      prefetches.execute(
          () -> {
            try {
              store.homes().getAll(xuis).forEach(HomeDirectory::parse);
            } catch (Refusal unavailable) {
              // The takeover reads them then.
            }
          });
    } catch (Refusal busy) {
      // The same.
    }
  }

  @Override
  public boolean isOwn(Flow flow) {
    return Switchboard.idOf(flow).node().equals(mesh.self());
  }

  @Override
  public boolean isInControl() {
    Lease own = lease;
    return own != null && own.isHeld();
  }

  @Override
  public boolean servesCalls() {
    Lease own = lease;
    return own != null && requireNonNull(control).serves(own.heldTerm());
  }

  @Override
  public Optional<String> trouble() {
    return controller().isPresent() ? Optional.empty() : Optional.of("no node controls calls");
  }

  @Override
  public List<Member> members() {
    String inControl = controller().map(Controller::node).orElse("");
    return nodes.stream()
        .map(
            node ->
                new Member(
                    node.name(),
                    node.http(),
                    node.sip(),
                    node.incarnation().equals(mesh.self())
                        || mesh.others().contains(node.incarnation()),
                    node.incarnation().equals(inControl)))
        .toList();
  }

  @Override
  public Optional<MediaPath> mediaPath() {
    return Optional.of(
        new MediaPath(
            mediaAddress,
            controller().map(known -> known.serving().address()).orElse(mediaAddress)));
  }

  @Override
  public void forget(String other) {
    Member member =
        members().stream()
            .filter(one -> one.name().equals(other))
            .findFirst()
            .orElseThrow(() -> Refusal.notFound("there is no node " + Words.quote(other)));
    if (member.inSight() || !ledger.forget(other)) {
      throw Refusal.conflict("the node " + other + " is running");
    }
    nodes = nodes.stream().filter(node -> !node.name().equals(other)).toList();
  }

  @Override
  public void takeNoMore() {
    requireNonNull(control).takeNoMore();
  }

  @Override
  public void close() {
    ticks.shutdown();
    try (ledger;
        NodeName held = name;
        mesh;
        forwarded;
        followers;
        prefetches) {
      ticks.awaitTermination(5, TimeUnit.SECONDS);
      Lease own = lease;
      if (own != null) {
        requireNonNull(control).follow(0, () -> {});
        own.retire();
        ledger.leave();
      }
    } catch (Refusal | IOException e) {
      LOG.warn(
          "The other nodes must find out by themselves that this one has stopped: {}",
          e.getMessage());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
