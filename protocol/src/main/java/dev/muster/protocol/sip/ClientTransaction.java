package dev.muster.protocol.sip;

import dev.muster.protocol.net.Flow;
import dev.muster.protocol.net.Scheduler;
import java.time.Duration;
import java.util.function.Consumer;

/** A request that waits for its final response (RFC 3261 17.1.2). */
final class ClientTransaction {
  private final Flow flow;
  private final byte[] request;
  private final Scheduler scheduler;
  private final Consumer<SipResponse> onFinal;
  private Scheduler.Timer repeat = Scheduler.Timer.NONE;
  private Scheduler.Timer timeout = Scheduler.Timer.NONE;

  ClientTransaction(
      Flow flow, SipRequest request, Scheduler scheduler, Consumer<SipResponse> onFinal) {
    this.flow = flow;
    this.request = request.toBytes();
    this.scheduler = scheduler;
    this.onFinal = onFinal;
  }

  Flow flow() {
    return flow;
  }

  void start() {
    // The caller hears of a closed flow later, like any other outcome.
    timeout =
        flow.isOpen()
            ? scheduler.after(SipEndpoint.TIMEOUT, () -> onResponse(SipResponse.of(408)))
            : scheduler.after(Duration.ZERO, () -> onResponse(SipResponse.of(503)));
    send(SipEndpoint.T1);
  }

  private void send(Duration interval) {
    if (!flow.transport().isReliable()) {
      repeat = scheduler.after(interval, () -> send(SipEndpoint.doubled(interval)));
    }
    flow.send(request);
  }

  void onResponse(SipResponse response) {
    if (response.status() >= 200) {
      repeat.cancel();
      timeout.cancel();
      onFinal.accept(response);
    }
  }
}
