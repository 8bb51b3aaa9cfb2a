package dev.muster.server.store;

import static java.util.Objects.requireNonNull;

import dev.muster.core.Keys;
import dev.muster.core.McpttId;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** An object that {@link Journal#keep} stored. */
public record Kept(Map<?, ?> json) {
  public Optional<String> optional(String key) {
    return Optional.ofNullable(json.get(key)).map(Object::toString);
  }

  public String text(String key) {
    return optional(key).orElseThrow();
  }

  public McpttId id(String key) {
    return McpttId.of(text(key));
  }

  public List<McpttId> ids(String key) {
    return ((List<?>) requireNonNull(json.get(key)))
        .stream().map(id -> McpttId.of(id.toString())).toList();
  }

  public <E extends Enum<E>> E constant(Class<E> type, String key) {
    return Keys.parse(type, key, text(key));
  }

  public static List<String> texts(Collection<McpttId> ids) {
    return ids.stream().map(McpttId::toString).toList();
  }
}
