package dev.muster.app.admin;

import dev.muster.app.terminal.Failure;
import dev.muster.app.terminal.Terminal;
import dev.muster.client.MusterException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import picocli.CommandLine.Command;

/** Ends what {@code muster login} began. */
@Command(description = "Revoke the login and forget it.")
public final class LogoutCommand implements Runnable {
  private final Terminal terminal;

  public LogoutCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public void run() {
    Path file = SavedLogin.file(terminal);
    SavedLogin login = SavedLogin.read(file);
    try {
      Files.delete(file);
      login.keeper(login.http()).revoke();
    } catch (IOException e) {
      throw new Failure("cannot delete " + file, e);
    } catch (MusterException e) {
      throw new Failure("the login is forgotten here, but not revoked", e);
    }
    terminal.print("Logged out.");
  }
}
