package dev.muster.app.radio;

import dev.muster.app.terminal.Failure;
import dev.muster.client.Call;
import dev.muster.client.Emergencies;
import dev.muster.client.MusterClient;
import dev.muster.core.Condition;
import dev.muster.core.Coordinate;
import dev.muster.core.McpttId;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The commands for emergencies and alerts. */
record EmergencyVerbs(MusterClient client, Names names, CallVerbs calls) {
  void addTo(Verbs verbs) {
    Emergencies emergencies = client.emergencies();
    verbs.act("emergency", unused -> calls.talkIn(emergencies.callGroup(Condition.EMERGENCY)));
    verbs.act("peril", unused -> calls.talkIn(emergencies.callGroup(Condition.IMMINENT_PERIL)));
    verbs.act("emergency-call [USER]", this::callUser);
    verbs.act("cancel-emergency [GROUP|USER]", this::cancel);
    verbs.act(
        "alert [USER]",
        user -> {
          if (user.isEmpty()) {
            emergencies.raiseAlert();
          } else {
            emergencies.raiseAlert(names.id(user));
          }
        });
    verbs.act(
        "cancel-alert [USER]",
        user -> emergencies.cancelAlerts(user.isEmpty() ? names.own() : names.id(user)));
    verbs.ask(
        "alerts",
        unused ->
            Verbs.Answer.list("alerts", emergencies.alerts(), Display::toJson, Display::describe));
    verbs.act(
        "location LATITUDE,LONGITUDE",
        text -> client.setLocation(Coordinate.of(text.replace(" ", ""))));
  }

  /** A call that is running with that user is upgraded. */
  private void callUser(String user) {
    Optional<Call> running =
        Optional.of(user)
            .filter(name -> !name.isEmpty())
            .map(names::id)
            .flatMap(calls::with)
            .filter(call -> call.status().state() == Call.State.ACTIVE);
    running.ifPresent(call -> call.upgrade(Condition.EMERGENCY));
    calls.talkIn(
        running.orElseGet(
            () ->
                user.isEmpty()
                    ? client.emergencies().callUser()
                    : client.emergencies().callUser(names.id(user))));
  }

  /** Without a name, the only one that there is. */
  private void cancel(String name) {
    List<Call> inPrivate =
        client.calls().stream()
            .filter(
                call ->
                    call.kind() == Call.Kind.PRIVATE
                        && call.status().condition() != Condition.NORMAL)
            .toList();
    List<McpttId> all =
        Stream.concat(
                client.emergencies().conditions().keySet().stream(),
                inPrivate.stream().map(Call::peer))
            .toList();
    if (name.isEmpty() && all.size() != 1) {
      throw new Failure(
          all.isEmpty() ? "there is no emergency or imminent peril" : "name one of " + all);
    }
    McpttId peer = name.isEmpty() ? all.get(0) : names.id(name);
    inPrivate.stream()
        .filter(call -> call.peer().equals(peer))
        .findFirst()
        .ifPresentOrElse(Call::cancelCondition, () -> client.emergencies().cancelCondition(peer));
  }
}
