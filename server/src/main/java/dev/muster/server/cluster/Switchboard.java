package dev.muster.server.cluster;

import static java.util.stream.Collectors.toSet;

import com.github.benmanes.caffeine.cache.Caffeine;
import dev.muster.protocol.net.Flow;
import dev.muster.protocol.net.Transport;
import dev.muster.protocol.sip.SipParser;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayDeque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;

/**
 * Shows the call server every node's clients as flows of its own, for one term of control. Nothing
 * leaves while the lease is not held. It runs on the SIP loop.
 */
final class Switchboard {
  private static final int MAX_HELD = 100_000;

  private final long term;
  private final Post post;
  private final Flow.Listener callServer;
  private final BooleanSupplier mayAct;
  private final InetAddress address;
  private final Set<String> nodes;
  private final Queue<Trunk.Send> held = new ArrayDeque<>();

  /**
   * One object for each flow, for as long as anything refers to it. UDP never says that it is over.
   */
  private final Map<FlowId, Relayed> flows =
      Caffeine.newBuilder().executor(Runnable::run).weakValues().<FlowId, Relayed>build().asMap();

  /**
   * @param address where this node's media ports are
   */
  Switchboard(
      long term,
      Post post,
      Set<String> others,
      Flow.Listener callServer,
      BooleanSupplier mayAct,
      InetAddress address) {
    this.term = term;
    this.post = post;
    this.callServer = callServer;
    this.mayAct = mayAct;
    this.address = address;
    this.nodes = new HashSet<>(others);
    nodes.add(post.self());
  }

  long term() {
    return term;
  }

  /** It is closed if its node is out of sight. */
  Flow flow(FlowId id) {
    return nodes.contains(id.node())
        ? flows.computeIfAbsent(id, unused -> new Relayed(id, true))
        : new Relayed(id, false);
  }

  static FlowId idOf(Flow flow) {
    return ((Relayed) flow).id;
  }

  void onReceived(Trunk.Received received) {
    if (received.term() == term && nodes.contains(received.flow().node())) {
      callServer.onMessage(flow(received.flow()), SipParser.parse(received.message()));
    }
  }

  void onClosed(FlowId id) {
    Relayed flow = flows.remove(id);
    if (flow != null) {
      flow.open = false;
      callServer.onClosed(flow);
    }
  }

  void onView(Set<String> came, Set<String> left) {
    came.stream().filter(nodes::add).forEach(node -> post.send(node, new Trunk.Reset(term)));
    nodes.removeAll(left);
    List<Relayed> lost =
        flows.values().stream().filter(flow -> left.contains(flow.id.node())).toList();
    // All at once, so that none is told of the others.
    lost.forEach(flow -> flow.open = false);
    lost.forEach(flow -> onClosed(flow.id));
  }

  /** Sends what waited while the lease was in doubt. */
  void flush() {
    while (!held.isEmpty() && mayAct.getAsBoolean()) {
      Trunk.Send send = held.remove();
      post.send(send.flow().node(), send);
    }
  }

  /** Ends the term. The sockets stay open for the next node in control. */
  void close() {
    held.clear();
    onView(Set.of(), Set.copyOf(nodes));
  }

  private final class Relayed implements Flow {
    private final FlowId id;
    private boolean open;
    private boolean kept;

    Relayed(FlowId id, boolean open) {
      this.id = id;
      this.open = open;
    }

    @Override
    public Transport transport() {
      return id.transport();
    }

    /** Media comes here, whichever node has the socket. */
    @Override
    public InetSocketAddress local() {
      return new InetSocketAddress(
          id.node().equals(post.self()) ? id.localAddress() : address, id.port());
    }

    @Override
    public InetSocketAddress remote() {
      return id.remote();
    }

    @Override
    public Optional<String> host() {
      return Optional.of(id.host());
    }

    @Override
    public Set<InetAddress> peerHosts() {
      return Stream.concat(Stream.of(id.remoteAddress()), Stream.ofNullable(id.nodeAddress()))
          .collect(toSet());
    }

    @Override
    public void send(byte[] message) {
      if (open && held.size() < MAX_HELD) {
        held.add(new Trunk.Send(term, id, message));
        flush();
      }
    }

    @Override
    public boolean isOpen() {
      return open;
    }

    @Override
    public void close() {
      if (open) {
        post.send(id.node(), new Trunk.Close(id));
      }
    }

    @Override
    public boolean isCertified() {
      return id.certified();
    }

    @Override
    public void keep() {
      if (open && !kept) {
        kept = true;
        post.send(id.node(), new Trunk.Keep(id));
      }
    }

    @Override
    public String toString() {
      return id.transport() + " " + remote() + " at " + id.host() + ":" + id.port();
    }
  }
}
