package dev.muster.app.admin;

import dev.muster.server.base.Json;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Which users of the directory. */
final class UserFilter {
  @Option(
      names = "--search",
      paramLabel = "WORDS",
      description = "Only users with all of these in their name, display name or ID.")
  private @Nullable String search;

  @Option(
      names = "--organization",
      paramLabel = "TEXT",
      description = "Only users of this organisation.")
  private @Nullable String organization;

  @Option(
      names = "--role",
      paramLabel = "ROLE",
      description = "Only users with this role; 'administrators' is every role but user.")
  private @Nullable String role;

  @Option(names = "--status", paramLabel = "STATUS", description = "Only users with this status.")
  private @Nullable String status;

  @Option(
      names = "--template",
      paramLabel = "NAME",
      description = "Only users with a profile of this template.")
  private @Nullable String template;

  @Option(names = "--group", paramLabel = "GROUP", description = "Only members of this group.")
  private @Nullable String group;

  Map<String, @Nullable Object> given() {
    Map<String, @Nullable Object> given =
        Json.object(
            "search", search,
            "organization", organization,
            "role", role,
            "status", status,
            "template", template,
            "group", group);
    given.values().removeIf(Objects::isNull);
    return given;
  }
}
