package dev.muster.server.sip;

import dev.muster.core.Words;
import dev.muster.protocol.mcptt.McpttInfo;
import dev.muster.protocol.mcptt.Warning;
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
import dev.muster.server.store.HomeDirectory;
import dev.muster.server.store.Homes;
import dev.muster.server.store.Store;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executor;
import java.util.function.Consumer;

/**
 * Hands each request to its service. A service reads all that it needs before it changes anything:
 * if something is not cached, it is loaded off the loop and the service runs again.
 */
public final class SipDispatcher implements SipEndpoint.Handler {
  private static final int MAX_LOADS = 8;

  private final Executor loop;
  private final Executor workers;
  private final Store store;
  private final Trust trust;
  private final MeterRegistry meters;
  private final Map<String, Consumer<Incoming>> services = new LinkedHashMap<>();
  private final List<Consumer<Flow>> closeListeners = new ArrayList<>();
  private boolean open;

  public SipDispatcher(
      Executor loop, Executor workers, Store store, Trust trust, MeterRegistry meters) {
    this.loop = loop;
    this.workers = workers;
    this.store = store;
    this.trust = trust;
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

  @Override
  public void onRequest(ServerTransaction transaction) {
    if (!open) {
      throw translate(Refusal.unavailable("the server is starting or stopping"));
    }
    SipRequest request = transaction.request();
    Consumer<Incoming> service = services.get(request.method());
    if (service == null) {
      throw new SipRefusal(
          405, request.method() + " is not supported", Headers.of("Allow", allowed()));
    }
    meters.counter("muster.sip.requests", "method", request.method()).increment();
    checkTarget(request);
    List<String> required = request.headers().list("Require");
    if (!required.isEmpty()) {
      throw new SipRefusal(
          420, "a required extension is unknown", Headers.NONE.plusEach("Unsupported", required));
    }
    if (trust.isCore(transaction.flow())) {
      transaction.flow().keep();
    }
    Origin origin = trust.originOf(transaction);
    run(service, new Incoming(transaction, origin, McpttInfo.in(request), store.cachedHomes()), 0);
  }

  /** Only the user part is compared, since a core may put our address in place of the domain. */
  private static void checkTarget(SipRequest request) {
    if (request.method().equals("REGISTER") || !request.to().tag().isEmpty()) {
      return;
    }
    String user = SipUri.parse(request.uri()).map(SipUri::user).orElse("");
    if (!user.isEmpty() && !Addresses.SERVICES.contains(user)) {
      throw new SipRefusal(404, Words.quote(request.uri()) + " is not a public service identity");
    }
  }

  private void run(Consumer<Incoming> service, Incoming incoming, int loads) {
    try {
      try {
        if (incoming.flow().isOpen()) {
          service.accept(incoming);
        }
      } catch (Homes.NotCached missing) {
        if (loads == MAX_LOADS) {
          throw Refusal.unavailable("the server is short of memory");
        }
        workers.execute(
            () -> load(missing.xuis(), incoming, () -> run(service, incoming, loads + 1)));
      }
    } catch (Refusal refusal) {
      throw translate(refusal);
    }
  }

  private void load(List<String> xuis, Incoming incoming, Runnable then) {
    ServerTransaction transaction = incoming.transaction();
    try {
      // Parsing here spares the loop.
      store.homes().getAll(xuis).forEach(HomeDirectory::profiles);
      loop.execute(() -> transaction.attempt(then));
    } catch (Refusal refusal) {
      loop.execute(() -> transaction.refuse(translate(refusal)));
    }
  }

  private static SipRefusal translate(Refusal refusal) {
    return switch (refusal.status()) {
      case 401, 403 -> Warning.AUTHORISATION_FAILED.refusal(refusal.reason());
      case 503 -> new SipRefusal(503, refusal.reason(), Headers.of("Retry-After", 1));
      default -> new SipRefusal(refusal.status(), refusal.reason());
    };
  }

  private String allowed() {
    return String.join(", ", services.keySet());
  }

  @Override
  public void onClosed(Flow flow) {
    closeListeners.forEach(listener -> listener.accept(flow));
  }
}
