package dev.muster.server.admin;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.muster.core.McpttId;
import dev.muster.core.Percent;
import dev.muster.core.Words;
import dev.muster.protocol.mcptt.Mcptt;
import dev.muster.protocol.xcap.DocumentSelector;
import dev.muster.server.base.Json;
import dev.muster.server.base.Refusal;
import dev.muster.server.groups.GroupAccess;
import dev.muster.server.http.Call;
import dev.muster.server.http.Endpoints;
import dev.muster.server.http.Fields;
import dev.muster.server.http.Form;
import dev.muster.server.http.Forwarder;
import dev.muster.server.http.Reply;
import dev.muster.server.identity.Authenticator;
import dev.muster.server.identity.Caller;
import dev.muster.server.portal.LocalApi;
import dev.muster.server.store.ChangeTable;
import dev.muster.server.store.Kept;
import dev.muster.server.store.Role;
import dev.muster.server.store.Store;
import dev.muster.server.store.StoredDocument;
import dev.muster.server.store.Transaction;
import dev.muster.server.store.User;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpMethod;
import io.vertx.ext.web.Router;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The routes under {@code /api/v1}, and who may call each. */
public final class AdminApi implements LocalApi {
  public static final String ROOT = "/api/v1";

  private static final String CALLER = "the caller";

  private final Router router;
  private final Endpoints endpoints;
  private final Authenticator authenticator;
  private final Store store;
  private final List<Route> routes;
  private final Forwarder forwarder;
  private final boolean inControl;

  /** Answers one route. */
  public interface Handler {
    Reply handle(Caller caller, Call call);
  }

  public AdminApi(
      Router router,
      Endpoints endpoints,
      Forwarder forwarder,
      Authenticator authenticator,
      Store store) {
    this(
        router,
        endpoints,
        forwarder,
        authenticator,
        store,
        new ArrayList<>(),
        /* inControl= */ false);
    addOpen(HttpMethod.GET, "/openapi.json", call -> Reply.json(200, OpenApi.document()));
  }

  private AdminApi(
      Router router,
      Endpoints endpoints,
      Forwarder forwarder,
      Authenticator authenticator,
      Store store,
      List<Route> routes,
      boolean inControl) {
    this.forwarder = forwarder;
    this.inControl = inControl;
    this.router = router;
    this.endpoints = endpoints;
    this.authenticator = authenticator;
    this.store = store;
    this.routes = routes;
  }

  /** The same API, for routes that need other threads or another limit on the body. */
  public AdminApi through(Endpoints other) {
    return new AdminApi(router, other, forwarder, authenticator, store, routes, inControl);
  }

  /** The same API, for administrators' routes that the node in control must answer. */
  public AdminApi inControl() {
    return new AdminApi(
        router, endpoints, forwarder, authenticator, store, routes, /* inControl= */ true);
  }

  /** Adds a route for administrators, with the query parameters that it knows. */
  public void add(HttpMethod method, String path, Handler handler, String... parameters) {
    addLater(
        method,
        path,
        (caller, call) -> CompletableFuture.completedFuture(handler.handle(caller, call)),
        parameters);
  }

  /** For one that waits for another system, or for other threads. */
  public void addLater(
      HttpMethod method,
      String path,
      BiFunction<Caller, Call, CompletableFuture<Reply>> handler,
      String... parameters) {
    // Only an administrator gets to fill our memory with a body.
    router
        .route(method, ROOT + path)
        .handler(
            context -> {
              try {
                authenticator.checkAdministration(context.request().getHeader("Authorization"));
                context.next();
              } catch (Refusal refusal) {
                endpoints.refuse(context.request(), refusal);
              }
            });
    Route.Handler answer =
        (caller, call) ->
            handler.apply(administrator(caller.get(), call), checked(call, parameters));
    mount(method, path, inControl ? forwarded(method + " " + path, answer) : answer);
  }

  /**
   * The caller goes along among the path's parameters, since a page of the console has no token.
   */
  private Route.Handler forwarded(String name, Route.Handler handler) {
    Forwarder.Handler there =
        forwarder.toController(
            name,
            call ->
                Route.refusing(
                    () ->
                        handler.handle(
                            () ->
                                authenticator.resume(
                                    new Kept(Json.readObject(call.path(CALLER).getBytes(UTF_8))),
                                    store.homes()),
                            call)));
    return (caller, call) ->
        there.apply(call.with(CALLER, new String(Json.write(caller.get().toJson()), UTF_8)));
  }

