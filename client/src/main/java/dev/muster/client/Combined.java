package dev.muster.client;

import dev.muster.core.McpttId;
import java.util.List;

/** A regroup or a broadcast group. It is made of groups, or else of users. */
public record Combined(McpttId id, List<McpttId> groups, List<McpttId> users) {
  public Combined {
    groups = List.copyOf(groups);
    users = List.copyOf(users);
  }

  public static Combined ofGroups(McpttId id, List<McpttId> groups) {
    return new Combined(id, groups, List.of());
  }

  public static Combined ofUsers(McpttId id, List<McpttId> users) {
    return new Combined(id, List.of(), users);
  }
}
