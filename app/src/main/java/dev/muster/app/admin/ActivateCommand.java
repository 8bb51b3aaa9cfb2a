package dev.muster.app.admin;

import dev.muster.app.terminal.Failure;
import dev.muster.app.terminal.Terminal;
import dev.muster.client.internal.Http;
import java.nio.file.Path;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Uses an activation link without a browser. */
@Command(
    description =
        "Choose your password with an activation link. It is asked for, or in MUSTER_NEW_PASSWORD.")
public final class ActivateCommand implements Runnable {
  private static final Pattern LINK = Pattern.compile("(.+)/console/activate\\?token=([\\w.~-]+)");

  private final Terminal terminal;

  @Parameters(paramLabel = "URL")
  private String url;

  @Option(names = "--ca", paramLabel = "FILE", description = "Certificates to trust, in PEM.")
  private @Nullable Path ca;

  public ActivateCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public void run() {
    Matcher link = LINK.matcher(url.strip());
    if (!link.matches()) {
      throw new Failure(
          "that is not an activation link, which ends in /console/activate?token=...");
    }
    Http http = LoginCommand.connect(link.group(1), ca);
    Api api =
        new Api(
            http, request -> http.send(request.header("Authorization", "Bearer " + link.group(2))));
    String name = api.get("activation").path("name").asText();
    api.put("activation", Map.of("password", MeCommand.newPassword(terminal)));
    terminal.print("Activated. Sign in to " + http.server() + " as " + name + ".");
  }
}
