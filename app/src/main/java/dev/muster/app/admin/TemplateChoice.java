package dev.muster.app.admin;

import com.fasterxml.jackson.databind.JsonNode;
import dev.muster.client.internal.Http;
import dev.muster.server.base.Json;
import java.net.http.HttpResponse;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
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
    HttpResponse<byte[]> read = api.send(api.request("/api/v1/" + path));
    JsonNode now = Http.json(read.body());
    if (assign == null && inherit.isEmpty() && keep.isEmpty()) {
      return now;
    }
    Object template = assign == null ? now.get("template") : assign.isEmpty() ? null : assign;
    return api.write(
        "PUT",
        path,
        Json.object("template", template, "inherit", inherit, "keep", keep),
        read.headers().firstValue("ETag").map(tag -> Map.of("If-Match", tag)).orElse(Map.of()));
  }
}
