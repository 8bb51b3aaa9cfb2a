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

  /** With no access token, and so to be renewed before its first use. */
  static TokenSet stored(String mcpttId, String refreshToken, String retryKey) {
    return new TokenSet(mcpttId, "", refreshToken, retryKey, Long.MIN_VALUE, Long.MIN_VALUE);
  }

  @Override
  public String toString() {
    return "tokens of " + mcpttId;
  }
}
