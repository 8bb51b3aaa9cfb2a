package dev.muster.app.radio;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.muster.app.terminal.Terminal;
import dev.muster.client.Call;
import dev.muster.client.ClientListener;
import dev.muster.client.ConnectionState;
import dev.muster.core.McpttId;
import dev.muster.core.profile.UserProfile;
import dev.muster.server.base.Json;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What the radio prints: lines for people, or one JSON object for each answer and event. */
final class Display implements ClientListener {
  private static final ObjectMapper JSON = new ObjectMapper();

  private final Terminal terminal;
  private final boolean json;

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
    event("connection", words(state), Json.object("connection", state));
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

  static String describe(Call call, Call.Status status) {
    String what =
        status.state() != Call.State.ACTIVE
            ? words(status.state())
            : switch (status.floor()) {
              case LISTENING ->
                  status.talkers().isEmpty()
                      ? "idle"
                      : String.join(" and ", texts(status.talkers())) + " talking";
              case REQUESTING -> "asking for the floor";
              case QUEUED -> "number " + status.queuePosition() + " in the queue";
              case TALKING -> "you have the floor";
            };
    return call.peer()
        + ": "
        + what
        + (status.reason().isEmpty() ? "" : " (" + status.reason() + ")");
  }

  static Map<String, @Nullable Object> toJson(Call call, Call.Status status) {
    return Json.object(
        "peer", call.peer().toString(),
        "kind", call.kind(),
        "callState", status.state(),
        "floor", status.floor(),
        "talkers", texts(status.talkers()),
        "queuePosition", status.queuePosition(),
        "reason", status.reason());
  }

  static List<String> texts(List<McpttId> ids) {
    return ids.stream().map(McpttId::toString).toList();
  }

  static String words(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT).replace('_', ' ');
  }
}
