package dev.muster.server.fleet;

import dev.muster.core.Index;
import dev.muster.core.Keys;
import dev.muster.core.McpttId;
import dev.muster.core.Words;
import dev.muster.core.document.DocumentKind;
import dev.muster.core.group.GroupCatalogue;
import dev.muster.core.group.MemberFields;
import dev.muster.protocol.net.Loop;
import dev.muster.protocol.xcap.XcapUri;
import dev.muster.server.admin.AdminApi;
import dev.muster.server.base.Addresses;
import dev.muster.server.base.Json;
import dev.muster.server.base.Refusal;
import dev.muster.server.configuration.Fetches;
import dev.muster.server.http.Reply;
import dev.muster.server.identity.Caller;
import dev.muster.server.presence.Bindings;
import dev.muster.server.store.ChangeTable;
import dev.muster.server.store.Device;
import dev.muster.server.store.Journal;
import dev.muster.server.store.Store;
import dev.muster.server.store.StoredDocument;
import dev.muster.server.store.User;
import io.vertx.core.http.HttpMethod;
import java.time.Clock;
import java.time.Instant;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Which devices have fetched a user's MCPTT profiles, a group, or what a change set changed. */
public record DeliveryRoutes(
    AdminApi api,
    Store store,
    Journal journal,
    Fetches fetches,
    Addresses addresses,
    Loop loop,
    Bindings bindings,
    Clock clock) {
  private static final int MAX_LISTED = 200;

  /** In the order of a listing. */
  private enum State {
    PENDING,
    OFFLINE,
    UNKNOWN,
    FETCHED
  }

  /** A sign-in on a device, with the groups of its active profile if it is connected. */
  private record Holder(
      String session, String user, String clientId, @Nullable List<McpttId> groups) {}

  private record Delivery(Holder holder, State state, @Nullable Instant fetchedAt) {}

  public void mount() {
    api.add(
        HttpMethod.GET,
        "/users/:name/delivery",
        (caller, call) ->
            report(
                caller,
                store.homes().get(api.user(caller, call).id()).of(DocumentKind.USER_PROFILE)));
    api.add(
        HttpMethod.GET,
        "/groups/:name/delivery",
        (caller, call) ->
            report(
                caller,
                List.of(
                    api.group(caller, addresses.groupId(call.path("name")), call.path("name")))));
    api.add(
        HttpMethod.GET,
        "/change-sets/:id/delivery",
        (caller, call) -> report(caller, changedBy(caller, call.path("id"))));
  }

  private List<StoredDocument> changedBy(Caller caller, String id) {
    ChangeTable.Filter set = AdminApi.changeSet(caller, id);
    if (store.read(tables -> tables.changes().page(set, Long.MAX_VALUE, 1)).isEmpty()) {
      throw Refusal.notFound("there is no change set " + Words.quote(id));
    }
    return store
        .read(
            tables ->
                tables
                    .changes()
                    .paths(
                        set.kinds(
                            List.of(DocumentKind.USER_PROFILE.auid(), DocumentKind.GROUP.auid()))))
        .stream()
        .map(path -> XcapUri.parse(path).orElseThrow().document())
        .filter(selector -> !selector.isMigrated())
        .flatMap(selector -> store.homes().get(selector.home()).find(selector).stream())
        .toList();
  }

  private Reply report(Caller caller, List<StoredDocument> documents) {
    Index<String, StoredDocument> byUser = new Index<>();
    Set<User> users = new HashSet<>();
    for (StoredDocument document : documents) {
      readers(document)
          .map(id -> store.homes().get(id).user())
          .filter(user -> user != null && caller.oversees(user.organization()))
          .forEach(
              user -> {
                users.add(user);
                byUser.add(user.name(), document);
              });
    }
    List<Delivery> all =
        holders(users).stream()
            .flatMap(holder -> judge(holder, byUser.get(holder.user)).stream())
            .toList();
    Map<String, @Nullable Object> json = new LinkedHashMap<>();
    Stream.of(State.values())
        .forEach(
            state ->
                json.put(Keys.of(state), all.stream().filter(one -> one.state == state).count()));
    json.put(
        "devices",
        all.stream()
            .sorted(
                Comparator.comparing(Delivery::state)
                    .thenComparing(one -> one.holder.user)
                    .thenComparing(one -> one.holder.clientId))
            .limit(MAX_LISTED)
            .map(
                one ->
                    Json.object(
                        "user",
                        one.holder.user,
                        "clientId",
                        one.holder.clientId,
                        "state",
                        Keys.of(one.state),
                        "fetchedAt",
                        Objects.toString(one.fetchedAt, null)))
            .toList());
    return Reply.json(200, json);
  }

  private static Stream<String> readers(StoredDocument document) {
    return document.selector().groupId().isEmpty()
        ? Stream.of(document.selector().xui())
        : document.group().get(GroupCatalogue.MEMBERS).stream()
            .map(member -> member.get(MemberFields.URI));
  }

  /** One for each user and device: the sign-in that is connected, or else the newest. */
  private Collection<Holder> holders(Set<User> users) {
    journal.flush();
    Map<String, Holder> holders = new HashMap<>();
    Consumer<Holder> add =
        holder -> holders.put(holder.user + " " + Device.key(holder.clientId), holder);
    store
        .read(
            tables ->
                tables
                    .sessions()
                    .onDevices(users.stream().map(User::name).toList(), clock.instant()))
        .forEach(
            one -> add.accept(new Holder(one.session(), one.userName(), one.clientId(), null)));
    loop.call(
            () ->
                users.stream()
                    .flatMap(user -> bindings.connected(user.id()).stream())
                    .map(
                        client ->
                            new Holder(
                                client.link().caller().session(),
                                client.account().name(),
                                client.clientId(),
                                client.profile().groups()))
                    .toList())
        .forEach(add);
    return holders.values();
  }

  /** Empty if it needs none of the documents: a client fetches the groups of its active profile. */
  private Optional<Delivery> judge(Holder holder, List<StoredDocument> documents) {
    List<McpttId> groups = holder.groups;
    List<StoredDocument> needed =
        documents.stream()
            .filter(
                one ->
                    groups == null || one.selector().groupId().map(groups::contains).orElse(true))
            .toList();
    List<StoredDocument> missing =
        needed.stream().filter(one -> fetches.timeOf(holder.session, one).isEmpty()).toList();
    Instant last =
        needed.stream()
            .flatMap(one -> fetches.timeOf(holder.session, one).stream())
            .max(Comparator.naturalOrder())
            .orElse(null);
    State state =
        missing.isEmpty()
            ? State.FETCHED
            : missing.stream().allMatch(fetches::isOlderThanThis)
                ? State.UNKNOWN
                : groups == null ? State.OFFLINE : State.PENDING;
    return needed.isEmpty()
        ? Optional.empty()
        : Optional.of(new Delivery(holder, state, state == State.FETCHED ? last : null));
  }
}
