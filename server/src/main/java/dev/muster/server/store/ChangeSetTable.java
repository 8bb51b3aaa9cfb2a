package dev.muster.server.store;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.statement.Query;
import org.jspecify.annotations.Nullable;

/** The transactions that have a title, such as imports. */
public final class ChangeSetTable {
  private final Handle handle;

  ChangeSetTable(Handle handle) {
    this.handle = handle;
  }

  /**
   * One such transaction.
   *
   * @param organization the one whose administrators may see it, if any
   */
  public record ChangeSet(
      long number,
      String id,
      Instant time,
      String actor,
      @Nullable String organization,
      String title,
      int changes) {}

  /** The newest with a number below {@code before}, of one organisation or of all. */
  public List<ChangeSet> page(@Nullable String organization, long before, int limit) {
    String filter = organization == null ? "" : "AND organization = :organization";
    return sets(
        handle
            .createQuery(
                "SELECT * FROM change_sets WHERE number < :before "
                    + filter
                    + " ORDER BY number DESC LIMIT :limit")
            .bind("before", before)
            .bind("organization", organization)
            .bind("limit", limit));
  }

  public Optional<ChangeSet> find(String id) {
    return Batches.select(
            handle, "SELECT * FROM change_sets WHERE id IN (%s)", List.of(id), ChangeSetTable::sets)
        .stream()
        .findFirst();
  }

  /** The database gives the number. */
  void add(ChangeSet set) {
    handle.execute(
        "INSERT INTO change_sets (id, at_ms, actor, organization, title, change_count) VALUES (?, ?, ?, ?, ?, ?)",
        set.id(),
        set.time().toEpochMilli(),
        set.actor(),
        set.organization(),
        set.title(),
        set.changes());
  }

  private static List<ChangeSet> sets(Query query) {
    return query
        .map(
            (row, context) ->
                new ChangeSet(
                    row.getLong("number"),
                    row.getString("id"),
                    Instant.ofEpochMilli(row.getLong("at_ms")),
                    row.getString("actor"),
                    row.getString("organization"),
                    row.getString("title"),
                    row.getInt("change_count")))
        .list();
  }
}
