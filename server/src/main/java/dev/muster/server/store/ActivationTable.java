package dev.muster.server.store;

import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jdbi.v3.core.Handle;

/** The links with which users choose their passwords. A user has at most one. */
public final class ActivationTable {
  private final Handle handle;

  ActivationTable(Handle handle) {
    this.handle = handle;
  }

  /** A link, without its token. */
  public record Activation(
      String userName, String tokenDigest, String accountDigest, Instant expires) {}

  public Optional<Activation> find(String tokenDigest) {
    return handle
        .select("SELECT * FROM activations WHERE token_digest = ?", tokenDigest)
        .map(
            (row, context) ->
                new Activation(
                    row.getString("user_name"),
                    tokenDigest,
                    row.getString("account_digest"),
                    Instant.ofEpochMilli(row.getLong("expires_ms"))))
        .findOne();
  }

  public void put(List<Activation> activations) {
    Batches.run(
        handle,
        """
        INSERT INTO activations (user_name, token_digest, account_digest, expires_ms) VALUES (?, ?, ?, ?)
        ON CONFLICT (user_name) DO UPDATE SET token_digest = excluded.token_digest,
          account_digest = excluded.account_digest, expires_ms = excluded.expires_ms
        """,
        activations,
        one ->
            Arrays.asList(
                one.userName(),
                one.tokenDigest(),
                one.accountDigest(),
                one.expires().toEpochMilli()));
  }

  public boolean hasExpired(Instant now) {
    return handle
        .select("SELECT 1 FROM activations WHERE expires_ms < ? LIMIT 1", now.toEpochMilli())
        .mapTo(Integer.class)
        .findOne()
        .isPresent();
  }

  /** No more than {@code limit} of them. */
  public void deleteExpired(Instant now, int limit) {
    handle.execute(
        "DELETE FROM activations WHERE user_name IN (SELECT user_name FROM activations WHERE expires_ms < ? LIMIT ?)",
        now.toEpochMilli(),
        limit);
  }

  public void delete(String userName) {
    handle.execute("DELETE FROM activations WHERE user_name = ?", userName);
  }
}
