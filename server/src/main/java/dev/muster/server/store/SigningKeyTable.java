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

  /** Newest first. */
  public List<byte[]> all() {
    return handle
        .select("SELECT sealed FROM signing_keys ORDER BY created_ms DESC")
        .mapTo(byte[].class)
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
