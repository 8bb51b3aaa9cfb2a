package dev.muster.server.audience;

import dev.muster.core.group.Group;
import dev.muster.core.policy.Denial;
import dev.muster.core.policy.EmergencyPolicy;
import dev.muster.core.policy.GroupPolicy;
import dev.muster.server.presence.Affiliations;
import dev.muster.server.presence.Binding;
import java.util.List;
import java.util.Optional;

/** The affiliated members of one group. */
public record Members(Affiliations affiliations, Group group) implements Audience {
  @Override
  public List<Binding> clients() {
    return affiliations.of(group.id());
  }

  @Override
  public boolean includes(Binding client) {
    return client.isAffiliatedTo(group.id());
  }

  @Override
  public Optional<GroupPolicy> policy(Binding client) {
    return Optional.of(client.policy(group));
  }

  @Override
  public boolean transmits(Binding client) {
    return client.transmitsIn(group.id());
  }

  @Override
  public Optional<Denial> raise(Binding client, EmergencyPolicy.Kind kind) {
    return client.policy(group).raise(kind);
  }

  @Override
  public int indicator() {
    return 0;
  }
}
