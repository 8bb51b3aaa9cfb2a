package dev.muster.protocol.sip;

import dev.muster.core.Secrets;
import dev.muster.core.xml.InvalidDocumentException;
import dev.muster.protocol.net.Flow;
import dev.muster.protocol.net.Scheduler;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** A request that was received, and the way to answer it (RFC 3261 17.2, RFC 6026). */
public final class ServerTransaction {
  private final SipEndpoint endpoint;
  private final Flow flow;
  private final SipRequest request;
  private final String localTag = Secrets.randomTag();
  private final long receivedNs = System.nanoTime();
  private final Consumer<ServerTransaction> onCompleted;
  private byte @Nullable [] lastResponse;
  private boolean completed;
  private Runnable onCancel = () -> {};
  private Runnable onNoAck = () -> {};
  private Scheduler.Timer repeat = Scheduler.Timer.NONE;
  private Scheduler.Timer ackLimit = Scheduler.Timer.NONE;

  ServerTransaction(
      SipEndpoint endpoint,
      Flow flow,
      SipRequest request,
      Consumer<ServerTransaction> onCompleted) {
    this.endpoint = endpoint;
    this.flow = flow;
    this.request = request;
    this.onCompleted = onCompleted;
  }

  public Flow flow() {
    return flow;
  }

  public SipRequest request() {
    return request;
  }

  /** The {@link System#nanoTime} at which the request was read. It is for metrics, not timers. */
  public long receivedNs() {
    return receivedNs;
  }

  public boolean isCompleted() {
    return completed;
  }

  /** Answers down the flow that the request came on. Only the first final response counts. */
  public void respond(SipResponse response) {
    if (completed) {
      return;
    }
    Headers headers = mirrored().plus(response.headers());
    byte[] bytes =
        new SipResponse(response.status(), response.reason(), headers, response.content())
            .toBytes();
    lastResponse = bytes;
    if (response.status() >= 200) {
      completed = true;
      onCancel = () -> {};
      onCompleted.accept(this);
    }
    endpoint.transmit(flow, bytes);
  }

  public void respond(SipResponse response, List<String> warnings) {
    respond(response.with(endpoint.warnings(warnings)));
  }

  public void refuse(SipRefusal refusal) {
    respond(refusal.toResponse(), refusal.warnings());
  }

  /** Runs a step of the handling, and answers with whatever it throws. */
  public void attempt(Runnable step) {
    try {
      step.run();
    } catch (SipRefusal refusal) {
      refuse(refusal);
    } catch (InvalidDocumentException e) {
      refuse(new SipRefusal(400, "the XML body is unreadable: " + e.getMessage()));
    } catch (RuntimeException e) {
      LoggerFactory.getLogger(getClass()).error("{} from {} failed", request.method(), flow, e);
      refuse(new SipRefusal(500, "internal error"));
    }
  }

  /** The To header of the responses. */
  String to() {
    String to = request.headers().first("To").orElse("");
    return HeaderValue.parse(to).parameter("tag").isPresent() ? to : to + ";tag=" + localTag;
  }

  void watch(Runnable cancelled, Runnable unacknowledged) {
    onCancel = cancelled;
    onNoAck = unacknowledged;
  }

  /** A CANCEL that crosses the final response has no effect (RFC 3261 9.2). */
  void cancel() {
    Runnable tell = onCancel;
    respond(SipResponse.of(487));
    tell.run();
  }

  /** RFC 3261 17.2.1 and 13.3.1.4. */
  void awaitAck(Scheduler scheduler, Runnable onGivenUp) {
    ackLimit =
        scheduler.after(
            SipEndpoint.TIMEOUT,
            () -> {
              repeat.cancel();
              onGivenUp.run();
              onNoAck.run();
            });
    if (!flow.transport().isReliable()) {
      repeatAfter(scheduler, SipEndpoint.T1);
    }
  }

  private void repeatAfter(Scheduler scheduler, Duration interval) {
    repeat =
        scheduler.after(
            interval,
            () -> {
              repeatAfter(scheduler, SipEndpoint.doubled(interval));
              onRetransmission();
            });
  }

  void onAck() {
    repeat.cancel();
    ackLimit.cancel();
    onNoAck = () -> {};
  }

  boolean isUnanswered() {
    return lastResponse == null;
  }

  void onRetransmission() {
    if (lastResponse != null) {
      endpoint.transmit(flow, lastResponse);
    }
  }

  /** RFC 3261 8.2.6.2 and 12.1.1. */
  private Headers mirrored() {
    Headers theirs = request.headers();
    List<String> vias = theirs.list("Via");
    if (!vias.isEmpty()) {
      vias.set(0, withSource(vias.get(0)));
    }
    return Headers.NONE
        .plusEach("Via", vias)
        .plusEach("Record-Route", theirs.list("Record-Route"))
        .plusEach("From", theirs.first("From").stream().toList())
        .plusEach("To", theirs.first("To").map(unused -> to()).stream().toList())
        .plusEach("Call-ID", theirs.first("Call-ID").stream().toList())
        .plusEach("CSeq", theirs.first("CSeq").stream().toList());
  }

  /** RFC 3261 18.2.1 and RFC 3581 4. */
  private String withSource(String via) {
    StringJoiner marked = new StringJoiner(";");
    for (String part : HeaderValue.split(via, ';')) {
      if (part.equalsIgnoreCase("rport")) {
        marked.add("rport=" + flow.remote().getPort());
      } else if (!part.toLowerCase(Locale.ROOT).startsWith("received=")) {
        marked.add(part);
      }
    }
    return marked.add("received=" + flow.remote().getAddress().getHostAddress()).toString();
  }
}
