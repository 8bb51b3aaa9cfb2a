package dev.muster.server.migration;

import dev.muster.core.McpttId;
import dev.muster.protocol.net.Loop;
import dev.muster.server.calls.Calls;
import dev.muster.server.emergency.Emergencies;
import dev.muster.server.presence.Binding;
import dev.muster.server.presence.Bindings;
import dev.muster.server.store.User;
import java.util.Collection;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** What migration must know of the clients here. It waits for the SIP loop. */
public record Attendance(
    Loop loop, Collection<Bindings> services, Emergencies emergencies, Calls calls) {
  boolean hasAlert(McpttId user) {
    return loop.call(() -> emergencies.hasAlertsFrom(user));
  }

  boolean isInEmergency(McpttId user) {
    return hasAlert(user)
        || loop.call(
            () ->
                calls.isInEmergencyCall(user)
                    || emergencies.conditions().all().stream()
                        .anyMatch(state -> state.users().contains(user)));
  }

  /** The sign-ins that the user's clients are bound with, in any service. */
  Set<String> sessionsOf(User user, Predicate<Binding> counts) {
    return loop.call(
        () ->
            services.stream()
                .flatMap(bindings -> bindings.of(user.id(bindings.service())).stream())
                .filter(counts)
                .map(client -> client.link().caller().session())
                .collect(Collectors.toSet()));
  }
}
