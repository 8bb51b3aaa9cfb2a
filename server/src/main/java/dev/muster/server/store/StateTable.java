package dev.muster.server.store;

import java.util.List;
import org.jdbi.v3.core.Handle;

/** What the call server keeps across a restart. */
final class StateTable {
  private final Handle handle;

  StateTable(Handle handle) {
    this.handle = handle;
  }

  List<byte[]> all(String kind) {
    return handle
        .select("SELECT content FROM service_state WHERE kind = ? ORDER BY id", kind)
        .mapTo(byte[].class)
        .list();
  }

  void put(String kind, String id, byte[] content) {
    handle.execute(
        """
        INSERT INTO service_state (kind, id, content) VALUES (?, ?, ?)
        ON CONFLICT (kind, id) DO UPDATE SET content = excluded.content
        """,
        kind,
        id,
        content);
  }

  void delete(String kind, String id) {
    handle.execute("DELETE FROM service_state WHERE kind = ? AND id = ?", kind, id);
  }
}
