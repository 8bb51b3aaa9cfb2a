package dev.muster.console.form;

import dev.muster.core.catalogue.Scalar;
import java.time.Duration;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Durations as people type them, such as {@code 90 s} or {@code 2 h}. */
final class Durations {
  private static final Pattern TYPED =
      Pattern.compile("(?i)(\\d{1,6}) *(ms|s|sec|seconds?|m|min|minutes?|h|hours?|d|days?|)");

  private Durations() {}

  /** In the largest unit that keeps it whole. Other text stays as it is. */
  static String show(String iso) {
    Duration duration = Scalar.parseDuration(iso);
    if (duration == null) {
      return iso;
    }
    return duration.isZero()
        ? "0"
        : Stream.of("h", "min", "s", "ms")
            .filter(name -> duration.toNanos() % unit(name).toNanos() == 0)
            .map(name -> duration.dividedBy(unit(name)) + " " + name)
            .filter(TYPED.asMatchPredicate())
            .findFirst()
            .orElse(iso);
  }

  /** In ISO 8601. A bare number is seconds, and other text stays as it is. */
  static String parse(String typed) {
    Matcher matcher = TYPED.matcher(typed);
    return matcher.matches()
        ? unit(matcher.group(2).toLowerCase(Locale.ROOT))
            .multipliedBy(Long.parseLong(matcher.group(1)))
            .toString()
        : typed;
  }

  private static Duration unit(String name) {
    return switch (name.isEmpty() ? 's' : name.charAt(0)) {
      case 'd' -> Duration.ofDays(1);
      case 'h' -> Duration.ofHours(1);
      case 'm' -> name.equals("ms") ? Duration.ofMillis(1) : Duration.ofMinutes(1);
      default -> Duration.ofSeconds(1);
    };
  }
}
