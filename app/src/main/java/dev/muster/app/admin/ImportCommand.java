package dev.muster.app.admin;

import com.fasterxml.jackson.databind.JsonNode;
import dev.muster.app.terminal.Failure;
import dev.muster.app.terminal.Terminal;
import dev.muster.app.terminal.UserFiles;
import dev.muster.client.MusterException;
import dev.muster.client.internal.Http;
import dev.muster.core.Words;
import java.net.http.HttpRequest;
import java.nio.file.Path;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Users from a spreadsheet, or documents from another system. */
@Command(description = "Import users from CSV or XLSX, or a ZIP of XML documents: all or nothing.")
public final class ImportCommand implements Runnable {
  private static final long FIRST_PAUSE_MILLIS = 25;
  private static final long LAST_PAUSE_MILLIS = 1000;
  private static final int MAX_FAILED_POLLS = 10;

  private final Terminal terminal;

  @Parameters(paramLabel = "FILE", arity = "0..1")
  private @Nullable Path file;

  @Option(names = "--create-groups", description = "Create the groups that do not exist yet.")
  private boolean createGroups;

  @Option(
      names = "--resume",
      paramLabel = "ID",
      description = "Get the outcome of an import that this command lost touch with.")
  private @Nullable String resume;

  @Mixin private Report report;

  @Spec private CommandSpec spec;

  public ImportCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public void run() {
    if ((file == null) == (resume == null)) {
      throw new ParameterException(spec.commandLine(), "give FILE, or --resume ID");
    }
    report.prepare();
    Api api = SavedLogin.api(terminal);
    JsonNode job = follow(api, file == null ? Objects.requireNonNull(resume) : start(api, file));
    report.print(terminal, job.path("status").asInt(), job.path("result"));
  }

  private String start(Api api, Path source) {
    byte[] content = UserFiles.read(source, Api.MAX_UPLOAD_BYTES);
    String query =
        Api.path(
            "?dryRun=%s&createGroups=%s&name=%s",
            report.dryRun, createGroups, source.getFileName());
    HttpRequest.Builder request =
        api.slowRequest("imports" + query)
            .header("Content-Type", "application/octet-stream")
            .header("Prefer", "respond-async")
            .POST(HttpRequest.BodyPublishers.ofByteArray(content));
    String id = Http.json(api.send(request).body()).path("id").asText();
    if (!report.dryRun) {
      terminal
          .err()
          .println(Words.oneLine("Importing. If this is cut off: muster import --resume " + id));
    }
    return id;
  }

  /** Outlasts a short outage, since the outcome holds the activation links. */
  private JsonNode follow(Api api, String id) {
    int shown = 0;
    int failures = 0;
    for (long pause = FIRST_PAUSE_MILLIS; ; pause = Math.min(2 * pause, LAST_PAUSE_MILLIS)) {
      try {
        Thread.sleep(pause);
        JsonNode job = api.get(Api.path("imports/%s", id));
        failures = 0;
        if (job.path("state").asText().equals("done")) {
          return job;
        }
        if (job.path("done").asInt() != shown) {
          shown = job.path("done").asInt();
          terminal.err().println(shown + " of " + job.path("total").asInt());
        }
      } catch (MusterException e) {
        if (e.reason() != MusterException.Reason.UNAVAILABLE || ++failures == MAX_FAILED_POLLS) {
          throw e;
        }
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw new Failure("interrupted; the import goes on");
      }
    }
  }
}
