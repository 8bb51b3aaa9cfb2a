package dev.muster.bench.crash;

import static org.assertj.core.api.Assertions.assertThat;

import dev.muster.testkit.Outside;
import dev.muster.testkit.Programs;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

/** The short forms. Each run throws at a write that is lost or half applied. */
@Execution(ExecutionMode.CONCURRENT)
class CrashTest {
  private static final int ROUNDS = Integer.getInteger("rounds", 1);
  private static final long SEED = Long.getLong("seed", 1);

  @Test
  void sqliteSurvivesAKill() throws Exception {
    assertThat(Kills.onSqlite(ROUNDS, SEED).acknowledged()).isGreaterThanOrEqualTo(3 * ROUNDS);
  }

  @Test
  void postgreSqlSurvivesAKill() throws Exception {
    assertThat(Kills.onPostgreSql(ROUNDS, SEED).acknowledged()).isGreaterThanOrEqualTo(3 * ROUNDS);
  }

  @Test
  void sqliteSurvivesAFullDisk() throws Exception {
    Programs.Result trial = Programs.run(Outside.tool("unshare"), "-rm", "true");
    Assumptions.assumeTrue(trial.status() == 0, "there are no mount namespaces: " + trial.output());

    assertThat(FullDisk.run("sqlite", ROUNDS, SEED))
        .contains("0 are there whole and " + 3 * ROUNDS + " not at all");
  }
}
