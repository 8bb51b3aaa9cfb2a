package dev.muster.app.admin;

import static java.util.Objects.requireNonNullElse;

import dev.muster.app.terminal.Failure;
import dev.muster.app.terminal.Terminal;
import dev.muster.app.terminal.UserFiles;
import dev.muster.client.internal.Http;
import dev.muster.client.internal.IdentityClient;
import dev.muster.client.internal.TokenSet;
import dev.muster.core.Words;
import dev.muster.protocol.mcptt.Mcptt;
import java.net.URI;
import java.nio.file.Path;
import java.time.Clock;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Signs in, and keeps the tokens for the other commands. */
@Command(description = "Sign in. The password is asked for, or in MUSTER_PASSWORD.")
public final class LoginCommand implements Runnable {
  private final Terminal terminal;

  @Parameters(paramLabel = "NAME", arity = "0..1", description = "Default: admin")
  private String name = "admin";

  @Option(
      names = "--server",
      paramLabel = "URL",
      description = "Default: MUSTER_SERVER, or http://127.0.0.1:8080")
  private @Nullable String server;

  @Option(names = "--ca", paramLabel = "FILE", description = "Certificates to trust, in PEM.")
  private @Nullable Path ca;

  public LoginCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public void run() {
    String url =
        requireNonNullElse(
            server, terminal.variable("MUSTER_SERVER").orElse("http://127.0.0.1:8080"));
    Http http = connect(url, ca);
    String password = terminal.password("MUSTER_PASSWORD", "Password of " + name);
    // A user with no role is not given the first, and needs the second for self-service.
    String scope = Api.SCOPE + " " + Mcptt.CONFIGURATION_SCOPE;
    TokenSet tokens = IdentityClient.at(http, Clock.systemUTC()).signIn(name, password, scope);
    new SavedLogin(
            http.server().toString(), ca == null ? null : ca.toAbsolutePath().toString(), tokens)
        .write(SavedLogin.file(terminal));
    terminal.print("Logged in to " + http.server() + " as " + name + ".");
  }

  static Http connect(String url, @Nullable Path ca) {
    try {
      return new Http(URI.create(url), ca == null ? null : UserFiles.trusting(ca));
    } catch (IllegalArgumentException e) {
      throw new Failure(Words.quote(url) + " is not an address like https://mcptt.example.org");
    }
  }
}
