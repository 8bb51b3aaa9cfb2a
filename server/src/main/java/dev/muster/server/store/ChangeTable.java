package dev.muster.server.store;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.statement.Query;
import org.jspecify.annotations.Nullable;

/** The history. Rows are added at one end, and {@link Pruning} may take them from the other. */
public final class ChangeTable {
  /** A page ends early once it holds this much. */
  private static final int PAGE_BYTES = 16 << 20;

  private final Handle handle;

  ChangeTable(Handle handle) {
    this.handle = handle;
  }

  /** Which changes to list. A condition on null is left out. */
  public record Filter(String sql, List<Object> arguments) {
    public static final Filter ALL = new Filter("", List.of());

    public Filter user(@Nullable String name) {
      return and("user_name = ?", name);
    }

    public Filter organization(@Nullable String name) {
      return and("organization = ?", name);
    }

    public Filter path(@Nullable String path) {
      return and("path = ?", path);
    }

    public Filter actor(@Nullable String name) {
      return and("actor = ?", name);
    }

    public Filter changeSet(@Nullable String id) {
      return and("change_set = ?", id);
    }

    /** From {@code since}, up to but excluding {@code until}. */
    public Filter between(@Nullable Instant since, @Nullable Instant until) {
      return and("at_ms >= ?", since == null ? null : since.toEpochMilli())
          .and("at_ms < ?", until == null ? null : until.toEpochMilli());
    }

    /** Any kind, if the list is empty. */
    public Filter kinds(List<String> kinds) {
      return kinds.isEmpty()
          ? this
          : with(
              "kind IN (" + String.join(",", Collections.nCopies(kinds.size(), "?")) + ")", kinds);
    }

    private Filter and(String condition, @Nullable Object argument) {
      return argument == null ? this : with(condition, List.of(argument));
    }

    private Filter with(String condition, List<?> more) {
      return new Filter(
          sql + " AND " + condition,
          Stream.<Object>concat(arguments.stream(), more.stream()).toList());
    }
  }

  public Pruning pruning() {
    return new Pruning(handle);
  }

  public Optional<Change> find(long id) {
    return handle
        .select("SELECT * FROM changes WHERE id = ? AND id > ?", id, pruning().horizon())
        .map((row, context) -> change(row))
        .findOne();
  }

  /** All that match, oldest first. For what belongs to or follows a change that was found. */
  public List<Change> all(Filter filter) {
    return handle
        .select(
            "SELECT * FROM changes WHERE TRUE" + filter.sql + " ORDER BY id",
            filter.arguments.toArray())
        .map((row, context) -> change(row))
        .list();
  }

  public List<String> paths(Filter filter) {
    return handle
        .select(
            "SELECT DISTINCT path FROM changes WHERE TRUE" + filter.sql, filter.arguments.toArray())
        .mapTo(String.class)
        .list();
  }

  /** The newest changes with an ID below {@code before}. */
  public List<Change> page(Filter filter, long before, int limit) {
    Query query =
        handle.select(
            "SELECT * FROM changes WHERE id < "
                + before
                + " AND id > "
                + pruning().horizon()
                + filter.sql
                + " ORDER BY id DESC LIMIT "
                + limit,
            filter.arguments.toArray());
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

  /** The database gives the IDs. */
  void add(List<Change> changes) {
    Batches.run(
        handle,
        """
        INSERT INTO changes (change_set, at_ms, actor, user_name, organization, kind, path, old_content, new_content)
        VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)
        """,
        changes,
        one ->
            Arrays.asList(
                one.changeSet(),
                one.time().toEpochMilli(),
                one.actor(),
                one.user(),
                one.organization(),
                one.kind(),
                one.path(),
                one.before(),
                one.after()));
  }

  private static Change change(ResultSet row) throws SQLException {
    return new Change(
        row.getLong("id"),
        row.getString("change_set"),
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
