package dev.muster.server.store;

import static org.assertj.core.api.Assertions.assertThat;

import dev.muster.server.history.Retention;
import dev.muster.testkit.TestClock;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class PruningTest {
  @TempDir Path folder;
  private final TestClock clock = new TestClock();
  private Store store;

  private void add(String set, int daysAgo, int count) {
    Instant time = clock.instant().minus(Duration.ofDays(daysAgo));
    Change change = new Change(0, set, time, "a", null, null, "k", "p", null, null);
    store.update(
        "a",
        tx -> tx.tables().changes().add(IntStream.range(0, count).mapToObj(i -> change).toList()));
  }

  private List<String> visible() {
    return store
        .read(tables -> tables.changes().page(ChangeTable.Filter.ALL, Long.MAX_VALUE, 9999))
        .stream()
        .map(Change::changeSet)
        .toList();
  }

  private int rows() {
    return store.read(tables -> tables.changes().all(ChangeTable.Filter.ALL)).size();
  }

  @ParameterizedTest
  @EnumSource
  void onlyWholeSetsGoAndNothingThatFollowsWhatStays(TestDatabase kind) {
    try (Database database = new Database(kind.create(folder))) {
      store = new Store(database, clock);
      add("import", 40, 700);
      add("split by a power", 31, 1);
      add(null, 29, 1);
      add("split by a power", 31, 1);
      add("by a slow clock", 50, 1);
      List<String> kept = visible().subList(0, 4);
      Retention retention = new Retention(store, clock, 30);

      new Retention(store, clock, 0).prune();
      assertThat(rows()).isEqualTo(704);

      List<Integer> seen = new ArrayList<>();
      List<Integer> stored = new ArrayList<>();
      store.beforeCommit(
          tx -> {
            seen.add(visible().size());
            stored.add(rows());
          });
      CompletableFuture<Void> another = CompletableFuture.runAsync(retention::prune);
      retention.prune();
      another.join();

      assertThat(seen).containsOnly(4);
      assertThat(stored).containsSubsequence(704, 504, 304, 104, 4);
      assertThat(visible()).isEqualTo(kept);

      store.update(
          "a",
          tx ->
              tx.tables()
                  .activations()
                  .put(
                      List.of(
                          link("expired", Duration.ofDays(1)), link("good", Duration.ofDays(3)))));
      clock.advance(Duration.ofDays(2));
      retention.prune();
      assertThat(rows()).isZero();
      assertThat(List.of("expired", "good"))
          .filteredOn(name -> store.read(tables -> tables.activations().find(name)).isPresent())
          .containsExactly("good");
      add("new", 0, 1);
      assertThat(visible()).containsExactly("new");
    }
  }

  private ActivationTable.Activation link(String name, Duration lifetime) {
    return new ActivationTable.Activation(name, name, "", clock.instant().plus(lifetime));
  }
}
