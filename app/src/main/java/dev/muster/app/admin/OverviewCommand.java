package dev.muster.app.admin;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.muster.app.terminal.Terminal;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** What is going on now. */
@Command(description = "Show who is online, and the calls and emergencies in progress.")
public final class OverviewCommand implements Runnable {
  private final Terminal terminal;

  @Mixin private Output output;

  public OverviewCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public void run() {
    JsonNode overview = SavedLogin.api(terminal).get("overview");
    output.print(
        terminal,
        overview,
        () -> {
          output.fields(
              terminal,
              overview
                  .<ObjectNode>deepCopy()
                  .retain("users", "groups", "clients", "visitors", "away"));
          section(
              "Emergency alerts", overview.path("alerts"), "user", "target", "raised", "location");
          section(
              "Groups in emergency or imminent peril",
              overview.path("conditions"),
              "group",
              "condition",
              "since",
              "users");
          section("Calls", overview.path("calls"), "kind", "group", "condition", "participants");
        });
  }

  private void section(String title, JsonNode rows, String... keys) {
    terminal.print("");
    terminal.print(title + ": " + (rows.isEmpty() ? "none" : rows.size()));
    if (!rows.isEmpty()) {
      output.table(terminal, rows, keys);
    }
  }
}
