package dev.muster.server.store;

import java.time.Instant;
import java.util.List;
import org.jdbi.v3.core.Handle;

/** The identity server's private keys, each sealed under the master key. */
public final class SigningKeyTable {
  private final Handle handle;

  SigningKeyTable(Handle handle) {
    this.handle = handle;
  }

  /** A key, and when it began to sign. */
  public record Sealed(Instant created, byte[] key) {}

  /** Newest first. */
  public List<Sealed> all() {
    return handle
        .select("SELECT * FROM signing_keys ORDER BY created_ms DESC")
        .map(
            (row, context) ->
                new Sealed(Instant.ofEpochMilli(row.getLong("created_ms")), row.getBytes("sealed")))
        .list();
  }

  public void add(String id, Instant created, byte[] sealed) {
    handle.execute(
        "INSERT INTO signing_keys (id, created_ms, sealed) VALUES (?, ?, ?)",
        id,
        created.toEpochMilli(),
        sealed);
  }
}
