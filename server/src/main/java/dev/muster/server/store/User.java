package dev.muster.server.store;

import dev.muster.core.Keys;
import dev.muster.core.McpttId;
import dev.muster.core.ServiceStatus;
import dev.muster.server.base.Json;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * An account.
 *
 * @param subject the {@code sub} of its tokens; a later user of the same name gets another
 * @param passwordHash null if it cannot sign in
 */
public record User(
    String name,
    String subject,
    McpttId id,
    String displayName,
    String organization,
    Role role,
    @Nullable String passwordHash,
    ServiceStatus status) {
  public User with(ServiceStatus newStatus) {
    return new User(name, subject, id, displayName, organization, role, passwordHash, newStatus);
  }

  /** The account as the API and the history show it. */
  public Map<String, @Nullable Object> toJson() {
    return Json.object(
        "name",
        name,
        "mcpttId",
        id.toString(),
        "displayName",
        displayName,
        "organization",
        organization,
        "role",
        role.key(),
        "status",
        Keys.of(status));
  }

  @Override
  public String toString() {
    return name;
  }
}
