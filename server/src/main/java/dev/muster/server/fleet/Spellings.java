package dev.muster.server.fleet;

import dev.muster.core.Words;
import dev.muster.server.base.Refusal;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** Keeps a sheet from making a second user, group or organisation by a slip of case or spacing. */
public final class Spellings {
  private final String what;
  private final Set<String> exact = new HashSet<>();
  private final Map<String, String> byFolded = new HashMap<>();

  public Spellings(String what, Stream<String> known) {
    this.what = what;
    known.forEach(this::add);
  }

  /** Refuses with 400 if it is only nearly a known name. From then on it is known. */
  public String admit(String name) {
    if (!exact.contains(name)) {
      String twin = byFolded.get(fold(name));
      if (twin != null) {
        throw Refusal.badRequest(
            "there is no "
                + what
                + " "
                + Words.quote(name)
                + "; did you mean "
                + Words.quote(twin)
                + "?");
      }
      add(name);
    }
    return name;
  }

  private void add(String name) {
    if (exact.add(name)) {
      byFolded.putIfAbsent(fold(name), name);
    }
  }

  private static String fold(String name) {
    StringBuilder folded = new StringBuilder();
    name.toLowerCase(Locale.ROOT)
        .codePoints()
        .filter(c -> !Character.isSpaceChar(c))
        .forEach(folded::appendCodePoint);
    return folded.toString();
  }
}
