package dev.muster.client.internal;

import dev.muster.client.Alert;
import dev.muster.client.Call;
import dev.muster.client.ConnectionState;
import dev.muster.client.Emergencies;
import dev.muster.client.MusterException;
import dev.muster.client.MusterException.Reason;
import dev.muster.client.internal.calls.AbstractCall;
import dev.muster.client.internal.calls.Dialling;
import dev.muster.client.internal.keys.CallKeys;
import dev.muster.core.Commencement;
import dev.muster.core.Condition;
import dev.muster.core.McpttId;
import dev.muster.core.catalogue.Parameter;
import dev.muster.core.catalogue.Values;
import dev.muster.core.policy.EmergencyPolicy;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.core.profile.UserProfile;
import dev.muster.protocol.mcptt.LocationInfo;
import dev.muster.protocol.mcptt.McpttInfo;
import dev.muster.protocol.mcptt.ResourceList;
import dev.muster.protocol.sip.Body;
import dev.muster.protocol.sip.SipResponse;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * See {@link Emergencies}. It picks the target as the profile says, and the way: the server, or
 * off-network where the server is away or silent.
 */
public final class EmergencyClient implements Emergencies {
  /** A connection can be dead for half a minute before that shows. */
  private static final Duration SERVER_LIMIT = Duration.ofSeconds(2);

  /** Where an alert goes. */
  private record Target(McpttId id, boolean isGroup) {}

  private final Engine engine;

  /** Alerts that the server has not had yet. */
  private final Set<Target> owed = ConcurrentHashMap.newKeySet();

  /** Whether the server may still have an alert that the user has cancelled off-network. */
  private final AtomicBoolean owesCancellation = new AtomicBoolean();

  /** Whether an alert was owed to another system, and has no target in the present one yet. */
  private volatile boolean owesAnew;

  EmergencyClient(Engine engine) {
    this.engine = engine;
  }

  @Override
  public Call callGroup(Condition condition) {
    if (condition == Condition.NORMAL) {
      throw new IllegalArgumentException("the condition must be an emergency or an imminent peril");
    }
    EmergencyPolicy.Kind kind = EmergencyPolicy.Kind.of(condition);
    McpttId group = group(kind).orElseThrow(() -> noTarget("select a group", kind.target()));
    Direct direct = engine.direct;
    McpttId nearby = offNetworkInPlaceOf(group, kind);
    Optional<Call> served =
        direct.takes(group)
            ? Optional.empty()
            : throughServer(
                direct.offers(nearby),
                () ->
                    engine.dial(
                        calls ->
                            calls.callGroup(
                                engine.dialling(group).naming(group).raising(condition))));
    if (served.isPresent()) {
      engine.catchUp();
      return served.get();
    }
    Call call = direct.call(station -> station.callGroup(nearby, condition));
    direct.affiliate(nearby);
    return call;
  }

