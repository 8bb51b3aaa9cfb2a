package dev.muster.app.serve;

import dev.muster.app.log.LogFormat;
import dev.muster.app.log.Logging;
import dev.muster.app.terminal.Failure;
import dev.muster.app.terminal.Shutdown;
import dev.muster.app.terminal.Terminal;
import dev.muster.console.Console;
import dev.muster.console.gateway.BrowserGateway;
import dev.muster.server.MusterServer;
import dev.muster.server.base.Addresses;
import dev.muster.server.base.StartupException;
import java.time.Clock;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;

/** Runs a system until it is stopped. */
@Command(
    description = "Run the server.",
    sortOptions = false,
    abbreviateSynopsis = true,
    footer = {
      "",
      "Each option is also a variable, such as MUSTER_HTTP_PORT, and a key of the",
      "configuration file, such as http-port. On the first start the account admin",
      "gets the password in MUSTER_ADMIN_PASSWORD, or a generated one."
    })
public final class ServeCommand implements Callable<Integer> {
  private final Terminal terminal;

  @CommandLine.Spec private CommandSpec spec;

  private ServeCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  public static CommandSpec create(Terminal terminal) {
    return SettingOptions.of(new ServeCommand(terminal), List.of(Setting.values()));
  }

  @Override
  public Integer call() throws InterruptedException {
    SettingsReader settings = SettingOptions.read(spec, terminal);
    LogFormat format = settings.logFormat();
    Logging.use(format);
    if (format == LogFormat.TEXT) {
      serve(settings, terminal::print);
      return CommandLine.ExitCode.OK;
    }
    // Whatever collects the log gets nothing but JSON, apart from the first password.
    Logger log = LoggerFactory.getLogger(ServeCommand.class);
    try {
      serve(settings, log::info);
      return CommandLine.ExitCode.OK;
    } catch (StartupException | Failure e) {
      log.error("Muster cannot start: {}", e.getMessage());
      return CommandLine.ExitCode.SOFTWARE;
    }
  }

  private void serve(SettingsReader settings, Consumer<String> say) throws InterruptedException {
    BrowserGateway.Options browsers = settings.browsers();
    try (MusterServer server =
        new MusterServer(
            settings.read(), Clock.systemUTC(), portal -> Console.mount(portal, browsers))) {
      Shutdown shutdown = new Shutdown();
      server
          .generatedPassword()
          .ifPresent(
              password -> terminal.print("The password of admin, shown only once: " + password));
      Addresses addresses = server.addresses();
      say.accept(
          "The pages are %1$s/console, %1$s/dispatch and %1$s/radio".formatted(addresses.base()));
      say.accept(
          "Muster is ready for %s at %s and %s"
              .formatted(addresses.domain(), addresses.base(), addresses.sip()));
      shutdown.await();
    }
  }
}
