package dev.muster.core;

import java.util.Collection;
import java.util.Comparator;
import java.util.Locale;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Helpers for messages that repeat what a user typed. */
public final class Words {
  private static final int MAX_QUOTED = 80;

  private Words() {}

  /** The text in quotes, shortened, and on one line. */
  public static String quote(@Nullable Object value) {
    String text = String.valueOf(value);
    if (text.codePointCount(0, text.length()) > MAX_QUOTED) {
      text = text.substring(0, text.offsetByCodePoints(0, MAX_QUOTED)) + "...";
    }
    return "'" + oneLine(text) + "'";
  }

  /** The text with nothing in it that could start a line or steer a terminal. */
  public static String oneLine(String text) {
    return text.replaceAll("[\\p{Cc}\\p{Zl}\\p{Zp}]", " ");
  }

  /** A suffix that suggests the nearest known name, or nothing if none is near. */
  public static String suggestion(String unknown, Collection<String> known) {
    if (unknown.length() > MAX_QUOTED) {
      return "";
    }
    String wanted = unknown.toLowerCase(Locale.ROOT);
    ToIntFunction<String> distance = name -> distance(wanted, name.toLowerCase(Locale.ROOT));
    return known.stream()
        .min(Comparator.comparingInt(distance).thenComparing(Comparator.naturalOrder()))
        .filter(name -> distance.applyAsInt(name) <= Math.max(2, wanted.length() / 2))
        .map(name -> "; did you mean '" + name + "'?")
        .orElse("");
  }

  private static int distance(String a, String b) {
    int[] row = IntStream.rangeClosed(0, b.length()).toArray();
    for (int i = 1; i <= a.length(); i++) {
      int diagonal = row[0];
      row[0] = i;
      for (int j = 1; j <= b.length(); j++) {
        int replaced = diagonal + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
        diagonal = row[j];
        row[j] = Math.min(replaced, Math.min(row[j], row[j - 1]) + 1);
      }
    }
    return row[b.length()];
  }
}
