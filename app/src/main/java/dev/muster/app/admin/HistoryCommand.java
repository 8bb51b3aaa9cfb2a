package dev.muster.app.admin;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import dev.muster.app.terminal.Failure;
import dev.muster.app.terminal.Terminal;
import dev.muster.core.Words;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Who changed what. */
@Command(description = "Show who changed what, newest first.")
public final class HistoryCommand implements Runnable {
  private static final int PAGE = 500;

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

  @Option(names = "--limit", paramLabel = "N", description = "Default: 50")
  private int limit = 50;

  @Mixin private Output output;

  public HistoryCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public void run() {
    Api api = SavedLogin.api(terminal);
    ArrayNode changes = Api.JSON.createArrayNode();
    JsonNode page;
    do {
      String before = changes.path(changes.size() - 1).path("id").asText();
      int wanted = Math.min(PAGE, limit - changes.size());
      page =
          api.get(
              Api.path(
                  "history?user=%s&group=%s&partner=%s&before=%s&limit=%s",
                  user, group, partner, before, wanted));
      page.forEach(changes::add);
    } while (!page.isEmpty() && changes.size() < limit);
    if (changes.isEmpty()) {
      throw new Failure(
          "there is no history"
              + ((user + group + partner).isEmpty()
                  ? ""
                  : " of " + Words.quote(user + group + partner)));
    }
    output.print(
        terminal,
        changes,
        () -> changes.forEach(change -> describe(change).forEach(terminal::print)));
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
