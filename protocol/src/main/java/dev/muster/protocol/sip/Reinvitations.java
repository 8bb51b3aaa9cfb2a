package dev.muster.protocol.sip;

import static java.util.Objects.requireNonNull;

import dev.muster.protocol.net.Flow;
import dev.muster.protocol.net.Scheduler;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Sends a dialog's re-INVITEs one at a time, and again if one crosses the peer's (RFC 3261 14.1).
 */
final class Reinvitations {
  private static final int MAX_ATTEMPTS = 5;

  private record Wish(UnaryOperator<SipRequest> fill, Consumer<SipResponse> onFinal) {}

  private final SipEndpoint endpoint;
  private final Dialog dialog;
  private final Supplier<Flow> flow;
  private final Deque<Wish> wishes = new ArrayDeque<>();
  private Scheduler.Timer retry = Scheduler.Timer.NONE;
  private @Nullable ClientTransaction current;

  Reinvitations(SipEndpoint endpoint, Dialog dialog, Supplier<Flow> flow) {
    this.endpoint = endpoint;
    this.dialog = dialog;
    this.flow = flow;
  }

  void add(UnaryOperator<SipRequest> fill, Consumer<SipResponse> onFinal) {
    wishes.add(new Wish(fill, onFinal));
    if (wishes.size() == 1) {
      send(1);
    }
  }

  private void send(int attempt) {
    SipRequest request = wishes.element().fill().apply(dialog.request("INVITE"));
    current =
        endpoint.start(
            flow.get(),
            endpoint.withVia(flow.get(), request),
            response -> onResponse(request, response, attempt));
  }

  private void onResponse(SipRequest request, SipResponse response, int attempt) {
    if (response.isSuccess()) {
      requireNonNull(current).acknowledge(endpoint.withVia(flow.get(), dialog.ack(request)));
    }
    if (response.status() < 200 || wishes.isEmpty()) {
      return;
    }
    if (response.status() == 491 && attempt < MAX_ATTEMPTS) {
      Duration wait = Duration.ofMillis(ThreadLocalRandom.current().nextLong(2000));
      retry = endpoint.scheduler().after(wait, () -> send(attempt + 1));
      return;
    }
    Wish done = wishes.remove();
    if (!wishes.isEmpty()) {
      send(1);
    }
    done.onFinal().accept(response);
  }

  /** Whoever still waits hears that the call is gone. */
  void close() {
    retry.cancel();
    while (!wishes.isEmpty()) {
      wishes.remove().onFinal().accept(SipResponse.of(481));
    }
  }
}
