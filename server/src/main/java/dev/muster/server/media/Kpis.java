package dev.muster.server.media;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;

/** The server's share of the KPIs of TS 22.179 6.15. Any thread may record. */
public final class Kpis {
  /** Among them are the KPIs' limits: 150, 300 and 1000. */
  private static final Duration[] BUCKETS =
      IntStream.of(1, 5, 20, 50, 150, 300, 1000)
          .mapToObj(Duration::ofMillis)
          .toArray(Duration[]::new);

  /** One histogram. */
  public record Kpi(Timer timer) {
    /** The start is a {@link System#nanoTime}. */
    public void recordSince(long startNs) {
      timer.record(System.nanoTime() - startNs, TimeUnit.NANOSECONDS);
    }
  }

  public final Kpi setup;
  public final Kpi emergencySetup;
  public final Kpi lateEntry;
  final Kpi floorGrant;
  final Kpi relay;

  Kpis(MeterRegistry meters) {
    String setUp = "From a caller's INVITE until the floor opens (KPI 2)";
    setup = kpi(meters, "setup", setUp, "call", "normal");
    emergencySetup = kpi(meters, "setup", setUp, "call", "emergency");
    lateEntry = kpi(meters, "late.entry", "From an INVITE until it has joined a call (KPI 4)");
    floorGrant = kpi(meters, "floor.grant", "From a Floor Request to its Floor Granted (KPI 1)");
    relay = kpi(meters, "relay", "From reading speech until it is sent to all (KPI 3)");
  }

  private static Kpi kpi(MeterRegistry meters, String name, String description, String... tags) {
    return new Kpi(
        Timer.builder("muster.kpi." + name)
            .description(description)
            .tags(tags)
            .serviceLevelObjectives(BUCKETS)
            .register(meters));
  }
}
