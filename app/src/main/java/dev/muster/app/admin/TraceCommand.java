package dev.muster.app.admin;

import com.fasterxml.jackson.databind.JsonNode;
import dev.muster.app.terminal.Terminal;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** One user's SIP messages. */
@Command(
    description = "Record and show the SIP messages of one user.",
    synopsisSubcommandLabel = "COMMAND")
public final class TraceCommand {
  private final Terminal terminal;

  public TraceCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Command(description = "Start recording. The user's history shows that you did.")
  void start(
      @Parameters(paramLabel = "USER") String user,
      @Option(
              names = "--minutes",
              paramLabel = "N",
              defaultValue = "15",
              description = "Default: 15")
          int minutes) {
    JsonNode trace =
        SavedLogin.api(terminal)
            .put(Api.path("users/%s/trace?minutes=%s", user, minutes), Map.of());
    terminal.print("Tracing " + user + " until " + trace.path("until").asText() + ".");
  }

  @Command(description = "Show what is recorded, without tokens and keys.")
  void show(@Parameters(paramLabel = "USER") String user, @Mixin Output output) {
    JsonNode trace = SavedLogin.api(terminal).get(Api.path("users/%s/trace", user));
    output.print(
        terminal,
        trace,
        () -> {
          trace.path("messages").forEach(this::print);
          terminal.print(
              Output.count(trace.path("messages").size(), "message")
                  + (trace.path("running").asBoolean() ? "; it runs until " : "; it ended at ")
                  + trace.path("until").asText()
                  + ".");
        });
  }

  /** Indented, so that no message can pass for the heading of another. */
  private void print(JsonNode message) {
    terminal.print(
        message.path("time").asText()
            + (message.path("received").asBoolean() ? " from " : " to ")
            + message.path("peer").asText());
    message.path("text").asText().strip().lines().forEach(line -> terminal.print("  " + line));
    terminal.print("");
  }

  @Command(description = "Stop recording, and delete what is recorded.")
  void delete(@Parameters(paramLabel = "USER") String user) {
    SavedLogin.api(terminal).delete(Api.path("users/%s/trace", user));
    terminal.print("Deleted the trace of " + user + ".");
  }
}
