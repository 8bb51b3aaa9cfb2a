package dev.muster.protocol.sip;

import static java.util.Objects.requireNonNullElse;

import dev.muster.core.Secrets;
import dev.muster.protocol.net.Flow;
import dev.muster.protocol.net.Scheduler;
import java.time.Duration;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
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
  }

  private record Key(Flow flow, String via, String callId, SipMessage.CSeq cseq) {}

  private record Remembered(ServerTransaction transaction, long untilMs) {}

  private final Scheduler scheduler;
  private final @Nullable String publicHost;
  private final Handler handler;
  private final Map<Key, Remembered> received = new LinkedHashMap<>();
  private final Map<String, ClientTransaction> sent = new HashMap<>();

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
    String branch = "z9hG4bK" + Secrets.randomTag();
    String via = "SIP/2.0/" + flow.transport() + " " + hostOn(flow) + ":" + flow.local().getPort();
    Headers headers = Headers.of("Via", via + ";rport;branch=" + branch).plus(request.headers());
    ClientTransaction transaction =
        new ClientTransaction(
            flow,
            new SipRequest(request.method(), request.uri(), headers, request.content()),
            scheduler,
            response -> {
              sent.remove(branch);
              onFinal.accept(response);
            });
    sent.put(branch, transaction);
    transaction.start();
  }

  /** A Contact that leads back to this end of the flow. */
  public String contact(Flow flow, String user) {
    return "<" + new SipUri(user, hostOn(flow), flow.local().getPort(), flow.transport()) + ">";
  }

  /** The Warning header of TS 24.379 4.4.1. */
  public String warning(String text) {
    return "399 " + requireNonNullElse(publicHost, "localhost") + " " + HeaderValue.quote(text);
  }

  private String hostOn(Flow flow) {
    return requireNonNullElse(publicHost, SipUri.hostOf(flow.local().getAddress()));
  }

  static Duration doubled(Duration interval) {
    Duration twice = interval.multipliedBy(2);
    return twice.compareTo(T2) < 0 ? twice : T2;
  }

  @Override
  public void onMessage(Flow flow, SipMessage message) {
    List<String> vias = message.headers().list("Via");
    if (vias.isEmpty()) {
      onUnreadable(flow, message, new SipRefusal(400, "the Via header is missing"));
    } else if (message instanceof SipResponse response) {
      HeaderValue.parse(vias.get(0))
          .parameter("branch")
          .map(sent::get)
          .ifPresent(transaction -> transaction.onResponse(response));
    } else if (message instanceof SipRequest request && !request.method().equals("ACK")) {
      try {
        check(request);
        onRequest(new Key(flow, vias.get(0), request.callId(), request.cseq()), request);
      } catch (SipRefusal refusal) {
        onUnreadable(flow, request, refusal);
      }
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

  private void onRequest(Key key, SipRequest request) {
    forgetOld();
    Remembered earlier = received.get(key);
    if (earlier != null) {
      earlier.transaction().onRetransmission();
      return;
    }
    ServerTransaction transaction =
        new ServerTransaction(
            this,
            key.flow(),
            request,
            done -> {
              if (done.flow().transport().isReliable()) {
                received.remove(key);
              }
            });
    received.put(key, new Remembered(transaction, scheduler.nowMs() + TIMEOUT.toMillis()));
    transaction.attempt(() -> handler.onRequest(transaction));
  }

  private void forgetOld() {
    long now = scheduler.nowMs();
    Iterator<Remembered> oldest = received.values().iterator();
    while (oldest.hasNext()
        && (oldest.next().untilMs() <= now || received.size() >= MAX_REMEMBERED)) {
      oldest.remove();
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
    sent.values().stream()
        .filter(transaction -> transaction.flow().equals(flow))
        .toList()
        .forEach(transaction -> transaction.onResponse(SipResponse.of(503)));
  }
}
