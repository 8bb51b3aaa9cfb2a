package dev.muster.server.cluster;

import dev.muster.protocol.net.Flow;
import dev.muster.protocol.net.MediaPath;
import dev.muster.server.base.Addresses;
import dev.muster.server.http.Forwarder;
import dev.muster.server.identity.MasterKey;
import dev.muster.server.store.Checkpoints;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** This process's place in the system: a {@link Cluster} node, or {@link Alone}. */
public interface LocalNode extends AutoCloseable {
  /**
   * A node, as this one knows it.
   *
   * @param inSight whether this node can reach it
   */
  record Member(String name, String http, String sip, boolean inSight, boolean inControl) {}

  Checkpoints checkpoints();

  Forwarder forwarder();

  /** What the SIP sockets feed. Call it once, before they open. */
  Flow.Listener front(CallServer callServer, String publicHost);

  /** Sends the other nodes what is given to the result, and has {@code receiver} hear theirs. */
  <T extends Record> Consumer<T> share(Class<T> type, Consumer<T> receiver);

  /** Returns once a node serves, or has had time to. */
  void start(Addresses addresses, MasterKey master);

  /** Whether the flow's socket is this process's. */
  boolean isOwn(Flow flow);

  /** Whether this node may act as the call server now. It is cheap enough for each packet. */
  boolean isInControl();

  /** Whether it is in control, and has taken over all clients. */
  boolean servesCalls();

  /** Why this node cannot serve calls, if it cannot. */
  Optional<String> trouble();

  /** Empty for a system of one process. */
  List<Member> members();

  /** The HTTP addresses that a client can turn to. */
  default List<String> entrances() {
    return members().stream().filter(Member::inSight).map(Member::http).distinct().toList();
  }

  /** Where this host reaches the media ports, and from which address. Empty without a cluster. */
  Optional<MediaPath> mediaPath();

  /** Refuses unless the node is known and has stopped. */
  void forget(String name);

  /** From now on, requests wait at their nodes for the next one in control. On the SIP loop. */
  void takeNoMore();

  /** Hands control on, if this node has it. */
  @Override
  void close();
}
