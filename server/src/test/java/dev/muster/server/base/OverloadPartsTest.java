package dev.muster.server.base;

import static dev.muster.server.base.Overload.Level.CALLS;
import static dev.muster.server.base.Overload.Level.LOGINS;
import static dev.muster.server.base.Overload.Level.NONE;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.micrometer.core.instrument.MockClock;
import io.micrometer.core.instrument.simple.SimpleConfig;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Semaphore;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class OverloadPartsTest {
  private final Lateness lateness = new Lateness(Map.of(LOGINS, ofMillis(15), CALLS, ofMillis(30)));

  private Overload.Level after(int ticks, long passedMs, long workedMs) {
    for (int i = 0; i < ticks; i++) {
      lateness.onTick(passedMs * 1_000_000, workedMs * 1_000_000);
    }
    return lateness.get();
  }

  @Test
  void theLevelFollowsLatenessThatLastsAndEndsWithIt() {
    assertThat(after(60, 30, 30)).isEqualTo(NONE);
    assertThat(after(10, 30, 30)).isEqualTo(LOGINS);
    assertThat(after(39, 50, 25)).isEqualTo(LOGINS);
    assertThat(after(1, 50, 25)).isEqualTo(CALLS);
    assertThat(after(1, 30, 30)).isEqualTo(LOGINS);
    assertThat(after(1, 11, 11)).isEqualTo(NONE);
  }

  @Test
  void aFewLongStallsAreNoOverload() {
    assertThat(after(10, 3000, 3000)).isEqualTo(NONE);
  }

  @Test
  void aLoopThatTheMachineHoldsUpIsNotOverloaded() {
    assertThat(after(1000, 200, 1)).isEqualTo(NONE);
  }

  @Test
  void waitsGrowWhileSheddingLastsAndAreShortAgainAfterAPause() {
    MockClock clock = new MockClock();
    Overload overload = new Overload(new SimpleMeterRegistry(SimpleConfig.DEFAULT, clock));
    assertThat(longestWait(overload)).isEqualTo(10);

    for (int i = 0; i < 100; i++) {
      clock.addSeconds(5);
      overload.shed(Overload.Work.CLIENT);
    }
    assertThat(longestWait(overload)).isEqualTo(60);

    clock.addSeconds(10);
    assertThat(longestWait(overload)).isEqualTo(10);
  }

  private static int longestWait(Overload overload) {
    return Stream.generate(() -> overload.shed(Overload.Work.CLIENT).headers().get("Retry-After"))
        .limit(3000)
        .mapToInt(Integer::parseInt)
        .max()
        .orElseThrow();
  }

  @Test
  void workThatGoesAheadPassesAFullQueue() {
    List<String> done = new CopyOnWriteArrayList<>();
    Semaphore gate = new Semaphore(0);
    try (Workers workers = new Workers("tests", 1, 2)) {
      workers.execute(gate::acquireUninterruptibly);
      workers.execute(() -> done.add("first"));
      workers.execute(() -> done.add("second"));
      assertThatThrownBy(() -> workers.execute(() -> done.add("third")))
          .hasMessageContaining("too busy for tests");
      workers.executeAhead(() -> done.add("urgent"));
      workers.executeAhead(() -> done.add("urgent too"));
      gate.release();
    }

    assertThat(done).containsExactly("urgent", "urgent too", "first", "second");
  }
}
