package dev.muster.server.http;

import static java.util.Objects.requireNonNullElse;

import dev.muster.server.base.Refusal;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.RoutingContext;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads a request whole, runs its handler on a worker, and renders what it refuses. */
public final class Endpoints {
  private static final Logger LOG = LoggerFactory.getLogger(Endpoints.class);

  /** How much of an oversized body is read, so that its sender gets to see the refusal. */
  private static final int DRAINED_BYTES = 32 << 20;

  private final Executor workers;
  private final int maxBytes;
  private final Function<Refusal, Reply> render;

  public Endpoints(Executor workers, int maxBytes, Function<Refusal, Reply> render) {
    this.workers = workers;
    this.maxBytes = maxBytes;
    this.render = render;
  }

  /** The same, with another limit on the body. */
  public Endpoints upTo(int bytes) {
    return new Endpoints(workers, bytes, render);
  }

  public Handler<RoutingContext> route(Function<Call, Reply> handler) {
    return context -> serve(context.request(), context.pathParams(), handler);
  }

  /** For a handler that hands its work on, and so frees the worker. */
  public Handler<RoutingContext> routeLater(Function<Call, CompletableFuture<Reply>> handler) {
    return context -> serveLater(context.request(), context.pathParams(), handler);
  }

  public void serve(
      HttpServerRequest request,
      Map<String, String> pathParameters,
      Function<Call, Reply> handler) {
    serveLater(
        request, pathParameters, call -> CompletableFuture.completedFuture(handler.apply(call)));
  }

  private void serveLater(
      HttpServerRequest request,
      Map<String, String> pathParameters,
      Function<Call, CompletableFuture<Reply>> handler) {
    Context loop = Vertx.currentContext();
    read(request)
        .onFailure(cause -> refuse(request, cause))
        .onSuccess(
            body -> {
              Call call =
                  new Call(
                      request.method().name(),
                      requireNonNullElse(request.query(), ""),
                      pathParameters,
                      request.headers(),
                      request.remoteAddress().hostAddress(),
                      body);
              try {
                workers.execute(
                    () ->
                        answer(
                            handler,
                            call,
                            reply ->
                                loop.runOnContext(unused -> reply.sendTo(request.response()))));
              } catch (Refusal busy) {
                refuse(request, busy);
              }
            });
  }

  public void refuse(HttpServerRequest request, Throwable cause) {
    render.apply(asRefusal(cause)).sendTo(request.response());
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Every failure has become a reply.
  private void answer(
      Function<Call, CompletableFuture<Reply>> handler, Call call, Consumer<Reply> send) {
    try {
      handler.apply(call).exceptionally(cause -> render.apply(asRefusal(cause))).thenAccept(send);
    } catch (RuntimeException | StackOverflowError e) {
      send.accept(render.apply(asRefusal(e)));
    }
  }

  /** Anything but a refusal is logged, and becomes a 500. */
  public static Refusal asRefusal(Throwable cause) {
    if (cause instanceof CompletionException && cause.getCause() != null) {
      return asRefusal(cause.getCause());
    }
    if (cause instanceof Refusal refusal) {
      return refusal;
    }
    LOG.error("A request failed", cause);
    return new Refusal(500, "internal error; the server's log has the cause");
  }

  private Future<byte[]> read(HttpServerRequest request) {
    Promise<byte[]> whole = Promise.promise();
    Refusal tooLarge = new Refusal(413, "the body exceeds the limit of " + maxBytes + " bytes");
    String declared = requireNonNullElse(request.getHeader("Content-Length"), "0");
    boolean waits = "100-continue".equalsIgnoreCase(request.getHeader("Expect"));
    if (Long.parseLong(declared) > maxBytes) {
      whole.fail(tooLarge);
    } else if (waits) {
      request.response().writeContinue();
    }
    Buffer body = Buffer.buffer();
    request.handler(
        chunk -> {
          if (request.bytesRead() > (long) maxBytes + DRAINED_BYTES) {
            request.connection().close();
          } else if (body.length() + chunk.length() > maxBytes) {
            whole.tryFail(tooLarge);
          } else if (!whole.future().isComplete()) {
            body.appendBuffer(chunk);
          }
        });
    request.exceptionHandler(cause -> whole.tryFail(Refusal.badRequest("the body was cut off")));
    request.endHandler(unused -> whole.tryComplete(body.getBytes()));
    request.resume();
    return whole.future();
  }
}
