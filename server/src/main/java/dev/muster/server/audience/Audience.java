package dev.muster.server.audience;

import dev.muster.core.group.Group;
import dev.muster.core.policy.Denial;
import dev.muster.core.policy.EmergencyPolicy;
import dev.muster.core.policy.GroupPolicy;
import dev.muster.core.policy.Warning;
import dev.muster.server.presence.Binding;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/** The clients that a group call is for, and the group whose rules bind each of them. */
public sealed interface Audience permits Members, Combination {
  /** The call's ID and settings. */
  Group group();

  List<Binding> clients();

  /** Whether the client is affiliated, or counts as that. */
  boolean includes(Binding client);

  /** Empty for a client that takes part through no group. */
  Optional<GroupPolicy> policy(Binding client);

  /** Whether the client's selection lets it talk here. */
  boolean transmits(Binding client);

  /** An emergency call or alert. */
  Optional<Denial> raise(Binding client, EmergencyPolicy.Kind kind);

  /** Its bits of the floor indicator. */
  int indicator();

  /** The rule, and then affiliation. */
  default Optional<Denial> judge(Binding client, Function<GroupPolicy, Optional<Denial>> rule) {
    return policy(client)
        .flatMap(rule)
        .or(
            () ->
                includes(client)
                    ? Optional.empty()
                    : Optional.of(Warning.NOT_AFFILIATED.because("the client is not affiliated")));
  }
}
