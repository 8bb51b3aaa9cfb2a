package dev.muster.app.admin;

import com.fasterxml.jackson.databind.JsonNode;
import dev.muster.app.terminal.Terminal;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Changes that were made together. */
@Command(
    description = "List imports, bulk edits, template edits and rollbacks.",
    synopsisSubcommandLabel = "COMMAND")
public final class ChangeSetCommand {
  static final String SET = "change-sets/%s";

  private final Terminal terminal;

  public ChangeSetCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Command(description = "List change sets, newest first.")
  void list(
      @Option(names = "--limit", paramLabel = "N", defaultValue = "50", description = "Default: 50")
          int limit,
      @Mixin Output output) {
    JsonNode sets = SavedLogin.api(terminal).getNewest("change-sets?", "number", limit);
    output.table(terminal, sets, "id", "time", "actor", "changes", "title");
  }

  @Command(description = "Show a change set. 'history --set ID' lists its changes.")
  void show(@Parameters(paramLabel = "ID") String id, @Mixin Output output) {
    output.fields(terminal, SavedLogin.api(terminal).get(Api.path(SET, id)));
  }

  @Command(description = "Show which devices have fetched its changes.")
  void delivery(@Parameters(paramLabel = "ID") String id, @Mixin Output output) {
    Delivery.print(terminal, Api.path(SET, id), output);
  }
}
