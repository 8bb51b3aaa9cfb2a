package dev.muster.server.admin;

import static java.util.Objects.requireNonNull;

import dev.muster.core.McService;
import dev.muster.core.McpttId;
import dev.muster.core.ServiceStatus;
import dev.muster.core.Words;
import dev.muster.protocol.net.Loop;
import dev.muster.server.base.Json;
import dev.muster.server.base.Refusal;
import dev.muster.server.http.Call;
import dev.muster.server.http.Reply;
import dev.muster.server.identity.Caller;
import dev.muster.server.presence.Binding;
import dev.muster.server.presence.Bindings;
import dev.muster.server.presence.Devices;
import dev.muster.server.store.Journal;
import dev.muster.server.store.Store;
import dev.muster.server.store.User;
import io.vertx.core.http.HttpMethod;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** {@code users/{name}/clients} and {@code users/{name}/devices}. */
public final class ClientRoutes {
  private final AdminApi api;
  private final Store store;
  private final Loop loop;
  private final Map<McService, Bindings> bindings;
  private final Journal journal;

  public ClientRoutes(
      AdminApi api, Store store, Journal journal, Loop loop, Map<McService, Bindings> bindings) {
    this.journal = journal;
    this.api = api;
    this.store = store;
    this.loop = loop;
    this.bindings = bindings;
  }

  public void mount() {
    api.add(HttpMethod.GET, "/users/:name/clients", this::list, "service");
    api.add(HttpMethod.DELETE, "/users/:name/clients/:clientId", this::signOut, "service");
    api.add(
        HttpMethod.GET,
        "/users/:name/devices",
        (caller, call) -> Devices.list(store, journal, api.user(caller, call)));
    api.add(HttpMethod.PUT, "/users/:name/devices/:clientId", this::putDevice);
  }

  private Reply putDevice(Caller caller, Call call) {
    User user = api.user(caller, call);
    Accounts.checkReach(caller, user);
    String clientId = Devices.clientId(call);
    ServiceStatus status = Devices.status(call);
    journal.flush();
    store.update(caller.user().name(), tx -> tx.putDevice(user, clientId, status));
    return Reply.empty(204);
  }

  private Reply list(Caller caller, Call call) {
    McpttId user = api.user(caller, call).id(call.service());
    Bindings bound = bindingsOf(call);
    return Reply.json(
        200, loop.call(() -> bound.of(user).stream().map(ClientRoutes::toJson).toList()));
  }

  private Bindings bindingsOf(Call call) {
    return requireNonNull(bindings.get(call.service()));
  }

  private static Map<String, @Nullable Object> toJson(Binding binding) {
    return Json.object(
        "clientId",
        binding.clientId(),
        "activeProfile",
        binding.profile().index(),
        "affiliations",
        binding.affiliations().stream().map(McpttId::toString).toList(),
        "selectedGroup",
        binding.selectedGroup().map(McpttId::toString).orElse(null),
        "location",
        binding
            .location()
            .map(place -> Json.object("latitude", place.latitude(), "longitude", place.longitude()))
            .orElse(null),
        "connected",
        binding.isConnected(),
        "transport",
        binding.link().flow().transport().name());
  }

  /** Revokes the client's session, so it needs the password to come back. */
  private Reply signOut(Caller caller, Call call) {
    User user = api.user(caller, call);
    Accounts.checkReach(caller, user);
    String clientId = call.path("clientId");
    Bindings bound = bindingsOf(call);
    McpttId id = user.id(call.service());
    String session =
        loop.call(() -> bound.find(id, clientId).map(one -> one.link().caller().session()))
            .orElseThrow(() -> Refusal.notFound(user + " has no client " + Words.quote(clientId)));
    store.update(caller.user().name(), tx -> tx.revokeSession(session));
    return Reply.empty(204);
  }
}
