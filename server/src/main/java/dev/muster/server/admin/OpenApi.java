package dev.muster.server.admin;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.muster.core.catalogue.Parameter;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.server.base.Json;
import dev.muster.server.base.Resources;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The API's description: a file, with the schema of a profile filled in from the catalogue. */
final class OpenApi {
  private OpenApi() {}

  static Object document() {
    String text = new String(Resources.read(OpenApi.class, "openapi.json"), UTF_8);
    String profile = new String(Json.write(object(ProfileCatalogue.all())), UTF_8);
    return Json.readObject(text.replace("{\"x-catalogue\": \"profile\"}", profile).getBytes(UTF_8));
  }

  private static Map<String, @Nullable Object> object(List<Parameter<?>> parameters) {
    Map<String, Object> properties = new LinkedHashMap<>();
    parameters.forEach(parameter -> properties.put(parameter.key(), schema(parameter)));
    return Json.object("type", "object", "additionalProperties", false, "properties", properties);
  }

  private static Map<String, @Nullable Object> schema(Parameter<?> parameter) {
    Object absent = parameter.type().absent();
    Map<String, @Nullable Object> text = Json.object("type", List.of("string", "null"));
    Map<String, @Nullable Object> schema =
        parameter.fields().isEmpty()
            ? text
            : Json.object("oneOf", List.of(text, object(parameter.fields())));
    if (absent instanceof Boolean) {
      schema = Json.object("type", List.of("boolean", "null"));
    } else if (absent instanceof Integer) {
      schema = Json.object("type", List.of("integer", "null"));
    } else if (absent instanceof List) {
      schema = Json.object("type", List.of("array", "null"), "items", schema);
    }
    schema.put("description", parameter.label() + ": " + parameter.type().expected());
    return schema;
  }
}
