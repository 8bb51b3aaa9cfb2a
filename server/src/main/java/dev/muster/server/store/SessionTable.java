package dev.muster.server.store;

import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jdbi.v3.core.Handle;

/** Sign-ins. */
public final class SessionTable {
  private final Handle handle;

  SessionTable(Handle handle) {
    this.handle = handle;
  }

  /** The session of that family, unless it is revoked. */
  public Optional<Session> find(String familyDigest) {
    return handle
        .select("SELECT * FROM sessions WHERE family_digest = ? AND NOT revoked", familyDigest)
        .map(
            (row, context) ->
                new Session(
                    row.getString("id"),
                    row.getString("user_name"),
                    row.getString("client_id"),
                    row.getString("scope"),
                    familyDigest,
                    row.getString("refresh_digest"),
                    row.getString("retry_digest"),
                    Instant.ofEpochMilli(row.getLong("signed_in_ms")),
                    Instant.ofEpochMilli(row.getLong("expires_ms"))))
        .findOne();
  }

  public Optional<String> revokedWith(String familyDigest) {
    return handle
        .select("SELECT id FROM sessions WHERE family_digest = ? AND revoked", familyDigest)
        .mapTo(String.class)
        .findOne();
  }

  public void put(Session session) {
    handle
        .createUpdate(
            """
            INSERT INTO sessions (id, user_name, client_id, scope, family_digest, refresh_digest,
              retry_digest, signed_in_ms, expires_ms, revoked)
            VALUES (:id, :user, :client, :scope, :family, :refresh, :retry, :since, :expires, FALSE)
            ON CONFLICT (id) DO UPDATE
            SET refresh_digest = :refresh, retry_digest = :retry, expires_ms = :expires
            """)
        .bind("id", session.id())
        .bind("user", session.userName())
        .bind("client", session.clientId())
        .bind("scope", session.scope())
        .bind("family", session.familyDigest())
        .bind("refresh", session.refreshDigest())
        .bind("retry", session.retryDigest())
        .bind("since", session.signedIn().toEpochMilli())
        .bind("expires", session.expires().toEpochMilli())
        .execute();
  }

  public List<String> idsOf(String userName) {
    return handle
        .select("SELECT id FROM sessions WHERE user_name = ? AND NOT revoked", userName)
        .mapTo(String.class)
        .list();
  }

  /** A sign-in that a device holds. */
  public record OnDevice(String session, String userName, String clientId) {}

  /** Each user's, oldest first. */
  public List<OnDevice> onDevices(Collection<String> userNames, Instant now) {
    return Batches.select(
        handle,
        "SELECT id, user_name, device FROM sessions WHERE device IS NOT NULL AND NOT revoked AND user_name IN (%s) AND expires_ms > "
            + now.toEpochMilli()
            + " ORDER BY signed_in_ms",
        userNames,
        query ->
            query
                .map(
                    (row, context) ->
                        new OnDevice(
                            row.getString("id"),
                            row.getString("user_name"),
                            row.getString("device")))
                .list());
  }

  /** Whether there is such a session, revoked or not. */
  public boolean has(String id) {
    return handle
        .select("SELECT id FROM sessions WHERE id = ?", id)
        .mapTo(String.class)
        .findOne()
        .isPresent();
  }

  /**
   * The user's sessions that are revoked, or on a disabled device, as far as they are still known.
   */
  public List<String> endedOf(User user) {
    return handle
        .select(
            """
   SELECT id FROM sessions s WHERE user_name = ? AND (revoked OR EXISTS (
     SELECT 1 FROM disabled_devices d WHERE d.device = s.device AND d.organization = ?))
   ORDER BY signed_in_ms DESC LIMIT 1000
   """,
            user.name(),
            user.organization())
        .mapTo(String.class)
        .list();
  }

  /** The live sessions on a device whose scope ends so. */
  public List<String> idsOn(String clientId, String lastScope) {
    return handle
        .select(
            "SELECT id, scope FROM sessions WHERE device = ? AND NOT revoked", Device.key(clientId))
        .map((row, context) -> Map.entry(row.getString("id"), row.getString("scope")))
        .list()
        .stream()
        .filter(row -> row.getValue().endsWith(lastScope))
        .map(Map.Entry::getKey)
        .toList();
  }

  /** The revoked sessions that may still have a live access token. */
  public List<String> revoked(Instant now) {
    return handle
        .select("SELECT id FROM sessions WHERE revoked AND expires_ms >= ?", now.toEpochMilli())
        .mapTo(String.class)
        .list();
  }

  public void usedBy(String id, String clientId) {
    handle.execute("UPDATE sessions SET device = ? WHERE id = ?", Device.key(clientId), id);
  }

  public void deleteExpired(Instant now) {
    handle.execute("DELETE FROM sessions WHERE expires_ms < ?", now.toEpochMilli());
  }

  /**
   * One that a device holds stays known, so that the device can still learn that it is disabled.
   */
  void revoke(String id, Instant now) {
    handle.execute(
        "UPDATE sessions SET revoked = TRUE, expires_ms = CASE WHEN device IS NULL THEN ? ELSE expires_ms END WHERE id = ?",
        now.plus(Session.ACCESS_LIFETIME).toEpochMilli(),
        id);
  }
}
