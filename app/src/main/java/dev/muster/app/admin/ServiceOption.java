package dev.muster.app.admin;

import dev.muster.app.terminal.Failure;
import dev.muster.core.Keys;
import dev.muster.core.McService;
import dev.muster.core.Words;
import picocli.CommandLine.Option;

/** Which of a user's services a command is about. */
final class ServiceOption {
  @Option(
      names = "--service",
      paramLabel = "SERVICE",
      description = "mcptt, mcvideo or mcdata. Default: mcptt")
  private String key = McService.MCPTT.key();

  McService get() {
    return Keys.find(McService.class, key)
        .orElseThrow(
            () ->
                new Failure("--service must be mcptt, mcvideo or mcdata, not " + Words.quote(key)));
  }

  String query() {
    return "?service=" + get().key();
  }
}
