package dev.muster.protocol.sip;

import dev.muster.protocol.net.Flow;
import dev.muster.protocol.net.Scheduler;
import java.time.Duration;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A request that waits for its final response (RFC 3261 17.1, RFC 6026). */
final class ClientTransaction {
  /** How long an INVITE may ring (timer C). */
  private static final Duration RINGING_LIMIT = Duration.ofMinutes(3);

  private final SipEndpoint endpoint;
  private final Flow flow;
  private final SipRequest request;
  private final Scheduler scheduler;
  private final Consumer<SipResponse> listener;
  private final Runnable forget;
  private Scheduler.Timer repeat = Scheduler.Timer.NONE;
  private Scheduler.Timer timeout = Scheduler.Timer.NONE;
  private byte @Nullable [] ack;
  private boolean proceeding;
  private boolean cancelled;
  private boolean completed;

  /** The request has its Via. Of an INVITE, the listener hears the provisional responses too. */
  ClientTransaction(
      SipEndpoint endpoint,
      Flow flow,
      SipRequest request,
      Consumer<SipResponse> listener,
      Runnable forget) {
    this.endpoint = endpoint;
    this.flow = flow;
    this.request = request;
    this.scheduler = endpoint.scheduler();
    this.listener = listener;
    this.forget = forget;
  }

  Flow flow() {
    return flow;
  }

  void start() {
    // The caller hears of a closed flow later, like any other outcome.
    failAfter(flow.isOpen() ? SipEndpoint.TIMEOUT : Duration.ZERO, flow.isOpen() ? 408 : 503);
    send(request.toBytes(), SipEndpoint.T1);
  }

  private void failAfter(Duration delay, int status) {
    timeout.cancel();
    timeout = scheduler.after(delay, () -> fail(status));
  }

  private void send(byte[] bytes, Duration interval) {
    if (!flow.transport().isReliable()) {
      repeat = scheduler.after(interval, () -> send(bytes, SipEndpoint.doubled(interval)));
    }
    endpoint.transmit(flow, bytes);
  }

  void onResponse(SipResponse response) {
    boolean invite = request.method().equals("INVITE");
    if (completed) {
      if (ack != null && response.status() >= 200) {
        endpoint.transmit(flow, ack);
      }
    } else if (response.status() >= 200) {
      complete();
      if (invite && !response.isSuccess()) {
        acknowledge(request.sibling("ACK", response.headers().first("To").orElse("")));
      }
      // Over UDP, a lost ACK brings the response again.
      if (invite && !flow.transport().isReliable()) {
        timeout = scheduler.after(SipEndpoint.TIMEOUT, forget);
      } else {
        forget.run();
      }
      listener.accept(response);
    } else if (invite) {
      onProvisional(response);
    }
  }

  private void onProvisional(SipResponse response) {
    if (!proceeding) {
      proceeding = true;
      repeat.cancel();
      timeout.cancel();
      timeout = scheduler.after(RINGING_LIMIT, this::cancel);
      if (cancelled) {
        sendCancel();
      }
    }
    listener.accept(response);
  }

  /** The CANCEL waits for a provisional response (RFC 3261 9.1). */
  void cancel() {
    if (!completed && !cancelled) {
      cancelled = true;
      if (proceeding) {
        sendCancel();
      }
    }
  }

  private void sendCancel() {
    failAfter(SipEndpoint.TIMEOUT, 408);
    endpoint.start(
        flow, request.sibling("CANCEL", request.headers().required("To")), response -> {});
  }

  void acknowledge(SipRequest withVia) {
    ack = withVia.toBytes();
    endpoint.transmit(flow, ack);
  }

  void fail(int status) {
    timeout.cancel();
    forget.run();
    if (!completed) {
      complete();
      listener.accept(SipResponse.of(status));
    }
  }

  private void complete() {
    completed = true;
    repeat.cancel();
    timeout.cancel();
  }
}
