package dev.muster.server.store;

import static java.util.Objects.requireNonNullElse;

import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.statement.Query;
import org.jdbi.v3.core.statement.UnableToExecuteStatementException;
import org.jspecify.annotations.Nullable;

/** Statements about many rows. */
final class Batches {
  private static final int ROWS = 500;

  private Batches() {}

  /**
   * Runs the statement for each item. Plain JDBC, since Jdbi's binding costs more than the insert.
   */
  static <T> void run(
      Handle handle,
      String sql,
      Collection<T> items,
      Function<T, List<@Nullable Object>> arguments) {
    if (items.isEmpty()) {
      return;
    }
    try (PreparedStatement statement = handle.getConnection().prepareStatement(sql)) {
      int count = 0;
      for (T item : items) {
        int position = 0;
        for (Object argument : arguments.apply(item)) {
          statement.setObject(++position, argument);
        }
        statement.addBatch();
        if (++count % ROWS == 0 || count == items.size()) {
          statement.executeBatch();
        }
      }
    } catch (SQLException e) {
      // PostgreSQL's first message lists the arguments.
      throw new UnableToExecuteStatementException(
          requireNonNullElse(e.getNextException(), e), null);
    }
  }

  /** Runs a query for the keys, which take the place of its {@code %s}, a few hundred at a time. */
  static <T> List<T> select(
      Handle handle, String sql, Collection<String> keys, Function<Query, List<T>> rows) {
    // PostgreSQL cannot even compare a text that holds NUL.
    List<String> all = keys.stream().filter(key -> key.indexOf(0) < 0).toList();
    List<T> found = new ArrayList<>();
    for (int from = 0; from < all.size(); from += ROWS) {
      List<String> some = all.subList(from, Math.min(all.size(), from + ROWS));
      Query query =
          handle.createQuery(
              sql.replace("%s", String.join(",", Collections.nCopies(some.size(), "?"))));
      for (int i = 0; i < some.size(); i++) {
        query.bind(i, some.get(i));
      }
      found.addAll(rows.apply(query));
    }
    return found;
  }
}
