package dev.muster.server.store;

import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * One sign-in, with the digest of its one valid refresh token.
 *
 * @param familyDigest digest of the part that all of its refresh tokens share
 * @param retryDigest lets the last refresh be repeated if its answer was lost
 */
public record Session(
    String id,
    String userName,
    String clientId,
    String scope,
    String familyDigest,
    String refreshDigest,
    @Nullable String retryDigest,
    Instant signedIn,
    Instant expires) {

  /** How long an access token lasts, and so how long a revocation must be remembered. */
  public static final Duration ACCESS_LIFETIME = Duration.ofHours(1);
}
