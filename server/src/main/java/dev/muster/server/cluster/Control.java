package dev.muster.server.cluster;

import static java.util.Objects.requireNonNull;

import dev.muster.protocol.net.Flow;
import dev.muster.protocol.net.Loop;
import dev.muster.server.base.Json;
import dev.muster.server.store.Checkpoints;
import java.net.InetAddress;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Starts and ends this node's terms of control, as the lease has them. */
final class Control {
  private static final Logger LOG = LoggerFactory.getLogger(Control.class);

  private final Loop loop;
  private final Mesh mesh;
  private final Post post;
  private final Replica replica;
  private final CallServer callServer;
  private final BooleanSupplier mayAct;
  private final InetAddress address;
  private @Nullable Switchboard switchboard;
  private boolean stopping;
  private volatile long begun;
  private volatile long served;

  Control(
      Loop loop,
      Mesh mesh,
      Post post,
      Replica replica,
      CallServer callServer,
      BooleanSupplier mayAct,
      InetAddress address) {
    this.loop = loop;
    this.mesh = mesh;
    this.post = post;
    this.replica = replica;
    this.callServer = callServer;
    this.mayAct = mayAct;
    this.address = address;
    post.on(
        Trunk.Received.class,
        (from, received) ->
            switchboard().filter(one -> !stopping).ifPresent(one -> one.onReceived(received)));
    post.on(
        Trunk.Closed.class,
        (from, closed) -> switchboard().ifPresent(one -> one.onClosed(closed.flow())));
    post.onView((came, left) -> switchboard().ifPresent(one -> one.onView(came, left)));
  }

  private Optional<Switchboard> switchboard() {
    return Optional.ofNullable(switchboard);
  }

  void takeNoMore() {
    stopping = true;
  }

  /** Whether the call server takes requests in that term. */
  boolean serves(long term) {
    return term > 0 && served == term && mayAct.getAsBoolean();
  }

  /**
   * {@code term} is 0 for none. It may wait for the database, and is called again if that refuses.
   */
  synchronized void follow(long term, Runnable onServing) {
    if (begun != term && begun > 0) {
      loop.run(this::end);
      LOG.info("This node controls calls no more");
    }
    if (begun != term) {
      begin(term, onServing);
    }
    loop.execute(() -> switchboard().ifPresent(Switchboard::flush));
  }

  @SuppressWarnings("FutureReturnValueIgnored") // It does not fail.
  private void begin(long term, Runnable onServing) {
    Map<Checkpoints.Kind, Map<String, Supplier<Checkpoints.Checkpoint>>> left =
        new EnumMap<>(Checkpoints.Kind.class);
    Stream.of(Checkpoints.Kind.values()).forEach(kind -> left.put(kind, new LinkedHashMap<>()));
    loop.run(
        () -> {
          Switchboard opened =
              new Switchboard(term, post, mesh.others(), callServer.endpoint(), mayAct, address);
          switchboard = opened;
          for (Replica.Entry entry : replica.take(term, mesh::others)) {
            Flow flow = entry.flow() == null ? null : opened.flow(entry.flow());
            requireNonNull(left.get(entry.kind()))
                .put(
                    entry.id(),
                    () ->
                        new Checkpoints.Checkpoint(
                            flow,
                            entry.xuis(),
                            Json.read(requireNonNull(entry.json()), Map.class)));
          }
        });
    begun = term;
    int clients = requireNonNull(left.get(Checkpoints.Kind.BINDING)).size();
    LOG.info("This node takes control of calls, in term {}", term);
    try {
      callServer
          .assume(left)
          .thenRun(
              () -> {
                served = term;
                LOG.info("This node controls calls, with {} clients taken over", clients);
                onServing.run();
              });
    } catch (RuntimeException e) {
      loop.run(this::end);
      throw e;
    }
  }

  private void end() {
    served = 0;
    begun = 0;
    replica.stopRecording();
    switchboard().ifPresent(Switchboard::close);
    switchboard = null;
    callServer.relinquish();
  }
}
