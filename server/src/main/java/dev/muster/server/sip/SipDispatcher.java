package dev.muster.server.sip;

import static java.util.Objects.requireNonNull;

import dev.muster.core.Condition;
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
import dev.muster.server.base.Refusal;
import dev.muster.server.store.Homes;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Hands each request to its service. A service reads all that it needs before it changes anything:
 * if something is not cached, it is loaded off the loop and the service runs again. The sender's
 * later requests wait meanwhile, so that they keep their order.
 */
public final class SipDispatcher implements SipEndpoint.Handler {
  private static final int MAX_LOADS = 8;
  private static final int MAX_WAITING = 4096;

  private final HomeLoader loader;
  private final Trust trust;
  private final Predicate<Origin> isBound;
  private final MeterRegistry meters;
  private final Map<String, Consumer<Incoming>> services = new LinkedHashMap<>();
  private final Map<Origin, Deque<Incoming>> waiting = new HashMap<>();
  private final List<Consumer<Flow>> closeListeners = new ArrayList<>();
  private final List<Consumer<Flow>> coreListeners = new ArrayList<>();
  private boolean open;

  public SipDispatcher(
      HomeLoader loader, Trust trust, Predicate<Origin> isBound, MeterRegistry meters) {
    this.loader = loader;
    this.trust = trust;
    this.isBound = isBound;
    this.meters = meters;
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
    if (!open) {
      throw translate(Refusal.unavailable("the server is starting or stopping"));
    }
    SipRequest request = transaction.request();
    if (!services.containsKey(request.method())) {
      throw new SipRefusal(
          405, request.method() + " is not supported", Headers.of("Allow", allowed()));
    }
    meters.counter("muster.sip.requests", "method", request.method()).increment();
    checkTarget(request);
    List<String> unknown =
        request.headers().list("Require").stream()
            .filter(tag -> !tag.matches("timer|answermode|resource-priority"))
            .toList();
    if (!unknown.isEmpty()) {
      throw new SipRefusal(
          420, "a required extension is unknown", Headers.NONE.plusEach("Unsupported", unknown));
    }
    if (trust.isCore(transaction.flow())) {
      transaction.flow().keep();
      coreListeners.forEach(listener -> listener.accept(transaction.flow()));
    }
    McService service = Incoming.serviceOf(request);
    if (service != McService.MCPTT && !isAboutProfiles(request)) {
      throw new SipRefusal(
          Warning.NOT_ALLOWED.because(
              "this server has only the profiles of " + service.title() + ", and no calls"));
    }
    Origin origin = trust.originOf(transaction, isBound);
    Deque<Incoming> line = waiting.getOrDefault(origin, new ArrayDeque<>(2));
    Incoming incoming =
        new Incoming(transaction, origin, McpttInfo.in(request, service), loader.cached());
    // An emergency does not wait for the database on behalf of its sender's other requests.
    if (!line.isEmpty() && isUrgent(incoming) && isBound.test(origin) && run(incoming).isEmpty()) {
      return;
    }
    if (line.size() >= MAX_WAITING) {
      throw translate(Refusal.unavailable("too many requests are waiting"));
    }
    line.add(incoming);
    if (waiting.putIfAbsent(origin, line) == null) {
      serve(origin, line, 0);
    }
  }

  private static boolean isAboutProfiles(SipRequest request) {
    return request.method().equals("OPTIONS")
        || (request.method().matches("PUBLISH|SUBSCRIBE") && !request.event().is(Presence.EVENT));
  }

  private static boolean isUrgent(Incoming incoming) {
    return incoming.info().raised() != Condition.NORMAL
        || incoming.info().is(McpttInfo.Field.ALERT);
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

  /** Works through a sender's requests until one needs the database. */
  private void serve(Origin origin, Deque<Incoming> line, int loadsOfFirst) {
    for (int loads = loadsOfFirst; !line.isEmpty(); loads = 0) {
      Incoming incoming = line.element();
      List<String> missing = new ArrayList<>();
      incoming.transaction().attempt(() -> missing.addAll(run(incoming)));
      if (!missing.isEmpty() && loads < MAX_LOADS) {
        int next = loads + 1;
        loader.load(
            missing,
            () -> serve(origin, line, next),
            unavailable -> {
              incoming.transaction().refuse(translate(unavailable));
              serve(origin, line, next);
            });
        return;
      }
      if (!missing.isEmpty()) {
        incoming
            .transaction()
            .refuse(translate(Refusal.unavailable("the server is short of memory")));
      }
      line.remove();
    }
    waiting.remove(origin);
  }

  /** Returns what must be loaded first. */
  private List<String> run(Incoming incoming) {
    try {
      if (incoming.flow().isOpen() && !incoming.transaction().isCompleted()) {
        requireNonNull(services.get(incoming.request().method())).accept(incoming);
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
      case 503 -> new SipRefusal(503, refusal.reason(), Headers.of("Retry-After", 1));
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
