package dev.muster.app.admin;

import dev.muster.app.terminal.Failure;
import dev.muster.app.terminal.Terminal;
import dev.muster.core.profile.ProfileCatalogue;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** Self-service, which needs no role. */
@Command(
    description = "Show and change your own profiles and password.",
    synopsisSubcommandLabel = "COMMAND")
public final class MeCommand {
  private static final String PROFILE = "me/profiles/";

  private final Terminal terminal;

  public MeCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Command(description = "Show your account, or one of your profiles.")
  void show(
      @Parameters(paramLabel = "INDEX", arity = "0..1") @Nullable Integer index,
      @Mixin Output output) {
    output.fields(terminal, SavedLogin.api(terminal).get(index == null ? "me" : PROFILE + index));
  }

  @Command(description = "List your profiles.")
  void profiles(@Mixin Output output) {
    output.table(
        terminal,
        SavedLogin.api(terminal).get("me/profiles"),
        "index",
        "name",
        "enabled",
        "pre-selected");
  }

  @Command(description = "Change what a user owns in a profile, as in: me set 1 name=Nights")
  void set(
      @Parameters(index = "0", paramLabel = "INDEX") int index,
      @Parameters(
              index = "1..*",
              arity = "1..*",
              paramLabel = "KEY=VALUE",
              description = Assignments.HELP)
          Map<String, String> values) {
    SavedLogin.api(terminal)
        .patch(PROFILE + index, Assignments.parse(ProfileCatalogue.all(), values));
    terminal.print("Saved profile " + index + ".");
  }

  @Command(
      description =
          "Change your password, which signs you out everywhere. Both are asked for, or in MUSTER_PASSWORD and MUSTER_NEW_PASSWORD.")
  void password() {
    Api api = SavedLogin.api(terminal);
    String current = terminal.password("MUSTER_PASSWORD", "Current password");
    api.put("me/password", Map.of("current", current, "password", newPassword(terminal)));
    terminal.print("Changed your password. Sign in again on each device.");
  }

  /** Asked for twice, since a slip would lock the user out. */
  static String newPassword(Terminal terminal) {
    String password = terminal.password("MUSTER_NEW_PASSWORD", "New password");
    if (terminal.console() != null
        && !password.equals(terminal.password("MUSTER_NEW_PASSWORD", "New password again"))) {
      throw new Failure("the two passwords differ");
    }
    return password;
  }
}
