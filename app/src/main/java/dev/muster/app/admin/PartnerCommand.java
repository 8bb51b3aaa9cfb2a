package dev.muster.app.admin;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.muster.app.terminal.Failure;
import dev.muster.app.terminal.Terminal;
import dev.muster.app.terminal.UserFiles;
import dev.muster.core.profile.ProfileFormat;
import dev.muster.server.base.Json;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Partner systems, and who migrates between them and this one. */
@Command(
    description = "Set up partner systems, and permit and follow migration.",
    synopsisSubcommandLabel = "COMMAND")
public final class PartnerCommand {
  private static final String PARTNER = "partners/%s";
  private static final int MAX_FILE_BYTES = 1 << 20;
  private static final Pattern LISTS =
      Pattern.compile(
          "procedures|returned\\.\\w+|visitors\\.(addGroups|deny|grant|refuse|otherIds)");

  private final Terminal terminal;

  public PartnerCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  /** What can be set on a partner. */
  static final class Terms {
    @Parameters(index = "0", paramLabel = "DOMAIN")
    String domain;

    @Parameters(
        index = "1..*",
        arity = "0..*",
        paramLabel = "KEY=VALUE",
        description =
            "Such as url=URL, visitors={}, visitors.maxPriority=50, visitors.addGroups=a,b or returned.mustKeep=KEY. No value unsets it.")
    Map<String, String> values = new LinkedHashMap<>();

    @Option(
        names = "--area",
        paramLabel = "FILE",
        description = "Where its users have service, in GeoJSON.")
    @Nullable Path area;

    @Option(
        names = "--ca",
        paramLabel = "FILE",
        description = "Certificates to trust at its address, in PEM.")
    @Nullable Path ca;

    ObjectNode toJson() {
      ObjectNode json = Api.JSON.createObjectNode();
      values.forEach((key, text) -> put(json, key, value(key, text)));
      if (area != null) {
        put(json, "visitors.area", parse(area.toString(), UserFiles.text(area, MAX_FILE_BYTES)));
      }
      if (ca != null) {
        json.put("ca", UserFiles.text(ca, MAX_FILE_BYTES));
      }
      return json;
    }

    private static void put(ObjectNode json, String key, JsonNode value) {
      String[] steps = key.split("\\.", 2);
      if (steps.length == 1) {
        json.set(key, value);
      } else {
        put(
            json.get(steps[0]) instanceof ObjectNode inner ? inner : json.putObject(steps[0]),
            steps[1],
            value);
      }
    }

    private static JsonNode value(String key, String text) {
      if (text.isEmpty()) {
        return Api.JSON.nullNode();
      }
      if (key.startsWith("visitors.set.")) {
        String parameter = key.substring("visitors.set.".length());
        return Api.JSON.valueToTree(
            Assignments.parse(ProfileFormat.everyParameter(), Map.of(parameter, text))
                .get(parameter));
      }
      if (text.matches("(?s)[\\[{].*|\\d+")) {
        return parse(key, text);
      }
      return Api.JSON.valueToTree(
          LISTS.matcher(key).matches()
              ? Stream.of(text.split(",", -1)).map(String::strip).toList()
              : text);
    }

    private static JsonNode parse(String what, String text) {
      try {
        JsonNode json =
            Api.JSON.reader().with(DeserializationFeature.FAIL_ON_TRAILING_TOKENS).readTree(text);
        if (json.isMissingNode() || json.isNull()) {
          throw new Failure(what + " is empty");
        }
        return json;
      } catch (JsonProcessingException e) {
        throw new Failure(what + " is not JSON: " + e.getOriginalMessage());
      }
    }
  }

  /** One user's migration to one partner. */
  static final class Journey {
    @Parameters(index = "0", paramLabel = "USER")
    String user;

    @Parameters(index = "1", paramLabel = "DOMAIN")
    String domain;

    @Mixin ServiceOption service;

    String path(String more) {
      return Api.path("users/%s/migrations/%s", user, domain) + more + service.query();
    }
  }

  @Command(description = "List partners.")
  void list(@Mixin Output output) {
    output.table(
        terminal,
        SavedLogin.api(terminal).get("partners"),
        "domain",
        "url",
        "procedures",
        "trouble");
  }

  @Command(description = "Show a partner.")
  void show(@Parameters(paramLabel = "DOMAIN") String domain, @Mixin Output output) {
    JsonNode partner = SavedLogin.api(terminal).get(Api.path(PARTNER, domain));
    ObjectNode flat = Api.JSON.createObjectNode();
    flatten("", partner, flat);
    output.print(terminal, partner, () -> output.fields(terminal, flat));
  }

