package dev.muster.bench.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Base64;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The short form of {@code bench/fuzz}: the same targets, with seeded changes and no Jazzer. */
class FuzzTest {
  private static final long SEED = Long.getLong("seed", 1);
  private static final int ROUNDS = Integer.getInteger("rounds", 150);

  static Stream<String> targets() {
    return Target.all().stream().map(Target::name);
  }

  @ParameterizedTest
  @MethodSource("targets")
  void itTakesItsSeedsAndOnlyRefusesTheRest(String name) throws Exception {
    Target target = Target.named(name);
    List<byte[]> seeds = target.seeds().get();
    for (byte[] seed : seeds) {
      target.reader().read(seed);
    }

    Mutations mutations = new Mutations(seeds, SEED);
    int refused = 0;
    for (int round = 0; round < ROUNDS; round++) {
      byte[] input = round % 50 == 0 ? mutations.stretched(16 << 10) : mutations.changed();
      try {
        refused += target.takes(input) ? 0 : 1;
      } catch (Exception | AssertionError e) {
        throw new AssertionError(
            name + ", in base64: " + Base64.getEncoder().encodeToString(input), e);
      }
    }
    assertThat(refused).isPositive();
  }
}
