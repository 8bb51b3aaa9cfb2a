package dev.muster.app.admin;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.muster.app.terminal.Terminal;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.server.base.Json;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Templates, from which profiles take the values that they do not override. */
@Command(
    description = "List, show, add, change and delete templates.",
    synopsisSubcommandLabel = "COMMAND")
public final class TemplateCommand {
  private static final String TEMPLATE = "templates/%s";

  private final Terminal terminal;

  public TemplateCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  /** What can be set on a template. */
  static final class Edit {
    @Parameters(index = "0", paramLabel = "NAME")
    String name;

    @Parameters(
        index = "1..*",
        arity = "0..*",
        paramLabel = "KEY=VALUE",
        description = Assignments.HELP)
    @Nullable Map<String, String> values;

    @Option(
        names = "--organization",
        paramLabel = "TEXT",
        description = "The only one that can use it.")
    @Nullable String organization;

    @Option(names = "--description", paramLabel = "TEXT")
    @Nullable String description;

    @Option(names = "--dry-run", description = "Only show how many profiles would change, and how.")
    boolean dryRun;

    @Mixin Output output;
  }

  @Command(description = "List templates.")
  void list(@Mixin Output output) {
    output.table(
        terminal,
        SavedLogin.api(terminal).get("templates"),
        "name",
        "organization",
        "profiles",
        "description");
  }

  @Command(description = "Show a template. Keys that it leaves out are as for a new user.")
  void show(@Parameters(paramLabel = "NAME") String name, @Mixin Output output) {
    JsonNode template = SavedLogin.api(terminal).get(Api.path(TEMPLATE, name));
    ObjectNode flat = template.deepCopy();
    flat.remove("values").forEachEntry(flat::set);
    output.print(terminal, template, () -> output.fields(terminal, flat));
  }

  @Command(description = "Add a template, as in: template add medic priority=80")
  void add(@Mixin Edit edit) {
    write("PUT", edit, Map.of("If-None-Match", "*"), "Added");
  }

  @Command(description = "Change a template, and with it all of its profiles or none.")
  void set(
      @Mixin Edit edit,
      @Option(names = "--replace", description = "Drop the keys that are not given.")
          boolean replace) {
    write(replace ? "PUT" : "PATCH", edit, replace ? Map.of("If-Match", "*") : Map.of(), "Saved");
  }

  private void write(String method, Edit edit, Map<String, String> condition, String done) {
    Map<String, @Nullable Object> body =
        Json.object(
            "organization", edit.organization,
            "description", edit.description,
            "values", Assignments.parse(ProfileCatalogue.all(), edit.values));
    body.values().removeIf(Objects::isNull);
    if ("".equals(edit.organization)) {
      body.put("organization", null);
    }
    JsonNode effect =
        SavedLogin.api(terminal)
            .write(
                method, Api.path(TEMPLATE, edit.name) + "?dryRun=" + edit.dryRun, body, condition);
    edit.output.print(
        terminal,
        effect,
        () -> {
          terminal.print(
              "%s %s of %s %s."
                  .formatted(
                      edit.dryRun ? "Dry run:" : done + " " + edit.name + ";",
                      effect.path("changed"),
                      Output.count(effect.path("profiles"), "profile"),
                      edit.dryRun ? "would change" : "changed"));
          for (JsonNode one : effect.path("differences")) {
            terminal.print(
                "%s (changes %s, overridden in %s)"
                    .formatted(
                        Output.difference(one), one.path("changed"), one.path("overridden")));
          }
          RollbackCommand.offer(terminal, effect);
        });
  }

  @Command(description = "Delete a template that no profile uses.")
  void delete(@Parameters(paramLabel = "NAME") String name) {
    SavedLogin.api(terminal).delete(Api.path(TEMPLATE, name));
    terminal.print("Deleted " + name + ".");
  }
}
