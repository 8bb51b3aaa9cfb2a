package dev.muster.server.fleet;

import dev.muster.core.Keys;
import dev.muster.core.McpttId;
import dev.muster.core.group.GroupCatalogue;
import dev.muster.protocol.net.Loop;
import dev.muster.server.admin.AdminApi;
import dev.muster.server.base.Json;
import dev.muster.server.calls.Calls;
import dev.muster.server.emergency.Alert;
import dev.muster.server.emergency.Emergencies;
import dev.muster.server.emergency.InProgress;
import dev.muster.server.http.Call;
import dev.muster.server.http.Reply;
import dev.muster.server.identity.Caller;
import dev.muster.server.presence.Bindings;
import dev.muster.server.store.HomeDirectory;
import dev.muster.server.store.Kept;
import dev.muster.server.store.Store;
import dev.muster.server.store.User;
import dev.muster.server.store.Visit;
import io.vertx.core.http.HttpMethod;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** {@code overview}: what is going on now, as far as it concerns users whom the caller may see. */
public record OverviewRoutes(
    AdminApi api,
    Store store,
    Selection selection,
    Loop loop,
    Bindings bindings,
    Calls calls,
    Emergencies emergencies) {
  public void mount() {
    api.add(HttpMethod.GET, "/overview", this::get);
  }

  private Reply get(Caller caller, Call call) {
    String limit = caller.organizationLimit();
    Predicate<McpttId> concerns =
        id -> limit == null || caller.oversees(organizationOf(store.homes().get(id)));
    Map<String, @Nullable Object> json =
        Json.object(
            "users",
            selection.of(caller, call.parameters()).size(),
            "groups",
            store.read(tables -> tables.groups().count(limit)),
            "clients",
            loop.call(
                () ->
                    bindings.all().stream()
                        .filter(
                            client ->
                                client.isConnected()
                                    && caller.oversees(client.account().organization()))
                        .count()),
            "visitors",
            store.read(tables -> tables.visits().countUsers(Visit.Direction.VISITING, limit)),
            "away",
            store.read(tables -> tables.visits().countUsers(Visit.Direction.AWAY, limit)));
    List<Map<String, @Nullable Object>> running = new ArrayList<>();
    for (Calls.Summary one : loop.call(calls::summaries)) {
      List<String> seen =
          one.participants().stream()
              .filter(user -> caller.oversees(user.organization()))
              .map(User::name)
              .distinct()
              .sorted()
              .toList();
      if (!seen.isEmpty()) {
        running.add(
            Json.object(
                "kind",
                one.group() == null ? "private" : "group",
                "group",
                Objects.toString(one.group(), null),
                "participants",
                seen,
                "condition",
                Keys.of(one.condition())));
      }
    }
    json.put("calls", running);
    json.put(
        "alerts",
        loop.call(emergencies::alerts).stream()
            .filter(
                alert ->
                    alert.ofVisitor()
                        || caller.oversees(alert.organization())
                        || concerns.test(alert.target()))
            .sorted(Comparator.comparing(Alert::raised))
            .map(
                alert ->
                    Json.object(
                        "user",
                        alert.user().toString(),
                        "target",
                        alert.target().toString(),
                        "raised",
                        alert.raised().toString(),
                        "location",
                        Objects.toString(alert.location(), null)))
            .toList());
    json.put(
        "conditions",
        loop.call(emergencies.conditions()::all).stream()
            .filter(
                state -> concerns.test(state.group()) || state.users().stream().anyMatch(concerns))
            .sorted(Comparator.comparing(InProgress::since))
            .map(
                state ->
                    Json.object(
                        "group",
                        state.group().toString(),
                        "condition",
                        Keys.of(state.condition()),
                        "since",
                        state.since().toString(),
                        "users",
                        Kept.texts(state.users())))
            .toList());
    return Reply.json(200, json);
  }

  private static @Nullable String organizationOf(HomeDirectory home) {
    return home.group()
        .map(group -> group.get(GroupCatalogue.ORGANIZATION))
        .orElse(home.organization());
  }
}
