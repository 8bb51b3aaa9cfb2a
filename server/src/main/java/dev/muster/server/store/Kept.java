package dev.muster.server.store;

import static java.util.Objects.requireNonNull;

import dev.muster.core.Keys;
import dev.muster.core.McpttId;
import java.util.Base64;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** An object that {@link KeptState} stored, or a checkpoint. */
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
    return list(key).stream().map(McpttId::of).toList();
  }

  public List<String> list(String key) {
    return ((List<?>) requireNonNull(json.get(key))).stream().map(Object::toString).toList();
  }

  public long number(String key) {
    return Long.parseLong(text(key));
  }

  public boolean flag(String key) {
    return Boolean.parseBoolean(text(key));
  }

  public Optional<Kept> part(String key) {
    return Optional.ofNullable(json.get(key)).map(part -> new Kept((Map<?, ?>) part));
  }

  public byte[] bytes(String key) {
    return json.get(key) instanceof byte[] bytes ? bytes : Base64.getDecoder().decode(text(key));
  }

  public <E extends Enum<E>> E constant(Class<E> type, String key) {
    return Keys.parse(type, key, text(key));
  }

  public static List<String> texts(Collection<McpttId> ids) {
    return ids.stream().map(McpttId::toString).toList();
  }
}
