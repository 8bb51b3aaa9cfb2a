package dev.muster.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.muster.client.MusterException;
import dev.muster.core.catalogue.Parameter;
import dev.muster.core.group.GroupCatalogue;
import dev.muster.core.profile.ProfileCatalogue;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Every parameter of a profile and of a group changes what real clients see. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class ParameterSuiteTest {
  /** An outcome must last this long, so that "nothing happened" is not seen too early. */
  private static final Duration STEADY = Duration.ofMillis(60);

  /** Patterns of keys that have no case, and why. */
  private static final Map<String, String> WITHOUT_A_CASE =
      Map.of(
          "name|(.*\\.)?(display-name|participant-type|presentation-priority)",
          "display only",
          "group\\..*-key-material",
          "the group server makes these keys itself, and sends them apart from the document");

  private Stage stage;

  @BeforeAll
  void start(@TempDir Path folder) throws IOException {
    stage = new Stage(folder);
  }

  @AfterAll
  void stop() throws IOException {
    stage.close();
  }

  static Stream<Case> cases() {
    return Stream.of(
            PrivateCallCases.all(),
            EmergencyCases.all(),
            PowerCases.all(),
            GroupCases.all(),
            AccountCases.all(),
            OffNetworkCases.all(),
            KeyCases.all())
        .flatMap(List::stream);
  }

  @Test
  void everyParameterHasACaseOrAReason() {
    List<String> keys =
        Stream.concat(keys("", ProfileCatalogue.all()), keys("group.", GroupCatalogue.all()))
            .toList();

    assertThat(cases().map(one -> one.key))
        .containsExactlyInAnyOrderElementsOf(
            keys.stream()
                .filter(key -> WITHOUT_A_CASE.keySet().stream().noneMatch(key::matches))
                .toList());
    assertThat(WITHOUT_A_CASE.keySet())
        .allMatch(pattern -> keys.stream().anyMatch(key -> key.matches(pattern)));
  }

  private static Stream<String> keys(String prefix, List<Parameter<?>> catalogue) {
    return catalogue.stream()
        .flatMap(
            parameter ->
                parameter.fields().isEmpty()
                    ? Stream.of(prefix + parameter.key())
                    : keys(prefix + parameter.key() + ".", parameter.fields()));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("cases")
  void twoValuesHaveTwoOutcomes(Case one) {
    assertThat(one.trials).hasSize(2);

    run(one, one.trials.get(0), one.trials.get(1));
    run(one, one.trials.get(1), one.trials.get(0));
  }

  private void run(Case one, Case.Trial trial, Case.Trial other) {
    try {
      stage.set(one.settings(trial));
      stage.value = trial.value();
      Supplier<Object> outcome = play(one);
      await()
          .pollInSameThread()
          .pollDelay(Duration.ZERO)
          .pollInterval(Duration.ofMillis(5))
          .during(STEADY)
          .atMost(Stage.PATIENCE)
          .untilAsserted(
              () ->
                  assertThat(String.valueOf(outcome.get()))
                      .as("%s = %s", one, trial.value())
                      .contains(stage.expand(trial.outcome()))
                      .doesNotContain(stage.expand(other.outcome())));
    } finally {
      stage.clear();
    }
  }

  private Supplier<Object> play(Case one) {
    try {
      return one.scenario.play(stage);
    } catch (MusterException refusal) {
      return Case.is("refused: " + refusal.getMessage());
    }
  }
}
