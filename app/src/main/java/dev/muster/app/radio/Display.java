package dev.muster.app.radio;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.muster.app.terminal.Terminal;
import dev.muster.client.Alert;
import dev.muster.client.Call;
import dev.muster.client.CallBack;
import dev.muster.client.ClientListener;
import dev.muster.client.Combined;
import dev.muster.client.ConnectionState;
import dev.muster.client.DeviceState;
import dev.muster.client.Migration;
import dev.muster.client.OffNetwork;
import dev.muster.client.Order;
import dev.muster.client.Talker;
import dev.muster.core.Condition;
import dev.muster.core.Keys;
import dev.muster.core.McpttId;
import dev.muster.core.Words;
import dev.muster.core.catalogue.Parameter;
import dev.muster.core.profile.UserProfile;
import dev.muster.server.base.Json;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What the radio prints: lines for people, or one JSON object for each answer and event. */
final class Display implements ClientListener {
  private static final ObjectMapper JSON = new ObjectMapper();

  private final Terminal terminal;
  private final boolean json;
  private final AtomicReference<@Nullable Order> recommendation = new AtomicReference<>();

  Display(Terminal terminal, boolean json) {
    this.terminal = terminal;
    this.json = json;
  }

  synchronized void show(Map<String, @Nullable Object> object, List<String> lines) {
    if (json) {
      terminal.out().println(JSON.valueToTree(object));
    } else {
      lines.forEach(terminal::print);
    }
  }

  void event(String name, String line, Map<String, @Nullable Object> fields) {
    Map<String, @Nullable Object> object = Json.object("event", name);
    object.putAll(fields);
    show(object, List.of("* " + line));
  }

  @Override
  public void onStateChanged(ConnectionState state) {
    event("connection", Keys.words(state), Json.object("connection", state));
  }

  @Override
  public void onVisitChanged(Optional<Migration.Visit> visit) {
    event(
        "visit",
        visit
            .map(
                one ->
                    "visiting "
                        + one.partner()
                        + ", with "
                        + one.changes().size()
                        + " changes to the profile")
            .orElse("back at home"),
        Overview.fields(visit));
  }

  @Override
  public void onDeviceStateChanged(DeviceState state) {
    event("state", state.toString(), Json.object("state", state));
  }

  @Override
  public void onOffNetworkGroupsChanged(List<OffNetwork.Listed> groups) {
    for (OffNetwork.Listed group : groups) {
      group
          .unavailable()
          .ifPresent(
              why ->
                  event(
                      "unavailable",
                      group.id() + " is unavailable off-network: " + why,
                      Json.object("group", group.id().toString(), "reason", why)));
    }
  }

  @Override
  public void onEditConflict(
      int profileIndex, Parameter<?> parameter, Object wanted, String reason) {
    event(
        "conflict",
        "your offline change of %s to %s was not saved: %s".formatted(parameter, wanted, reason),
        Json.object(
            "index",
            profileIndex,
            "key",
            parameter.key(),
            "wanted",
            wanted.toString(),
            "reason",
            reason));
  }

  @Override
  public void onActiveProfileChanged(Optional<UserProfile> profile) {
    event(
        "profile",
        profile.map(active -> active + " is active").orElse("no profile is active"),
        Json.object(
            "index",
            profile.map(UserProfile::index).orElse(null),
            "name",
            profile.map(UserProfile::name).orElse(null)));
  }

  @Override
  public void onAffiliationsChanged(List<McpttId> groups, Optional<McpttId> selected) {
    event(
        "affiliations",
        "affiliated to "
            + (groups.isEmpty() ? "no group" : String.join(", ", texts(groups)))
            + selected.map(group -> "; selected " + group).orElse(""),
        Json.object(
            "affiliations",
            texts(groups),
            "selectedGroup",
            selected.map(McpttId::toString).orElse(null)));
  }

  @Override
  public void onCallChanged(Call call, Call.Status status) {
    event("call", describe(call, status), toJson(call, status));
  }

  @Override
  public void onAlert(Alert alert, boolean open) {
    Map<String, @Nullable Object> fields = toJson(alert);
    fields.put("open", open);
    event("alert", open ? describe(alert) : "the alert of " + alert.user() + " is over", fields);
  }

  @Override
  public void onConditionChanged(McpttId group, Condition condition) {
    event(
        "condition",
        describe(group, condition),
        Json.object("group", group.toString(), "condition", condition));
  }

  @Override
  public void onRegroupsChanged(List<Combined> regroups) {
    event(
        "regroups",
        regroups.isEmpty()
            ? "no regroup"
            : regroups.stream().map(Display::describe).collect(joining("; ", "regrouped: ", "")),
        Json.object("regroups", regroups.stream().map(Display::toJson).toList()));
  }

  @Override
  public void onCallBacksChanged(List<CallBack> requests) {
    event(
        "callBacks",
        requests.isEmpty()
            ? "nobody waits for a call"
            : requests.stream().map(Display::describe).collect(joining("; ")),
        Json.object("callBacks", requests.stream().map(Display::toJson).toList()));
  }

