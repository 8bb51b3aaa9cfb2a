package dev.muster.client.internal;

import dev.muster.core.McpttId;
import dev.muster.core.profile.UserProfile;
import dev.muster.protocol.mcptt.Presence;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The groups that a client follows, and the one that it talks in. One affiliation serves on the
 * network and off. Not thread-safe.
 */
final class Affiliated {
  /** As the server last had them, and so what to ask for again after a lost connection. */
  private List<McpttId> atServer = List.of();

  private @Nullable McpttId selectedAtServer;

  /** Those that the server does not know of. */
  private final Set<McpttId> local = new LinkedHashSet<>();

  private @Nullable McpttId selectedLocally;
  private @Nullable UserProfile profile;

  List<McpttId> groups() {
    return Stream.concat(atServer.stream(), local.stream()).distinct().toList();
  }

  @Nullable McpttId selected() {
    return selectedLocally != null ? selectedLocally : selectedAtServer;
  }

  /**
   * Another profile starts afresh. The server makes the implicit affiliations of its own groups.
   */
  void follow(@Nullable UserProfile now, boolean online) {
    UserProfile before =
        profile == null || now == null || profile.index() != now.index() ? null : profile;
    profile = now;
    if (before == null) {
      local.clear();
      selectedLocally = null;
      atServer = online ? atServer : List.of();
      selectedAtServer = online ? selectedAtServer : null;
    }
    if (now != null && !now.equals(before)) {
      now.implicitAffiliations().stream()
          .filter(
              group ->
                  (before == null || !before.implicitAffiliations().contains(group))
                      && !(online && now.groups().contains(group)))
          .forEach(local::add);
      local.removeIf(
          group ->
              !now.offNetworkGroups().contains(group) && (online || !now.groups().contains(group)));
      selectedLocally = local.contains(selectedLocally) ? selectedLocally : null;
    }
  }

  /** The server's word counts for the groups that it serves. */
  void follow(Presence.Client status) {
    atServer = status.groups();
    selectedAtServer = status.selected();
    if (profile != null) {
      local.removeAll(profile.groups());
    }
    selectedLocally =
        status.selected() == null && local.contains(selectedLocally) ? selectedLocally : null;
  }

  void addLocally(McpttId group, boolean select) {
    local.add(group);
    if (select) {
      selectedLocally = group;
      selectedAtServer = null;
    }
  }

  void removeLocally(McpttId group) {
    local.remove(group);
    atServer = atServer.stream().filter(other -> !other.equals(group)).toList();
    if (group.equals(selected())) {
      deselect();
    }
  }

  void deselect() {
    selectedLocally = null;
    selectedAtServer = null;
  }
}
