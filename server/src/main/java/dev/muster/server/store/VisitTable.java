package dev.muster.server.store;

import dev.muster.core.Keys;
import dev.muster.core.McService;
import dev.muster.core.McpttId;
import dev.muster.core.MigrationProcedure;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/**
 * Users who are away, and visitors. Queries give only visits that run, unless they say otherwise.
 */
public final class VisitTable {
  private static final String COLUMNS =
      "domain, id, direction, user_name, service, service_id, profile_index, method, since_ms, confirmed_ms, basis, due, ended";
  private static final String RUNNING =
      "SELECT " + COLUMNS + " FROM visits WHERE ended IS NULL AND ";
  private static final String ONE =
      " WHERE domain = ? AND id = ? AND user_name = ? AND service = ?";

  private final Handle handle;

  VisitTable(Handle handle) {
    this.handle = handle;
  }

  public Optional<Visit> find(String domain, String userName, McService service) {
    return of(userName).stream()
        .filter(visit -> visit.domain().equals(domain) && visit.service() == service)
        .findFirst();
  }

  /** The visit as it is now. */
  public Optional<Visit> again(Visit old) {
    return find(old.domain(), old.userName(), old.service())
        .filter(now -> now.id().equals(old.id()));
  }

  public List<Visit> of(String userName) {
    return visits(RUNNING + "user_name = ?", userName);
  }

  public List<Visit> under(String serviceId) {
    return visits(RUNNING + "service_id = ?", serviceId);
  }

  public List<Visit> ofHolder(String session) {
    return visits(RUNNING + "user_name = (SELECT user_name FROM sessions WHERE id = ?)", session);
  }

  public List<Visit> withId(String domain, String id) {
    return visits(RUNNING + "domain = ? AND id = ?", domain, id);
  }

  public List<Visit> with(String domain, Visit.Direction direction) {
    return visits(
        RUNNING + "domain = ? AND direction = ? ORDER BY user_name, service",
        domain,
        Keys.of(direction));
  }

  /** Of one organisation or of all. */
  public int countUsers(Visit.Direction direction, @Nullable String organization) {
    return handle
        .createQuery(
            "SELECT COUNT(DISTINCT u.name) FROM visits v JOIN users u ON u.name = v.user_name WHERE ended IS NULL AND direction = :direction"
                + (organization == null ? "" : " AND u.organization = :organization"))
        .bind("direction", Keys.of(direction))
        .bind("organization", organization)
        .mapTo(Integer.class)
        .one();
  }

  /** Visitors whose profile was made under other terms. */
  public List<Visit> notBasedOn(String domain, String terms) {
    return visits(RUNNING + "domain = ? AND direction = 'visiting' AND basis <> ?", domain, terms);
  }

  /** Those that have ended or changed, or were last confirmed before that time. */
  public List<Visit> pending(String domain, Instant before) {
    return visits(
        "SELECT "
            + COLUMNS
            + " FROM visits WHERE domain = ? AND (ended IS NOT NULL OR due > 0 OR confirmed_ms < ?)",
        domain,
        before.toEpochMilli());
  }

  public void put(Visit visit) {
    handle.execute(
        "INSERT INTO visits ("
            + COLUMNS
            + """
        ) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)
        ON CONFLICT (domain, id, user_name, service) DO UPDATE SET service_id = excluded.service_id,
          profile_index = excluded.profile_index, method = excluded.method, since_ms = excluded.since_ms,
          confirmed_ms = excluded.confirmed_ms, basis = excluded.basis, due = excluded.due, ended = excluded.ended
        """,
        visit.domain(),
        visit.id(),
        Keys.of(visit.direction()),
        visit.userName(),
        visit.service().key(),
        visit.user().toString(),
        visit.index(),
        Keys.of(visit.procedure()),
        visit.since().toEpochMilli(),
        visit.confirmed().toEpochMilli(),
        visit.basis(),
        visit.due(),
        visit.ended());
  }

  public void confirm(Visit visit, Instant now) {
    set("confirmed_ms", now.toEpochMilli(), visit);
  }

  /** Keeps a visitor's profile as it came, for when the terms change. */
  public void putSource(Visit visit, byte[] profile) {
    set("source", profile, visit);
  }

  private void set(String column, Object value, Visit visit) {
    handle.execute(
        "UPDATE visits SET " + column + " = ?" + ONE,
        value,
        visit.domain(),
        visit.id(),
        visit.userName(),
        visit.service().key());
  }

  public byte[] source(Visit visit) {
    return handle
        .select(
            "SELECT source FROM visits" + ONE,
            visit.domain(),
            visit.id(),
            visit.userName(),
            visit.service().key())
        .mapTo(byte[].class)
        .one();
  }

  /** Only if it has ended. */
  public void forget(Visit visit) {
    handle.execute(
        "DELETE FROM visits" + ONE + " AND ended IS NOT NULL",
        visit.domain(),
        visit.id(),
        visit.userName(),
        visit.service().key());
  }

  private List<Visit> visits(String query, Object... arguments) {
    return handle
        .select(query, arguments)
        .map(
            (row, context) ->
                new Visit(
                    row.getString("domain"),
                    row.getString("id"),
                    Keys.parse(Visit.Direction.class, "direction", row.getString("direction")),
                    row.getString("user_name"),
                    Keys.parse(McService.class, "service", row.getString("service")),
                    McpttId.of(row.getString("service_id")),
                    row.getInt("profile_index"),
                    Keys.parse(MigrationProcedure.class, "method", row.getString("method")),
                    Instant.ofEpochMilli(row.getLong("since_ms")),
                    Instant.ofEpochMilli(row.getLong("confirmed_ms")),
                    row.getString("basis"),
                    row.getInt("due"),
                    row.getString("ended")))
        .list();
  }
}
