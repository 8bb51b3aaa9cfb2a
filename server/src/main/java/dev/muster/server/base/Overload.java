package dev.muster.server.base;

import static java.util.Objects.requireNonNull;

import dev.muster.core.Keys;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/**
 * Refuses new work while the server cannot keep up, the least important first. The level is the
 * highest that any signal reports. Emergencies and running calls never ask. Any thread may call it.
 */
public final class Overload {
  private static final long MAX_RETRY_GROWTH = 6;

  /** Each is named for what it begins to shed. */
  public enum Level {
    NONE(0),
    LOGINS(1),
    CLIENTS(2),
    CALLS(3);

    private final int number;

    Level(int number) {
      this.number = number;
    }
  }

  /** What can be shed. */
  public enum Work {
    ADMINISTRATION("administration", Level.LOGINS, 10),
    LOGIN("logins", Level.LOGINS, 10),
    CLIENT("more clients", Level.CLIENTS, 10),
    CALL("more calls", Level.CALLS, 3);

    private final String words;
    private final Level shedFrom;
    private final int longestRetrySeconds;

    Work(String words, Level shedFrom, int longestRetrySeconds) {
      this.words = words;
      this.shedFrom = shedFrom;
      this.longestRetrySeconds = longestRetrySeconds;
    }
  }

  /** A time in which one kind of work is shed, with no pause as long as its first waits. */
  private final class Spell {
    private final Work work;
    private final Counter shed;
    private long beganSeconds = nowSeconds();
    private long lastSeconds = beganSeconds;

    Spell(Work work) {
      this.work = work;
      this.shed = meters.counter("muster.overload.shed", "work", Keys.of(work));
    }

    /** The waits grow as it lasts, or refusing the same crowd would in the end take all the CPU. */
    synchronized Refusal refuse() {
      shed.increment();
      long now = nowSeconds();
      if (now - lastSeconds >= work.longestRetrySeconds) {
        beganSeconds = now;
      }
      lastSeconds = now;
      long grown = Math.min((now - beganSeconds) / 2, MAX_RETRY_GROWTH * work.longestRetrySeconds);
      return tooBusy(work.words, (int) Math.max(work.longestRetrySeconds, grown));
    }
  }

  private final MeterRegistry meters;
  private final List<Supplier<Level>> signals = new CopyOnWriteArrayList<>();
  private final Map<Work, Spell> spells = new EnumMap<>(Work.class);

  public Overload(MeterRegistry meters) {
    this.meters = meters;
    for (Work work : Work.values()) {
      spells.put(work, new Spell(work));
    }
  }

  /** The signal is read on any thread, and must not wait. */
  public void watch(String name, Supplier<Level> signal) {
    signals.add(signal);
    Gauge.builder("muster.overload.level", () -> signal.get().number)
        .tag("signal", name)
        .register(meters);
  }

  /** Refuses with 503 if such work is being shed. */
  public void check(Work work) {
    Level level =
        signals.stream().map(Supplier::get).max(Comparator.naturalOrder()).orElse(Level.NONE);
    if (level.compareTo(work.shedFrom) >= 0) {
      throw shed(work);
    }
  }

  /** Counts the work as shed whatever the level, and returns its refusal. */
  public Refusal shed(Work work) {
    return requireNonNull(spells.get(work)).refuse();
  }

  private long nowSeconds() {
    return TimeUnit.NANOSECONDS.toSeconds(meters.config().clock().monotonicTime());
  }

  /** The wait is random, so that those who were refused together do not return together. */
  static Refusal tooBusy(String forWhat, int longestRetrySeconds) {
    int seconds = ThreadLocalRandom.current().nextInt(1, longestRetrySeconds + 1);
    return new Refusal(
        503,
        "the server is too busy for " + forWhat + "; try again in " + seconds + " s",
        Map.of("Retry-After", String.valueOf(seconds)));
  }
}
