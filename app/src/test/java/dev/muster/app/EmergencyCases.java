package dev.muster.app;

import static dev.muster.app.Case.key;
import static dev.muster.app.Case.right;
import static dev.muster.app.Stage.ALICE;
import static dev.muster.app.Stage.BOB;
import static dev.muster.app.Stage.until;

import dev.muster.client.Call;
import dev.muster.client.Emergencies;
import dev.muster.client.MusterClient;
import dev.muster.core.Commencement;
import dev.muster.core.Condition;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** The parameters of emergencies, imminent perils and alerts. */
final class EmergencyCases {
  private EmergencyCases() {}

  /** Bob hears both groups, and Alice has selected the first. */
  private static void listen(Stage s) {
    s.bob.affiliate(s.g);
    s.bob.affiliate(s.h);
    s.alice.select(s.g);
  }

  private static Case.Scenario call(Condition condition) {
    return s -> {
      listen(s);
      s.alice.emergencies().callGroup(condition);
      return () ->
          s.bob.calls().stream()
              .map(call -> call.peer() + " " + call.status().condition())
              .toList();
    };
  }

  private static Supplier<Object> alert(Stage s) {
    listen(s);
    s.alice.emergencies().raiseAlert();
    return () -> alertsAt(s.bob);
  }

  private static List<String> alertsAt(MusterClient client) {
    return client.emergencies().alerts().stream()
        .map(alert -> alert.organization() + " to " + alert.target())
        .toList();
  }

  private static Case.Scenario then(Condition condition, Consumer<Stage> step) {
    return s -> {
      call(condition).play(s);
      Call call = s.in(s.bob, s.g);
      step.accept(s);
      return () -> call.status().condition() + " and " + s.bob.emergencies().conditions().values();
    };
  }

  private static Case timeout(String key, Condition condition) {
    return key(key)
        .with("2", "NORMAL and []")
        .with("600", condition + " and [" + condition)
        .when(then(condition, s -> s.clock.advance(Duration.ofSeconds(3))));
  }

  private static Stream<Case> target(String key, Case.Scenario scenario) {
    return Stream.of(
        key(key + ".uri")
            .as("'" + key + "':{'uri':%s,'mode':'DedicatedGroup'}")
            .with("'$G'", "$G")
            .with("'$H'", "$H")
            .when(scenario),
        key(key + ".mode")
            .as("'" + key + "':{'uri':'$H','mode':%s}")
            .with("'UseCurrentlySelectedGroup'", "$G")
            .with("'DedicatedGroup'", "$H")
            .when(scenario));
  }

  /** The scenarios reach the profile's user, and Bob by choice. */
  private static Stream<Case> recipient(
      String key,
      Consumer<Emergencies> usual,
      Consumer<Emergencies> chosen,
      Function<MusterClient, Boolean> reached) {
    Function<Consumer<Emergencies>, Case.Scenario> scenario =
        act ->
            s -> {
              act.accept(s.alice.emergencies());
              return () ->
                  (reached.apply(s.bob) ? "Bob" : "") + (reached.apply(s.carol) ? "Carol" : "");
            };
    return Stream.of(
        key(key + ".uri")
            .as("'" + key + "':{'uri':%s,'mode':'UsePreConfigured'}")
            .with("'$BOB'", "Bob")
            .with("'$CAROL'", "Carol")
            .when(scenario.apply(usual)),
        key(key + ".mode")
            .as("'" + key + "':{'uri':'$CAROL','mode':%s}")
            .with("'UsePreConfigured'", "must go to $CAROL")
            .with("'LocallyDetermined'", "Bob")
            .when(scenario.apply(chosen)));
  }

  private static boolean inEmergency(MusterClient client) {
    return client.calls().stream()
        .anyMatch(call -> call.status().condition() == Condition.EMERGENCY);
  }

  static List<Case> all() {
    Stream<Case> flags =
        Stream.of(
            right("allow-emergency-group-call", "refused", "$G EMERGENCY")
                .when(call(Condition.EMERGENCY)),
            right("group.allow-MCPTT-emergency-call", "refused", "$G EMERGENCY")
                .when(call(Condition.EMERGENCY)),
            right("allow-imminent-peril-call", "refused", "$G IMMINENT_PERIL")
                .when(call(Condition.IMMINENT_PERIL)),
            right("group.allow-imminent-peril-call", "refused", "$G IMMINENT_PERIL")
                .when(call(Condition.IMMINENT_PERIL)),
            right("allow-activate-emergency-alert", "refused", "to $G]")
                .when(EmergencyCases::alert),
            right("group.allow-MCPTT-emergency-alert", "refused", "to $G]")
                .when(EmergencyCases::alert),
            key("organization")
                .with("'Rail'", "Rail to")
                .with("'Power'", "Power to")
                .when(EmergencyCases::alert),
            right("allow-cancel-group-emergency", "refused", "NORMAL and []")
                .when(then(Condition.EMERGENCY, s -> s.in(s.alice, s.g).cancelCondition())),
            right("allow-cancel-imminent-peril", "refused", "NORMAL and []")
                .when(
                    then(
                        Condition.IMMINENT_PERIL, s -> s.alice.emergencies().cancelCondition(s.g))),
            timeout("group.emergency-timeout", Condition.EMERGENCY),
            timeout("group.imminent-peril-timeout", Condition.IMMINENT_PERIL),
            right("allow-cancel-emergency-alert", "refused", "[]")
                .when(s -> cancelAlert(s, s.alice)),
            right("allow-cancel-any-emergency-alert", "refused", "[]")
                .on("carol")
                .when(s -> cancelAlert(s, s.carol)),
            right("allow-emergency-private-call", "refused", "true")
                .when(
                    s -> {
                      s.alice
                          .callUser(BOB, Commencement.AUTOMATIC, true)
                          .upgrade(Condition.EMERGENCY);
                      return () -> inEmergency(s.bob);
                    }),
            right("allow-cancel-private-emergency-call", "refused", "NORMAL")
                .when(
                    s -> {
                      s.alice.emergencies().callUser(BOB).cancelCondition();
                      return () -> s.in(s.bob, ALICE).status().condition();
                    }));
    return Stream.of(
            flags,
            target("emergency-group", call(Condition.EMERGENCY)),
            target("imminent-peril-group", call(Condition.IMMINENT_PERIL)),
            target("emergency-alert-group", EmergencyCases::alert),
            recipient(
                "emergency-private-recipient",
                Emergencies::callUser,
                own -> own.callUser(BOB),
                EmergencyCases::inEmergency),
            recipient(
                "emergency-alert-recipient",
                Emergencies::raiseAlert,
                own -> own.raiseAlert(BOB),
                client -> !alertsAt(client).isEmpty()))
        .flatMap(cases -> cases)
        .toList();
  }

  private static Supplier<Object> cancelAlert(Stage s, MusterClient by) {
    Supplier<Object> atBob = alert(s);
    until(() -> !alertsAt(s.bob).isEmpty());
    by.emergencies().cancelAlerts(ALICE);
    return atBob;
  }
}
