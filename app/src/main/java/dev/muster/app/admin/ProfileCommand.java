package dev.muster.app.admin;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.muster.app.terminal.Failure;
import dev.muster.app.terminal.Terminal;
import dev.muster.app.terminal.UserFiles;
import dev.muster.core.McService;
import dev.muster.core.McpttId;
import dev.muster.core.catalogue.Parameter;
import dev.muster.core.document.DocumentKind;
import dev.muster.core.profile.ProfileFormat;
import dev.muster.protocol.xcap.DocumentSelector;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** A user's profiles, by catalogue key or as XML. */
@Command(
    description = "List, show, add, change and delete profiles.",
    synopsisSubcommandLabel = "COMMAND")
public final class ProfileCommand {
  private final Terminal terminal;

  public ProfileCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  /** Which profile. */
  static final class Target {
    @Parameters(index = "0", paramLabel = "USER")
    String user;

    @Parameters(index = "1", paramLabel = "INDEX")
    int index;

    @Mixin ServiceOption service;

    String path() {
      return Api.path("users/%s/profiles/%s", user, index) + service.query();
    }

    /** For what exists only in MCPTT. */
    String mcpttPath(String more) {
      if (service.get() != McService.MCPTT) {
        throw new Failure("this applies only to MCPTT profiles");
      }
      return Api.path("users/%s/profiles/%s", user, index) + more;
    }

    List<Parameter<?>> catalogue() {
      return ProfileFormat.of(service.get()).parameters();
    }

    DocumentSelector document(Api api) {
      McpttId id =
          McpttId.of(api.get(Api.path("users/%s", user)).path(service.get().key() + "Id").asText());
      return DocumentSelector.profile(service.get(), id, index);
    }

    @Override
    public String toString() {
      return "profile " + index + " of " + user;
    }
  }

  @Command(description = "List a user's profiles.")
  void list(
      @Parameters(paramLabel = "USER") String user,
      @Mixin ServiceOption service,
      @Mixin Output output) {
    JsonNode profiles =
        SavedLogin.api(terminal).get(Api.path("users/%s/profiles", user) + service.query());
    output.table(terminal, profiles, "index", "name", "enabled", "pre-selected");
  }

  @Command(description = "Show a profile.")
  void show(
      @Mixin Target target,
      @Option(names = "--view", paramLabel = "ue|server", defaultValue = "") String view,
      @Option(names = "--xml", description = "Print the stored document.") boolean xml,
      @Mixin Output output) {
    Api api = SavedLogin.api(terminal);
    if (xml) {
      api.printDocument(terminal, target.document(api));
    } else {
      output.fields(terminal, api.get(target.path() + Api.path("&view=%s", view)));
    }
  }

  @Command(description = "Add a profile. Keys left out are as for a new user.")
  void add(
      @Mixin Target target,
      @Parameters(
              index = "2..*",
              arity = "0..*",
              paramLabel = "KEY=VALUE",
              description = Assignments.HELP)
          @Nullable Map<String, String> values) {
    Object body = Assignments.parse(target.catalogue(), values);
    SavedLogin.api(terminal).write("PUT", target.path(), body, Map.of("If-None-Match", "*"));
    terminal.print("Added " + target + ".");
  }

  @Command(description = "Change parameters of a profile.")
  void set(
      @Mixin Target target,
      @Parameters(
              index = "2..*",
              arity = "1..*",
              paramLabel = "KEY=VALUE",
              description = Assignments.HELP)
          Map<String, String> values) {
    SavedLogin.api(terminal).patch(target.path(), Assignments.parse(target.catalogue(), values));
    terminal.print("Saved " + target + ".");
  }

  @Command(description = "Show or change a profile's template, and what the profile overrides.")
  void template(@Mixin Target target, @Mixin TemplateChoice choice, @Mixin Output output) {
    Api api = SavedLogin.api(terminal);
    JsonNode link = choice.apply(api, target.mcpttPath("/template"));
    output.print(
        terminal,
        link,
        () -> {
          JsonNode overrides = link.path("overrides");
          terminal.print(
              link.hasNonNull("template")
                  ? "Follows %s, with %s."
                      .formatted(
                          link.path("template").asText(),
                          Output.count(overrides.size(), "override"))
                  : "Follows no template.");
          JsonNode profile = api.get(target.path());
          ArrayNode rows = Api.JSON.createArrayNode();
          for (JsonNode key : overrides) {
            ObjectNode row = rows.addObject().set("key", key);
            row.set("value", profile.get(key.asText()));
            row.set("inherited", link.path("inherited").get(key.asText()));
          }
          if (!rows.isEmpty()) {
            output.table(terminal, rows, "key", "value", "inherited");
          }
        });
  }

  @Command(
      description = "List what contradicts itself in a profile. Exit status is 1 if anything does.")
  int check(@Mixin Target target, @Mixin Output output) {
    JsonNode found = SavedLogin.api(terminal).get(target.mcpttPath("/contradictions"));
    if (found.isEmpty()) {
      output.print(terminal, found, () -> terminal.print("No contradictions in " + target + "."));
      return 0;
    }
    output.table(terminal, found, "key", "message");
    return 1;
  }

  @Command(
      name = "lmr-key",
      description = {
        "Add or replace an entry of lmr-keys, encrypted for the user.",
        "It asks for the user's RSI or ITSI and the UKEK, or reads MUSTER_LMR_IDENTITY and MUSTER_UKEK."
      })
  void lmrKey(
      @Mixin Target target,
      @Parameters(index = "2", paramLabel = "P25|TETRA") String technology,
      @Parameters(
              index = "3",
              paramLabel = "ENTITY",
              description = "The RSI of the KMF, or the ITSI of the KMC.")
          String entity,
      @Option(names = "--entity-uri", paramLabel = "URI", defaultValue = "") String uri,
      @Option(names = "--message-number-period", paramLabel = "N", defaultValue = "0") int period) {
    String path = target.mcpttPath("/lmr-keys");
    Api api = SavedLogin.api(terminal);
    api.write(
        "POST",
        path,
        Map.of(
            "technology",
            technology,
            "entity-identity",
            entity,
            "entity-uri",
            uri,
            "message-number-period",
            period,
            "lmr-identity",
            terminal.secret("LMR identity", "MUSTER_LMR_IDENTITY", "The user's RSI or ITSI"),
            "ukek",
            terminal.secret("UKEK", "MUSTER_UKEK", "UKEK in hex")),
        Map.of());
    terminal.print("Saved " + target + ".");
  }

  @Command(description = "Store an XML document as a profile.")
  void upload(@Mixin Target target, @Parameters(index = "2", paramLabel = "FILE") Path file) {
    Api api = SavedLogin.api(terminal);
    api.putDocument(
        terminal,
        DocumentKind.profileOf(target.service.get()),
        target.document(api),
        UserFiles.read(file, Api.MAX_UPLOAD_BYTES));
    terminal.print("Saved " + target + ".");
  }

  @Command(description = "Delete a profile other than the last of MCPTT.")
  void delete(@Mixin Target target) {
    SavedLogin.api(terminal).delete(target.path());
    terminal.print("Deleted " + target + ".");
  }
}
