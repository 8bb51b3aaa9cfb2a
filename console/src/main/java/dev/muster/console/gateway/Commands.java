package dev.muster.console.gateway;

import static java.util.Objects.requireNonNull;

import dev.muster.client.Call;
import dev.muster.client.CallBack;
import dev.muster.client.Combined;
import dev.muster.client.Dispatch;
import dev.muster.client.MusterClient;
import dev.muster.core.Commencement;
import dev.muster.core.Condition;
import dev.muster.core.Coordinate;
import dev.muster.core.Keys;
import dev.muster.core.McpttId;
import dev.muster.core.Secrets;
import dev.muster.core.ServiceStatus;
import dev.muster.core.Words;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.server.base.Addresses;
import dev.muster.server.base.Json;
import dev.muster.server.base.Refusal;
import dev.muster.server.http.Fields;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Collectors;

/**
 * What a page can ask of its client. It decides nothing: each refusal is the client's or the
 * server's.
 */
final class Commands {
  private static final int AT_ONCE = 8;

  /** No other work, and no limit on the rate, holds these up. */
  private static final Set<String> URGENT = Set.of("alert", "emergency-call", "press");

  private final Station station;
  private final MusterClient client;
  private final Outbox outbox;
  private final Addresses addresses;
  private final Executor threads;
  private final Allowance allowance = new Allowance(20, 100);
  private final Semaphore ordinary = new Semaphore(AT_ONCE);
  private final Map<String, Semaphore> urgent =
      URGENT.stream().collect(Collectors.toMap(name -> name, name -> new Semaphore(AT_ONCE)));

  Commands(Station station, Outbox outbox, BrowserGateway gateway) {
    this.station = station;
    this.client = station.client;
    this.outbox = outbox;
    this.addresses = gateway.portal.addresses();
    this.threads = gateway.threads;
  }

  /** On the socket's loop, so that a press and its release keep their order. */
  @SuppressWarnings("FutureReturnValueIgnored") // The page gets either outcome.
  void run(Fields command) {
    String name = command.required("do");
    if (name.equals("release")) {
      station.voice.release();
      return;
    }
    Object id = command.json().get("id") instanceof Integer number ? number : 0;
    Semaphore room = urgent.getOrDefault(name, ordinary);
    if (!(URGENT.contains(name) || allowance.take()) || !room.tryAcquire()) {
      outbox.tell("reply", "id", id, "error", "too many requests at once; try again");
      return;
    }
    CompletableFuture<?> outcome =
        name.equals("press")
            ? press(command)
            : CompletableFuture.supplyAsync(() -> perform(name, command), threads);
    outcome.whenComplete(
        (result, failure) -> {
          room.release();
          outbox.tell(
              "reply",
              "id",
              id,
              "result",
              result,
              "error",
              failure == null ? null : Ending.reasonOf(failure));
        });
  }

  private Object perform(String name, Fields with) {
    Dispatch dispatch = client.dispatch();
    switch (name) {
      case "sign-out" -> station.signOut();
      case "profile" -> client.selectProfile(number(with, "index").intValue());
      case "affiliate" -> client.affiliate(id(with, "group"));
      case "deaffiliate" -> client.deaffiliate(id(with, "group"));
      case "select" -> client.select(id(with, "group"));
      case "locate" -> client.setLocation(place(with.required("at")));
      case "call" ->
          station.picture.drawCalling(
              client.callUser(id(with, "user"), commencement(), /* floorControl= */ true));
      case "answer" -> call(with).answer();
      case "hang-up" -> call(with).hangUp();
      case "call-back" -> client.requestCallBack(id(with, "user"), CallBack.Urgency.NORMAL);
      case "alert" -> client.emergencies().raiseAlert();
      case "emergency-call" -> {
        return client.emergencies().callGroup(Condition.EMERGENCY).peer().toString();
      }
      case "cancel-alerts" -> client.emergencies().cancelAlerts(id(with, "user"));
      case "cancel-condition" -> client.emergencies().cancelCondition(id(with, "group"));
      case "revoke" -> call(with).revokeFloor();
      case "order" ->
          dispatch.changeAffiliations(id(with, "user"), ids(with, "join"), ids(with, "leave"));
      case "recommend" ->
          dispatch.recommendAffiliations(id(with, "user"), ids(with, "join"), ids(with, "leave"));
      case "select-for" -> dispatch.selectGroupOf(id(with, "user"), id(with, "group"));
      case "regroup" -> dispatch.regroup(Combined.ofGroups(id(with, "name"), ids(with, "groups")));
      case "remove-regroup" -> dispatch.removeRegroup(id(with, "group"));
      case "listen" -> dispatch.listenTo(id(with, "user"));
      case "user-status" -> dispatch.setStatus(id(with, "user"), status(with));
      case "device-status" ->
          dispatch.setStatus(id(with, "user"), with.required("clientId"), status(with));
      case "devices" -> {
        return dispatch.devicesOf(id(with, "user")).entrySet().stream()
            .map(
                device ->
                    Json.object("clientId", device.getKey(), "status", Keys.of(device.getValue())))
            .toList();
      }
      default -> throw Refusal.badRequest("there is no command " + Words.quote(name));
    }
    return true;
  }

