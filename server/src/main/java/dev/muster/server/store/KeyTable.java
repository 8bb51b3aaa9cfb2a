package dev.muster.server.store;

import dev.muster.core.McpttId;
import java.util.List;
import java.util.Optional;
import org.jdbi.v3.core.Handle;

/** The KMS's master secrets and the groups' keys, each sealed under the master key. */
public final class KeyTable {
  private final Handle handle;

  KeyTable(Handle handle) {
    this.handle = handle;
  }

  public Optional<byte[]> kms(String uri) {
    return handle
        .select("SELECT sealed FROM kms_secrets WHERE uri = ?", uri)
        .mapTo(byte[].class)
        .findOne();
  }

  public void addKms(String uri, byte[] sealed) {
    handle.execute("INSERT INTO kms_secrets (uri, sealed) VALUES (?, ?)", uri, sealed);
  }

  public Optional<byte[]> group(McpttId id) {
    return handle
        .select("SELECT sealed FROM group_keys WHERE group_id = ?", id.toString())
        .mapTo(byte[].class)
        .findOne();
  }

  /** The IDs of the groups that have keys. */
  public List<String> groups() {
    return handle.select("SELECT group_id FROM group_keys").mapTo(String.class).list();
  }

  public void putGroup(McpttId id, byte[] sealed) {
    deleteGroup(id);
    handle.execute(
        "INSERT INTO group_keys (group_id, sealed) VALUES (?, ?)", id.toString(), sealed);
  }

  public void deleteGroup(McpttId id) {
    handle.execute("DELETE FROM group_keys WHERE group_id = ?", id.toString());
  }

  /**
   * The MCPTT IDs of those whose keys the device may hold: its owner, and all who have a sign-in on
   * it.
   */
  public List<String> usersOf(String owner, String clientId) {
    return handle
        .select(
            "SELECT mcptt_id FROM users WHERE name = ? OR name IN (SELECT user_name FROM sessions WHERE device = ?)",
            owner,
            clientId)
        .mapTo(String.class)
        .list();
  }
}
