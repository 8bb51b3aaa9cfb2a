package dev.muster.server.history;

import static java.util.stream.Collectors.joining;

import dev.muster.server.base.Refusal;
import dev.muster.server.store.Change;
import java.util.LinkedHashSet;
import java.util.Set;

/** What a rollback would overwrite, because it has changed since. */
final class Clashes {
  private static final int MAX_NAMED = 10;

  private final Set<String> all = new LinkedHashSet<>();

  void add(Change change, String part) {
    all.add(
        Changes.subject(change)
            + (change.user() == null ? "" : " of " + change.user())
            + (part.isEmpty() ? "" : " (" + part + ")"));
  }

  /** Refuses with 409 if there are any. */
  void check() {
    if (!all.isEmpty()) {
      throw Refusal.conflict(
          "nothing is rolled back, because these have changed since: "
              + all.stream().limit(MAX_NAMED).collect(joining(", "))
              + (all.size() > MAX_NAMED ? " and " + (all.size() - MAX_NAMED) + " more" : "")
              + "; force overwrites them");
    }
  }
}
