package dev.muster.client.internal;

import dev.muster.client.MusterException;
import dev.muster.core.McpttId;
import dev.muster.core.group.Group;
import dev.muster.protocol.mcptt.GroupPresence;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Follows the affiliated members of each group, by subscription (TS 24.379 9.2.1.6). It runs on the
 * worker.
 */
final class Rosters {
  private final Engine engine;
  private final Map<McpttId, SipSession.Subscription> watched = new HashMap<>();

  /** What each refusal was given under. Until that changes, asking again is no use. */
  private final Map<McpttId, List<Object>> refused = new HashMap<>();

  private @Nullable Connection followedOn;

  Rosters(Engine engine) {
    this.engine = engine;
  }

  void follow(Connection on, SignIn current) {
    Gateway gateway = engine.settings.gateway();
    if (gateway == null || !gateway.watchesRosters()) {
      return;
    }
    View view = current.view(/* connected= */ true);
    Set<McpttId> wanted = view.groups().stream().map(Group::id).collect(Collectors.toSet());
    for (McpttId id :
        Stream.concat(watched.keySet().stream(), refused.keySet().stream()).toList()) {
      if (!on.equals(followedOn) || !wanted.contains(id)) {
        Optional.ofNullable(watched.remove(id))
            .filter(old -> on.equals(followedOn))
            .ifPresent(SipSession.Subscription::end);
        refused.remove(id);
        engine.listeners.run(() -> gateway.onRoster(id, null));
      }
    }
    followedOn = on;
    for (Group group : view.groups()) {
      List<Object> terms = List.of(group, view.activeProfile());
      if (!watched.containsKey(group.id()) && !terms.equals(refused.get(group.id()))) {
        watch(on, gateway, group.id(), terms);
      }
    }
  }

  private void watch(Connection on, Gateway gateway, McpttId id, List<Object> terms) {
    try {
      watched.put(
          id,
          on.affiliation()
              .watch(
                  id,
                  notify -> {
                    if (SipSession.isLast(notify)) {
                      // Asking again gives the reason.
                      engine.background(() -> on.equals(followedOn), () -> watched.remove(id));
                    } else {
                      Gateway.Roster roster =
                          new Gateway.Roster(GroupPresence.membersIn(notify), "");
                      engine.listeners.run(() -> gateway.onRoster(id, roster));
                    }
                  }));
      refused.remove(id);
    } catch (MusterException e) {
      if (e.reason() != MusterException.Reason.REFUSED) {
        throw e;
      }
      refused.put(id, terms);
      engine.listeners.run(
          () ->
              gateway.onRoster(id, new Gateway.Roster(List.of(), String.valueOf(e.getMessage()))));
    }
  }
}
