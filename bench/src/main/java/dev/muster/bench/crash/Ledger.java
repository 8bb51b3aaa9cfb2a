package dev.muster.bench.crash;

import com.fasterxml.jackson.databind.JsonNode;
import dev.muster.client.MusterException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.stream.Stream;

/** Three administrators who write at once, and what the server has promised each. */
final class Ledger {
  private final List<Writer> writers;
  private int acknowledged;
  private int unansweredAndApplied;
  private int unansweredAndAbsent;

  Ledger(Server server, long seed) {
    writers =
        Stream.of(new Series.ProfileEdits(), new Series.Memberships(seed), new Series.Imports())
            .map(series -> new Writer(series, server))
            .toList();
  }

  /**
   * Each writes until a write fails, and gives the reason.
   *
   * @param underWay counts down as each has the answer to its first write
   */
  List<CompletableFuture<String>> start(Server server, CountDownLatch underWay) {
    return writers.stream()
        .map(
            writer ->
                CompletableFuture.supplyAsync(
                    () -> writer.writeUntilItFails(server, underWay),
                    task -> new Thread(task, "writer").start()))
        .toList();
  }

  CountDownLatch latch() {
    return new CountDownLatch(writers.size());
  }

  /** One more write each, which must succeed. */
  void writeOnce(Server server) {
    writers.forEach(writer -> writer.writeNext(server));
  }

  /** Throws if an acknowledged write is lost, or any is applied in part. */
  void check(Server server) {
    writers.forEach(writer -> writer.check(server));
  }

  int acknowledged() {
    return acknowledged;
  }

  int unansweredAndApplied() {
    return unansweredAndApplied;
  }

  @Override
  public String toString() {
    return "%d writes acknowledged; of those that were not, %d are there whole and %d not at all"
        .formatted(acknowledged, unansweredAndApplied, unansweredAndAbsent);
  }

  private final class Writer {
    private final Series series;
    private int promised;
    private boolean inDoubt;
    private int checked;
    private long checkedChange;

    Writer(Series series, Server server) {
      this.series = series;
      series.write(server, 0);
      newChanges(server);
    }

    void writeNext(Server server) {
      inDoubt = true;
      series.write(server, promised + 1);
      promised++;
      inDoubt = false;
    }

    String writeUntilItFails(Server server, CountDownLatch underWay) {
      try {
        try {
          writeNext(server);
        } finally {
          underWay.countDown();
        }
        while (true) {
          writeNext(server);
        }
      } catch (MusterException failed) {
        return String.valueOf(failed.getMessage());
      }
    }

    void check(Server server) {
      int last = series.last(server);
      if (last != promised && !(inDoubt && last == promised + 1)) {
        throw new IllegalStateException(
            "%s: write %d was acknowledged, and the server has %d"
                .formatted(series, promised, last));
      }
      series.check(server, last);
      // A later write hides the loss of an earlier one everywhere but here.
      int changes = newChanges(server);
      if (changes != last - checked) {
        throw new IllegalStateException(
            "%s: the history has %d of %d writes".formatted(series, changes, last - checked));
      }
      acknowledged += promised - checked;
      unansweredAndApplied += last - promised;
      unansweredAndAbsent += inDoubt && last == promised ? 1 : 0;
      promised = last;
      checked = last;
      inDoubt = false;
    }

    private int newChanges(Server server) {
      long known = checkedChange;
      int count = 0;
      for (long before = Integer.MAX_VALUE; ; ) {
        JsonNode page = server.get("history?limit=20&before=" + before + "&" + series.history());
        for (JsonNode change : page) {
          before = change.path("id").asLong();
          checkedChange = Math.max(checkedChange, before);
          count += before > known ? 1 : 0;
        }
        if (page.isEmpty() || before <= known) {
          return count;
        }
      }
    }
  }
}
