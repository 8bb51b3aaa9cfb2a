package dev.muster.app.admin;

import dev.muster.app.terminal.Terminal;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** The nodes of a cluster. */
@Command(description = "Show the nodes of a cluster.", synopsisSubcommandLabel = "COMMAND")
public final class NodeCommand {
  private final Terminal terminal;

  public NodeCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Command(description = "List the nodes, as the one that you are signed in to sees them.")
  void list(@Mixin Output output) {
    output.table(
        terminal,
        SavedLogin.api(terminal).get("nodes"),
        "name",
        "http",
        "sip",
        "inSight",
        "inControl");
  }

  @Command(
      description =
          "Count a node no more. Be sure that it has stopped, or two nodes may control calls.")
  void forget(@Parameters(paramLabel = "NAME") String name) {
    SavedLogin.api(terminal).delete(Api.path("nodes/%s", name));
    terminal.print("Forgot the node " + name + ".");
  }
}
