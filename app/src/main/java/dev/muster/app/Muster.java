package dev.muster.app;

import static java.util.Objects.requireNonNullElse;

import dev.muster.app.admin.ActivateCommand;
import dev.muster.app.admin.BundleCommand;
import dev.muster.app.admin.ChangeSetCommand;
import dev.muster.app.admin.ExplainCommand;
import dev.muster.app.admin.ExportCommand;
import dev.muster.app.admin.GroupCommand;
import dev.muster.app.admin.HistoryCommand;
import dev.muster.app.admin.ImportCommand;
import dev.muster.app.admin.LoginCommand;
import dev.muster.app.admin.LogoutCommand;
import dev.muster.app.admin.MeCommand;
import dev.muster.app.admin.NodeCommand;
import dev.muster.app.admin.OverviewCommand;
import dev.muster.app.admin.PartnerCommand;
import dev.muster.app.admin.ProfileCommand;
import dev.muster.app.admin.RollbackCommand;
import dev.muster.app.admin.ServiceCommand;
import dev.muster.app.admin.TemplateCommand;
import dev.muster.app.admin.TraceCommand;
import dev.muster.app.admin.UserCommand;
import dev.muster.app.demo.DemoCommand;
import dev.muster.app.radio.RadioCommand;
import dev.muster.app.serve.BackupCommand;
import dev.muster.app.serve.RestoreCommand;
import dev.muster.app.serve.ServeCommand;
import dev.muster.app.terminal.Failure;
import dev.muster.app.terminal.Terminal;
import dev.muster.client.MusterException;
import dev.muster.server.base.StartupException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** The entry point. Exit status: 0 done, 1 refused or failed, 2 wrong usage. */
@Command(
    name = "muster",
    description = "A 3GPP mission-critical push-to-talk system.",
    mixinStandardHelpOptions = true,
    scope = CommandLine.ScopeType.INHERIT,
    versionProvider = Muster.Version.class,
    synopsisSubcommandLabel = "COMMAND")
public final class Muster {
  private Muster() {}

  public static void main(String[] args) {
    System.exit(run(Terminal.system(), args));
  }

  public static int run(Terminal terminal, String... args) {
    if (Arrays.stream(args).anyMatch(argument -> argument.indexOf(0xFFFD) >= 0)) {
      terminal.error("an argument has characters that the locale cannot carry; set LC_ALL=C.UTF-8");
      return CommandLine.ExitCode.USAGE;
    }
    CommandLine command = new CommandLine(new Muster());
    Map<String, Supplier<Object>> commands = commands(terminal);
    // Describing a command to picocli takes time, which the others need not spend.
    if (args.length > 0 && commands.containsKey(args[0])) {
      commands.keySet().retainAll(Set.of(args[0]));
    }
    commands.forEach((name, make) -> command.addSubcommand(name, make.get()));
    return command
        .setOut(terminal.out())
        .setErr(terminal.err())
        .setExpandAtFiles(false)
        .setParameterExceptionHandler((problem, given) -> wrongUsage(terminal, problem))
        .setExecutionExceptionHandler((problem, line, parsed) -> failed(terminal, problem))
        .execute(args);
  }

  private static Map<String, Supplier<Object>> commands(Terminal terminal) {
    Map<String, Supplier<Object>> commands = new LinkedHashMap<>();
    commands.put("demo", () -> new DemoCommand(terminal));
    commands.put("serve", () -> ServeCommand.create(terminal));
    commands.put("backup", () -> BackupCommand.create(terminal));
    commands.put("restore", () -> RestoreCommand.create(terminal));
    commands.put("validate", () -> new ValidateCommand(terminal));
    commands.put("login", () -> new LoginCommand(terminal));
    commands.put("logout", () -> new LogoutCommand(terminal));
    commands.put("user", () -> new UserCommand(terminal));
    commands.put("profile", () -> new ProfileCommand(terminal));
    commands.put("template", () -> new TemplateCommand(terminal));
    commands.put("group", () -> new GroupCommand(terminal));
    commands.put("import", () -> new ImportCommand(terminal));
    commands.put("export", () -> new ExportCommand(terminal));
    commands.put("service", () -> new ServiceCommand(terminal));
    commands.put("partner", () -> new PartnerCommand(terminal));
    commands.put("bundle", () -> new BundleCommand(terminal));
    commands.put("overview", () -> new OverviewCommand(terminal));
    commands.put("trace", () -> new TraceCommand(terminal));
    commands.put("node", () -> new NodeCommand(terminal));
    commands.put("history", () -> new HistoryCommand(terminal));
    commands.put("change-set", () -> new ChangeSetCommand(terminal));
    commands.put("rollback", () -> new RollbackCommand(terminal));
    commands.put("explain", () -> new ExplainCommand(terminal));
    commands.put("me", () -> new MeCommand(terminal));
    commands.put("activate", () -> new ActivateCommand(terminal));
    commands.put("radio", () -> new RadioCommand(terminal));
    return commands;
  }

  private static int wrongUsage(Terminal terminal, ParameterException problem) {
    CommandLine command = problem.getCommandLine();
    terminal.error(String.valueOf(problem.getMessage()));
    if (!command.getSubcommands().isEmpty()) {
      command.usage(terminal.err());
    } else if (!UnmatchedArgumentException.printSuggestions(problem, terminal.err())) {
      terminal.err().println("See '" + command.getCommandSpec().qualifiedName() + " --help'.");
    }
    return CommandLine.ExitCode.USAGE;
  }

  private static int failed(Terminal terminal, Exception problem) throws Exception {
    if (problem instanceof Failure
        || problem instanceof MusterException
        || problem instanceof StartupException) {
      terminal.error(String.valueOf(problem.getMessage()));
      return CommandLine.ExitCode.SOFTWARE;
    }
    throw problem;
  }

  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      String version = Muster.class.getPackage().getImplementationVersion();
      return new String[] {"muster " + requireNonNullElse(version, "(not packaged)")};
    }
  }
}
