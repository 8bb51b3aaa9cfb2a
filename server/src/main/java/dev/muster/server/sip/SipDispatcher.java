package dev.muster.server.sip;

import static java.util.Objects.requireNonNull;

import dev.muster.core.Keys;
import dev.muster.core.McService;
import dev.muster.core.Words;
import dev.muster.core.policy.Warning;
import dev.muster.protocol.mcptt.Mcptt;
import dev.muster.protocol.mcptt.McpttInfo;
import dev.muster.protocol.mcptt.Presence;
import dev.muster.protocol.net.Flow;
import dev.muster.protocol.sip.Headers;
import dev.muster.protocol.sip.ServerTransaction;
import dev.muster.protocol.sip.SipEndpoint;
import dev.muster.protocol.sip.SipRefusal;
import dev.muster.protocol.sip.SipRequest;
import dev.muster.protocol.sip.SipResponse;
import dev.muster.protocol.sip.SipUri;
import dev.muster.server.base.Addresses;
import dev.muster.server.base.Overload;
import dev.muster.server.base.Refusal;
import dev.muster.server.store.Homes;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Hands each request to its service. A service reads all that it needs before it changes anything:
 * if something is not cached, it is loaded off the loop and the service runs again. Requests wait
 * in {@link Lines} meanwhile, and also while there are more than the loop can serve.
 */
public final class SipDispatcher implements SipEndpoint.Handler {
  private static final int MAX_WAITING = 4096;
  private static final Set<String> EXTENSIONS = Set.of("timer", "answermode", "resource-priority");

  private final HomeLoader loader;
  private final Trust trust;
  private final Predicate<Origin> isBound;
  private final MeterRegistry meters;
  private final Map<String, Consumer<Incoming>> services = new LinkedHashMap<>();
  private final Overload overload;
  private final Lines lines;
  private final InTrouble inTrouble;
  private final List<Consumer<Flow>> closeListeners = new ArrayList<>();
  private final List<Consumer<Flow>> coreListeners = new ArrayList<>();
  private boolean open;

  public SipDispatcher(
      HomeLoader loader,
      Trust trust,
      Predicate<Origin> isBound,
      Overload overload,
      MeterRegistry meters) {
    this.loader = loader;
    this.trust = trust;
    this.isBound = isBound;
    this.overload = overload;
    this.meters = meters;
    lines = new Lines(loader, overload, new Desk());
    inTrouble = new InTrouble(loader.loop());
    overload.watch("sip_queue", lines::level);
    on("OPTIONS", incoming -> incoming.respond(SipResponse.of(200).with("Allow", allowed())));
  }

  public void on(String method, Consumer<Incoming> service) {
    services.put(method, service);
  }

  public void setOpen(boolean open) {
    this.open = open;
  }

  public void whenClosed(Consumer<Flow> listener) {
    closeListeners.add(listener);
  }

  /** Hears of each request from a SIP core, whose flow can replace one that it lost. */
  public void whenCoreIsHeard(Consumer<Flow> listener) {
    coreListeners.add(listener);
  }

  @Override
  public void onRequest(ServerTransaction transaction) {
    checkOpen();
    SipRequest request = transaction.request();
    if (!services.containsKey(request.method())) {
      throw new SipRefusal(
          405, request.method() + " is not supported", Headers.of("Allow", allowed()));
    }
    meters.counter("muster.sip.requests", "method", request.method()).increment();
    checkTarget(request);
    List<String> unknown =
        request.headers().list("Require").stream()
            .filter(tag -> !EXTENSIONS.contains(tag))
            .toList();
    if (!unknown.isEmpty()) {
      throw new SipRefusal(
          420, "a required extension is unknown", Headers.NONE.plusEach("Unsupported", unknown));
    }
    if (trust.isCore(transaction.flow())) {
      transaction.flow().keep();
      coreListeners.forEach(listener -> listener.accept(transaction.flow()));
    }
    Origin origin = trust.originOf(transaction, isBound);
    try {
      if (InTrouble.isShownBy(request)) {
        admitEmergency(origin, transaction);
      } else {
        admit(origin, transaction);
      }
    } catch (Refusal busy) {
      throw translate(busy);
    }
  }

  private void checkOpen() {
    if (!open) {
      throw translate(Refusal.unavailable("the server is starting or stopping"));
    }
  }

  private void admitEmergency(Origin origin, ServerTransaction transaction) {
    inTrouble.add(origin);
    lines.hurry(origin);
    // It does not wait for the database on behalf of its sender's other requests.
    if (lines.length(origin) > 0
        && isCall(transaction.request())
        && isBound.test(origin)
        && run(origin, transaction).isEmpty()) {
      return;
    }
    enqueue(origin, transaction, 2 * MAX_WAITING);
  }

