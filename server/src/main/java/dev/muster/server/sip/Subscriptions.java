package dev.muster.server.sip;

import static java.util.Objects.requireNonNull;

import dev.muster.core.Index;
import dev.muster.core.policy.Warning;
import dev.muster.protocol.net.Flow;
import dev.muster.protocol.net.Scheduler;
import dev.muster.protocol.sip.Dialog;
import dev.muster.protocol.sip.HeaderValue;
import dev.muster.protocol.sip.Headers;
import dev.muster.protocol.sip.SipEndpoint;
import dev.muster.protocol.sip.SipRefusal;
import dev.muster.protocol.sip.SipRequest;
import dev.muster.protocol.sip.SipResponse;
import dev.muster.server.base.Limits;
import dev.muster.server.base.Refusal;
import dev.muster.server.identity.Authenticator;
import dev.muster.server.identity.Caller;
import dev.muster.server.store.Checkpoints;
import dev.muster.server.store.Commit;
import dev.muster.server.store.Homes;
import dev.muster.server.store.Role;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.net.InetAddress;
import java.time.Clock;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;

/** Accepts SUBSCRIBE for every event package, and ends subscriptions that lose their footing. */
public final class Subscriptions {
  private static final long DEFAULT_EXPIRES = 3600;
  private static final int MAX_TOTAL = 500_000;

  private final SipEndpoint endpoint;
  private final Scheduler scheduler;
  private final Function<Incoming, Optional<Caller>> identify;
  private final Checkpoints checkpoints;
  private final Clock clock;
  private final int maxPerUser;
  private final Counter notifications;
  private final Map<String, EventPackage> packages = new LinkedHashMap<>();
  private final Map<Dialog.Id, Subscription> byDialog = new HashMap<>();
  private final Index<Flow, Subscription> byFlow = new Index<>();
  private final Index<InetAddress, Subscription> stranded = new Index<>();
  private final Index<String, Subscription> bySession = new Index<>();
  private final Index<String, Subscription> byUser = new Index<>();

  /**
   * @param identify finds the sender by token or by binding
   */
  public Subscriptions(
      SipEndpoint endpoint,
      Scheduler scheduler,
      Function<Incoming, Optional<Caller>> identify,
      Checkpoints checkpoints,
      Clock clock,
      Limits limits,
      MeterRegistry meters) {
    this.endpoint = endpoint;
    this.scheduler = scheduler;
    this.identify = identify;
    this.checkpoints = checkpoints;
    this.clock = clock;
    this.maxPerUser = limits.subscriptionsPerUser();
    this.notifications = meters.counter("muster.sip.notifications");
    meters.gauge("muster.subscriptions", byDialog, Map::size);
  }

  public void offer(EventPackage eventPackage) {
    packages.put(eventPackage.event(), eventPackage);
  }

  public void onSubscribe(Incoming incoming) {
    SipRequest request = incoming.request();
    EventPackage eventPackage = packageOf(request);
    long expires = request.expires(DEFAULT_EXPIRES);
    Subscription subscription =
        request.to().tag().isEmpty()
            ? create(incoming, eventPackage)
            : refresh(incoming, eventPackage);
    incoming.flow().keep();
    incoming.respond(
        SipResponse.of(200)
            .with("Contact", endpoint.contact(incoming.flow(), "mcptt"))
            .with("Expires", expires));
    save(subscription);
    subscription.runFor(Duration.ofSeconds(expires));
  }

  private EventPackage packageOf(SipRequest request) {
    EventPackage eventPackage = packages.get(request.event().value().toLowerCase(Locale.ROOT));
    if (eventPackage == null) {
      String known = String.join(", ", packages.keySet());
      throw new SipRefusal(489, "Event must be one of " + known, Headers.of("Allow-Events", known));
    }
    List<String> accepted = request.headers().list("Accept");
    if (!accepted.isEmpty()
        && accepted.stream()
            .map(HeaderValue::parse)
            .noneMatch(type -> type.is(eventPackage.mediaType()) || type.value().endsWith("/*"))) {
      throw new SipRefusal(406, "Accept must include " + eventPackage.mediaType());
    }
    return eventPackage;
  }

  private Subscription create(Incoming incoming, EventPackage eventPackage) {
    Caller caller =
        identify
            .apply(incoming)
            .orElseThrow(
                () ->
                    new SipRefusal(
                        Warning.AUTHORISATION_FAILED.because(
                            "there is no access token or binding")));
    if (byDialog.size() >= MAX_TOTAL) {
      throw new SipRefusal(503, "the server holds its limit of " + MAX_TOTAL + " subscriptions");
    }
    SipRequest request = incoming.request();
    Dialog dialog = Dialog.accepting(incoming.transaction());
    Watch watch =
        eventPackage
            .watch(caller, request, incoming.homes())
            .orElseThrow(() -> new SipRefusal(400, "the request does not say what to watch"));
    // The oldest is most likely left over from a client that vanished.
    if (caller.role() == Role.USER && byUser.count(caller.user().subject()) >= maxPerUser) {
      byUser.get(caller.user().subject()).get(0).terminate("probation", /* withState= */ false);
    }
    String event =
        eventPackage.event() + request.event().parameter("id").map(id -> ";id=" + id).orElse("");
    Subscription subscription =
        open(
            dialog,
            event,
            new Subscription.Holder(caller, incoming.origin(), incoming.flow()),
            watch);
    remember(subscription, incoming);
    return subscription;
  }

  private Subscription open(Dialog dialog, String event, Subscription.Holder holder, Watch watch) {
    Subscription subscription =
        new Subscription(
            endpoint, scheduler, dialog, event, holder, watch, this::onNotify, this::onEnd);
    add(subscription);
    return subscription;
  }

