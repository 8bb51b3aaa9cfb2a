package dev.muster.server.store;

import dev.muster.core.Keys;
import dev.muster.core.McService;
import dev.muster.core.McpttId;
import dev.muster.core.ServiceStatus;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.Arrays;
import java.util.Collection;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.statement.Query;
import org.jspecify.annotations.Nullable;

/** Accounts. */
public final class UserTable {
  private final Handle handle;

  UserTable(Handle handle) {
    this.handle = handle;
  }

  public Optional<User> named(String name) {
    // PostgreSQL cannot even compare a text that holds NUL.
    return name.indexOf(0) >= 0
        ? Optional.empty()
        : users(handle.select("SELECT * FROM users WHERE name = ?", name)).stream().findFirst();
  }

  Optional<User> withId(String id) {
    return users(
            handle.select(
                "SELECT * FROM users WHERE mcptt_id = ? OR mcvideo_id = ? OR mcdata_id = ?",
                id,
                id,
                id))
        .stream()
        .findFirst();
  }

  /** Those of these names that exist. */
  public List<User> named(Collection<String> names) {
    return Batches.select(
        handle, "SELECT * FROM users WHERE name IN (%s)", names, UserTable::users);
  }

  List<User> withIds(Collection<String> ids) {
    return Stream.of(McService.values())
        .flatMap(
            service ->
                Batches.select(
                    handle,
                    "SELECT * FROM users WHERE " + service.key() + "_id IN (%s)",
                    ids,
                    UserTable::users)
                    .stream())
        .toList();
  }

  /** The next users by name, of one organisation or of all. Visitors are left out. */
  public List<User> page(@Nullable String organization, String after, int limit) {
    String filter = organization == null ? "" : "AND organization = :organization";
    return users(
        handle
            .createQuery(
                "SELECT * FROM users WHERE name > :after AND primary_system IS NULL "
                    + filter
                    + " ORDER BY name LIMIT :limit")
            .bind("after", after)
            .bind("organization", organization)
            .bind("limit", limit));
  }

  public List<User> visitorsFrom(String domain) {
    return users(handle.select("SELECT * FROM users WHERE primary_system = ?", domain));
  }

  /** Visitors who came before {@code before}, and lack either a visit or a sign-in. */
  public List<User> idleVisitorsFrom(String domain, Instant before, Instant now) {
    return users(
        handle
            .createQuery(
                """
    SELECT * FROM users u WHERE primary_system = :domain AND status = 'enabled'
    AND NOT EXISTS (
      SELECT 1 FROM visits v WHERE v.user_name = u.name AND v.ended IS NULL AND v.since_ms > :before)
    AND NOT EXISTS (
      SELECT 1 FROM sessions s WHERE s.user_name = u.name AND NOT s.revoked AND s.expires_ms > :now
      AND (s.signed_in_ms > :before
           OR EXISTS (SELECT 1 FROM visits v WHERE v.user_name = u.name AND v.ended IS NULL)))
    """)
            .bind("domain", domain)
            .bind("before", before.toEpochMilli())
            .bind("now", now.toEpochMilli()));
  }

  public boolean hasSubject(String subject) {
    return !users(handle.select("SELECT * FROM users WHERE subject = ?", subject)).isEmpty();
  }

  /** Counts those with that role who can sign in. */
  public int count(Role role) {
    return handle
        .select(
            "SELECT COUNT(*) FROM users WHERE role = ? AND password_hash IS NOT NULL", role.key())
        .mapTo(Integer.class)
        .one();
  }

  void put(List<User> users) {
    Batches.run(
        handle,
        """
        INSERT INTO users (name, subject, mcptt_id, display_name, organization, role, password_hash,
          status, mcvideo_id, mcdata_id, primary_system, guest_groups)
        VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)
        ON CONFLICT (name) DO UPDATE SET display_name = excluded.display_name,
          organization = excluded.organization, role = excluded.role,
          password_hash = excluded.password_hash, status = excluded.status,
          mcvideo_id = excluded.mcvideo_id, mcdata_id = excluded.mcdata_id,
          guest_groups = excluded.guest_groups
        """,
        users,
        user -> {
          User.Guest guest = user.guest();
          return Arrays.asList(
              user.name(),
              user.subject(),
              user.id().toString(),
              user.displayName(),
              user.organization(),
              user.role().key(),
              user.passwordHash(),
              Keys.of(user.status()),
              Objects.toString(user.otherIds().get(McService.MCVIDEO), null),
              Objects.toString(user.otherIds().get(McService.MCDATA), null),
              guest == null ? null : guest.primarySystem(),
              guest == null ? null : String.join(" ", Kept.texts(guest.groups())));
        });
  }

  void delete(User user) {
    handle.execute("DELETE FROM users WHERE name = ?", user.name());
    handle.execute("DELETE FROM migration_permits WHERE user_name = ?", user.name());
    new ActivationTable(handle).delete(user.name());
  }

  private static List<User> users(Query query) {
    return query
        .map(
            (row, context) ->
                new User(
                    row.getString("name"),
                    row.getString("subject"),
                    McpttId.of(row.getString("mcptt_id")),
                    row.getString("display_name"),
                    row.getString("organization"),
                    Role.withKey(row.getString("role")),
                    row.getString("password_hash"),
                    Keys.parse(ServiceStatus.class, "status", row.getString("status")),
                    otherIds(row),
                    guest(row)))
        .list();
  }

  private static Map<McService, McpttId> otherIds(ResultSet row) throws SQLException {
    Map<McService, McpttId> ids = new EnumMap<>(McService.class);
    for (McService service : McService.values()) {
      Optional.ofNullable(row.getString(service.key() + "_id"))
          .ifPresent(id -> ids.put(service, McpttId.of(id)));
    }
    return ids;
  }

  private static User.@Nullable Guest guest(ResultSet row) throws SQLException {
    String primary = row.getString("primary_system");
    return primary == null
        ? null
        : new User.Guest(
            primary,
            Stream.of(row.getString("guest_groups").split(" ", -1))
                .flatMap(id -> McpttId.parse(id).stream())
                .toList());
  }
}