  /** Adds a route on which anyone who has signed in acts as a user, whatever their role. */
  public void addOwn(HttpMethod method, String path, Handler handler) {
    mount(
        method,
        path,
        (known, call) -> {
          Caller caller = known.get().requireUser();
          if (caller.role() == Role.USER) {
            caller.require(Mcptt.CONFIGURATION_SCOPE);
          }
          return CompletableFuture.completedFuture(handler.handle(caller.asUser(), checked(call)));
        });
  }

  /** Adds a route that needs no sign-in. */
  public void addOpen(HttpMethod method, String path, Function<Call, Reply> handler) {
    mount(method, path, (caller, call) -> CompletableFuture.completedFuture(handler.apply(call)));
  }

  private void mount(HttpMethod method, String path, Route.Handler handler) {
    Route route = new Route(method.name(), List.of(path.substring(1).split("/", -1)), handler);
    routes.add(route);
    router
        .route(method, ROOT + path)
        .handler(
            endpoints.routeLater(
                call ->
                    route.answer(
                        () -> authenticator.bearer(call.header("Authorization"), store.homes()),
                        call)));
  }

  private static Caller administrator(Caller caller, Call call) {
    if (caller.role() == Role.USER) {
      throw Refusal.forbidden("this needs an administrator or an auditor");
    }
    if (caller.role() == Role.AUDITOR && !call.method().equals("GET")) {
      throw caller.notYours();
    }
    return caller;
  }

  private static Call checked(Call call, String... parameters) {
    if (call.parameters().only(List.of(parameters)).fields().values().stream()
        .anyMatch(v -> v.indexOf(0) >= 0)) {
      throw Refusal.badRequest("a parameter holds the character NUL");
    }
    return call;
  }

  @Override
  public Reply send(
      @Nullable Caller caller,
      String method,
      String target,
      Map<String, String> headers,
      byte[] body,
      String address) {
    String[] parts = target.split("\\?", 2);
    Supplier<Caller> known =
        () -> Optional.ofNullable(caller).orElseThrow(() -> new Refusal(401, "sign in first"));
    try {
      List<String> path = Stream.of(parts[0].split("/", -1)).map(Percent::decode).toList();
      for (Route route : routes) {
        Optional<Map<String, String>> values = route.match(method, path);
        if (values.isPresent()) {
          return route
              .answer(
                  known,
                  new Call(
                      method,
                      parts.length == 2 ? parts[1] : "",
                      values.get(),
                      MultiMap.caseInsensitiveMultiMap().addAll(headers),
                      address,
                      body))
              .join();
        }
      }
      throw Refusal.notFound("there is nothing at this path");
    } catch (RuntimeException e) {
      return Reply.problem(Endpoints.asRefusal(e));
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

  /** The same user as they are within a write, which may have waited for its turn. */
  static User current(Transaction tx, McpttId id) {
    return Optional.ofNullable(tx.get(id).user())
        .orElseThrow(() -> Refusal.notFound("there is no user " + id));
  }

  /** The organisation that a query names, or else the caller's limit. Null is all. */
  public static @Nullable String organization(Caller caller, Form query) {
    String organization =
        new Fields(query.fields()).text("organization").orElse(caller.organizationLimit());
    if (!caller.oversees(organization)) {
      throw caller.notYours();
    }
    return organization;
  }

  /** The document of a group, if the caller may see it. The name is for the refusal. */
  public StoredDocument group(Caller caller, McpttId id, String name) {
    StoredDocument document =
        store
            .homes()
            .get(id)
            .find(DocumentSelector.group(id))
            .orElseThrow(() -> Refusal.notFound("there is no group " + Words.quote(name)));
    if (!GroupAccess.oversees(caller, document.group())) {
      throw caller.notYours();
    }
    return document;
  }

  /** What the caller may see of a change set. */
  public static ChangeTable.Filter changeSet(Caller caller, String id) {
    return ChangeTable.Filter.ALL
        .changeSet(Words.oneLine(id))
        .organization(caller.organizationLimit());
  }
}
