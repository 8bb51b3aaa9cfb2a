package dev.muster.app.serve;

import dev.muster.app.terminal.Terminal;
import dev.muster.server.store.Backup;
import java.nio.file.Path;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Fills a database from a backup. */
@Command(
    description = "Restore a backup into SQLite or PostgreSQL, all or nothing.",
    sortOptions = false,
    footer = {"", "Stop every node first, and put the system's master key in place."})
public final class RestoreCommand implements Runnable {
  private final Terminal terminal;

  @CommandLine.Spec private CommandSpec spec;

  @Parameters(paramLabel = "FILE", description = "What muster backup wrote.")
  private Path file;

  @Option(names = "--replace", description = "Discard the system that the database holds.")
  private boolean replace;

  @Option(names = "--check", description = "Only check the file, and say what key it needs.")
  private boolean check;

  private RestoreCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  public static CommandSpec create(Terminal terminal) {
    return SettingOptions.of(new RestoreCommand(terminal), Storage.SETTINGS);
  }

  @Override
  public void run() {
    if (check) {
      Backup backup = Backup.check(file);
      terminal.print(file + " is whole, and has " + BackupCommand.describe(backup) + ".");
      terminal.print("It needs " + Storage.keyOf(backup) + ".");
      return;
    }
    Storage storage = SettingOptions.read(spec, terminal).storage();
    Backup backup = Backup.restore(storage.url(), file, replace, storage::requireKeyOf);
    terminal.print("Restored " + BackupCommand.describe(backup) + ".");
    terminal.print("Start muster serve with these settings, and the domain that the system had.");
  }
}
