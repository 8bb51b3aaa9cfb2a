package dev.muster.app.admin;

import com.fasterxml.jackson.databind.JsonNode;
import dev.muster.server.base.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** A change to what a profile takes from a template. */
final class TemplateChoice {
  @Option(
      names = "--assign",
      paramLabel = "TEMPLATE",
      description = "Follow this template. An empty name means none.")
  private @Nullable String assign;

  @Option(
      names = "--inherit",
      paramLabel = "KEY",
      split = ",",
      description = "Return this key to the template's value.")
  private List<String> inherit = new ArrayList<>();

  @Option(
      names = "--keep",
      paramLabel = "KEY",
      split = ",",
      description = "Hold this key's value when the template changes.")
  private List<String> keep = new ArrayList<>();

  /** Makes the change, if any, and gives the outcome. */
  JsonNode apply(Api api, String path) {
    if (assign == null && inherit.isEmpty() && keep.isEmpty()) {
      return api.get(path);
    }
    Map<String, @Nullable Object> body =
        Json.object("template", assign, "inherit", inherit, "keep", keep);
    body.values().removeIf(Objects::isNull);
    return api.put(path, body);
  }
}
