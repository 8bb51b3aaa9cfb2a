package dev.muster.app;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** Two values of one parameter, and what real clients see under each. */
final class Case {
  /** Acts, and returns a way to look at the outcome. A refusal on the way is the outcome. */
  interface Scenario {
    Supplier<Object> play(Stage stage);
  }

  /** What is seen must hold the text of {@code outcome}. */
  record Trial(String value, String outcome) {}

  /** A catalogue key, with "group." before a group's and ".field" after a list's. */
  final String key;

  final List<Trial> trials = new ArrayList<>();
  Scenario scenario;

  private final Map<String, List<String>> given = new HashMap<>();
  private String holder;
  private String template;

  private Case(String key) {
    this.key = key;
    this.holder = key.startsWith("group.") ? "g" : "alice";
    this.template = "'" + key.replace("group.", "") + "':%s";
  }

  /** It is set in Alice's profile, or in the first group. */
  static Case key(String key) {
    return new Case(key);
  }

  /** A flag that is refused with those words when false, and has that outcome when true. */
  static Case right(String key, String refusal, String outcome) {
    return key(key).with("false", refusal).with("true", outcome);
  }

  Case on(String other) {
    holder = other;
    return this;
  }

  /** How a value becomes members of a JSON object. Null leaves that to the scenario. */
  Case as(String pattern) {
    template = pattern;
    return this;
  }

  Case given(String who, String members) {
    given.computeIfAbsent(who, unused -> new ArrayList<>()).add(members);
    return this;
  }

  Case with(String value, String outcome) {
    trials.add(new Trial(value, outcome));
    return this;
  }

  Case when(Scenario play) {
    scenario = play;
    return this;
  }

  Map<String, List<String>> settings(Trial trial) {
    Map<String, List<String>> settings = new HashMap<>();
    given.forEach((who, members) -> settings.put(who, new ArrayList<>(members)));
    if (template != null) {
      settings
          .computeIfAbsent(holder, unused -> new ArrayList<>())
          .add(template.formatted(trial.value()));
    }
    return settings;
  }

  /** For an outcome that is known at once. */
  static Supplier<Object> is(Object outcome) {
    return () -> outcome;
  }

  @Override
  public String toString() {
    return key;
  }
}
