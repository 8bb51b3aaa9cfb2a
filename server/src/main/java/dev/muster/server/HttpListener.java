package dev.muster.server;

import dev.muster.protocol.sip.SipUri;
import dev.muster.server.base.StartupException;
import io.vertx.core.DeploymentOptions;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpServer;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.net.SocketAddress;
import java.net.InetAddress;
import java.net.URI;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The HTTP port. It opens first, and holds requests until the system can answer them. */
final class HttpListener {
  private final CompletableFuture<Handler<HttpServerRequest>> handler = new CompletableFuture<>();
  private final List<HttpServer> servers = new CopyOnWriteArrayList<>();

  private final Vertx vertx;
  private @Nullable URI local;

  HttpListener(Vertx vertx, Settings.Network network, @Nullable TlsMaterial tls) {
    this.vertx = vertx;
    String host = network.bind().getHostAddress();
    SocketAddress address =
        network.httpPort() == 0
            ? SocketAddress.sharedRandomPort(1, host)
            : SocketAddress.inetSocketAddress(network.httpPort(), host);
    HttpServerOptions options = options();
    if (tls != null) {
      options
          .setSsl(true)
          .setKeyCertOptions(tls.forHttp())
          .setEnabledSecureTransportProtocols(TlsMaterial.PROTOCOLS);
    }
    try {
      vertx
          .deployVerticle(
              () ->
                  context -> {
                    HttpServer server = vertx.createHttpServer(options);
                    servers.add(server);
                    return server
                        .exceptionHandler(cause -> {})
                        .requestHandler(this::accept)
                        .listen(address);
                  },
              new DeploymentOptions().setInstances(Runtime.getRuntime().availableProcessors()))
          .toCompletionStage()
          .toCompletableFuture()
          .join();
    } catch (CompletionException e) {
      throw new StartupException(
          "cannot listen for HTTP on " + host + " port " + network.httpPort(), e);
    }
    local = tls == null ? address(network.local(), port()) : null;
  }

  private static HttpServerOptions options() {
    return new HttpServerOptions()
        .setHttp2ClearTextEnabled(false)
        .setMaxInitialLineLength(16 << 10)
        .setMaxHeaderSize(16 << 10)
        .setMaxWebSocketFrameSize(16 << 10)
        .setMaxWebSocketMessageSize(16 << 10)
        .setPerMessageWebSocketCompressionSupported(false)
        .setPerFrameWebSocketCompressionSupported(false)
        .setIdleTimeout(120);
  }

  /** For clients in this process. With TLS, the first call opens a port without it on loopback. */
  synchronized URI local() {
    if (local == null) {
      InetAddress loopback = InetAddress.getLoopbackAddress();
      HttpServer server =
          vertx
              .createHttpServer(options())
              .exceptionHandler(cause -> {})
              .requestHandler(this::accept);
      servers.add(server);
      server.listen(0, loopback.getHostAddress()).toCompletionStage().toCompletableFuture().join();
      local = address(loopback, server.actualPort());
    }
    return local;
  }

  private static URI address(InetAddress host, int port) {
    return URI.create("http://" + SipUri.hostOf(host) + ":" + port);
  }

  int port() {
    return servers.get(0).actualPort();
  }

  void open(Handler<HttpServerRequest> ready) {
    handler.complete(ready);
  }

  private void accept(HttpServerRequest request) {
    Handler<HttpServerRequest> ready = handler.getNow(null);
    if (ready != null) {
      ready.handle(request);
      return;
    }
    request.pause();
    Future.fromCompletionStage(handler, Vertx.currentContext())
        .onSuccess(later -> later.handle(request.resume()));
  }

  /** Takes no new request, and lets those under way finish. */
  void drain() {
    Future.join(servers.stream().map(server -> server.shutdown(5, TimeUnit.SECONDS)).toList())
        .otherwiseEmpty()
        .await();
  }
}
