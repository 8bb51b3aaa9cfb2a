package dev.muster.core.configuration;

import dev.muster.core.Condition;
import dev.muster.core.Keys;
import dev.muster.core.catalogue.Scalar;
import dev.muster.core.xml.XmlElement;
import java.time.Duration;
import java.util.EnumMap;
import java.util.Map;
import java.util.Optional;

/**
 * What calls take from the service configuration (TS 24.484 8.4). A duration of zero is no limit.
 * The timers are those of TS 24.380 11.1.3.
 */
public record ServiceConfiguration(
    Duration privateHangTime,
    Duration privateMaxWithFloorControl,
    Duration privateMaxWithoutFloorControl,
    int priorityLevels,
    int queueDepth,
    Duration t1EndOfMedia,
    Duration t2StopTalking,
    Duration t3Grace,
    Duration t7IdleRepeat,
    int c7IdleRepeats,
    Duration t8RevokeRepeat,
    Duration t20GrantRepeat,
    int c20GrantRepeats,
    Duration groupEmergencyLimit,
    Duration privateEmergencyLimit,
    Map<Condition, String> resourcePriorities) {

  public static ServiceConfiguration read(XmlElement root) {
    Reader in = new Reader(root.find("service-configuration-params", "on-network").orElse(root));
    String timers = "fc-timers-counters";
    return new ServiceConfiguration(
        in.duration(30, "private-call", "hang-time"),
        in.duration(0, "private-call", "max-duration-with-floor-control"),
        in.duration(0, "private-call", "max-duration-without-floor-control"),
        in.number(256, "num-levels-priority-hierarchy"),
        in.number(16, "floor-control-queue", "depth"),
        in.positive(4, timers, "T1-end-of-rtp-media"),
        in.positive(30, "transmit-time", "time-limit"),
        in.duration(3, timers, "T3-stop-talking-grace"),
        in.positive(1, timers, "T7-floor-idle"),
        in.number(10, timers, "C7-floor-idle"),
        in.positive(1, timers, "T8-floor-revoke"),
        in.positive(1, timers, "T20-floor-granted"),
        in.number(3, timers, "C20-floor-granted"),
        in.duration(0, "emergency-call", "group-time-limit"),
        in.duration(0, "emergency-call", "private-cancel-timeout"),
        in.resourcePriorities());
  }

  private record Reader(XmlElement onNetwork) {
    Duration duration(int absentSeconds, String... path) {
      return text(path).map(Scalar::parseDuration).orElse(Duration.ofSeconds(absentSeconds));
    }

    /** For timers without which a floor could stay blocked, or a message repeat without pause. */
    Duration positive(int absentSeconds, String... path) {
      Duration given = duration(absentSeconds, path);
      return given.toMillis() == 0 ? Duration.ofSeconds(absentSeconds) : given;
    }

    int number(int absent, String... path) {
      return text(path).map(Integer::parseInt).orElse(absent);
    }

    /** Values for the header of RFC 4412. One that is no token is left out. */
    Map<Condition, String> resourcePriorities() {
      Map<Condition, String> values = new EnumMap<>(Condition.class);
      for (Condition condition : Condition.values()) {
        String element = Keys.of(condition) + "-resource-priority";
        text(element, "resource-priority-namespace")
            .flatMap(
                space ->
                    text(element, "resource-priority-priority").map(level -> space + "." + level))
            .filter(value -> value.matches("[\\w-]+\\.[\\w-]+"))
            .ifPresent(value -> values.put(condition, value));
      }
      return values;
    }

    private Optional<String> text(String... path) {
      return onNetwork.find(path).map(element -> element.text().trim());
    }
  }
}
