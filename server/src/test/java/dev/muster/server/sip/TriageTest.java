package dev.muster.server.sip;

import static dev.muster.server.sip.Triage.REQUESTS_A_TURN;
import static org.assertj.core.api.Assertions.assertThat;

import dev.muster.server.sip.Triage.Rank;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class TriageTest {
  private final Queue<Runnable> turns = new ArrayDeque<>();
  private final List<String> served = new ArrayList<>();
  private final Triage<String> triage = new Triage<>(turns::add, this::serve);

  private void serve(String sender) {
    served.add(sender);
    if (sender.equals("flood")) {
      assertThat(triage.admits(sender, Rank.CALL)).isFalse();
    }
  }

  private long crowd(int size) {
    return IntStream.range(0, size).filter(n -> triage.admits("new" + n, Rank.NEWCOMER)).count();
  }

  @Test
  void anEmergencyNeverWaitsAndACallGoesBeforeTheCrowd() {
    assertThat(crowd(1000)).isEqualTo(REQUESTS_A_TURN);
    assertThat(triage.admits("upkeep", Rank.UPKEEP)).isFalse();
    assertThat(triage.admits("call", Rank.CALL)).isFalse();
    assertThat(triage.admits("new999", Rank.AT_ONCE)).isTrue();

    turns.remove().run();
    assertThat(served).startsWith("call", "upkeep", "new32").hasSize(REQUESTS_A_TURN);

    while (!turns.isEmpty()) {
      turns.remove().run();
    }
    assertThat(served).doesNotHaveDuplicates().endsWith("new998");
    assertThat(triage.admits("later", Rank.NEWCOMER)).isTrue();
  }

  @Test
  void aSenderThatNeverStopsStarvesNobody() {
    crowd(1000);
    assertThat(triage.admits("flood", Rank.CALL)).isFalse();

    turns.remove().run();

    assertThat(served).containsOnlyOnce("flood").hasSize(REQUESTS_A_TURN);
  }
}
