package dev.muster.app.admin;

import com.fasterxml.jackson.databind.JsonNode;
import dev.muster.app.terminal.Terminal;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** Why a user has the value that they have. */
@Command(
    description = "Show a parameter in each of a user's profiles: its value, owner and origin.")
public final class ExplainCommand implements Runnable {
  private final Terminal terminal;

  @Parameters(index = "0", paramLabel = "USER")
  private String user;

  @Parameters(
      index = "1",
      paramLabel = "KEY",
      description = "A catalogue key, such as allow-private-call.")
  private String key;

  @Mixin private Output output;

  public ExplainCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public void run() {
    Api api = SavedLogin.api(terminal);
    JsonNode answer = api.get(Api.path("users/%s/explanations/%s", user, key));
    output.print(
        terminal, answer, () -> print(answer, api.get(Api.path("users/%s/clients", user))));
  }

  private void print(JsonNode answer, JsonNode clients) {
    terminal.print(
        "%s: %s (%s)"
            .formatted(
                answer.path("key").asText(),
                answer.path("meaning").asText(),
                answer.path("reference").asText()));
    terminal.print("Element: " + answer.path("element").asText());
    List<List<String>> rows = new ArrayList<>();
    rows.add(List.of("PROFILE", "VALUE", "OWNER", "ACTIVE ON", "ORIGIN"));
    for (JsonNode profile : answer.path("profiles")) {
      long active =
          clients
              .valueStream()
              .filter(one -> one.path("activeProfile").equals(profile.path("index")))
              .count();
      rows.add(
          List.of(
              profile.path("index").asText()
                  + " "
                  + profile.path("name").asText()
                  + (profile.path("preSelected").asBoolean() ? " (pre-selected)" : "")
                  + (profile.path("enabled").asBoolean() ? "" : " (disabled)"),
              Output.text(profile.path("value")),
              profile.path("owner").asText(),
              active + (active == 1 ? " client" : " clients"),
              origin(profile)));
    }
    terminal.table(rows);
  }

  private static String origin(JsonNode profile) {
    if (profile.path("fallback").asBoolean()) {
      return "falls back to the UE initial configuration";
    }
    return profile.hasNonNull("setBy")
        ? "set by "
            + profile.path("setBy").asText()
            + " at "
            + HistoryCommand.time(profile.path("setAt"))
        : "not changed lately";
  }
}
