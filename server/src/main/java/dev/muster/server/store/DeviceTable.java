package dev.muster.server.store;

import dev.muster.core.Keys;
import dev.muster.core.ServiceStatus;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/** Devices that are disabled, or that hold a sign-in. */
public final class DeviceTable {
  private final Handle handle;

  DeviceTable(Handle handle) {
    this.handle = handle;
  }

  public DisabledDevices disabled() {
    Map<Device, ServiceStatus> devices = new HashMap<>();
    handle
        .select("SELECT * FROM disabled_devices")
        .map(
            (row, context) ->
                Map.entry(
                    new Device(row.getString("organization"), row.getString("device")),
                    status(row)))
        .forEach(row -> devices.put(row.getKey(), row.getValue()));
    Map<String, ServiceStatus> sessions = new HashMap<>();
    handle
        .select(
            """
            SELECT s.id, d.status FROM disabled_devices d
            JOIN sessions s ON s.device = d.device
            JOIN users u ON u.name = s.user_name AND u.organization = d.organization
            """)
        .map((row, context) -> Map.entry(row.getString("id"), status(row)))
        .forEach(row -> sessions.put(row.getKey(), row.getValue()));
    return new DisabledDevices(devices, sessions);
  }

  /** By client ID: those that the user is signed in on, and those disabled as the user's. */
  public Map<String, ServiceStatus> of(User user) {
    Map<String, ServiceStatus> devices = new TreeMap<>();
    handle
        .createQuery(
            """
            SELECT own.device, COALESCE(d.status, 'enabled') AS status FROM (
              SELECT device FROM sessions WHERE user_name = :user AND device IS NOT NULL AND NOT revoked
              UNION SELECT device FROM disabled_devices WHERE user_name = :user AND organization = :organization
            ) own LEFT JOIN disabled_devices d ON d.device = own.device AND d.organization = :organization
            """)
        .bind("user", user.name())
        .bind("organization", user.organization())
        .map((row, context) -> Map.entry(row.getString("device"), status(row)))
        .forEach(row -> devices.put(row.getKey(), row.getValue()));
    return devices;
  }

  /** A device of a user. */
  public record Owned(String user, String clientId, ServiceStatus status) {}

  /** What {@link #of} gives for each user, of one organisation or of all, by user and client ID. */
  public List<Owned> all(@Nullable String organization) {
    return handle
        .createQuery(
            """
            SELECT u.name, own.device, COALESCE(d.status, 'enabled') AS status FROM (
              SELECT user_name, device FROM sessions WHERE device IS NOT NULL AND NOT revoked
              UNION SELECT user_name, device FROM disabled_devices
            ) own JOIN users u ON u.name = own.user_name
            LEFT JOIN disabled_devices d ON d.device = own.device AND d.organization = u.organization
            """
                + (organization == null ? "" : "WHERE u.organization = :organization"))
        .bindMap(organization == null ? Map.of() : Map.of("organization", organization))
        .map(
            (row, context) ->
                new Owned(row.getString("name"), row.getString("device"), status(row)))
        .list()
        .stream()
        .sorted(Comparator.comparing(Owned::user).thenComparing(Owned::clientId))
        .toList();
  }

  void put(Device device, User user, ServiceStatus status) {
    handle.execute(
        "DELETE FROM disabled_devices WHERE organization = ? AND device = ?",
        device.organization(),
        device.clientId());
    if (status != ServiceStatus.ENABLED) {
      handle.execute(
          "INSERT INTO disabled_devices (organization, device, user_name, status) VALUES (?, ?, ?, ?)",
          device.organization(),
          device.clientId(),
          user.name(),
          Keys.of(status));
    }
  }

  private static ServiceStatus status(ResultSet row) throws SQLException {
    return Keys.parse(ServiceStatus.class, "status", row.getString("status"));
  }
}
