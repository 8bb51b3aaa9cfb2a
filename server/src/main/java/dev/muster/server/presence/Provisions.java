package dev.muster.server.presence;

import dev.muster.core.McpttId;
import dev.muster.core.policy.EmergencyPolicy;
import dev.muster.protocol.xcap.DocumentSelector;
import dev.muster.server.sip.HomeLoader;
import dev.muster.server.store.Homes;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Keeps in the cache what a client's emergency needs, so that it passes while the database is down.
 */
public record Provisions(HomeLoader loader) {
  /** The service configuration, and the groups that the profile names for an emergency. */
  static Stream<String> of(Binding client) {
    EmergencyPolicy policy = new EmergencyPolicy(client.profile());
    return Stream.concat(
        Stream.of(DocumentSelector.GLOBAL),
        Stream.of(EmergencyPolicy.Kind.values())
            .flatMap(kind -> policy.group(kind, Optional.empty()).stream())
            .map(McpttId::toString));
  }

  public void stock(Binding client) {
    try {
      loader.cached().getAll(of(client).toList());
    } catch (Homes.NotCached missing) {
      loader.load(missing.xuis(), () -> {}, unavailable -> {});
    }
  }
}
