package dev.muster.server.store;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import dev.muster.server.base.Refusal;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import javax.sql.DataSource;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;
import org.jdbi.v3.core.JdbiException;

/** The ledger in PostgreSQL. It has its own connections, so that no other work delays the lease. */
public final class SqlLedger implements Ledger, AutoCloseable {
  private static final String NOW = "(extract(epoch FROM clock_timestamp()) * 1000)::bigint";
  private static final long LISTED_MS = Duration.ofDays(1).toMillis();

  private final HikariDataSource pool;
  private final Jdbi jdbi;
  private final long goneMs;
  private volatile Node self = new Node("", "", "", "", 0);

  /** A node that is silent for {@code goneMs} can be replaced or forgotten. */
  public SqlLedger(String url, long goneMs) {
    this.goneMs = goneMs;
    HikariConfig config = new HikariConfig();
    config.setJdbcUrl(url);
    config.setPoolName("muster-cluster");
    config.setMaximumPoolSize(3);
    config.setMinimumIdle(1);
    config.setConnectionTimeout(1_000);
    config.setValidationTimeout(500);
    config.setInitializationFailTimeout(-1);
    config.addDataSourceProperty("socketTimeout", "3");
    pool = new HikariDataSource(config);
    jdbi = Jdbi.create(pool);
  }

  public DataSource dataSource() {
    return pool;
  }

  /** Enters this node. It is false while another incarnation of that name may be running. */
  public boolean enter(Node node) {
    self = node;
    return with(
        handle -> {
          boolean entered = sign(handle);
          handle.execute("DELETE FROM cluster_nodes WHERE seen < " + NOW + " - ?", LISTED_MS);
          // A joining node would wait for a coordinator that is no more.
          handle.execute(
              "DELETE FROM cluster_members WHERE name NOT IN (SELECT incarnation FROM cluster_nodes WHERE seen > "
                  + NOW
                  + " - ?)",
              goneMs);
          return entered;
        });
  }

  private boolean sign(Handle handle) {
    return handle.execute(
            """
            INSERT INTO cluster_nodes AS old VALUES (?, ?, ?, ?, %s)
            ON CONFLICT (name) DO UPDATE SET incarnation = excluded.incarnation,
              http = excluded.http, sip = excluded.sip, seen = excluded.seen
            WHERE old.incarnation = excluded.incarnation OR old.seen < excluded.seen - ?
            """
                .formatted(NOW),
            self.name(),
            self.incarnation(),
            self.http(),
            self.sip(),
            goneMs)
        == 1;
  }

  @Override
  public Page visit() {
    return with(
        handle -> {
          if (!sign(handle)) {
            throw Refusal.unavailable("another process has become the node " + self.name());
          }
          List<Node> nodes =
              handle
                  .select("SELECT *, " + NOW + " - seen AS silent FROM cluster_nodes ORDER BY name")
                  .map(
                      (row, context) ->
                          new Node(
                              row.getString("name"),
                              row.getString("incarnation"),
                              row.getString("http"),
                              row.getString("sip"),
                              row.getLong("silent")))
                  .list();
          return handle
              .select("SELECT *, " + NOW + " - renewed AS age FROM cluster_lease")
              .map(
                  (row, context) ->
                      new Page(
                          row.getLong("term"),
                          row.getString("holder"),
                          names(row.getString("electors")),
                          row.getLong("age"),
                          nodes))
              .one();
        });
  }

  @Override
  public boolean claim(Page seen, long ageMs) {
    return update(
        """
        UPDATE cluster_lease SET term = term + 1, holder = ?, renewed = %1$s
        WHERE term = ? AND holder = ? AND electors = ? AND (holder = '' OR renewed < %1$s - ?)
        """
            .formatted(NOW),
        self.name(),
        seen.term(),
        seen.holder(),
        text(seen.electors()),
        ageMs);
  }

  @Override
  public boolean renew(long term, Set<String> electors) {
    return update(
        "UPDATE cluster_lease SET electors = ?, renewed = "
            + NOW
            + " WHERE term = ? AND holder = ?",
        text(electors),
        term,
        self.name());
  }

  @Override
  public void release(long term) {
    update("UPDATE cluster_lease SET holder = '', electors = '' WHERE term = ?", term);
  }

  /** Counts the node no more, on an operator's word that it has stopped. False if it has not. */
  public boolean forget(String name) {
    update("DELETE FROM cluster_nodes WHERE name = ? AND seen < " + NOW + " - ?", name, goneMs);
    return update(
        """
        UPDATE cluster_lease
        SET electors = array_to_string(array_remove(string_to_array(electors, ' '), ?), ' ')
        WHERE NOT EXISTS (SELECT 1 FROM cluster_nodes WHERE name = ?)
        """,
        name,
        name);
  }

  /** For a node that stops. */
  public void leave() {
    update("DELETE FROM cluster_nodes WHERE incarnation = ?", self.incarnation());
  }

  private static Set<String> names(String text) {
    return text.isEmpty() ? Set.of() : Set.of(text.split(" ", -1));
  }

  private static String text(Set<String> names) {
    return String.join(" ", new TreeSet<>(names));
  }

  private boolean update(String sql, Object... arguments) {
    return with(handle -> handle.execute(sql, arguments) == 1);
  }

  private <T> T with(Function<Handle, T> work) {
    try {
      return jdbi.withHandle(work::apply);
    } catch (JdbiException e) {
      throw Refusal.unavailable("the database is not available");
    }
  }

  @Override
  public void close() {
    pool.close();
  }
}
