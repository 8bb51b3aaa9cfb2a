package dev.muster.app.admin;

import com.fasterxml.jackson.databind.JsonNode;
import dev.muster.app.terminal.Terminal;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Undoes what the history shows. */
@Command(description = "Undo one change, or a whole import, bulk edit or template edit.")
public final class RollbackCommand implements Runnable {
  private final Terminal terminal;

  @Parameters(
      paramLabel = "CHANGE",
      arity = "0..1",
      description = "The number that 'history' shows.")
  private @Nullable Long change;

  @Option(
      names = "--set",
      paramLabel = "ID",
      description = "A change set, as 'change-set list' shows.")
  private @Nullable String set;

  @Option(names = "--force", description = "Also overwrite what has changed since.")
  private boolean force;

  @Mixin private Output output;

  @Spec private CommandSpec spec;

  public RollbackCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public void run() {
    if ((change == null) == (set == null)) {
      throw new ParameterException(spec.commandLine(), "give CHANGE, or --set ID");
    }
    String subject = set == null ? "history/" + change : Api.path(ChangeSetCommand.SET, set);
    JsonNode done = SavedLogin.api(terminal).post(subject + "/rollback?force=" + force, Map.of());
    output.print(
        terminal,
        done,
        () -> {
          terminal.print("Rolled back, with " + Output.count(done.path("changes"), "change") + ".");
          offer(terminal, done);
        });
  }

  /** Says how to undo the change set that an answer names, if any. */
  static void offer(Terminal terminal, JsonNode answer) {
    if (answer.hasNonNull("changeSet")) {
      terminal.print("To undo: muster rollback --set " + answer.path("changeSet").asText());
    }
  }
}
