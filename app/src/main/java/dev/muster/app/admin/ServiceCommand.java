package dev.muster.app.admin;

import dev.muster.app.terminal.Terminal;
import dev.muster.core.configuration.ServiceCatalogue;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The service configuration, by catalogue key. */
@Command(
    description = "Show and change the timers and limits of calls.",
    synopsisSubcommandLabel = "COMMAND")
public final class ServiceCommand {
  private final Terminal terminal;

  public ServiceCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  /** Whose settings. */
  static final class Target {
    @Option(
        names = "--organization",
        paramLabel = "TEXT",
        description = "Default: the system's, or those of the organisation that you administer")
    String organization = "";

    String path() {
      return Api.path("service?organization=%s", organization);
    }
  }

  @Command(description = "Show the service settings.")
  void show(@Mixin Target target, @Mixin Output output) {
    output.fields(terminal, SavedLogin.api(terminal).get(target.path()));
  }

  @Command(description = "Change service settings, as in: service set talk-time-limit=60")
  void set(
      @Mixin Target target,
      @Parameters(arity = "1..*", paramLabel = "KEY=VALUE", description = Assignments.HELP)
          Map<String, String> values) {
    SavedLogin.api(terminal)
        .patch(target.path(), Assignments.parse(ServiceCatalogue.all(), values));
    terminal.print("Saved the service settings.");
  }
}
