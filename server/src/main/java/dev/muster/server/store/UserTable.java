package dev.muster.server.store;

import dev.muster.core.Keys;
import dev.muster.core.McpttId;
import dev.muster.core.ServiceStatus;
import java.util.List;
import java.util.Optional;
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
    return users(handle.select("SELECT * FROM users WHERE mcptt_id = ?", id)).stream().findFirst();
  }

  /** The next users by name, of one organisation or of all. */
  public List<User> page(@Nullable String organization, String after, int limit) {
    String filter = organization == null ? "" : "AND organization = :organization";
    return users(
        handle
            .createQuery(
                "SELECT * FROM users WHERE name > :after " + filter + " ORDER BY name LIMIT :limit")
            .bind("after", after)
            .bind("organization", organization)
            .bind("limit", limit));
  }

  /** Counts those with that role who can sign in. */
  public int count(Role role) {
    return handle
        .select(
            "SELECT COUNT(*) FROM users WHERE role = ? AND password_hash IS NOT NULL", role.key())
        .mapTo(Integer.class)
        .one();
  }

  void put(User user) {
    handle
        .createUpdate(
            """
            INSERT INTO users
              (name, subject, mcptt_id, display_name, organization, role, password_hash, status)
            VALUES (:name, :subject, :id, :displayName, :organization, :role, :hash, :status)
            ON CONFLICT (name) DO UPDATE SET display_name = :displayName,
              organization = :organization, role = :role, password_hash = :hash, status = :status
            """)
        .bind("name", user.name())
        .bind("subject", user.subject())
        .bind("id", user.id().toString())
        .bind("displayName", user.displayName())
        .bind("organization", user.organization())
        .bind("role", user.role().key())
        .bind("hash", user.passwordHash())
        .bind("status", Keys.of(user.status()))
        .execute();
  }

  void delete(User user) {
    handle.execute("DELETE FROM users WHERE name = ?", user.name());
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
                    Keys.parse(ServiceStatus.class, "status", row.getString("status"))))
        .list();
  }
}
