package dev.muster.server.store;

import dev.muster.server.base.Json;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import org.jdbi.v3.core.Handle;

/**
 * The old end of the history. Changes up to the horizon count as gone, whether or not their rows
 * are deleted yet, so that a large change set goes at once and still in small transactions.
 *
 * <p>The horizon is an ID and not a time. A rollback reads what followed its change, so all of that
 * must stay, whatever the clocks said.
 */
public final class Pruning {
  private static final String KIND = "history";
  private static final String ID = "horizon";
  private static final int SCANNED_IDS = 10_000;

  private final Handle handle;

  Pruning(Handle handle) {
    this.handle = handle;
  }

  /** The ID of the last change that is gone, or 0. */
  public long horizon() {
    return new StateTable(handle)
        .all(KIND).stream()
            .mapToLong(content -> Long.parseLong(String.valueOf(Json.readObject(content).get(ID))))
            .findFirst()
            .orElse(0);
  }

  /** The furthest horizon that splits no change set and keeps every change since that time. */
  public long horizonFor(Instant oldest) {
    long old = horizon();
    long last = number("SELECT MAX(id) FROM changes").orElse(old);
    for (; old < last; old += SCANNED_IDS) {
      Optional<Long> young =
          number(
              "SELECT id FROM changes WHERE id > ? AND id <= ? AND at_ms >= ? ORDER BY id LIMIT 1",
              old,
              old + SCANNED_IDS,
              oldest.toEpochMilli());
      if (young.isPresent()) {
        return Math.min(young.get(), startOfNextSet(young.get())) - 1;
      }
    }
    return last;
  }

  /** The use of a power has a time of its own and no set, and may stand in the middle of one. */
  private long startOfNextSet(long id) {
    return number(
            """
            SELECT id FROM changes WHERE change_set =
              (SELECT change_set FROM changes WHERE id >= ? AND change_set IS NOT NULL ORDER BY id LIMIT 1)
            ORDER BY change_set, id LIMIT 1
            """,
            id)
        .orElse(id);
  }

  /** It never moves back, so nodes may do this in any order. */
  public void advanceTo(long horizon) {
    if (horizon > horizon()) {
      new StateTable(handle).put(KIND, ID, Json.write(Map.of(ID, horizon)));
      handle.execute(
          "DELETE FROM change_sets WHERE NOT EXISTS (SELECT 1 FROM changes c WHERE c.change_set = change_sets.id AND c.id > ?)",
          horizon);
    }
  }

  public boolean hasRowsToDelete() {
    return number("SELECT MIN(id) FROM changes").filter(first -> first <= horizon()).isPresent();
  }

  public void deleteRows(int limit) {
    handle.execute(
        "DELETE FROM changes WHERE id IN (SELECT id FROM changes WHERE id <= ? ORDER BY id LIMIT ?)",
        horizon(),
        limit);
  }

  private Optional<Long> number(String sql, Object... arguments) {
    return handle.select(sql, arguments).mapTo(Long.class).findOne();
  }
}
