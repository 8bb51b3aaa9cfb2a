package dev.muster.server.cluster;

import dev.muster.protocol.net.DatagramFlow;
import dev.muster.protocol.net.Flow;
import dev.muster.protocol.sip.Headers;
import dev.muster.protocol.sip.SipMessage;
import dev.muster.protocol.sip.SipParser;
import dev.muster.protocol.sip.SipRefusal;
import dev.muster.protocol.sip.SipRequest;
import dev.muster.protocol.sip.SipResponse;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Passes the SIP of this node's clients to the node in control, and back. It keeps each request
 * until it is answered, so that a takeover loses none. It runs on the SIP loop.
 */
final class Edge implements Flow.Listener {
  private static final int MAX_UNANSWERED = 50_000;

  /** By then its client has given up (RFC 3261 17.1.2.2). */
  private static final long UNANSWERED_MS = 32_000;

  record Request(FlowId flow, String callId, String sequence) {
    static Request of(FlowId flow, SipMessage message) {
      Headers headers = message.headers();
      return new Request(
          flow, headers.first("Call-ID").orElse(""), headers.first("CSeq").orElse(""));
    }
  }

  private record Waiting(byte[] message, long sinceMs) {}

  private final Post post;
  private final Flow.Listener local;
  private final LongSupplier clockMs;
  private final Map<Flow, FlowId> ids = new HashMap<>();
  private final Map<Long, Flow> connections = new HashMap<>();
  private final Map<Request, Waiting> unanswered = new LinkedHashMap<>();
  private final Ringing ringing = new Ringing();
  private final Set<FlowId> relayed = new HashSet<>();
  private final String host;
  private final InetAddress address;
  private @Nullable DatagramFlow datagrams;
  private long numbered;
  private String controller = "";
  private long term;
  private boolean refusing = true;

  /**
   * @param local refuses what cannot be passed on
   * @param address where other nodes reach this host
   */
  Edge(Post post, Flow.Listener local, String host, InetAddress address, LongSupplier clockMs) {
    this.post = post;
    this.local = local;
    this.host = host;
    this.address = address;
    this.clockMs = clockMs;
    post.on(Trunk.Send.class, (from, send) -> onSend(send));
    post.on(
        Trunk.Keep.class,
        (from, keep) ->
            find(keep.flow())
                .ifPresentOrElse(Flow::keep, () -> post.send(from, new Trunk.Closed(keep.flow()))));
    post.on(Trunk.Close.class, (from, close) -> find(close.flow()).ifPresent(Flow::close));
    post.on(Trunk.Reset.class, (from, reset) -> closeRelayed());
    post.onView(
        (came, left) -> {
          // What was sent while the two were apart is lost.
          if (came.contains(controller)) {
            closeRelayed();
          }
        });
  }

  /** That node is in control, and serves. */
  void follow(String node, long itsTerm) {
    if (itsTerm < term) {
      return;
    }
    refusing = false;
    if (itsTerm > term) {
      controller = node;
      term = itsTerm;
      forgetOld();
      ringing.end(this::find, local);
      unanswered.forEach((request, waiting) -> relay(request.flow(), waiting.message()));
    }
  }

  /** No node has served for a while, so the clients had better try elsewhere. */
  void giveUp() {
    if (!refusing) {
      refusing = true;
      unanswered.clear();
      closeRelayed();
    }
  }

  /** Until the first node serves, requests wait for it. */
  void await() {
    refusing = false;
  }

  private void closeRelayed() {
    List.copyOf(relayed).forEach(id -> find(id).ifPresent(Flow::close));
  }

  @Override
  public void onMessage(Flow flow, SipMessage message) {
    if (refusing) {
      local.onUnreadable(
          flow,
          message,
          new SipRefusal(503, "no node controls calls just now", Headers.of("Retry-After", 1)));
      return;
    }
    FlowId id = idOf(flow);
    byte[] bytes = message.toBytes();
    if (message instanceof SipRequest request && !request.method().equals("ACK")) {
      forgetOld();
      unanswered.putIfAbsent(Request.of(id, request), new Waiting(bytes, clockMs.getAsLong()));
    } else if (message instanceof SipResponse response && response.status() >= 200) {
      ringing.onAnswered(Request.of(id, response));
    }
    relay(id, bytes);
  }

  private void relay(FlowId id, byte[] message) {
    if (term > 0 && find(id).isPresent()) {
      if (id.number() > 0) {
        relayed.add(id);
      }
      post.send(controller, new Trunk.Received(term, id, message));
    }
  }

  private void forgetOld() {
    Iterator<Waiting> oldest = unanswered.values().iterator();
    while (oldest.hasNext()
        && (clockMs.getAsLong() - oldest.next().sinceMs() > UNANSWERED_MS
            || unanswered.size() >= MAX_UNANSWERED)) {
      oldest.remove();
    }
  }

  private void onSend(Trunk.Send send) {
    if (send.term() < term) {
      return;
    }
    byte[] bytes = send.message();
    // Only a response begins with "SIP/".
    if (bytes[3] == '/' && head(bytes) instanceof SipResponse response) {
      onResponse(Request.of(send.flow(), response), response.status());
    } else if (bytes[0] == 'I'
        && head(bytes) instanceof SipRequest request
        && request.method().equals("INVITE")) {
      ringing.add(
          Request.of(send.flow(), request), request, /* fromClient= */ false, clockMs.getAsLong());
    }
    find(send.flow()).ifPresent(flow -> flow.send(bytes));
  }

  private void onResponse(Request request, int status) {
    Waiting waiting = status > 100 ? unanswered.remove(request) : null;
    if (status >= 200) {
      ringing.onAnswered(request);
    } else if (waiting != null && head(waiting.message()) instanceof SipRequest invite) {
      ringing.add(request, invite, /* fromClient= */ true, clockMs.getAsLong());
    }
  }

  private static SipMessage head(byte[] bytes) {
    return SipParser.head(bytes, SipParser.headLength(ByteBuffer.wrap(bytes), 0));
  }

  private FlowId idOf(Flow flow) {
    if (flow instanceof DatagramFlow pair) {
      datagrams = pair;
      return describe(flow, 0);
    }
    return ids.computeIfAbsent(
        flow,
        unused -> {
          connections.put(++numbered, flow);
          return describe(flow, numbered);
        });
  }

  private FlowId describe(Flow flow, long number) {
    InetAddress remote = flow.remote().getAddress();
    return new FlowId(
        post.self(),
        number,
        flow.transport(),
        host,
        flow.local().getAddress(),
        flow.local().getPort(),
        remote,
        flow.remote().getPort(),
        remote.isLoopbackAddress() ? address : null,
        flow.isCertified());
  }

  private Optional<Flow> find(FlowId id) {
    return id.number() > 0
        ? Optional.ofNullable(connections.get(id.number()))
        : Optional.ofNullable(datagrams).map(last -> new DatagramFlow(last.channel(), id.remote()));
  }

  @Override
  public void onUnreadable(Flow flow, SipMessage head, SipRefusal cause) {
    local.onUnreadable(flow, head, cause);
  }

  @Override
  public void onClosed(Flow flow) {
    FlowId id = ids.remove(flow);
    if (id != null) {
      connections.remove(id.number());
      relayed.remove(id);
      post.send(controller, new Trunk.Closed(id));
    }
  }
}