  private void onNotify(Subscription subscription) {
    notifications.increment();
    if (subscription.outrunsCheckpoint() && byDialog.containsKey(subscription.dialog().id())) {
      save(subscription);
    }
  }

  private void onEnd(Subscription subscription) {
    remove(subscription);
    checkpoints.remove(Checkpoints.Kind.SUBSCRIPTION, subscription.dialog().id().localTag());
  }

  private void remember(Subscription subscription, Incoming incoming) {
    if (!checkpoints.equals(Checkpoints.NONE)) {
      subscription.wish = SubscriptionCheckpoint.wishOf(incoming);
    }
  }

  private void save(Subscription subscription) {
    checkpoints.put(
        Checkpoints.Kind.SUBSCRIPTION,
        subscription.dialog().id().localTag(),
        () -> SubscriptionCheckpoint.of(subscription, clock.instant()));
  }

  /** Goes on with a subscription that another node had. Its subscriber gets the full state. */
  public void resume(
      String id, Checkpoints.Checkpoint checkpoint, Authenticator authenticator, Homes homes) {
    SubscriptionCheckpoint old = new SubscriptionCheckpoint(checkpoint);
    Dialog dialog = old.dialog();
    if (byDialog.containsKey(dialog.id())) {
      return;
    }
    try {
      Subscription.Holder holder = old.holder(authenticator, homes);
      SipRequest wish = old.wish();
      Duration rest = Duration.between(clock.instant(), old.expires());
      if (rest.isNegative()
          || !(holder.flow().isOpen() || holder.origin() instanceof Origin.ViaCore)) {
        throw new SipRefusal(481, "the subscription is over");
      }
      Watch watch = packageOf(wish).watch(holder.caller(), wish, homes).orElseThrow();
      Subscription subscription = open(dialog, old.event(), holder, watch);
      subscription.wish = wish.toBytes();
      if (!holder.flow().isOpen()) {
        stranded.add(holder.flow().remote().getAddress(), subscription);
      }
      holder.flow().keep();
      save(subscription);
      subscription.runFor(rest);
    } catch (Refusal | SipRefusal over) {
      checkpoints.remove(Checkpoints.Kind.SUBSCRIPTION, id);
      Flow flow = requireNonNull(checkpoint.flow());
      endpoint.send(
          flow,
          Subscription.notifyRequest(
              endpoint, dialog, flow, old.event(), "terminated;reason=deactivated"),
          response -> {});
    }
  }

  private Subscription refresh(Incoming incoming, EventPackage eventPackage) {
    SipRequest request = incoming.request();
    Subscription subscription = byDialog.get(Dialog.Id.of(request));
    if (subscription == null || !subscription.isFor(eventPackage)) {
      throw new SipRefusal(481, "there is no such subscription");
    }
    Subscription.Holder holder = subscription.holder();
    boolean sameWay =
        holder.origin().equals(incoming.origin()) || holder.flow().equals(incoming.flow());
    Caller caller =
        (sameWay && incoming.token().isEmpty()
                ? holder.caller().in(incoming.homes())
                : identify.apply(incoming))
            .filter(found -> found.user().subject().equals(holder.caller().user().subject()))
            .orElseThrow(() -> new SipRefusal(403, "the subscription is another's"));
    subscription.dialog().receive(request);
    Watch watch = eventPackage.watch(caller, request, incoming.homes()).orElse(null);
    remove(subscription);
    subscription.replace(
        new Subscription.Holder(caller, incoming.origin(), incoming.flow()), watch);
    add(subscription);
    if (watch != null) {
      remember(subscription, incoming);
    }
    return subscription;
  }

  private void add(Subscription subscription) {
    Subscription.Holder holder = subscription.holder();
    byDialog.put(subscription.dialog().id(), subscription);
    byFlow.add(holder.flow(), subscription);
    bySession.add(holder.caller().session(), subscription);
    byUser.add(holder.caller().user().subject(), subscription);
  }

  private void remove(Subscription subscription) {
    Subscription.Holder holder = subscription.holder();
    byDialog.remove(subscription.dialog().id());
    byFlow.remove(holder.flow(), subscription);
    stranded.remove(holder.flow().remote().getAddress(), subscription);
    bySession.remove(holder.caller().session(), subscription);
    byUser.remove(holder.caller().user().subject(), subscription);
  }

  public void onClosed(Flow flow) {
    for (Subscription subscription : byFlow.get(flow)) {
      if (subscription.holder().origin() instanceof Origin.ViaCore) {
        stranded.add(flow.remote().getAddress(), subscription);
      } else {
        subscription.end();
      }
    }
  }

  /** A device behind a core does not know that the core's connection broke. */
  public void onCoreFlow(Flow flow) {
    for (Subscription subscription : stranded.get(flow.remote().getAddress())) {
      stranded.remove(flow.remote().getAddress(), subscription);
      byFlow.remove(subscription.holder().flow(), subscription);
      byFlow.add(flow, subscription);
      subscription.resume(flow);
      save(subscription);
    }
  }

  public void onCommit(Commit commit) {
    for (String session : commit.endedSessions()) {
      bySession.get(session).forEach(one -> one.terminate("rejected", /* withState= */ false));
    }
  }

  /** Tells the subscribers on those flows to subscribe again. */
  public void deactivate(Predicate<Flow> on) {
    List.copyOf(byDialog.values()).stream()
        .filter(one -> on.test(one.holder().flow()))
        .forEach(one -> one.terminate("deactivated", /* withState= */ false));
  }
}
