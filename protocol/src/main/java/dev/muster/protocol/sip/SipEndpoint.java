package dev.muster.protocol.sip;

import static java.util.Objects.requireNonNullElse;

import dev.muster.core.Index;
import dev.muster.core.Secrets;
import dev.muster.protocol.net.Flow;
import dev.muster.protocol.net.Scheduler;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The transaction layer (RFC 3261 17). It answers and sends only on flows that exist, so no header
 * can make it contact a third party. Everything runs on the scheduler's loop.
 */
public final class SipEndpoint implements Flow.Listener {
  static final Duration T1 = Duration.ofMillis(500);
  static final Duration T2 = Duration.ofSeconds(4);
  static final Duration TIMEOUT = T1.multipliedBy(64);

  /** Past this the oldest is forgotten, and a late copy of it counts as a new request. */
  private static final int MAX_REMEMBERED = 20_000;

  /** The transaction user. */
  public interface Handler {
    /** Answers now or later, or throws {@link SipRefusal}. */
    void onRequest(ServerTransaction transaction);

    void onClosed(Flow flow);

    /** Whether a dialog that began on one flow may go on over the other. */
    default boolean isSamePeer(Flow first, Flow other) {
      return first.equals(other);
    }
  }

  /** Sees each message, repeated ones too. */
  public interface Tap {
    void onMessage(Flow flow, SipMessage message, boolean received);
  }

  private record Key(Flow flow, String branch, String callId, long sequence, String method) {}

  private record Remembered(ServerTransaction transaction, long untilMs) {}

  /** The local tag is random, so only the peer can make one of these. */
  private record Ack(String localTag, long sequence) {}

  private final Scheduler scheduler;
  private final @Nullable String publicHost;
  private final Handler handler;
  private final Map<Key, Remembered> received = new LinkedHashMap<>();
  private final Map<Ack, ServerTransaction> unacknowledged = new HashMap<>();
  private final Map<String, ClientTransaction> sent = new HashMap<>();
  private final Index<Flow, ClientTransaction> sentByFlow = new Index<>();
  private final Map<Dialog.Id, InviteSession> sessions = new HashMap<>();
  private @Nullable Tap tap;
  private BiConsumer<Dialog.Id, @Nullable InviteSession> sessionListener = (id, session) -> {};

  /**
   * @param publicHost the host that peers know us by; null for the socket's own address
   */
  public SipEndpoint(Scheduler scheduler, @Nullable String publicHost, Handler handler) {
    this.scheduler = scheduler;
    this.publicHost = publicHost;
    this.handler = handler;
  }

  /** Sends a request. No answer in time is reported as 408, and a closed flow as 503. */
  public void send(Flow flow, SipRequest request, Consumer<SipResponse> onFinal) {
    start(flow, withVia(flow, request), onFinal);
  }

  SipRequest withVia(Flow flow, SipRequest request) {
    String via = "SIP/2.0/" + flow.transport() + " " + hostOn(flow) + ":" + flow.local().getPort();
    Headers headers = Headers.of("Via", via + ";rport;branch=z9hG4bK" + Secrets.randomTag());
    return new SipRequest(
        request.method(), request.uri(), headers.plus(request.headers()), request.content());
  }

  ClientTransaction start(Flow flow, SipRequest request, Consumer<SipResponse> listener) {
    String key = branch(request) + request.method();
    ClientTransaction transaction =
        new ClientTransaction(
            this,
            flow,
            request,
            listener,
            () ->
                Optional.ofNullable(sent.remove(key))
                    .ifPresent(done -> sentByFlow.remove(flow, done)));
    sent.put(key, transaction);
    sentByFlow.add(flow, transaction);
    transaction.start();
    return transaction;
  }

  /** A URI that leads back to this end of the flow. */
  public SipUri uri(Flow flow, String user) {
    return new SipUri(user, hostOn(flow), flow.local().getPort(), flow.transport());
  }

  public String contact(Flow flow, String user) {
    return "<" + uri(flow, user) + ">";
  }

  /** Warning headers as in TS 24.379 4.4.1. */
  public Headers warnings(List<String> texts) {
    String agent = "399 " + requireNonNullElse(publicHost, "localhost") + " ";
    return Headers.NONE.plusEach(
        "Warning", texts.stream().map(text -> agent + HeaderValue.quote(text)).toList());
  }

  /** Hears of each session that is confirmed, and with null of its end. */
  public void onSessions(BiConsumer<Dialog.Id, @Nullable InviteSession> listener) {
    sessionListener = listener;
  }

  /** Null for none, which costs nothing. */
  public void tap(@Nullable Tap newTap) {
    tap = newTap;
  }

  void transmit(Flow flow, byte[] message) {
    if (tap != null) {
      tap.onMessage(flow, SipParser.parse(message), /* received= */ false);
    }
    flow.send(message);
  }

  /** The number of INVITE dialogs. */
  public int sessionCount() {
    return sessions.size();
  }

  Scheduler scheduler() {
    return scheduler;
  }

  void register(Dialog.Id id, InviteSession session) {
    sessions.put(id, session);
    sessionListener.accept(id, session);
  }

  void unregister(Dialog.Id id) {
    sessions.remove(id);
    sessionListener.accept(id, null);
  }

