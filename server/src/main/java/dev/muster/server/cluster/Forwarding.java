package dev.muster.server.cluster;

import dev.muster.server.base.Refusal;
import dev.muster.server.http.Call;
import dev.muster.server.http.Endpoints;
import dev.muster.server.http.Forwarder;
import dev.muster.server.http.Reply;
import io.vertx.core.Handler;
import io.vertx.core.MultiMap;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.function.Function;
import java.util.function.Supplier;

/** Carries HTTP requests to other nodes, and answers theirs. */
final class Forwarding implements Forwarder {
  /** A migration may wait for a partner. */
  private static final Duration LIMIT = Duration.ofSeconds(60);

  record Request(
      String route,
      String method,
      String query,
      Map<String, String> path,
      List<List<String>> headers,
      String address,
      byte[] body) {}

  record Response(int status, List<List<String>> headers, byte[] body) {}

  private final Mesh mesh;
  private final Supplier<Optional<String>> controller;
  private final Executor workers;
  private final Map<String, Handler> routes = new ConcurrentHashMap<>();

  Forwarding(Mesh mesh, Supplier<Optional<String>> controller, Executor workers) {
    this.mesh = mesh;
    this.controller = controller;
    this.workers = workers;
    mesh.answer(Request.class, (from, request) -> answer(request).thenApply(Forwarding::response));
  }

  @Override
  public String self() {
    return mesh.self();
  }

  @Override
  public Handler toController(String route, Handler handler) {
    routes.put(
        route,
        call -> {
          if (!controller.get().equals(Optional.of(self()))) {
            throw noController();
          }
          return handler.apply(call);
        });
    return call -> {
      String node = controller.get().orElseThrow(Forwarding::noController);
      return node.equals(self()) ? handler.apply(call) : forward(node, route, call);
    };
  }

  @Override
  public Handler toNode(String route, Function<Call, String> node, Handler handler) {
    routes.put(route, handler);
    return call -> {
      String wanted = node.apply(call);
      return mesh.others().contains(wanted) ? forward(wanted, route, call) : handler.apply(call);
    };
  }

  private static Refusal noController() {
    return Refusal.unavailable("no node controls calls just now");
  }

  private CompletableFuture<Reply> forward(String node, String route, Call call) {
    Request request =
        new Request(
            route,
            call.method(),
            call.query(),
            call.pathParameters(),
            pairs(call.headers().entries()),
            call.address(),
            call.body());
    return mesh.ask(node, request, Response.class, LIMIT)
        .thenApply(
            response ->
                new Reply(
                    response.status(),
                    response.headers().stream()
                        .map(pair -> Map.entry(pair.get(0), pair.get(1)))
                        .toList(),
                    response.body()))
        .exceptionally(
            failure ->
                Reply.problem(Refusal.unavailable("the node that serves this did not answer")));
  }

  private CompletableFuture<Reply> answer(Request request) {
    MultiMap headers = MultiMap.caseInsensitiveMultiMap();
    request.headers().forEach(pair -> headers.add(pair.get(0), pair.get(1)));
    Call call =
        new Call(
            request.method(),
            request.query(),
            request.path(),
            headers,
            request.address(),
            request.body());
    return CompletableFuture.completedFuture(call)
        .thenComposeAsync(
            one ->
                Optional.ofNullable(routes.get(request.route()))
                    .orElseThrow(
                        () -> Refusal.unavailable("the node that serves this runs another release"))
                    .apply(one),
            workers)
        .exceptionally(failure -> Reply.problem(Endpoints.asRefusal(failure)));
  }

  private static Response response(Reply reply) {
    return new Response(reply.status(), pairs(reply.headers()), reply.body());
  }

  private static List<List<String>> pairs(List<Map.Entry<String, String>> headers) {
    return headers.stream().map(header -> List.of(header.getKey(), header.getValue())).toList();
  }
}
