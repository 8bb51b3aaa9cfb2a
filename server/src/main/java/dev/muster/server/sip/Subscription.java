package dev.muster.server.sip;

import dev.muster.protocol.net.Flow;
import dev.muster.protocol.net.Scheduler;
import dev.muster.protocol.sip.Body;
import dev.muster.protocol.sip.Dialog;
import dev.muster.protocol.sip.HeaderValue;
import dev.muster.protocol.sip.SipEndpoint;
import dev.muster.protocol.sip.SipRequest;
import dev.muster.server.base.Refusal;
import dev.muster.server.identity.Caller;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The notifier's side of one subscription (RFC 6665 4.2). It has one NOTIFY outstanding at most;
 * what changes meanwhile goes into the next.
 */
final class Subscription {
  private final SipEndpoint endpoint;
  private final Scheduler scheduler;
  private final Dialog dialog;
  private final String event;
  private final Consumer<Subscription> onNotify;
  private final Consumer<Subscription> onEnd;
  private Holder holder;
  private Watch watch;
  private Scheduler.Timer expiry = Scheduler.Timer.NONE;
  private long expiresAtMs;
  private long sent;

  /** The SUBSCRIBE that said what to watch, as far as a checkpoint needs it. */
  byte[] wish = new byte[0];

  private boolean outstanding;
  private boolean changed;
  private boolean owesFullState;
  private boolean ended;

  /** Who holds it, and the way to them. */
  record Holder(Caller caller, Origin origin, Flow flow) {}

  Subscription(
      SipEndpoint endpoint,
      Scheduler scheduler,
      Dialog dialog,
      String event,
      Holder holder,
      Watch watch,
      Consumer<Subscription> onNotify,
      Consumer<Subscription> onEnd) {
    this.endpoint = endpoint;
    this.scheduler = scheduler;
    this.dialog = dialog;
    this.event = event;
    this.holder = holder;
    this.watch = watch;
    this.onNotify = onNotify;
    this.onEnd = onEnd;
  }

  Dialog dialog() {
    return dialog;
  }

  Holder holder() {
    return holder;
  }

  String event() {
    return event;
  }

  Duration remaining() {
    return Duration.ofMillis(expiresAtMs - scheduler.nowMs());
  }

  /** Whether its last checkpoint will soon have too low a CSeq. */
  boolean outrunsCheckpoint() {
    return sent % (Dialog.RESERVED / 2) == 0;
  }

  boolean isFor(EventPackage eventPackage) {
    return HeaderValue.parse(event).is(eventPackage.event());
  }

  void replace(Holder newHolder, @Nullable Watch newWatch) {
    holder = newHolder;
    if (newWatch != null) {
      watch.onChange(() -> {});
      watch.release();
      watch = newWatch;
    }
  }

  /** Starts or refreshes it. Either way the subscriber gets the full state. */
  void runFor(Duration duration) {
    expiry.cancel();
    owesFullState = true;
    if (duration.isZero()) {
      terminate("timeout", /* withState= */ true);
      return;
    }
    expiresAtMs = scheduler.nowMs() + duration.toMillis();
    expiry = scheduler.after(duration, () -> terminate("timeout", /* withState= */ false));
    watch.onChange(this::notifyChange);
    notifyChange();
  }

  /** Goes on over the core's new flow. What was sent on the old one may be lost. */
  void resume(Flow flow) {
    holder = new Holder(holder.caller(), holder.origin(), flow);
    owesFullState = true;
    notifyChange();
  }

  private void notifyChange() {
    changed = true;
    if (outstanding || ended || !holder.flow().isOpen()) {
      return;
    }
    Optional<Body> body;
    try {
      body = watch.report(owesFullState);
    } catch (Refusal noLongerAllowed) {
      terminate("rejected", /* withState= */ false);
      return;
    }
    changed = false;
    owesFullState = false;
    if (body.isPresent()) {
      outstanding = true;
      long seconds = Math.max(1, (expiresAtMs - scheduler.nowMs()) / 1000);
      send(notifyRequest("active;expires=" + seconds).with(body.get()));
    }
  }

  /** The reason is one of RFC 6665 4.1.3. */
  void terminate(String reason, boolean withState) {
    if (ended) {
      return;
    }
    SipRequest last = notifyRequest("terminated;reason=" + reason);
    Optional<Body> state = withState ? lastState() : Optional.empty();
    end();
    send(state.map(last::with).orElse(last));
  }

  private Optional<Body> lastState() {
    try {
      return watch.report(/* full= */ true);
    } catch (Refusal noLongerAllowed) {
      return Optional.empty();
    }
  }

  /** Ends it without a word. */
  void end() {
    if (!ended) {
      ended = true;
      expiry.cancel();
      watch.onChange(() -> {});
      watch.release();
      onEnd.accept(this);
    }
  }

  private SipRequest notifyRequest(String state) {
    return notifyRequest(endpoint, dialog, holder.flow(), event, state);
  }

  static SipRequest notifyRequest(
      SipEndpoint endpoint, Dialog dialog, Flow flow, String event, String state) {
    return dialog
        .request("NOTIFY")
        .with("Contact", endpoint.contact(flow, "mcptt"))
        .with("Event", event)
        .with("Subscription-State", state);
  }

  private void send(SipRequest request) {
    Flow flow = holder.flow();
    sent++;
    onNotify.accept(this);
    endpoint.send(
        flow,
        request,
        response -> {
          outstanding = false;
          // A failure on a flow that the subscriber has since left says nothing.
          if (!response.isSuccess() && flow.equals(holder.flow()) && flow.isOpen()) {
            end();
          } else if (changed) {
            notifyChange();
          }
        });
  }
}
