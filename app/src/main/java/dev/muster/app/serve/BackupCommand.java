package dev.muster.app.serve;

import dev.muster.app.terminal.Terminal;
import dev.muster.server.store.Backup;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;

/** Copies a system's database into a file. */
@Command(
    description = "Copy a system, running or not, into one file.",
    sortOptions = false,
    footer = {"", "It finds the system as serve does. The master key is not in the file."})
public final class BackupCommand implements Runnable {
  private final Terminal terminal;

  @CommandLine.Spec private CommandSpec spec;

  @Parameters(paramLabel = "FILE", description = "A new file, or an earlier backup to replace.")
  private Path file;

  private BackupCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  public static CommandSpec create(Terminal terminal) {
    return SettingOptions.of(new BackupCommand(terminal), Storage.SETTINGS);
  }

  @Override
  public void run() {
    Storage storage = SettingOptions.read(spec, terminal).storage();
    Backup backup = Backup.write(storage.url(), file, Instant.now(), storage::nameOfKeyThatOpens);
    terminal.print("Backed up " + describe(backup) + " to " + file + ".");
    if (!backup.keyName().isEmpty()) {
      terminal.print(
          "A restore also needs the master key %s (SHA-256 %s...). Keep a copy apart."
              .formatted(storage.masterKey(), backup.keyName()));
    } else if (backup.sealed().length > 0) {
      terminal.error(
          "a restore also needs the system's master key, which is not at " + storage.masterKey());
    }
  }

  static String describe(Backup backup) {
    return "%d user%s as of %s"
        .formatted(
            backup.users(),
            backup.users() == 1 ? "" : "s",
            backup.made().truncatedTo(ChronoUnit.SECONDS));
  }
}
