package dev.muster.app.admin;

import com.fasterxml.jackson.databind.JsonNode;
import dev.muster.app.terminal.Failure;
import dev.muster.app.terminal.Terminal;
import dev.muster.core.Words;
import dev.muster.server.base.Json;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Who changed what. */
@Command(description = "Show who changed what, newest first.")
public final class HistoryCommand implements Runnable {
  private final Terminal terminal;

  @Parameters(paramLabel = "USER", arity = "0..1", description = "Only changes to this user.")
  private String user = "";

  @Option(names = "--group", paramLabel = "GROUP", description = "Only changes to this group.")
  private String group = "";

  @Option(
      names = "--partner",
      paramLabel = "DOMAIN",
      description = "Only this partner's settings, permissions and visits.")
  private String partner = "";

  @Option(names = "--template", paramLabel = "NAME", description = "Only changes to this template.")
  private String template = "";

  @Option(names = "--actor", paramLabel = "NAME", description = "Only changes that they made.")
  private String actor = "";

  @Option(
      names = "--kind",
      paramLabel = "KIND",
      description =
          "account, profile, group, template, configuration, device, partner, migration or power")
  private String kind = "";

  @Option(names = "--set", paramLabel = "ID", description = "Only the changes of this change set.")
  private String set = "";

  @Option(
      names = "--since",
      paramLabel = "TIME",
      description = "As 2026-05-01 or 2026-05-01T08:00:00Z.")
  private String since = "";

  @Option(names = "--until", paramLabel = "TIME")
  private String until = "";

  @Option(names = "--limit", paramLabel = "N", description = "Default: 50")
  private int limit = 50;

  @Mixin private Output output;

  public HistoryCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public void run() {
    Map<String, @Nullable Object> filters =
        Json.object(
            "user", user,
            "group", group,
            "partner", partner,
            "template", template,
            "actor", actor,
            "kind", kind,
            "changeSet", set,
            "since", since,
            "until", until);
    filters.values().removeIf(""::equals);
    JsonNode changes =
        SavedLogin.api(terminal).getNewest("history" + Api.query(filters), "id", limit);
    if (changes.isEmpty()) {
      String subject = user + group + partner + template;
      throw new Failure(
          "there is no history"
              + (subject.isEmpty() ? "" : " of " + Words.quote(subject))
              + ((actor + kind + set + since + until).isEmpty() ? "" : " that matches"));
    }
    output.print(terminal, changes, () -> changes.forEach(this::print));
  }

  private void print(JsonNode change) {
    List<String> lines = describe(change);
    String number =
        change.path("reversible").asBoolean() ? "  (change " + change.path("id") + ")" : "";
    terminal.print(lines.get(0) + number);
    lines.stream().skip(1).forEach(terminal::print);
  }

  /** A line for the change, and one for each value that it changed. */
  public static List<String> describe(JsonNode change) {
    boolean used = change.path("action").asText().equals("used");
    String whose =
        change.hasNonNull("user") ? (used ? " on " : " of ") + change.path("user").asText() : "";
    List<String> lines = new ArrayList<>();
    lines.add(
        "%s  %s %s %s%s"
            .formatted(
                time(change.path("time")),
                change.path("actor").asText(),
                change.path("action").asText(),
                change.path("subject").asText(),
                whose));
    for (JsonNode difference : change.path("differences")) {
      lines.add(
          "    %s: %s%s"
              .formatted(
                  difference.path("key").asText(),
                  !change.path("action").asText().equals("changed")
                      ? ""
                      : Output.text(difference.path("before")) + " -> ",
                  Output.text(difference.path("after"))));
    }
    return lines;
  }

  static String time(JsonNode instant) {
    return Instant.parse(instant.asText()).truncatedTo(ChronoUnit.SECONDS).toString();
  }
}
