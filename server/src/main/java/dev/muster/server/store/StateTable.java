package dev.muster.server.store;

import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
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

  /** Gives the kind and the content of each. */
  void forEach(BiConsumer<String, byte[]> reader) {
    handle
        .select("SELECT kind, content FROM service_state ORDER BY id")
        .map((row, context) -> Map.entry(row.getString("kind"), row.getBytes("content")))
        .forEach(row -> reader.accept(row.getKey(), row.getValue()));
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
