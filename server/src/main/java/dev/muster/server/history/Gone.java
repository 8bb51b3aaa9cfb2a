package dev.muster.server.history;

import dev.muster.core.Words;
import dev.muster.server.base.Refusal;
import dev.muster.server.store.Tables;

/** Says of what the history lacks whether {@link Retention} took it, or may have. */
final class Gone {
  private Gone() {}

  static Refusal change(Tables tables, long id) {
    return Refusal.notFound(
        id <= tables.changes().pruning().horizon()
            ? "change " + id + " is no longer kept: it was older than history-days"
            : "there is no change " + id);
  }

  static Refusal changeSet(Tables tables, String id) {
    return Refusal.notFound(
        "there is no change set "
            + Words.quote(id)
            + (tables.changes().pruning().horizon() > 0
                ? "; those older than history-days are no longer kept"
                : ""));
  }
}
