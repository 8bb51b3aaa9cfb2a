package dev.muster.console.gateway;

import dev.muster.client.internal.Http;
import dev.muster.server.base.Refusal;
import dev.muster.server.http.Reply;
import dev.muster.server.portal.Portal;
import dev.muster.server.portal.Premises;
import io.micrometer.core.instrument.Counter;
import io.vertx.core.http.HttpServerRequest;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** {@code /radio}, {@code /dispatch} and their WebSocket. */
public final class BrowserGateway {
  private static final String SOCKET = "/radio/socket";

  private static final int MAX_UNKNOWN = 4096;
  private static final int MAX_UNKNOWN_PER_ADDRESS = 32;

  final Portal portal;
  final Premises premises;
  final Options options;
  final Counter dropped;

  /** Each tab has a bound on its work, and so this needs none. */
  final ExecutorService threads =
      Executors.newCachedThreadPool(
          task -> {
            Thread thread = new Thread(task, "muster-tab");
            thread.setDaemon(true);
            return thread;
          });

  private final Set<Tab> open = ConcurrentHashMap.newKeySet();
  private final Map<String, Tab> bySession = new HashMap<>();
  private @Nullable Http http;
  private volatile boolean stopping;

  /**
   * What an operator can set.
   *
   * @param tabs signed in at once
   * @param mapTiles an address with {z}, {x} and {y}; empty for a map without tiles
   */
  public record Options(int tabs, String mapTiles) {
    public static final Options DEFAULT = new Options(200, "");
  }

  private BrowserGateway(Portal portal, Options options) {
    this.portal = portal;
    this.premises = portal.premises();
    this.options = options;
    dropped = premises.meters().counter("muster.browser.dropped");
    premises.meters().gauge("muster.browser.tabs", open, Set::size);
  }

  public static void mount(Portal portal, Options options) {
    BrowserGateway gateway = new BrowserGateway(portal, options);
    portal.router().get(SOCKET).handler(context -> gateway.upgrade(context.request()));
    Pages.mount(portal, options.mapTiles());
    portal.premises().onStop().accept(gateway::stop);
  }

  private void upgrade(HttpServerRequest request) {
    if (!isOurs(request)) {
      Reply.text(403, "only this system's own pages may open this socket")
          .sendTo(request.response());
    } else if (!request.canUpgradeToWebSocket()) {
      Reply.text(426, "this is a WebSocket").sendTo(request.response());
    } else if (stopping || !hasRoomFor(request.remoteAddress().hostAddress())) {
      Reply.text(Refusal.unavailable("too many tabs are connecting")).sendTo(request.response());
    } else {
      request.toWebSocket().onSuccess(socket -> open.add(new Tab(this, socket)));
    }
  }

  /** Sockets that never sign in must not keep a desk from coming back. */
  private boolean hasRoomFor(String address) {
    return open.size() < options.tabs() + MAX_UNKNOWN
        && open.stream().filter(tab -> tab.isUnknownAt(address)).count() < MAX_UNKNOWN_PER_ADDRESS;
  }

  private boolean isOurs(HttpServerRequest request) {
    String scheme = portal.addresses().base().getScheme() + "://";
    String origin = String.valueOf(request.getHeader("Origin"));
    return Stream.of(portal.addresses().base().getRawAuthority(), request.getHeader("Host"))
        .anyMatch(host -> origin.equalsIgnoreCase(scheme + host));
  }

  synchronized Http http() {
    if (http == null) {
      http = new Http(portal.addresses().base(), null).through(premises.http().get());
    }
    return http;
  }

  /** Returns the tab that had this sign-in until now. */
  Optional<Tab> admit(String session, Tab tab) {
    synchronized (bySession) {
      if (!bySession.containsKey(session) && bySession.size() >= options.tabs()) {
        throw Refusal.unavailable(
            "the server has its limit of " + options.tabs() + " tabs (max-browser-tabs)");
      }
      return Optional.ofNullable(bySession.put(session, tab));
    }
  }

  void forget(Tab tab) {
    open.remove(tab);
    synchronized (bySession) {
      bySession.values().remove(tab);
    }
  }

  private void stop() {
    stopping = true;
    CompletableFuture.allOf(
            open.stream()
                .map(tab -> tab.end(Ending.passing("the server is stopping")))
                .toArray(CompletableFuture[]::new))
        .completeOnTimeout(null, 3, TimeUnit.SECONDS)
        .join();
  }
}
