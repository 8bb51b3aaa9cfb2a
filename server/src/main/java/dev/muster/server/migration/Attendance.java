package dev.muster.server.migration;

import dev.muster.core.McpttId;
import dev.muster.protocol.net.Loop;
import dev.muster.server.identity.Caller;
import dev.muster.server.presence.Affiliations;
import dev.muster.server.presence.Bindings;

/** What migration must know of the clients here. It waits for the SIP loop. */
public record Attendance(Loop loop, Bindings bindings, Affiliations affiliations) {
  boolean isInEmergency(McpttId user) {
    return loop.call(
        () ->
            bindings.of(user).stream()
                .flatMap(client -> client.affiliations().stream())
                .anyMatch(group -> affiliations.hasEmergency(user, group)));
  }

  boolean hasOtherClient(Caller caller) {
    return loop.call(
        () ->
            bindings.of(caller.user().id()).stream()
                .anyMatch(client -> !client.link().caller().session().equals(caller.session())));
  }
}
