package dev.muster.app.radio;

import static java.util.Objects.requireNonNullElse;

import dev.muster.app.radio.Verbs.Answer;
import dev.muster.client.Alert;
import dev.muster.client.Call;
import dev.muster.client.Migration;
import dev.muster.client.MusterClient;
import dev.muster.client.OffNetwork;
import dev.muster.core.Condition;
import dev.muster.core.Keys;
import dev.muster.core.McpttId;
import dev.muster.core.Words;
import dev.muster.core.group.Group;
import dev.muster.core.profile.UserProfile;
import dev.muster.server.base.Json;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What the radio shows when it is asked. */
record Overview(MusterClient client) {
  /** A group of the active profile, on the network or off. */
  private record Entry(
      McpttId id,
      Optional<Group> group,
      boolean onNetwork,
      Optional<OffNetwork.Listed> offNetwork) {}

  Answer status() {
    Map<String, @Nullable Object> fields =
        Json.object(
            "state",
            client.deviceState(),
            "connection",
            client.state(),
            "clientId",
            client.clientId());
    Map<String, Stream<?>> rows = new LinkedHashMap<>();
    rows.put("state", Stream.of(client.deviceState() + " (" + Keys.words(client.state()) + ")"));
    rows.put("device", Stream.of(client.clientId()));
    Optional<UserProfile> profile = client.activeProfile();
    client.mcpttId().ifPresent(user -> fields.put("user", user.toString()));
    if (client.mcpttId().isPresent() || profile.isPresent()) {
      List<Call> calls = client.calls();
      List<Alert> alerts = client.emergencies().alerts();
      Map<McpttId, Condition> conditions = client.emergencies().conditions();
      fields.putAll(
          Json.object(
              "activeProfile", profile.map(UserProfile::index).orElse(null),
              "affiliations", Display.texts(client.affiliations()),
              "selectedGroup", client.selectedGroup().map(McpttId::toString).orElse(null),
              "calls", calls.stream().map(call -> Display.toJson(call, call.status())).toList(),
              "conditions",
                  conditions.entrySet().stream()
                      .collect(
                          Collectors.toMap(one -> one.getKey().toString(), Map.Entry::getValue)),
              "alerts", alerts.stream().map(Display::toJson).toList()));
      rows.put("user", client.mcpttId().stream());
      client
          .migration()
          .visit()
          .ifPresent(
              visit -> {
                fields.put("visiting", visit.partner());
                rows.put("visiting", Stream.of(visit.partner()));
              });
      rows.put(
          "profile",
          profile.stream().map(active -> active.index() + " " + Words.quote(active.name())));
      rows.put(
          "groups",
          client.affiliations().stream()
              .map(group -> group + (isSelected(group) ? " (selected)" : "")));
      rows.put("calls", calls.stream().map(call -> Display.describe(call, call.status())));
      rows.put(
          "emergency",
          Stream.concat(
              conditions.entrySet().stream()
                  .map(one -> Display.describe(one.getKey(), one.getValue())),
              alerts.stream().map(Display::describe)));
    }
    List<String> lines = new ArrayList<>();
    rows.forEach(
        (label, row) -> {
          List<?> values = row.toList();
          for (int i = 0; i < Math.max(1, values.size()); i++) {
            lines.add(
                "%-10s %s".formatted(i == 0 ? label : "", values.isEmpty() ? "-" : values.get(i)));
          }
        });
    return new Answer(fields, lines);
  }

  static Map<String, @Nullable Object> fields(Optional<Migration.Visit> visit) {
    return Json.object(
        "visiting",
        visit.map(Migration.Visit::partner).orElse(null),
        "changes",
        visit.map(Migration.Visit::changes).orElse(List.of()));
  }

  static Answer of(Migration.Visit visit) {
    return new Answer(
        fields(Optional.of(visit)),
        visit.changes().stream()
            .map(
                change ->
                    "%s: %s -> %s"
                        .formatted(
                            change.key(),
                            requireNonNullElse(change.before(), "-"),
                            requireNonNullElse(change.after(), "-")))
            .toList());
  }

  Answer profiles() {
    Predicate<UserProfile> active = profile -> client.activeProfile().equals(Optional.of(profile));
    return Answer.list(
        "profiles",
        client.enabledProfiles(),
        profile ->
            Json.object(
                "index", profile.index(), "name", profile.name(), "active", active.test(profile)),
        profile ->
            profile.index() + "  " + profile.name() + (active.test(profile) ? "  (active)" : ""));
  }

  Answer groups() {
    Map<McpttId, Entry> entries = new LinkedHashMap<>();
    client
        .groups()
        .forEach(
            group ->
                entries.put(
                    group.id(), new Entry(group.id(), Optional.of(group), true, Optional.empty())));
    client
        .offNetwork()
        .groups()
        .forEach(
            listed ->
                entries.put(
                    listed.id(),
                    new Entry(
                        listed.id(),
                        listed.group(),
                        entries.containsKey(listed.id()),
                        Optional.of(listed))));
    return Answer.list("groups", entries.values(), this::toJson, this::describe);
  }

  private Object toJson(Entry entry) {
    return Json.object(
        "id", entry.id().toString(),
        "name", entry.group().map(Group::name).orElse(""),
        "chat", entry.group().filter(Group::isChat).isPresent(),
        "affiliated", client.affiliations().contains(entry.id()),
        "selected", isSelected(entry.id()),
        "onNetwork", entry.onNetwork(),
        "offNetwork", entry.offNetwork().isPresent(),
        "unavailable", entry.offNetwork().flatMap(OffNetwork.Listed::unavailable).orElse(null));
  }

  private String describe(Entry entry) {
    List<String> notes = new ArrayList<>();
    entry.group().ifPresent(group -> notes.add(group.isChat() ? "chat" : "pre-arranged"));
    if (client.affiliations().contains(entry.id())) {
      notes.add(isSelected(entry.id()) ? "selected" : "affiliated");
    }
    entry
        .offNetwork()
        .ifPresent(
            listed ->
                notes.add(
                    listed
                        .unavailable()
                        .map(why -> "unavailable off-network: " + why)
                        .orElse(entry.onNetwork() ? "also off-network" : "off-network only")));
    return "%s  %s  (%s)"
        .formatted(
            entry.id(), entry.group().map(Group::name).orElse("?"), String.join(", ", notes));
  }

  private boolean isSelected(McpttId group) {
    return client.selectedGroup().equals(Optional.of(group));
  }
}
