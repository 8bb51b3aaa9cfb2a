package dev.muster.server.store;

import dev.muster.core.Keys;
import dev.muster.core.McService;
import dev.muster.core.McpttId;
import dev.muster.core.ServiceStatus;
import dev.muster.core.group.Group;
import dev.muster.server.base.Json;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An account.
 *
 * @param subject the {@code sub} of its tokens; a later user of the same name gets another
 * @param passwordHash null if it cannot sign in
 * @param otherIds those of its service IDs that are not its MCPTT ID
 * @param guest null for a user of this system
 */
public record User(
    String name,
    String subject,
    McpttId id,
    String displayName,
    String organization,
    Role role,
    @Nullable String passwordHash,
    ServiceStatus status,
    Map<McService, McpttId> otherIds,
    @Nullable Guest guest) {

  /**
   * What makes an account a visitor's: where they come from, and the groups that admit them
   * unlisted.
   */
  public record Guest(String primarySystem, List<McpttId> groups) {}

  public User {
    otherIds =
        otherIds.entrySet().stream()
            .filter(other -> !other.getValue().equals(id))
            .collect(Collectors.toUnmodifiableMap(Map.Entry::getKey, Map.Entry::getValue));
  }

  /** A user of this system, with one ID for all services. */
  public User(
      String name,
      String subject,
      McpttId id,
      String displayName,
      String organization,
      Role role,
      @Nullable String passwordHash,
      ServiceStatus status) {
    this(name, subject, id, displayName, organization, role, passwordHash, status, Map.of(), null);
  }

  public McpttId id(McService service) {
    return otherIds.getOrDefault(service, id);
  }

  /** Each once, the MCPTT ID first. */
  public List<McpttId> ids() {
    return Stream.of(McService.values()).map(this::id).distinct().toList();
  }

  public boolean isVisitor() {
    return guest != null;
  }

  /** The group, with this user as a member if it admits them as a guest. */
  public Group asMemberOf(Group group) {
    return guest != null && guest.groups().contains(group.id()) ? group.admitting(id) : group;
  }

  public User with(ServiceStatus newStatus) {
    return new User(
        name,
        subject,
        id,
        displayName,
        organization,
        role,
        passwordHash,
        newStatus,
        otherIds,
        guest);
  }

  public User withPassword(String hash) {
    return new User(
        name, subject, id, displayName, organization, role, hash, status, otherIds, guest);
  }

  public User with(Guest newGuest) {
    return new User(
        name,
        subject,
        id,
        displayName,
        organization,
        role,
        passwordHash,
        status,
        otherIds,
        newGuest);
  }

  /** The account as the API and the history show it. */
  public Map<String, @Nullable Object> toJson() {
    Map<String, @Nullable Object> json = Json.object("name", name);
    Stream.of(McService.values())
        .forEach(service -> json.put(service.key() + "Id", id(service).toString()));
    json.putAll(
        Json.object(
            "displayName",
            displayName,
            "organization",
            organization,
            "role",
            role.key(),
            "status",
            Keys.of(status)));
    return json;
  }

  @Override
  public String toString() {
    return name;
  }
}
