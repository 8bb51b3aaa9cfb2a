package dev.muster.server.fleet;

import dev.muster.core.Keys;
import dev.muster.core.McService;
import dev.muster.protocol.net.Loop;
import dev.muster.server.admin.AdminApi;
import dev.muster.server.base.Json;
import dev.muster.server.base.Search;
import dev.muster.server.http.Call;
import dev.muster.server.http.Form;
import dev.muster.server.http.Reply;
import dev.muster.server.identity.Caller;
import dev.muster.server.presence.Bindings;
import dev.muster.server.store.Device;
import dev.muster.server.store.DeviceTable;
import dev.muster.server.store.Journal;
import dev.muster.server.store.Store;
import dev.muster.server.store.User;
import io.vertx.core.http.HttpMethod;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** {@code directory}, {@code organizations} and {@code devices}. */
public record DirectoryRoutes(
    AdminApi api, Store store, Journal journal, Selection selection, Loop loop, Bindings bindings) {
  public void mount() {
    api.add(
        HttpMethod.GET,
        "/directory",
        this::search,
        Stream.concat(Selection.KEYS.stream(), Stream.of("after", "limit")).toArray(String[]::new));
    api.add(HttpMethod.GET, "/organizations", this::organizations);
    api.add(HttpMethod.GET, "/devices", this::devices, "search", "after", "limit");
  }

  private Reply search(Caller caller, Call call) {
    Form query = call.parameters();
    List<Directory.Entry> found = selection.of(caller, query);
    String after = query.get("after").orElse("");
    List<Directory.Entry> page =
        found.stream()
            .dropWhile(entry -> entry.user().name().compareTo(after) <= 0)
            .limit(query.number("limit", 1, 1000).orElse(50L))
            .toList();
    Iterator<Integer> clients =
        loop.call(
                () ->
                    page.stream()
                        .map(entry -> bindings.connected(entry.user().id()).size())
                        .toList())
            .iterator();
    return Reply.json(
        200,
        Json.object(
            "total",
            found.size(),
            "users",
            page.stream()
                .map(
                    entry -> {
                      User user = entry.user();
                      return Json.object(
                          "name",
                          user.name(),
                          "mcpttId",
                          user.id().toString(),
                          "mcvideoId",
                          user.id(McService.MCVIDEO).toString(),
                          "mcdataId",
                          user.id(McService.MCDATA).toString(),
                          "displayName",
                          user.displayName(),
                          "organization",
                          user.organization(),
                          "role",
                          user.role().key(),
                          "status",
                          Keys.of(user.status()),
                          "templates",
                          entry.templates(),
                          "hasPassword",
                          user.passwordHash() != null,
                          "clients",
                          clients.next());
                    })
                .toList()));
  }

  private Reply organizations(Caller caller, Call call) {
    Map<String, Integer> counts = new TreeMap<>();
    selection
        .of(caller, call.parameters())
        .forEach(entry -> counts.merge(entry.user().organization(), 1, Integer::sum));
    return Reply.json(
        200,
        counts.entrySet().stream()
            .map(count -> Json.object("name", count.getKey(), "users", count.getValue()))
            .toList());
  }

  private Reply devices(Caller caller, Call call) {
    Form query = call.parameters();
    Search search = new Search(query.get("search").orElse(""));
    String after = query.get("after").orElse("");
    journal.flush();
    List<DeviceTable.Owned> page =
        store.read(tables -> tables.devices().all(caller.organizationLimit())).stream()
            .filter(
                device ->
                    key(device).compareTo(after) > 0 && search.finds(Search.fold(key(device))))
            .limit(query.number("limit", 1, 1000).orElse(100L))
            .toList();
    List<User> users =
        store.read(
            tables ->
                tables
                    .users()
                    .named(page.stream().map(DeviceTable.Owned::user).distinct().toList()));
    Set<String> online =
        loop.call(
            () ->
                users.stream()
                    .flatMap(user -> bindings.connected(user.id()).stream())
                    .map(client -> client.account().name() + " " + Device.key(client.clientId()))
                    .collect(Collectors.toSet()));
    return Reply.json(
        200,
        page.stream()
            .map(
                device ->
                    Json.object(
                        "user",
                        device.user(),
                        "clientId",
                        device.clientId(),
                        "status",
                        Keys.of(device.status()),
                        "online",
                        online.contains(key(device))))
            .toList());
  }

  private static String key(DeviceTable.Owned device) {
    return device.user() + " " + device.clientId();
  }
}
