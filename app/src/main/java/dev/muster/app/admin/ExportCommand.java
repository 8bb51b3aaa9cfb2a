package dev.muster.app.admin;

import dev.muster.app.terminal.Terminal;
import dev.muster.app.terminal.UserFiles;
import java.nio.file.Path;
import java.util.Locale;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** What {@link ImportCommand} reads. */
@Command(description = "Export users to .csv or .xlsx, or the XML documents to .zip.")
public final class ExportCommand implements Runnable {
  private final Terminal terminal;

  @Parameters(paramLabel = "FILE", description = "Its extension says what to export.")
  private Path file;

  @Option(names = "--organization", paramLabel = "TEXT", description = "Only this organisation.")
  private String organization = "";

  @Spec private CommandSpec spec;

  public ExportCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public void run() {
    String name = file.toString().toLowerCase(Locale.ROOT);
    String export =
        switch (name.substring(Math.max(0, name.lastIndexOf('.')))) {
          case ".csv" -> "users.csv";
          case ".xlsx" -> "users.xlsx";
          case ".zip" -> "documents.zip";
          default ->
              throw new ParameterException(
                  spec.commandLine(), "FILE must end in .csv, .xlsx or .zip");
        };
    UserFiles.checkWritable(file);
    Api api = SavedLogin.api(terminal);
    UserFiles.write(
        file,
        api.send(api.slowRequest(Api.path("exports/%s?organization=%s", export, organization)))
            .body());
    terminal.print("Wrote " + file + ".");
  }
}
