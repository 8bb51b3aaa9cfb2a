package dev.muster.app.admin;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.muster.app.terminal.Failure;
import dev.muster.app.terminal.Terminal;
import dev.muster.app.terminal.UserFiles;
import dev.muster.server.fleet.Fault;
import dev.muster.server.sheets.SheetWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options and the outcome that an import and a bulk edit share. */
final class Report {
  private static final int HAS_ERRORS = 422;
  private static final List<String> LINK = List.of("name", "url", "expires");

  @Option(names = "--dry-run", description = "Only check, and show what would change.")
  boolean dryRun;

  @Option(
      names = "--links",
      paramLabel = "FILE",
      description =
          "Write activation links to this new CSV file, which only you can read. Default: print them.")
  private @Nullable Path links;

  @Mixin private Output output;

  /** For before the request, since the server shows a link only once. */
  void prepare() {
    if (links != null) {
      UserFiles.checkWritable(links);
      if (Files.exists(links)) {
        throw new Failure(links + " exists and may hold earlier links; name a new file");
      }
    }
  }

  /** Prints the outcome, and fails unless it is a success. */
  void print(Terminal terminal, int status, JsonNode report) {
    if (status / 100 != 2 && status != HAS_ERRORS) {
      throw new Failure(report.path("detail").asText("HTTP " + status));
    }
    if (status == HAS_ERRORS) {
      JsonNode errors = report.path("errors");
      output.print(
          terminal, report, () -> errors.forEach(error -> terminal.error(describe(error))));
      throw new Failure(report.path("detail").asText("nothing was applied"));
    }
    int count = report.path("activations").size();
    boolean saved = count > 0 && save(terminal, report.path("activations"));
    if (saved) {
      report.path("activations").forEach(link -> ((ObjectNode) link).remove("url"));
    }
    output.print(
        terminal,
        report,
        () -> {
          summarise(terminal, report);
          if (saved) {
            terminal.print(
                "Wrote " + Output.count(count, "activation link") + " to " + links + ".");
          } else if (count > 0) {
            output.table(terminal, report.path("activations"), LINK.toArray(String[]::new));
          }
        });
    if (count > 0 && !saved && terminal.out().checkError()) {
      terminal.error("cannot write to standard output; these are the activation links");
      report.path("activations").forEach(link -> terminal.error(String.join(" ", cells(link))));
    }
  }

  private boolean save(Terminal terminal, JsonNode activations) {
    if (links == null) {
      return false;
    }
    try {
      prepare();
      UserFiles.write(
          links, SheetWriter.csv(LINK, activations.valueStream().map(Report::cells).toList()));
      return true;
    } catch (Failure e) {
      terminal.error("warning: " + e.getMessage() + "; the links are printed instead");
      return false;
    }
  }

  private static List<String> cells(JsonNode link) {
    return LINK.stream().map(key -> link.path(key).asText()).toList();
  }

  private static void summarise(Terminal terminal, JsonNode report) {
    boolean dry = report.path("dryRun").asBoolean();
    if (dry) {
      report.path("changes").forEach(one -> HistoryCommand.describe(one).forEach(terminal::print));
      int more = report.path("changeCount").asInt() - report.path("changes").size();
      if (more > 0) {
        terminal.print("... and " + Output.count(more, "more change") + ".");
      }
    }
    terminal.print(
        (dry
                ? "Dry run: %s to create, %s to update, %s unchanged."
                : "%s created, %s updated, %s unchanged.")
            .formatted(report.path("created"), report.path("updated"), report.path("unchanged")));
    RollbackCommand.offer(terminal, report);
  }

  private static String describe(JsonNode error) {
    return new Fault(
            error.path("file").textValue(),
            error.hasNonNull("row") ? error.path("row").asInt() : null,
            error.path("column").textValue(),
            error.path("message").asText())
        .toString();
  }
}
