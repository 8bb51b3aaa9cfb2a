package dev.muster.client.internal;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.muster.client.Call;
import dev.muster.client.Combined;
import dev.muster.client.Dispatch;
import dev.muster.client.MusterException;
import dev.muster.client.internal.calls.Dialling;
import dev.muster.core.Coordinate;
import dev.muster.core.Keys;
import dev.muster.core.McpttId;
import dev.muster.core.Percent;
import dev.muster.core.ServiceStatus;
import dev.muster.protocol.mcptt.AffiliationCommand;
import dev.muster.protocol.mcptt.Exchange;
import dev.muster.protocol.mcptt.GroupPresence;
import dev.muster.protocol.mcptt.Invitations;
import dev.muster.protocol.mcptt.Mcptt;
import dev.muster.protocol.mcptt.McpttInfo;
import dev.muster.protocol.mcptt.Presence;
import dev.muster.protocol.mcptt.RegroupInfo;
import java.net.http.HttpRequest;
import java.time.Duration;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** See {@link Dispatch}. It uses SIP where stage 3 has a message, and else Muster's routes. */
public final class DispatchClient implements Dispatch {
  private static final Duration SELECTION_LIMIT = Duration.ofSeconds(15);
  private static final ObjectMapper JSON = new ObjectMapper();

  private final Engine engine;

  public DispatchClient(Engine engine) {
    this.engine = engine;
  }

  @Override
  public List<McpttId> affiliationsOf(McpttId user) {
    return dev.muster.protocol.mcptt.Presence.in(engine.online().affiliation().fetch(user)).stream()
        .flatMap(status -> status.clients().stream())
        .flatMap(client -> client.groups().stream())
        .distinct()
        .toList();
  }

  @Override
  public List<McpttId> affiliatedMembers(McpttId group) {
    return GroupPresence.membersIn(engine.online().affiliation().fetch(group));
  }

  @Override
  public void changeAffiliations(McpttId user, List<McpttId> join, List<McpttId> leave) {
    Connection connection = engine.online();
    if (user.equals(connection.user())) {
      throw new MusterException(
          MusterException.Reason.REFUSED, "a client changes its own affiliations by affiliating");
    }
    connection.affiliation().publish(user, new AffiliationCommand(join, leave).toBody());
  }

  @Override
  public void recommendAffiliations(McpttId user, List<McpttId> join, List<McpttId> leave) {
    engine
        .online()
        .message(
            McpttInfo.EMPTY.with(McpttInfo.Field.REQUEST_URI, user),
            new AffiliationCommand(join, leave).toBody());
  }

  @Override
  public void selectGroupOf(McpttId user, McpttId group) {
    CompletableFuture<Boolean> outcome = engine.inbox().expectSelection(user);
    try {
      engine
          .online()
          .message(
              user, Exchange.GROUP_SELECTION.request().with(McpttInfo.Field.REQUEST_URI, group));
      if (!Daemons.await(
          outcome.completeOnTimeout(false, SELECTION_LIMIT.toSeconds(), TimeUnit.SECONDS))) {
        throw new MusterException(
            MusterException.Reason.REFUSED, "the client of " + user + " did not select " + group);
      }
    } finally {
      engine.inbox().stopExpecting(user);
    }
  }

  @Override
  public void setStatus(McpttId user, ServiceStatus status) {
    route("PUT", Map.of("status", Keys.of(status)), "users", user, "status");
  }

  @Override
  public void setStatus(McpttId user, String clientId, ServiceStatus status) {
    route("PUT", Map.of("status", Keys.of(status)), "users", user, "devices", clientId);
  }

  @Override
  public Map<String, ServiceStatus> devicesOf(McpttId user) {
    Map<String, ServiceStatus> devices = new LinkedHashMap<>();
    for (JsonNode device : route("GET", null, "users", user, "devices")) {
      devices.put(
          device.path("clientId").asText(),
          Keys.parse(ServiceStatus.class, "status", device.path("status").asText()));
    }
    return Collections.unmodifiableMap(devices);
  }

  @Override
  public Presence presenceOf(McpttId user) {
    return Keys.find(
            Presence.class, route("GET", null, "users", user, "presence").path("presence").asText())
        .orElse(Presence.HIDDEN);
  }

  @Override
  public boolean canTakePrivateCall(McpttId user) {
    return route("GET", null, "users", user, "availability").path("available").asBoolean();
  }

  @Override
  public Call listenTo(McpttId user) {
    return engine.call(calls -> calls.dial(Dialling.ambient(user, Invitations.REMOTE_INIT)));
  }

  @Override
  public Call letListen(McpttId user) {
    return engine.call(calls -> calls.dial(Dialling.ambient(user, Invitations.LOCAL_INIT)));
  }

  @Override
  public void regroup(Combined regroup) {
    McpttId template = regroup.groups().stream().findFirst().orElse(null);
    send(new RegroupInfo(true, regroup.id(), template, regroup.groups(), regroup.users()));
  }

  @Override
  public void removeRegroup(McpttId id) {
    send(RegroupInfo.removal(id));
  }

  private void send(RegroupInfo regroup) {
    engine.online().message(McpttInfo.EMPTY, regroup.toBody());
    engine.catchUp();
  }

  @Override
  public void createBroadcastGroup(Combined group) {
    route(
        "PUT",
        Map.of("groups", texts(group.groups()), "users", texts(group.users())),
        "broadcast-groups",
        group.id());
  }

  @Override
  public void deleteBroadcastGroup(McpttId id) {
    route("DELETE", null, "broadcast-groups", id);
  }

  @Override
  public List<Combined> broadcastGroups() {
    return route("GET", null, "broadcast-groups")
        .valueStream()
        .map(
            group ->
                new Combined(
                    McpttId.of(group.path("id").asText()),
                    ids(group.path("groups")),
                    ids(group.path("users"))))
        .toList();
  }

  @Override
  public Call callArea(List<Coordinate> corners) {
    McpttId server = McpttId.of(engine.online().server());
    return engine.call(calls -> calls.dial(Dialling.area(server, corners)));
  }

  private JsonNode route(String method, @Nullable Object body, Object... steps) {
    String path =
        Stream.of(steps).map(step -> "/" + Percent.encode(step.toString(), "")).collect(joining());
    return engine.withTokens(
        (http, tokens) -> {
          HttpRequest.Builder request =
              http.request(http.server() + Mcptt.USER_ROUTES + path)
                  .header("Content-Type", "application/json")
                  .method(
                      method,
                      body == null
                          ? HttpRequest.BodyPublishers.noBody()
                          : HttpRequest.BodyPublishers.ofString(JSON.valueToTree(body).toString()));
          return Http.json(Http.succeed(tokens.send(http, request)).body());
        });
  }

  private static List<String> texts(List<McpttId> ids) {
    return ids.stream().map(McpttId::toString).toList();
  }

  private static List<McpttId> ids(JsonNode array) {
    return array.valueStream().map(id -> McpttId.of(id.asText())).toList();
  }
}