  @Override
  public void onOrder(Order order) {
    String groups =
        Stream.concat(
                order.join().stream().map(group -> "+" + group),
                order.leave().stream().map(group -> "-" + group))
            .collect(joining(" "));
    if (order.kind() == Order.Kind.AFFILIATIONS_RECOMMENDED) {
      recommendation.set(order);
    }
    String what =
        switch (order.kind()) {
          case AFFILIATIONS_CHANGED -> " changed your groups: " + groups;
          case AFFILIATIONS_RECOMMENDED -> " recommends " + groups + "; 'accept' follows that";
          case GROUP_SELECTED -> " selected " + order.join().get(0) + " for you";
        };
    event(
        "order",
        order.from() + what,
        Json.object(
            "kind",
            order.kind(),
            "from",
            order.from().toString(),
            "join",
            texts(order.join()),
            "leave",
            texts(order.leave())));
  }

  Optional<Order> takeRecommendation() {
    return Optional.ofNullable(recommendation.getAndSet(null));
  }

  static String describe(McpttId group, Condition condition) {
    return group
        + (condition == Condition.NORMAL ? " is back to normal" : " is in " + shouted(condition));
  }

  static String describe(Alert alert) {
    return "EMERGENCY ALERT of %s (%s) to %s, %s"
        .formatted(
            alert.user(),
            alert.organization(),
            alert.target(),
            alert.location().map(place -> "at " + place).orElse("with no location"));
  }

  static Map<String, @Nullable Object> toJson(Alert alert) {
    return Json.object(
        "user",
        alert.user().toString(),
        "target",
        alert.target().toString(),
        "organization",
        alert.organization(),
        "location",
        alert.location().orElse(null),
        "raised",
        alert.raised().toString());
  }

  static String describe(CallBack request) {
    return request.from() + " asks to be called (" + Keys.words(request.urgency()) + ")";
  }

  static Map<String, @Nullable Object> toJson(CallBack request) {
    return Json.object(
        "from",
        request.from().toString(),
        "urgency",
        request.urgency(),
        "requested",
        request.requested().toString());
  }

  static String describe(Combined group) {
    return group.id()
        + " of "
        + String.join(", ", texts(group.users().isEmpty() ? group.groups() : group.users()));
  }

  static Map<String, @Nullable Object> toJson(Combined group) {
    return Json.object(
        "id",
        group.id().toString(),
        "groups",
        texts(group.groups()),
        "users",
        texts(group.users()));
  }

  private static String describe(Talker talker) {
    return (talker.alias().isEmpty()
            ? talker.id().toString()
            : Words.quote(talker.alias()) + " " + talker.id())
        + talker.location().map(place -> " at " + place).orElse("");
  }

  private static String shouted(Condition condition) {
    return Keys.words(condition).toUpperCase(Locale.ROOT);
  }

  static String describe(Call call, Call.Status status) {
    String what =
        status.state() != Call.State.ACTIVE
            ? Keys.words(status.state())
            : switch (status.floor()) {
              case LISTENING ->
                  status.talkers().isEmpty()
                      ? "idle"
                      : status.talkerDetails().stream()
                              .map(Display::describe)
                              .collect(joining(" and "))
                          + " talking";
              case REQUESTING -> "asking for the floor";
              case QUEUED -> "number " + status.queuePosition() + " in the queue";
              case TALKING -> "you have the floor";
            };
    return call.peer()
        + (call.isOffNetwork() ? " (off-network)" : "")
        + (status.condition() == Condition.NORMAL ? "" : " " + shouted(status.condition()))
        + (status.protection().any() ? " [" + status.protection() + "]" : "")
        + ": "
        + what
        + (status.silence().isEmpty() ? "" : "; NO AUDIO: " + status.silence())
        + (status.reason().isEmpty() ? "" : " (" + status.reason() + ")");
  }

  static Map<String, @Nullable Object> toJson(Call call, Call.Status status) {
    return Json.object(
        "peer",
        call.peer().toString(),
        "kind",
        call.kind(),
        "offNetwork",
        call.isOffNetwork(),
        "callState",
        status.state(),
        "floor",
        status.floor(),
        "talkers",
        texts(status.talkers()),
        "talkerDetails",
        status.talkerDetails().stream()
            .map(
                talker ->
                    Json.object(
                        "id",
                        talker.id().toString(),
                        "alias",
                        talker.alias(),
                        "location",
                        talker.location().orElse(null)))
            .toList(),
        "condition",
        status.condition(),
        "queuePosition",
        status.queuePosition(),
        "reason",
        status.reason(),
        "mediaProtected",
        status.protection().media(),
        "floorProtected",
        status.protection().floor(),
        "silence",
        status.silence());
  }

  static List<String> texts(List<McpttId> ids) {
    return ids.stream().map(McpttId::toString).toList();
  }
}
