package dev.muster.server.store;

import dev.muster.server.base.Json;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The template of a profile.
 *
 * @param kept the keys that are overrides although their values are the template's
 */
public record TemplateLink(String template, Set<String> kept) {
  /** As the history keeps it. */
  static byte[] write(@Nullable TemplateLink link) {
    return Json.write(
        Json.object(
            "template",
            link == null ? null : link.template,
            "kept",
            link == null ? List.of() : new TreeSet<>(link.kept)));
  }

  public static @Nullable TemplateLink read(byte[] content) {
    Map<?, ?> json = Json.readObject(content);
    return json.get("template") instanceof String name && json.get("kept") instanceof List<?> keys
        ? new TemplateLink(name, keys.stream().map(String::valueOf).collect(Collectors.toSet()))
        : null;
  }
}
