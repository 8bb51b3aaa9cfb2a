package dev.muster.server.audience;

import static java.util.Objects.requireNonNull;

import dev.muster.core.McpttId;
import dev.muster.core.group.Group;
import dev.muster.core.policy.Denial;
import dev.muster.core.policy.EmergencyPolicy;
import dev.muster.core.policy.GroupPolicy;
import dev.muster.core.policy.Warning;
import dev.muster.protocol.floor.FloorMessage;
import dev.muster.server.presence.Affiliations;
import dev.muster.server.presence.Binding;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * The affiliated members of several groups, each under the rules of their own, and clients that
 * belong without any.
 *
 * @param candidates every client that {@code belongs} might accept
 */
record Combination(
    Affiliations affiliations,
    Group group,
    List<McpttId> constituents,
    Supplier<List<Binding>> candidates,
    Predicate<Binding> belongs,
    int indicator)
    implements Audience {

  @Override
  public List<Binding> clients() {
    return Stream.concat(
            open().flatMap(id -> affiliations.of(id).stream()),
            candidates.get().stream().filter(belongs))
        .distinct()
        .toList();
  }

  @Override
  public boolean includes(Binding client) {
    return belongs.test(client) || open().anyMatch(client::isAffiliatedTo);
  }

  /** Of several groups, the one that allows the client the most. */
  @Override
  public Optional<GroupPolicy> policy(Binding client) {
    return ways(client)
        .min(
            Comparator.comparing((Group way) -> client.policy(way).takePart().isPresent())
                .thenComparing(way -> client.policy(way).transmit().isPresent())
                .thenComparing(way -> !client.transmitsIn(way.id())))
        .map(client::policy);
  }

  private Stream<Group> ways(Binding client) {
    return belongs.test(client)
        ? Stream.empty()
        : open().filter(client::isAffiliatedTo).flatMap(id -> affiliations.group(id).stream());
  }

  @Override
  public boolean transmits(Binding client) {
    return policy(client)
        .map(way -> client.transmitsIn(requireNonNull(way.group()).id()))
        .orElse(!client.isUnattended());
  }

  @Override
  public Optional<Denial> raise(Binding client, EmergencyPolicy.Kind kind) {
    if ((indicator & FloorMessage.BROADCAST_CALL) != 0) {
      return Optional.of(Warning.NOT_ALLOWED.because("a broadcast group takes only broadcasts"));
    }
    if (ways(client).anyMatch(way -> client.policy(way).raise(kind).isEmpty())) {
      return Optional.empty();
    }
    return judge(client, way -> way.raise(kind))
        .or(() -> new EmergencyPolicy(client.profile()).raise(kind, group.id(), group::get));
  }

  /** A group that has become protected has no part in a call in clear. */
  private Stream<McpttId> open() {
    return constituents.stream()
        .filter(id -> affiliations.group(id).flatMap(GroupPolicy::inClear).isEmpty());
  }
}
