package dev.muster.server.admin;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.muster.core.catalogue.Parameter;
import dev.muster.core.configuration.ServiceCatalogue;
import dev.muster.core.group.GroupCatalogue;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.server.base.Json;
import dev.muster.server.base.Resources;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The API's description: a file, with the schemas of profile, group and service filled in from the
 * catalogues.
 */
final class OpenApi {
  private OpenApi() {}

  static Object document() {
    String text = new String(Resources.read(OpenApi.class, "openapi.json"), UTF_8);
    text = fill(text, "profile", ProfileCatalogue.all());
    text = fill(text, "group", GroupCatalogue.all());
    text = fill(text, "service", ServiceCatalogue.all());
    return Json.readObject(text.getBytes(UTF_8));
  }

  private static String fill(String text, String name, List<Parameter<?>> catalogue) {
    String json = new String(Json.write(object(catalogue)), UTF_8);
    return text.replace("{\"x-catalogue\": \"" + name + "\"}", json);
  }

  private static Map<String, @Nullable Object> object(List<Parameter<?>> parameters) {
    Map<String, Object> properties = new LinkedHashMap<>();
    parameters.forEach(parameter -> properties.put(parameter.key(), schema(parameter)));
    return Json.object("type", "object", "properties", properties);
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
