package dev.muster.server.store;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.statement.Query;
import org.jspecify.annotations.Nullable;

/** The history. Rows are only ever added. */
public final class ChangeTable {
  /** A page ends early once it holds this much. */
  private static final int PAGE_BYTES = 16 << 20;

  private final Handle handle;

  ChangeTable(Handle handle) {
    this.handle = handle;
  }

  /** Which changes to list. Null matches any. */
  public record Filter(
      @Nullable String user, @Nullable String organization, @Nullable String path) {}

  /** The newest changes with an ID below {@code before}. */
  public List<Change> page(Filter filter, long before, int limit) {
    Query query =
        handle
            .createQuery(
                "SELECT * FROM changes WHERE id < :before"
                    + (filter.user == null ? "" : " AND user_name = :user")
                    + (filter.organization == null ? "" : " AND organization = :organization")
                    + (filter.path == null ? "" : " AND path = :path")
                    + " ORDER BY id DESC LIMIT :limit")
            .bind("before", before)
            .bind("user", filter.user)
            .bind("organization", filter.organization)
            .bind("path", filter.path)
            .bind("limit", limit);
    AtomicLong bytes = new AtomicLong();
    return query
        .map((row, context) -> change(row))
        .withStream(
            changes ->
                changes.takeWhile(change -> bytes.getAndAdd(size(change)) < PAGE_BYTES).toList());
  }

  private static int size(Change change) {
    return Stream.of(change.before(), change.after()).mapToInt(b -> b == null ? 0 : b.length).sum();
  }

  /** The database gives the ID. */
  void add(Change change) {
    handle
        .createUpdate(
            """
            INSERT INTO changes
              (at_ms, actor, user_name, organization, kind, path, old_content, new_content)
            VALUES (:at, :actor, :user, :organization, :kind, :path, :before, :after)
            """)
        .bind("at", change.time().toEpochMilli())
        .bind("actor", change.actor())
        .bind("user", change.user())
        .bind("organization", change.organization())
        .bind("kind", change.kind())
        .bind("path", change.path())
        .bind("before", change.before())
        .bind("after", change.after())
        .execute();
  }

  private static Change change(ResultSet row) throws SQLException {
    return new Change(
        row.getLong("id"),
        Instant.ofEpochMilli(row.getLong("at_ms")),
        row.getString("actor"),
        row.getString("user_name"),
        row.getString("organization"),
        row.getString("kind"),
        row.getString("path"),
        row.getBytes("old_content"),
        row.getBytes("new_content"));
  }
}
