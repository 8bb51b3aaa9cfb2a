package dev.muster.server.admin;

import dev.muster.core.Words;
import dev.muster.core.catalogue.InvalidValueException;
import dev.muster.core.xml.InvalidDocumentException;
import dev.muster.server.base.Refusal;
import dev.muster.server.http.Call;
import dev.muster.server.http.Endpoints;
import dev.muster.server.http.Reply;
import dev.muster.server.identity.Authenticator;
import dev.muster.server.identity.Caller;
import dev.muster.server.identity.Scopes;
import dev.muster.server.store.Role;
import dev.muster.server.store.Store;
import dev.muster.server.store.User;
import io.vertx.core.http.HttpMethod;
import io.vertx.ext.web.Router;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;

/** Routes for administrators. Each needs the scope {@code muster:admin} and a role. */
public final class AdminApi {
  public static final String ROOT = "/api/v1";

  private final Router router;
  private final Endpoints endpoints;
  private final Authenticator authenticator;
  private final Store store;

  /** Answers one route. */
  public interface Handler {
    Reply handle(Caller caller, Call call);
  }

  public AdminApi(Router router, Endpoints endpoints, Authenticator authenticator, Store store) {
    this.router = router;
    this.endpoints = endpoints;
    this.authenticator = authenticator;
    this.store = store;
    router
        .get(ROOT + "/openapi.json")
        .handler(endpoints.route(call -> Reply.json(200, OpenApi.document())));
  }

  /** Adds a route, with the query parameters that it knows. */
  public void add(HttpMethod method, String path, Handler handler, String... parameters) {
    addLater(
        method,
        path,
        (caller, call) -> CompletableFuture.completedFuture(handler.handle(caller, call)),
        parameters);
  }

  /** For a route that waits for another system. */
  public void addLater(
      HttpMethod method,
      String path,
      BiFunction<Caller, Call, CompletableFuture<Reply>> handler,
      String... parameters) {
    router
        .route(method, ROOT + path)
        .handler(endpoints.routeLater(call -> answer(handler, call, List.of(parameters))));
  }

  private CompletableFuture<Reply> answer(
      BiFunction<Caller, Call, CompletableFuture<Reply>> handler,
      Call call,
      List<String> parameters) {
    Caller caller =
        authenticator.bearer(call.header("Authorization"), store.homes()).require(Scopes.ADMIN);
    if (caller.role() == Role.USER) {
      throw Refusal.forbidden("this needs an administrator or an auditor");
    }
    if (caller.role() == Role.AUDITOR && !call.method().equals("GET")) {
      throw caller.notYours();
    }
    if (call.parameters().only(parameters).fields().values().stream()
        .anyMatch(v -> v.indexOf(0) >= 0)) {
      throw Refusal.badRequest("a parameter holds the character NUL");
    }
    try {
      return handler
          .apply(caller, call)
          .thenApply(reply -> reply.with("Cache-Control", "no-store"));
    } catch (InvalidValueException e) {
      throw Refusal.badRequest(String.valueOf(e.getMessage()));
    } catch (InvalidDocumentException e) {
      throw Refusal.conflict(e.findings().get(0).message());
    }
  }

  /** The user whom the path names, if the caller may see them. */
  public User user(Caller caller, Call call) {
    String name = call.path("name");
    User user =
        store
            .read(tables -> tables.users().named(name))
            .orElseThrow(() -> Refusal.notFound("there is no user " + Words.quote(name)));
    if (!caller.oversees(user.organization())) {
      throw caller.notYours();
    }
    return user;
  }
}