  /** A private call rings, unless the profile has only the other kind. */
  private Commencement commencement() {
    return client
            .activeProfile()
            .filter(profile -> !profile.get(ProfileCatalogue.ALLOW_MANUAL_COMMENCEMENT))
            .isPresent()
        ? Commencement.AUTOMATIC
        : Commencement.MANUAL;
  }

  private CompletableFuture<?> press(Fields with) {
    if (!with.json().containsKey("broadcast") && !with.json().containsKey("area")) {
      return station.voice.press(
          () ->
              with.json().containsKey("call")
                  ? call(with)
                  : select(id(with, "group")).callGroup(id(with, "group")),
          () -> {},
          threads);
    }
    // One that is let go before it has begun would wait for its talker.
    AtomicReference<Runnable> afterwards = new AtomicReference<>(() -> {});
    return station.voice.press(
        () -> {
          Call call =
              with.json().containsKey("area")
                  ? client
                      .dispatch()
                      .callArea(with.texts("area").stream().map(Commands::place).toList())
                  : broadcast(ids(with, "broadcast"), afterwards);
          afterwards.updateAndGet(
              rest ->
                  () -> {
                    call.hangUp();
                    requireNonNull(rest).run();
                  });
          return call;
        },
        () -> requireNonNull(afterwards.get()).run(),
        threads);
  }

  /** A regroup cannot be selected, and need not be. */
  private MusterClient select(McpttId group) {
    if (!client.selectedGroup().equals(Optional.of(group))
        && client.regroups().stream().noneMatch(regroup -> regroup.id().equals(group))) {
      client.select(group);
    }
    return client;
  }

  /** Several groups, or one that has a call, need a broadcast group. It lasts for this one call. */
  private Call broadcast(List<McpttId> groups, AtomicReference<Runnable> afterwards) {
    if (groups.size() == 1
        && client.calls().stream().noneMatch(call -> groups.contains(call.peer()))) {
      return select(groups.get(0)).broadcast(groups.get(0));
    }
    McpttId id = addresses.id("broadcast-" + Secrets.randomTag().substring(0, 8));
    client.dispatch().createBroadcastGroup(Combined.ofGroups(id, groups));
    afterwards.set(() -> client.dispatch().deleteBroadcastGroup(id));
    return client.broadcast(id);
  }

  private Call call(Fields with) {
    return station.picture.call(with.json().get("call"));
  }

  private McpttId id(Fields with, String key) {
    return addresses.groupId(with.required(key));
  }

  private List<McpttId> ids(Fields with, String key) {
    return with.ids(key, addresses::groupId);
  }

  private static ServiceStatus status(Fields with) {
    return Keys.parse(ServiceStatus.class, "status", with.required("status"));
  }

  private static Number number(Fields with, String key) {
    if (with.json().get(key) instanceof Number number) {
      return number;
    }
    throw Refusal.badRequest(key + " must be a number");
  }

  private static Coordinate place(String text) {
    try {
      return Coordinate.of(text);
    } catch (IllegalArgumentException e) {
      throw Refusal.badRequest(String.valueOf(e.getMessage()));
    }
  }
}