  private void admit(Origin origin, ServerTransaction transaction) {
    // What a newcomer sends behind a request that was let in is let in too.
    if (rank(origin, transaction) == Triage.Rank.NEWCOMER
        && (lines.length(origin) == 0 || lines.holdTooManyBytes())) {
      overload.check(Overload.Work.CLIENT);
    }
    enqueue(origin, transaction, MAX_WAITING);
  }

  private void enqueue(Origin origin, ServerTransaction transaction, int maxWaiting) {
    if (lines.length(origin) >= maxWaiting) {
      throw Refusal.unavailable("too many requests are waiting");
    }
    lines.add(origin, transaction);
  }

  private Triage.Rank rank(Origin origin, ServerTransaction transaction) {
    SipRequest request = transaction.request();
    // A client that leaves may close its connection right behind the request.
    if (inTrouble.contains(origin)
        || (isBound.test(origin) && request.headers().list("Expires").contains("0"))) {
      return Triage.Rank.AT_ONCE;
    }
    if (isBound.test(origin)) {
      return isCall(request) ? Triage.Rank.CALL : Triage.Rank.UPKEEP;
    }
    // A core takes a refused OPTIONS for an outage, and does not repeat a third-party REGISTER.
    boolean fromCore = trust.isCore(transaction.flow());
    return request.method().equals("OPTIONS")
            || (fromCore && request.method().equals("REGISTER"))
            || !request.to().tag().isEmpty()
        ? Triage.Rank.UPKEEP
        : Triage.Rank.NEWCOMER;
  }

  static boolean isCall(SipRequest request) {
    return request.method().equals("INVITE") || request.method().equals("MESSAGE");
  }

  private static McService serviceOf(SipRequest request) {
    McService service = Incoming.serviceOf(request);
    if (service != McService.MCPTT && !isAboutProfiles(request)) {
      throw new SipRefusal(
          Warning.NOT_ALLOWED.because(
              "this server has only the profiles of " + service.title() + ", and no calls"));
    }
    return service;
  }

  private static boolean isAboutProfiles(SipRequest request) {
    return request.method().equals("OPTIONS")
        || (request.method().matches("PUBLISH|SUBSCRIBE") && !request.event().is(Presence.EVENT));
  }

  /** Only the user part is compared, since a core may put our address in place of the domain. */
  private static void checkTarget(SipRequest request) {
    if (request.method().equals("REGISTER") || !request.to().tag().isEmpty()) {
      return;
    }
    String user = SipUri.parse(request.uri()).map(SipUri::user).orElse("");
    if (!user.isEmpty()
        && !Addresses.SERVICES.contains(user)
        && Keys.find(McService.class, user).isEmpty()) {
      throw new SipRefusal(404, Words.quote(request.uri()) + " is not a public service identity");
    }
  }

  private final class Desk implements Lines.Desk {
    @Override
    public Triage.Rank rank(Origin sender, ServerTransaction request) {
      return SipDispatcher.this.rank(sender, request);
    }

    @Override
    public List<String> serve(Origin sender, ServerTransaction request) {
      return run(sender, request);
    }

    @Override
    public void refuse(ServerTransaction request, Refusal cause) {
      request.refuse(translate(cause));
    }
  }

  /** Returns what must be loaded first. */
  private List<String> run(Origin origin, ServerTransaction transaction) {
    SipRequest request = transaction.request();
    try {
      if (transaction.flow().isOpen() && !transaction.isCompleted()) {
        checkOpen();
        McpttInfo info = McpttInfo.in(request, serviceOf(request));
        requireNonNull(services.get(request.method()))
            .accept(new Incoming(transaction, origin, info, loader.cached()));
      }
      return List.of();
    } catch (Homes.NotCached missing) {
      return missing.xuis();
    } catch (Refusal refusal) {
      throw translate(refusal);
    }
  }

  private static SipRefusal translate(Refusal refusal) {
    return switch (refusal.status()) {
      case 401, 403 ->
          new SipRefusal(
              403,
              SipRefusal.warnings(Warning.AUTHORISATION_FAILED.because(refusal.reason())),
              Headers.NONE.plusEach(
                  Mcptt.STATUS_HEADER,
                  Stream.ofNullable(refusal.headers().get(Mcptt.STATUS_HEADER)).toList()));
      case 503 ->
          new SipRefusal(
              503,
              refusal.reason(),
              Headers.of("Retry-After", refusal.headers().getOrDefault("Retry-After", "1")));
      default -> new SipRefusal(refusal.status(), refusal.reason());
    };
  }

  private String allowed() {
    return String.join(", ", services.keySet()) + ", ACK, BYE, CANCEL, UPDATE";
  }

  @Override
  public boolean isSamePeer(Flow first, Flow other) {
    return first.equals(other)
        || (trust.isCore(other) && first.remote().getAddress().equals(other.remote().getAddress()));
  }

  @Override
  public void onClosed(Flow flow) {
    closeListeners.forEach(listener -> listener.accept(flow));
  }
}
