package dev.muster.app.admin;

import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.server.base.Json;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Which users a bulk edit is of, and what it does to them. */
final class BulkEdit {
  @Parameters(paramLabel = "NAME", arity = "0..*")
  private @Nullable List<String> names;

  @Option(names = "--all", description = "Every user, in place of names or filters.")
  private boolean all;

  @Mixin private UserFilter filter;

  @Option(names = "--set-organization", paramLabel = "TEXT")
  private @Nullable String organization;

  @Option(names = "--set-template", paramLabel = "NAME")
  private @Nullable String template;

  @Option(names = "--set-status", paramLabel = "STATUS")
  private @Nullable String status;

  @Option(names = "--add-group", paramLabel = "GROUP", split = ",")
  private @Nullable List<String> addGroups;

  @Option(names = "--remove-group", paramLabel = "GROUP", split = ",")
  private @Nullable List<String> removeGroups;

  @Option(names = "--set", paramLabel = "KEY=VALUE", description = Assignments.HELP)
  private @Nullable Map<String, String> values;

  @Option(names = "--activate", description = "Issue activation links.")
  private boolean activate;

  @Spec(Spec.Target.MIXEE)
  private CommandSpec spec;

  Map<String, @Nullable Object> toJson() {
    Map<String, @Nullable Object> filters = filter.given();
    if (Stream.of(names != null, !filters.isEmpty(), all).filter(given -> given).count() != 1) {
      throw wrongUsage("choose the users in one way: by NAME, by filters, or with --all");
    }
    // An unset shell variable must not select everyone.
    if (filters.values().stream().anyMatch(value -> String.valueOf(value).isBlank())) {
      throw wrongUsage("a filter must not be empty");
    }
    Map<String, @Nullable Object> body =
        Json.object(
            "organization", organization,
            "template", template,
            "status", status,
            "addGroups", addGroups,
            "removeGroups", removeGroups,
            "values", values == null ? null : Assignments.parse(ProfileCatalogue.all(), values),
            "activate", activate ? true : null);
    body.values().removeIf(Objects::isNull);
    if (body.isEmpty()) {
      throw wrongUsage("say what to change, as with --set-template, --add-group or --set");
    }
    body.put(names == null ? "filter" : "users", names == null ? filters : names);
    return body;
  }

  private ParameterException wrongUsage(String message) {
    return new ParameterException(spec.commandLine(), message);
  }
}