  private static void flatten(String key, JsonNode value, ObjectNode flat) {
    if (key.equals("visitors.area") || key.equals("ca")) {
      flat.put(key, "set; --json shows it");
    } else if (value.isObject() && !value.isEmpty()) {
      value.forEachEntry(
          (name, inner) -> flatten(key.isEmpty() ? name : key + "." + name, inner, flat));
    } else {
      flat.set(key, value);
    }
  }

  @Command(description = "Add a partner. Its users are admitted once any key of visitors is set.")
  void add(@Mixin Terms terms) {
    write("PUT", terms, Map.of("If-None-Match", "*"));
    terminal.print("Added " + terms.domain + ".");
  }

  @Command(description = "Change a partner. Visits that run follow at once.")
  void set(@Mixin Terms terms) {
    write("PATCH", terms, Map.of());
    terminal.print("Saved " + terms.domain + ".");
  }

  private void write(String method, Terms terms, Map<String, String> headers) {
    Api.printWarnings(
        terminal,
        SavedLogin.api(terminal)
            .send(method, Api.path(PARTNER, terms.domain), terms.toJson(), headers));
  }

  @Command(description = "Delete a partner, and end all visits to it and from it.")
  void delete(@Parameters(paramLabel = "DOMAIN") String domain) {
    SavedLogin.api(terminal).delete(Api.path(PARTNER, domain));
    terminal.print("Deleted " + domain + ".");
  }

  @Command(description = "Permit a user to migrate to a partner.")
  void permit(
      @Mixin Journey journey,
      @Option(
              names = "--profile",
              paramLabel = "INDEX",
              description = "Default: the pre-selected one")
          @Nullable Integer profile) {
    JsonNode permit =
        SavedLogin.api(terminal).put(journey.path(""), Json.object("profile", profile));
    terminal.print(
        "%s may migrate to %s with profile %s."
            .formatted(journey.user, journey.domain, permit.path("profile")));
  }

  @Command(description = "Withdraw that permission, which ends the visit.")
  void withdraw(@Mixin Journey journey) {
    SavedLogin.api(terminal).delete(journey.path(""));
    terminal.print("%s may no longer migrate to %s.".formatted(journey.user, journey.domain));
  }

  @Command(description = "List where a user may migrate.")
  void permits(@Parameters(paramLabel = "USER") String user, @Mixin Output output) {
    output.table(
        terminal,
        SavedLogin.api(terminal).get(Api.path("users/%s/migrations", user)),
        "partner",
        "service",
        "profile",
        "away");
  }

  @Command(
      description =
          "Show what a partner would change in a user's profile, and whether this system would accept that.")
  void preview(
      @Mixin Journey journey,
      @Option(
              names = "--profile",
              paramLabel = "INDEX",
              defaultValue = "",
              description = "Default: the permitted one, or else the pre-selected one")
          String profile,
      @Mixin Output output) {
    JsonNode preview =
        SavedLogin.api(terminal).get(journey.path("/preview") + Api.path("&profile=%s", profile));
    output.print(
        terminal,
        preview,
        () -> {
          terminal.print(
              "%s would change %s in profile %s of %s%s"
                  .formatted(
                      journey.domain,
                      preview.path("differences").isEmpty() ? "nothing" : "this",
                      preview.path("profile"),
                      journey.user,
                      preview.path("differences").isEmpty() ? "." : ":"));
          preview.path("differences").forEach(one -> terminal.print(Output.difference(one)));
          preview
              .path("objections")
              .forEach(
                  objection ->
                      terminal.print("This system would refuse that: " + objection.asText()));
          if (!preview.path("permitted").asBoolean()) {
            terminal.print("The user may not migrate there with that profile yet.");
          }
        });
  }

  @Command(
      description = "Show what the profile of a running visit differs in from the one at home.")
  void changes(@Mixin Journey journey, @Mixin Output output) {
    JsonNode changes = SavedLogin.api(terminal).get(journey.path("/changes"));
    JsonNode differences = changes.path("differences");
    output.print(
        terminal,
        changes,
        () -> {
          terminal.print(Output.count(differences.size(), "change") + " for this visit.");
          differences.forEach(one -> terminal.print(Output.difference(one)));
        });
  }

  @Command(description = "List who is away and who is visiting.")
  void visits(
      @Parameters(paramLabel = "DOMAIN", arity = "0..1", defaultValue = "") String domain,
      @Mixin Output output) {
    output.table(
        terminal,
        SavedLogin.api(terminal).get(Api.path("visits?partner=%s", domain)),
        "direction",
        "partner",
        "user",
        "service",
        "procedure",
        "since",
        "pending");
  }

  @Command(
      name = "rotate-key",
      description =
          "Sign with a new key from now on. Partners follow by themselves; devices need it for new bundles.")
  void rotateKey() {
    terminal.print(
        "Now signing with "
            + SavedLogin.api(terminal).post("signing-keys", Map.of()).path("kid").asText()
            + ".");
  }
}
