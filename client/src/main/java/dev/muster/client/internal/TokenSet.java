package dev.muster.client.internal;

/**
 * The tokens of one sign-in. Times are seconds since 1970.
 *
 * @param retryKey sent with the next refresh, so that it can be repeated if its answer is lost
 */
public record TokenSet(
    String mcpttId,
    String accessToken,
    String refreshToken,
    String retryKey,
    long renewAt,
    long expiresAt) {

  @Override
  public String toString() {
    return "tokens of " + mcpttId;
  }
}