  /** Empty if the server cannot be had and there is another way. */
  private static <T> Optional<T> throughServer(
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

  @Override
  public Call callUser() {
    Parameter<Values> entry = ProfileCatalogue.EMERGENCY_PRIVATE_RECIPIENT;
    return callUser(policy().recipient(entry).orElseThrow(() -> noTarget("name a user", entry)));
  }

  /** Where the call fails for want of a key, an alert goes out instead. */
  @Override
  public Call callUser(McpttId user) {
    try {
      return dialUser(user);
    } catch (MusterException e) {
      if (!lacksKey(e.getMessage())) {
        throw e;
      }
      String outcome = "an alert was raised instead";
      try {
        alertInPlaceOfCall(user);
      } catch (MusterException alsoFailed) {
        outcome = String.valueOf(alsoFailed.getMessage());
      }
      throw new MusterException(e.reason(), e.getMessage() + "; " + outcome);
    }
  }

  /** Not every profile lets its user choose who is alerted. */
  private void alertInPlaceOfCall(McpttId user) {
    try {
      raiseAlert(user);
    } catch (MusterException notToThem) {
      raiseAlert();
    }
  }

  private static boolean lacksKey(@Nullable String cause) {
    return cause != null && cause.contains(CallKeys.MISSING);
  }

  /** For a call that fails when nobody waits for it any more. */
  private void alertIfKeyless(McpttId user, @Nullable String cause) {
    if (lacksKey(cause)) {
      Daemons.start(
          "muster-alert",
          () -> {
            try {
              alertInPlaceOfCall(user);
            } catch (MusterException e) {
              LoggerFactory.getLogger(EmergencyClient.class)
                  .warn("In place of the emergency call, {}", e.getMessage());
            }
          });
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The steps throw nothing.
  private Call dialUser(McpttId user) {
    boolean hasOtherWay =
        engine.direct.hasBearer() && policy().profile().get(ProfileCatalogue.ALLOW_OFFNETWORK);
    List<CompletableFuture<Call>> dialled = new ArrayList<>();
    Optional<Call> served =
        throughServer(
            hasOtherWay,
            () -> {
              dialled.add(
                  engine.dial(
                      calls ->
                          calls.dial(
                              Dialling.user(user, Commencement.AUTOMATIC, true)
                                  .raising(Condition.EMERGENCY))));
              return dialled.get(0);
            });
    if (served.isPresent()) {
      return served.get();
    }
    dialled.forEach(
        slow ->
            slow.whenComplete(
                (call, failure) ->
                    alertIfKeyless(user, failure == null ? null : failure.getMessage())));
    Call call = engine.direct.callUser(user, Commencement.AUTOMATIC, Condition.EMERGENCY);
    // Off-network, the callee rings before it knows whether it can open the key.
    ((AbstractCall) call).ending.thenAccept(why -> alertIfKeyless(user, why));
    return call;
  }

  @Override
  public void raiseAlert() {
    List<Target> targets = alertTargets(policy(), group(EmergencyPolicy.Kind.ALERT)).toList();
    if (targets.isEmpty()) {
      throw noTarget("select a group", ProfileCatalogue.EMERGENCY_ALERT_GROUP);
    }
    raise(targets);
  }

  @Override
  public void raiseAlert(McpttId user) {
    policy();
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

  /**
   * A partner's group is seldom for off-network use. Without the server, a visitor turns to their
   * own crew.
   */
  private McpttId offNetworkInPlaceOf(McpttId group, EmergencyPolicy.Kind kind) {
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
    UserProfile profile = policy().profile();
    return !target.isGroup()
        || profile.groups().contains(target.id())
        || !profile.offNetworkGroups().contains(target.id());
  }

  private void confirm(Target target, CompletableFuture<SipResponse> response) {
    McpttId nearby = offNetworkInPlaceOf(target.id(), EmergencyPolicy.Kind.ALERT);
    boolean hasOtherWay = target.isGroup() && (engine.direct.offers(nearby) || !isServed(target));
    try {
      if (throughServer(hasOtherWay, () -> response.thenApply(SipSession::succeed)).isPresent()) {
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
        LoggerFactory.getLogger(EmergencyClient.class)
            .warn("After the sign-in, {}", e.getMessage());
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

  @Override
  public void cancelAlerts(McpttId user) {
    UserProfile profile = policy().profile();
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
      send(own ? info : info.with(McpttInfo.Field.ORIGINATED_BY, user));
    }
  }

  @Override
  public void cancelCondition(McpttId group) {
    Condition known = engine.inbox().conditions().get(engine.inbox().callOf(group));
    List<Call> offNetwork =
        engine.direct.calls().stream()
            .filter(
                call -> call.peer().equals(group) && call.status().condition() != Condition.NORMAL)
            .toList();
    if (known == null && offNetwork.isEmpty()) {
      throw new MusterException(
          Reason.REFUSED, "this client knows of no emergency or imminent peril in " + group);
    }
    offNetwork.forEach(Call::cancelCondition);
    if (known != null && (offNetwork.isEmpty() || engine.uplink.connection().isPresent())) {
      send(
          McpttInfo.EMPTY
              .changing(known, Condition.NORMAL)
              .with(McpttInfo.Field.REQUEST_URI, group));
    }
  }

  private void send(McpttInfo info) {
    engine.online().message(info);
    engine.catchUp();
  }

  @Override
  public List<Alert> alerts() {
    List<Alert> served = engine.inbox().alerts();
    return Stream.concat(
            served.stream(),
            engine.direct.alerts().stream()
                .filter(alert -> served.stream().noneMatch(other -> isSame(alert, other))))
        .toList();
  }

  static boolean isSame(Alert one, Alert other) {
    return one.user().equals(other.user()) && one.target().equals(other.target());
  }

  @Override
  public Map<McpttId, Condition> conditions() {
    Map<McpttId, Condition> all = new LinkedHashMap<>(engine.inbox().conditions());
    engine
        .direct
        .conditions()
        .forEach(
            (group, condition) ->
                all.merge(group, condition, (one, other) -> one.outranks(other) ? one : other));
    return Collections.unmodifiableMap(all);
  }

  /** With no user to select a group, a device's first affiliation stands in for it. */
  private Optional<McpttId> group(EmergencyPolicy.Kind kind) {
    View view = engine.view();
    return policy()
        .group(
            kind,
            view.user() == null
                ? view.affiliations().stream().findFirst()
                : Optional.ofNullable(view.selected()))
        .or(() -> crewGroup(kind).filter(crew -> engine.uplink.connection().isEmpty()));
  }

  private EmergencyPolicy policy() {
    View view = engine.view();
    if (view.activeProfile().isEmpty() || view.state() == ConnectionState.DISABLED) {
      engine.online();
    }
    return new EmergencyPolicy(
        view.activeProfile()
            .orElseThrow(() -> new MusterException(Reason.REFUSED, "no profile is active")));
  }

  private static MusterException noTarget(String remedy, Parameter<?> entry) {
    return new MusterException(
        Reason.REFUSED, remedy + "; the profile names no target (" + entry + ")");
  }
}
