package dev.muster.client.internal;

import dev.muster.client.MusterException;
import dev.muster.client.MusterException.Reason;
import dev.muster.core.McpttId;
import dev.muster.core.policy.EmergencyPolicy;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.core.profile.UserProfile;
import dev.muster.protocol.mcptt.LocationInfo;
import dev.muster.protocol.mcptt.McpttInfo;
import dev.muster.protocol.mcptt.ResourceList;
import dev.muster.protocol.sip.Body;
import dev.muster.protocol.sip.SipResponse;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.slf4j.LoggerFactory;

/** Raises and cancels alerts, and keeps what the server is owed until it can be reached. */
final class AlertSender {
  /** Where an alert goes. */
  private record Target(McpttId id, boolean isGroup) {}

  private final Engine engine;
  private final EmergencyWays ways;

  /** Alerts that the server has not had yet. */
  private final Set<Target> owed = ConcurrentHashMap.newKeySet();

  /** Whether the server may still have an alert that the user has cancelled off-network. */
  private final AtomicBoolean owesCancellation = new AtomicBoolean();

  /** Whether an alert was owed to another system, and has no target in the present one yet. */
  private volatile boolean owesAnew;

  AlertSender(Engine engine, EmergencyWays ways) {
    this.engine = engine;
    this.ways = ways;
  }

  void raiseAlert() {
    List<Target> targets =
        alertTargets(ways.policy(), ways.group(EmergencyPolicy.Kind.ALERT)).toList();
    if (targets.isEmpty()) {
      throw EmergencyWays.noTarget("select a group", ProfileCatalogue.EMERGENCY_ALERT_GROUP);
    }
    raise(targets);
  }

  void raiseAlert(McpttId user) {
    ways.policy();
    raise(List.of(new Target(user, false)));
  }

  private static Stream<Target> alertTargets(EmergencyPolicy policy, Optional<McpttId> group) {
    return Stream.concat(
        group.map(id -> new Target(id, true)).stream(),
        policy
            .recipient(ProfileCatalogue.EMERGENCY_ALERT_RECIPIENT)
            .map(user -> new Target(user, false))
            .stream());
  }

  /** All are sent before any is waited for. */
  private void raise(List<Target> targets) {
    owesCancellation.set(false);
    Map<Target, CompletableFuture<SipResponse>> sent = new LinkedHashMap<>();
    targets.forEach(
        target ->
            sent.put(
                target,
                engine
                    .uplink
                    .connection()
                    .filter(on -> isServed(target))
                    .map(on -> send(on, target))
                    .orElseGet(() -> CompletableFuture.failedFuture(SipSession.lost()))));
    List<MusterException> failures = new ArrayList<>();
    sent.forEach(
        (target, response) -> {
          try {
            confirm(target, response);
          } catch (MusterException e) {
            String fate = owed.contains(target) ? " waits for the server: " : " failed: ";
            failures.add(
                new MusterException(
                    e.reason(), "the alert to " + target.id() + fate + e.getMessage()));
          }
        });
    engine.catchUp();
    if (!failures.isEmpty()) {
      throw failures.get(0);
    }
  }

  private boolean isServed(Target target) {
    UserProfile profile = ways.policy().profile();
    return !target.isGroup()
        || profile.groups().contains(target.id())
        || !profile.offNetworkGroups().contains(target.id());
  }

  private void confirm(Target target, CompletableFuture<SipResponse> response) {
    McpttId nearby = ways.offNetworkInPlaceOf(target.id(), EmergencyPolicy.Kind.ALERT);
    boolean hasOtherWay = target.isGroup() && (engine.direct.offers(nearby) || !isServed(target));
    try {
      if (EmergencyWays.throughServer(hasOtherWay, () -> response.thenApply(SipSession::succeed))
          .isPresent()) {
        return;
      }
    } catch (MusterException e) {
      if (e.reason() == Reason.UNAVAILABLE) {
        owed.add(target);
      }
      throw e;
    }
    if (isServed(target)) {
      owed.add(target);
    }
    engine.direct.ask(
        station -> {
          station.raiseAlert(nearby);
          return true;
        });

    engine.direct.affiliate(nearby);
  }

