package dev.muster.client.internal;

import dev.muster.client.Alert;
import dev.muster.client.Call;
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
import dev.muster.protocol.mcptt.McpttInfo;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** See {@link Emergencies}. */
public final class EmergencyClient implements Emergencies {
  final AlertSender sender;

  private final Engine engine;
  private final EmergencyWays ways;

  EmergencyClient(Engine engine) {
    this.engine = engine;
    ways = new EmergencyWays(engine);
    sender = new AlertSender(engine, ways);
  }

  @Override
  public Call callGroup(Condition condition) {
    if (condition == Condition.NORMAL) {
      throw new IllegalArgumentException("the condition must be an emergency or an imminent peril");
    }
    EmergencyPolicy.Kind kind = EmergencyPolicy.Kind.of(condition);
    McpttId group =
        ways.group(kind).orElseThrow(() -> EmergencyWays.noTarget("select a group", kind.target()));
    Direct direct = engine.direct;
    McpttId nearby = ways.offNetworkInPlaceOf(group, kind);
    Optional<Call> served =
        direct.takes(group)
            ? Optional.empty()
            : EmergencyWays.throughServer(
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

  @Override
  public Call callUser() {
    Parameter<Values> entry = ProfileCatalogue.EMERGENCY_PRIVATE_RECIPIENT;
    return callUser(
        ways.policy()
            .recipient(entry)
            .orElseThrow(() -> EmergencyWays.noTarget("name a user", entry)));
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
        engine.direct.hasBearer() && ways.policy().profile().get(ProfileCatalogue.ALLOW_OFFNETWORK);
    List<CompletableFuture<Call>> dialled = new ArrayList<>();
    Optional<Call> served =
        EmergencyWays.throughServer(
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
    sender.raiseAlert();
  }

  @Override
  public void raiseAlert(McpttId user) {
    sender.raiseAlert(user);
  }

  @Override
  public void cancelAlerts(McpttId user) {
    sender.cancelAlerts(user);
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
      ways.send(
          McpttInfo.EMPTY
              .changing(known, Condition.NORMAL)
              .with(McpttInfo.Field.REQUEST_URI, group));
    }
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
}
