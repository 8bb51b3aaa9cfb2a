package dev.muster.server.store;

import dev.muster.core.McpttId;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One use of a power over others, for the history.
 *
 * @param power its name, such as "ambient listening"
 */
public record PowerUse(
    User holder,
    String power,
    @Nullable McpttId target,
    @Nullable McpttId group,
    Map<String, Object> details) {
  public static PowerUse over(McpttId target, User holder, String power) {
    return new PowerUse(holder, power, target, null, Map.of());
  }

  /** One that concerns no single user. */
  public static PowerUse of(User holder, String power) {
    return new PowerUse(holder, power, null, null, Map.of());
  }

  public PowerUse in(McpttId concerned) {
    return new PowerUse(holder, power, target, concerned, details).with("group", concerned);
  }

  /** An empty list is left out. */
  public PowerUse with(String key, Object value) {
    Map<String, Object> more = new LinkedHashMap<>(details);
    more.put(
        key,
        value instanceof List<?> list
            ? list.stream().map(String::valueOf).toList()
            : value.toString());
    more.remove(key, List.of());
    return new PowerUse(holder, power, target, group, more);
  }
}
