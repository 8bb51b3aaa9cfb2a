package dev.muster.server.keys;

import static java.util.Objects.requireNonNull;

import dev.muster.core.McpttId;
import dev.muster.server.base.Refusal;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.EnumMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The SAKKE work that waits. A job takes tens of milliseconds, so a few threads take turns at it,
 * and the SIP loop only keeps the order. There is at most one job for each client, and for each
 * group that it subscribes to.
 */
public final class Backlog {
  /** In the order in which they are served. */
  enum Lane {
    /** For a group in emergency or imminent peril. */
    URGENT,
    /** For a client that cannot call without it. */
    NEEDED,
    /** A key that is not in use yet. */
    NEXT,
    SPARE
  }

  /** It is asked on the loop. */
  interface Job {
    Stream<McpttId> groups();

    /**
     * Null if there is nothing to do any more. Otherwise the work, which runs off the loop and
     * throws nothing, and returns what the loop does afterwards.
     */
    @Nullable Supplier<Runnable> begin();
  }

  /** Half of the cores, so that calls keep the rest. */
  public static final int THREADS = Math.max(1, Runtime.getRuntime().availableProcessors() / 2);

  private final Executor loop;
  private final Executor workers;
  private final Predicate<McpttId> isUrgent;
  private final Map<Lane, Set<Job>> lanes = new EnumMap<>(Lane.class);
  private int running;

  public Backlog(
      Executor loop, Executor workers, Predicate<McpttId> isUrgent, MeterRegistry meters) {
    this.loop = loop;
    this.workers = workers;
    this.isUrgent = isUrgent;
    Stream.of(Lane.values()).forEach(lane -> lanes.put(lane, new LinkedHashSet<>()));
    meters.gauge(
        "muster.keys.backlog",
        this,
        backlog -> backlog.running + backlog.lanes.values().stream().mapToInt(Set::size).sum());
  }

  /** A job that waits in that lane already keeps its place. */
  void add(Job job, Lane wanted) {
    Lane lane = wanted == Lane.NEEDED && job.groups().anyMatch(isUrgent) ? Lane.URGENT : wanted;
    lanes.forEach(
        (other, jobs) -> {
          if (other == lane) {
            jobs.add(job);
          } else {
            jobs.remove(job);
          }
        });
    advance();
  }

  void remove(Job job) {
    lanes.values().forEach(jobs -> jobs.remove(job));
  }

  /** A group's condition has changed. */
  public void review(McpttId group) {
    requireNonNull(lanes.get(Lane.NEEDED)).stream()
        .filter(job -> job.groups().anyMatch(group::equals))
        .toList()
        .forEach(job -> add(job, Lane.NEEDED));
  }

  private void advance() {
    for (Set<Job> jobs : lanes.values()) {
      while (running < THREADS && !jobs.isEmpty()) {
        Job job = jobs.iterator().next();
        jobs.remove(job);
        Optional.ofNullable(job.begin()).ifPresent(this::start);
      }
    }
  }

  private void start(Supplier<Runnable> work) {
    try {
      workers.execute(
          () -> {
            Runnable afterwards = work.get();
            loop.execute(
                () -> {
                  running--;
                  try {
                    afterwards.run();
                  } finally {
                    advance();
                  }
                });
          });
      running++;
    } catch (Refusal stopping) {
      lanes.values().forEach(Set::clear);
    }
  }
}
