package dev.muster.client.internal;

import dev.muster.client.ConnectionState;
import dev.muster.client.MusterException;
import dev.muster.client.MusterException.Reason;
import dev.muster.core.McpttId;
import dev.muster.core.catalogue.Parameter;
import dev.muster.core.policy.EmergencyPolicy;
import dev.muster.protocol.mcptt.McpttInfo;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * Picks an emergency's target as the profile says, and its way: the server, or off-network where
 * the server is away or silent.
 */
final class EmergencyWays {
  /** A connection can be dead for half a minute before that shows. */
  private static final Duration SERVER_LIMIT = Duration.ofSeconds(2);

  private final Engine engine;

  EmergencyWays(Engine engine) {
    this.engine = engine;
  }

  /** Empty if the server cannot be had and there is another way. */
  static <T> Optional<T> throughServer(
      boolean hasOtherWay, Supplier<CompletableFuture<T>> request) {
    try {
      CompletableFuture<Optional<T>> outcome = request.get().thenApply(Optional::of);
      return Daemons.await(
          hasOtherWay
              ? outcome.completeOnTimeout(
                  Optional.empty(), SERVER_LIMIT.toMillis(), TimeUnit.MILLISECONDS)
              : outcome);
    } catch (MusterException e) {
      if (hasOtherWay && e.reason() == Reason.UNAVAILABLE) {
        return Optional.empty();
      }
      throw e;
    }
  }

  /**
   * A partner's group is seldom for off-network use. Without the server, a visitor turns to their
   * own crew.
   */
  McpttId offNetworkInPlaceOf(McpttId group, EmergencyPolicy.Kind kind) {
    return engine.direct.offers(group) ? group : crewGroup(kind).orElse(group);
  }

  /** As the user left it at home: the profile's target, or else a group that they were in. */
  private Optional<McpttId> crewGroup(EmergencyPolicy.Kind kind) {
    View home = engine.view().atHome();
    return home == null
        ? Optional.empty()
        : home.activeProfile().stream()
            .flatMap(
                profile ->
                    Stream.of(
                        new EmergencyPolicy(profile)
                            .group(kind, Optional.ofNullable(home.selected())).stream().toList(),
                        home.affiliations(),
                        profile.offNetworkGroups()))
            .flatMap(List::stream)
            .filter(engine.direct::offers)
            .findFirst();
  }

  /** With no user to select a group, a device's first affiliation stands in for it. */
  Optional<McpttId> group(EmergencyPolicy.Kind kind) {
    View view = engine.view();
    return policy()
        .group(
            kind,
            view.user() == null
                ? view.affiliations().stream().findFirst()
                : Optional.ofNullable(view.selected()))
        .or(() -> crewGroup(kind).filter(crew -> engine.uplink.connection().isEmpty()));
  }

  EmergencyPolicy policy() {
    View view = engine.view();
    if (view.activeProfile().isEmpty() || view.state() == ConnectionState.DISABLED) {
      engine.online();
    }
    return new EmergencyPolicy(
        view.activeProfile()
            .orElseThrow(() -> new MusterException(Reason.REFUSED, "no profile is active")));
  }

  static MusterException noTarget(String remedy, Parameter<?> entry) {
    return new MusterException(
        Reason.REFUSED, remedy + "; the profile names no target (" + entry + ")");
  }

  void send(McpttInfo info) {
    engine.online().message(info);
    engine.catchUp();
  }
}
