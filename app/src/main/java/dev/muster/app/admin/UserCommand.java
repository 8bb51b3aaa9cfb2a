package dev.muster.app.admin;

import com.fasterxml.jackson.databind.JsonNode;
import dev.muster.app.terminal.Failure;
import dev.muster.app.terminal.Terminal;
import dev.muster.client.internal.Http;
import java.net.http.HttpResponse;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Users and their clients. */
@Command(description = "List, add, change and delete users.", synopsisSubcommandLabel = "COMMAND")
public final class UserCommand {
  private static final String USER = "users/%s";
  private static final String STATUSES = "enabled, temporarily-disabled or permanently-disabled";

  private final Terminal terminal;

  public UserCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  /** What can be set on an account. */
  static final class Account {
    @Parameters(paramLabel = "NAME")
    String name;

    @Option(names = "--display-name", paramLabel = "TEXT")
    @Nullable String displayName;

    @Option(names = "--organization", paramLabel = "TEXT")
    @Nullable String organization;

    @Option(names = "--mcptt-id", paramLabel = "URI", description = "Default: sip:NAME@DOMAIN")
    @Nullable String mcpttId;

    @Option(names = "--mcvideo-id", paramLabel = "URI", description = "Default: the MCPTT ID")
    @Nullable String mcvideoId;

    @Option(names = "--mcdata-id", paramLabel = "URI", description = "Default: the MCPTT ID")
    @Nullable String mcdataId;

    @Option(
        names = "--role",
        paramLabel = "ROLE",
        description = "user, auditor, organization-administrator or provider-administrator")
    @Nullable String role;

    @Option(
        names = "--template",
        paramLabel = "NAME",
        description = "For the pre-selected profile. An empty name means none.")
    @Nullable String template;

    @Option(names = "--status", paramLabel = "STATUS", description = STATUSES)
    @Nullable String status;

    @Option(
        names = "--password",
        description = "Set a password: asked for, or in MUSTER_NEW_PASSWORD, or on standard input.")
    boolean password;
  }

  @Command(description = "List users.")
  void list(@Mixin UserFilter filter, @Mixin Output output) {
    JsonNode users =
        SavedLogin.api(terminal)
            .getAll(
                "directory" + Api.query(filter.given()),
                "/users",
                last -> last.path("name").asText());
    output.table(
        terminal,
        users,
        "name",
        "mcpttId",
        "displayName",
        "organization",
        "role",
        "status",
        "templates");
  }

  @Command(description = "List organisations.")
  void organizations(@Mixin Output output) {
    output.table(terminal, SavedLogin.api(terminal).get("organizations"), "name", "users");
  }

  @Command(description = "Show a user.")
  void show(@Parameters(paramLabel = "NAME") String name, @Mixin Output output) {
    output.fields(terminal, SavedLogin.api(terminal).get(Api.path(USER, name)));
  }

  @Command(description = "Add a user, with profile 1.")
  void add(@Mixin Account account) {
    terminal.print("Added " + write(account, "If-None-Match") + ".");
  }

  @Command(description = "Change a user. A new password signs out all of their clients.")
  void set(@Mixin Account account) {
    terminal.print("Saved " + write(account, "If-Match") + ".");
  }

  private String write(Account account, String condition) {
    Api api = SavedLogin.api(terminal);
    Map<String, @Nullable String> body = new HashMap<>();
    body.put("displayName", account.displayName);
    body.put("organization", account.organization);
    body.put("mcpttId", account.mcpttId);
    body.put("mcvideoId", account.mcvideoId);
    body.put("mcdataId", account.mcdataId);
    body.put("role", account.role);
    body.put("status", account.status);
    body.put("template", account.template);
    body.values().removeIf(Objects::isNull);
    if (account.password) {
      body.put(
          "password", terminal.password("MUSTER_NEW_PASSWORD", "New password of " + account.name));
    }
    return api.write("PUT", Api.path(USER, account.name), body, Map.of(condition, "*"))
        .path("mcpttId")
        .asText();
  }

  @Command(
      description =
          "Change many users, all or none, as in: user bulk --group fire --set-template responder")
  void bulk(@Mixin BulkEdit edit, @Mixin Report report) {
    Object body = edit.toJson();
    report.prepare();
    HttpResponse<byte[]> answer =
        SavedLogin.api(terminal)
            .attempt("POST", "bulk-edits?dryRun=" + report.dryRun, body, Map.of());
    report.print(terminal, answer.statusCode(), Http.json(answer.body()));
  }

  @Command(
      description =
          "Issue a one-time link with which a user chooses a password. It replaces any earlier one.")
  void link(@Parameters(paramLabel = "NAME") String name, @Mixin Output output) {
    output.fields(
        terminal, SavedLogin.api(terminal).post(Api.path("users/%s/activations", name), Map.of()));
  }

  @Command(description = "Show which of a user's devices have fetched their profiles.")
  void delivery(@Parameters(paramLabel = "NAME") String name, @Mixin Output output) {
    Delivery.print(terminal, Api.path(USER, name), output);
  }

  @Command(description = "Delete a user, with their profiles. The history stays.")
  void delete(@Parameters(paramLabel = "NAME") String name) {
    SavedLogin.api(terminal).delete(Api.path(USER, name));
    terminal.print("Deleted " + name + ".");
  }

  @Command(description = "List a user's authorised clients.")
  void clients(
      @Parameters(paramLabel = "NAME") String name,
      @Mixin ServiceOption service,
      @Mixin Output output) {
    JsonNode clients =
        SavedLogin.api(terminal).get(Api.path("users/%s/clients", name) + service.query());
    output.table(
        terminal,
        clients,
        "clientId",
        "activeProfile",
        "affiliations",
        "selectedGroup",
        "transport",
        "connected");
  }

  @Command(name = "sign-out", description = "Sign out one client of a user, such as a lost radio.")
  void signOut(
      @Parameters(paramLabel = "NAME") String name,
      @Parameters(paramLabel = "CLIENT_ID") String clientId) {
    SavedLogin.api(terminal).delete(Api.path("users/%s/clients/%s", name, clientId));
    terminal.print("Signed out " + clientId + ".");
  }

  @Command(description = "List the devices that users are signed in on, and disabled ones.")
  void devices(
      @Parameters(paramLabel = "NAME", arity = "0..1", description = "Default: every user")
          @Nullable String name,
      @Option(
              names = "--search",
              paramLabel = "TEXT",
              defaultValue = "",
              description = "In place of NAME: part of a user name or client ID.")
          String search,
      @Mixin Output output) {
    if (name != null && !search.isEmpty()) {
      throw new Failure("give NAME or --search, not both");
    }
    Api api = SavedLogin.api(terminal);
    if (name != null) {
      output.table(terminal, api.get(Api.path("users/%s/devices", name)), "clientId", "status");
      return;
    }
    JsonNode devices =
        api.getAll(
            Api.path("devices?search=%s&", search),
            "",
            last -> last.path("user").asText() + " " + last.path("clientId").asText());
    output.table(terminal, devices, "user", "clientId", "status", "online");
  }

  @Command(description = "Disable or enable a device, for the user's whole organisation.")
  void device(
      @Parameters(paramLabel = "NAME") String name,
      @Parameters(paramLabel = "CLIENT_ID") String clientId,
      @Parameters(paramLabel = "STATUS", description = STATUSES) String status) {
    SavedLogin.api(terminal)
        .put(Api.path("users/%s/devices/%s", name, clientId), Map.of("status", status));
    terminal.print("Saved " + clientId + ".");
  }
}