  private CompletableFuture<SipResponse> send(Connection on, Target target) {
    McpttInfo info = McpttInfo.EMPTY.with(McpttInfo.Field.ALERT, true);
    Stream<Body> recipient =
        target.isGroup()
            ? Stream.empty()
            : Stream.of(ResourceList.of(List.of(target.id())).toBody());
    Stream<Body> location =
        engine.location().map(place -> LocationInfo.report(place, true)).stream();
    return on.messageAsync(
        target.isGroup() ? info.with(McpttInfo.Field.REQUEST_URI, target.id()) : info,
        Stream.concat(recipient, location).toArray(Body[]::new));
  }

  boolean owesAlert() {
    return owesAnew || !owed.isEmpty();
  }

  /** On the worker. An answer settles the debt, even a refusal. */
  void sendOwedAlerts(Connection on, SignIn current) {
    if (on.activeIndex() == null) {
      return;
    }
    if (owesAnew) {
      List<Target> here =
          current.activeProfile().map(EmergencyPolicy::new).stream()
              .flatMap(
                  policy ->
                      alertTargets(
                          policy,
                          policy.group(
                              EmergencyPolicy.Kind.ALERT,
                              Optional.ofNullable(current.affiliated.selected()))))
              .toList();
      owed.addAll(here);
      owesAnew = here.isEmpty();
    }
    if (owesCancellation.get()
        && isAnswer(on.messageAsync(McpttInfo.EMPTY.with(McpttInfo.Field.ALERT, false)))) {
      owesCancellation.set(false);
    }
    owed.removeIf(target -> isAnswer(send(on, target)));
  }

  private static boolean isAnswer(CompletableFuture<SipResponse> response) {
    int status = Daemons.await(response).status();
    return status != 408 && status < 500;
  }

  /**
   * The result raises again, under whoever is signed in by then, what only this device keeps alive.
   */
  Runnable carryOver() {
    Optional<String> own =
        engine.view().activeProfile().map(profile -> profile.get(ProfileCatalogue.MCPTT_ID));
    List<Target> open =
        Stream.concat(
                owed.stream(),
                engine.direct.alerts().stream()
                    .filter(alert -> own.equals(Optional.of(alert.user().toString())))
                    .map(alert -> new Target(alert.target(), true)))
            .distinct()
            .toList();
    return () -> {
      try {
        Optional.of(open).filter(targets -> !targets.isEmpty()).ifPresent(this::raise);
      } catch (MusterException e) {
        LoggerFactory.getLogger(AlertSender.class).warn("After the sign-in, {}", e.getMessage());
      }
    };
  }

  /** An alert that no server has had yet goes to the new system, as the profile there aims it. */
  void onMoved(SignIn from, SignIn to) {
    if (!owed.isEmpty()) {
      owesAnew = true;
    }
    owed.clear();
    from.owesCancellation = owesCancellation.getAndSet(to.owesCancellation);
  }

  void forgetOwedAlerts() {
    owesAnew = false;
    owed.clear();
    owesCancellation.set(false);
  }

  void cancelAlerts(McpttId user) {
    UserProfile profile = ways.policy().profile();
    boolean own = user.toString().equals(profile.get(ProfileCatalogue.MCPTT_ID));
    boolean offNetwork =
        engine.direct.alerts().stream().anyMatch(alert -> alert.user().equals(user));
    boolean atServer =
        engine.inbox().alerts().stream().anyMatch(alert -> alert.user().equals(user));
    if (offNetwork) {
      engine.direct.ask(
          station -> {
            station.cancelAlerts(user);
            return true;
          });
    }
    if (own && profile.get(ProfileCatalogue.ALLOW_CANCEL_EMERGENCY_ALERT)) {
      owed.clear();
      owesAnew = false;
      if (engine.uplink.connection().isEmpty()) {
        owesCancellation.set(true);
        return;
      }
    }
    if (!offNetwork || (engine.uplink.connection().isPresent() && (own || atServer))) {
      McpttInfo info = McpttInfo.EMPTY.with(McpttInfo.Field.ALERT, false);
      ways.send(own ? info : info.with(McpttInfo.Field.ORIGINATED_BY, user));
    }
  }
}
