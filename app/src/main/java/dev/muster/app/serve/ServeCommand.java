package dev.muster.app.serve;

import dev.muster.app.terminal.Shutdown;
import dev.muster.app.terminal.Terminal;
import dev.muster.console.Console;
import dev.muster.console.gateway.BrowserGateway;
import dev.muster.server.MusterServer;
import dev.muster.server.base.Addresses;
import java.nio.file.Path;
import java.time.Clock;
import java.util.EnumMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;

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

  @Option(names = "--config", paramLabel = "FILE", description = "A YAML file of settings.")
  private @Nullable Path config;

  private ServeCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  public static CommandSpec create(Terminal terminal) {
    CommandSpec spec = CommandSpec.forAnnotatedObject(new ServeCommand(terminal));
    for (Setting setting : Setting.values()) {
      boolean flag = setting.label.isEmpty();
      String fallback = flag || setting.fallback.isEmpty() ? "" : " Default: " + setting.fallback;
      spec.addOption(
          OptionSpec.builder(setting.flag())
              .type(flag ? boolean.class : String.class)
              .paramLabel(flag ? "true" : setting.label)
              .description(setting.description + fallback)
              .build());
    }
    return spec;
  }

  @Override
  public Integer call() throws InterruptedException {
    SettingsReader settings = settings();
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
      terminal.print(
          "The pages are %1$s/console, %1$s/dispatch and %1$s/radio".formatted(addresses.base()));
      terminal.print(
          "Muster is ready for %s at %s and %s"
              .formatted(addresses.domain(), addresses.base(), addresses.sip()));
      shutdown.await();
    }
    return CommandLine.ExitCode.OK;
  }

  private SettingsReader settings() {
    Map<Setting, String> flags = new EnumMap<>(Setting.class);
    for (Setting setting : Setting.values()) {
      OptionSpec given = spec.commandLine().getParseResult().matchedOption(setting.flag());
      if (given != null) {
        Object value = given.getValue();
        flags.put(setting, value.toString());
      }
    }
    ConfigFile file =
        Optional.ofNullable(config)
            .or(() -> terminal.variable("MUSTER_CONFIG").map(Path::of))
            .map(ConfigFile::read)
            .orElse(ConfigFile.NONE);
    return new SettingsReader(
        flags,
        terminal,
        file,
        fault -> new CommandLine.ParameterException(spec.commandLine(), fault));
  }
}
