package dev.muster.app.admin;

import com.fasterxml.jackson.databind.JsonNode;
import dev.muster.app.terminal.Terminal;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** Why a user has the value that they have. */
@Command(
    description = "Show where a user's parameter comes from, or whether a call would work.",
    customSynopsis = {
      "muster explain [--json] USER KEY",
      "       muster explain [--json] USER call USER|GROUP"
    })
public final class ExplainCommand implements Runnable {
  private final Terminal terminal;

  @Parameters(index = "0", paramLabel = "USER")
  private String user;

  @Parameters(
      index = "1",
      paramLabel = "KEY",
      description = "A catalogue key, such as allow-private-call.")
  private String key;

  @Parameters(index = "2", arity = "0..1", paramLabel = "USER|GROUP", description = "Whom to call.")
  private @Nullable String target;

  @Mixin private Output output;

  @CommandLine.Spec private CommandLine.Model.CommandSpec spec;

  public ExplainCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public void run() {
    if (key.equals("call") != (target != null)) {
      throw new CommandLine.ParameterException(
          spec.commandLine(), "give USER KEY, or USER call TARGET");
    }
    Api api = SavedLogin.api(terminal);
    if (target != null) {
      JsonNode verdicts = api.get(Api.path("users/%s/explanations/call/%s", user, target));
      output.print(terminal, verdicts, () -> verdicts.path("profiles").forEach(this::printVerdict));
      return;
    }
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

  private void printVerdict(JsonNode verdict) {
    String profile =
        "Under profile %s '%s': ".formatted(verdict.path("index"), verdict.path("name").asText());
    String cause = verdict.path("cause").asText("");
    String decides = verdict.path("key").asText();
    terminal.print(
        verdict.path("allowed").asBoolean()
            ? profile + "allowed by " + decides + (cause.isEmpty() ? "." : ", but " + cause + ".")
            : profile
                + "refused%s: %s (SIP %s, warning %s)."
                    .formatted(
                        decides.isEmpty() ? "" : " by " + decides,
                        cause,
                        verdict.path("status"),
                        verdict.path("warning")));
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
