package dev.muster.client.internal;

import dev.muster.client.Alert;
import dev.muster.client.Call;
import dev.muster.client.Emergencies;
import dev.muster.client.MusterException;
import dev.muster.client.MusterException.Reason;
import dev.muster.client.internal.calls.Dialling;
import dev.muster.core.Commencement;
import dev.muster.core.Condition;
import dev.muster.core.McpttId;
import dev.muster.core.catalogue.Parameter;
import dev.muster.core.catalogue.Values;
import dev.muster.core.policy.EmergencyPolicy;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.protocol.mcptt.LocationInfo;
import dev.muster.protocol.mcptt.McpttInfo;
import dev.muster.protocol.mcptt.ResourceList;
import dev.muster.protocol.sip.Body;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** See {@link Emergencies}. It picks the target as the profile says; the server judges it. */
public final class EmergencyClient implements Emergencies {
  private final Engine engine;

  public EmergencyClient(Engine engine) {
    this.engine = engine;
  }

  @Override
  public Call callGroup(Condition condition) {
    if (condition == Condition.NORMAL) {
      throw new IllegalArgumentException("the condition must be an emergency or an imminent peril");
    }
    EmergencyPolicy.Kind kind = EmergencyPolicy.Kind.of(condition);
    McpttId group = group(kind).orElseThrow(() -> noTarget("select a group", kind.target()));
    Call call = engine.call(calls -> calls.callGroup(engine.dialling(group).raising(condition)));
    engine.catchUp();
    return call;
  }

  @Override
  public Call callUser() {
    Parameter<Values> entry = ProfileCatalogue.EMERGENCY_PRIVATE_RECIPIENT;
    return callUser(policy().recipient(entry).orElseThrow(() -> noTarget("name a user", entry)));
  }

  @Override
  public Call callUser(McpttId user) {
    return engine.call(
        calls ->
            calls.dial(
                Dialling.user(user, Commencement.AUTOMATIC, true).raising(Condition.EMERGENCY)));
  }

  @Override
  public void raiseAlert() {
    List<Runnable> alerts = new ArrayList<>();
    group(EmergencyPolicy.Kind.ALERT)
        .ifPresent(
            group ->
                alerts.add(
                    () ->
                        alert(
                            McpttInfo.EMPTY.with(McpttInfo.Field.REQUEST_URI, group), List.of())));
    policy()
        .recipient(ProfileCatalogue.EMERGENCY_ALERT_RECIPIENT)
        .ifPresent(user -> alerts.add(() -> raiseAlert(user)));
    List<MusterException> refusals = new ArrayList<>();
    for (Runnable alert : alerts) {
      try {
        alert.run();
      } catch (MusterException e) {
        refusals.add(e);
      }
    }
    if (refusals.size() == alerts.size()) {
      throw alerts.isEmpty()
          ? noTarget("select a group", ProfileCatalogue.EMERGENCY_ALERT_GROUP)
          : refusals.get(0);
    }
  }

  @Override
  public void raiseAlert(McpttId user) {
    alert(McpttInfo.EMPTY, List.of(ResourceList.of(List.of(user)).toBody()));
  }

  private void alert(McpttInfo info, List<Body> recipient) {
    Stream<Body> location =
        engine.location().map(place -> LocationInfo.report(place, true)).stream();
    send(
        info.with(McpttInfo.Field.ALERT, true),
        Stream.concat(recipient.stream(), location).toArray(Body[]::new));
  }

  @Override
  public void cancelAlerts(McpttId user) {
    McpttInfo info = McpttInfo.EMPTY.with(McpttInfo.Field.ALERT, false);
    send(
        user.equals(engine.online().user())
            ? info
            : info.with(McpttInfo.Field.ORIGINATED_BY, user));
  }

  @Override
  public void cancelCondition(McpttId group) {
    Condition known = conditions().get(engine.inbox().callOf(group));
    if (known == null) {
      throw new MusterException(
          Reason.REFUSED, "this client knows of no emergency or imminent peril in " + group);
    }
    send(
        McpttInfo.EMPTY.changing(known, Condition.NORMAL).with(McpttInfo.Field.REQUEST_URI, group));
  }

  private void send(McpttInfo info, Body... attachments) {
    engine.online().message(info, attachments);
    engine.catchUp();
  }

  @Override
  public List<Alert> alerts() {
    return engine.inbox().alerts();
  }

  @Override
  public Map<McpttId, Condition> conditions() {
    return engine.inbox().conditions();
  }

  private Optional<McpttId> group(EmergencyPolicy.Kind kind) {
    return policy().group(kind, Optional.ofNullable(engine.view().selected()));
  }

  private EmergencyPolicy policy() {
    engine.online();
    return new EmergencyPolicy(
        engine
            .view()
            .activeProfile()
            .orElseThrow(() -> new MusterException(Reason.REFUSED, "no profile is active")));
  }

  private static MusterException noTarget(String remedy, Parameter<?> entry) {
    return new MusterException(
        Reason.REFUSED, remedy + "; the profile names no target (" + entry + ")");
  }
}