  private String hostOn(Flow flow) {
    return flow.host()
        .orElseGet(() -> requireNonNullElse(publicHost, SipUri.hostOf(flow.local().getAddress())));
  }

  static Duration doubled(Duration interval) {
    Duration twice = interval.multipliedBy(2);
    return twice.compareTo(T2) < 0 ? twice : T2;
  }

  private static String branch(SipMessage message) {
    String via =
        message.headers().list("Via").stream()
            .findFirst()
            .orElseThrow(() -> new SipRefusal(400, "the Via header is missing"));
    return HeaderValue.parse(via).parameter("branch").orElse(via);
  }

  @Override
  public void onMessage(Flow flow, SipMessage message) {
    if (tap != null) {
      tap.onMessage(flow, message, /* received= */ true);
    }
    try {
      if (message instanceof SipResponse response) {
        Optional.ofNullable(sent.get(branch(response) + response.cseq().method()))
            .ifPresent(transaction -> transaction.onResponse(response));
      } else if (message instanceof SipRequest request) {
        check(request);
        onRequest(flow, request);
      }
    } catch (SipRefusal refusal) {
      onUnreadable(flow, message, refusal);
    }
  }

  /** RFC 3261 8.1.1. */
  private static void check(SipRequest request) {
    request.from();
    request.to();
    if (!request.cseq().method().equals(request.method())) {
      throw new SipRefusal(400, "CSeq names another method");
    }
  }

  private void onRequest(Flow flow, SipRequest request) {
    long sequence = request.cseq().number();
    if (request.method().equals("ACK")) {
      Optional.ofNullable(unacknowledged.remove(new Ack(request.to().tag(), sequence)))
          .ifPresent(ServerTransaction::onAck);
      return;
    }
    Key key = new Key(flow, branch(request), request.callId(), sequence, request.method());
    forgetOld();
    Remembered earlier = received.get(key);
    if (earlier != null) {
      earlier.transaction().onRetransmission();
      return;
    }
    ServerTransaction transaction =
        new ServerTransaction(this, flow, request, done -> onCompleted(key, done));
    received.put(key, new Remembered(transaction, scheduler.nowMs() + TIMEOUT.toMillis()));
    transaction.attempt(() -> route(key, transaction));
    if (request.method().equals("INVITE") && transaction.isUnanswered()) {
      transaction.respond(SipResponse.of(100));
    }
  }

  private void route(Key key, ServerTransaction transaction) {
    SipRequest request = transaction.request();
    if (request.method().equals("CANCEL")) {
      Remembered invite =
          received.get(new Key(key.flow(), key.branch(), key.callId(), key.sequence(), "INVITE"));
      if (invite == null) {
        throw new SipRefusal(481, "there is no such INVITE");
      }
      transaction.respond(SipResponse.of(200));
      invite.transaction().cancel();
      return;
    }
    InviteSession session = sessions.get(Dialog.Id.of(request));
    if (session != null) {
      if (!handler.isSamePeer(session.flow(), transaction.flow())) {
        throw new SipRefusal(403, "the call belongs to another flow");
      }
      session.onRequest(transaction);
    } else if (request.method().matches("BYE|UPDATE")
        || (request.method().equals("INVITE") && !request.to().tag().isEmpty())) {
      throw new SipRefusal(481, "there is no such call");
    } else {
      handler.onRequest(transaction);
    }
  }

  private void onCompleted(Key key, ServerTransaction transaction) {
    if (!key.method().equals("INVITE")) {
      if (key.flow().transport().isReliable()) {
        received.remove(key);
      }
      return;
    }
    // It may have rung for longer than it was first to be remembered.
    received.remove(key);
    received.put(key, new Remembered(transaction, scheduler.nowMs() + TIMEOUT.toMillis()));
    if (unacknowledged.size() < MAX_REMEMBERED) {
      Ack ack = new Ack(NameAddress.parse(transaction.to()).tag(), key.sequence());
      Optional.ofNullable(unacknowledged.put(ack, transaction)).ifPresent(ServerTransaction::onAck);
      transaction.awaitAck(scheduler, () -> unacknowledged.remove(ack));
    }
  }

  /** An INVITE that still rings stays, since its CANCEL must find it. */
  private void forgetOld() {
    long now = scheduler.nowMs();
    while (!received.isEmpty()) {
      Map.Entry<Key, Remembered> oldest = received.entrySet().iterator().next();
      boolean full = received.size() >= MAX_REMEMBERED;
      if (oldest.getValue().untilMs() > now && !full) {
        return;
      }
      ServerTransaction transaction = oldest.getValue().transaction();
      Key key = oldest.getKey();
      received.remove(key);
      if (!full && !transaction.isCompleted() && transaction.flow().isOpen()) {
        received.put(key, new Remembered(transaction, now + TIMEOUT.toMillis()));
      }
    }
  }

  @Override
  public void onUnreadable(Flow flow, SipMessage head, SipRefusal cause) {
    if (head instanceof SipRequest request && !request.method().equals("ACK")) {
      new ServerTransaction(this, flow, request, done -> {}).refuse(cause);
    }
  }

  @Override
  public void onClosed(Flow flow) {
    handler.onClosed(flow);
    sentByFlow.get(flow).forEach(transaction -> transaction.fail(503));
  }
}
