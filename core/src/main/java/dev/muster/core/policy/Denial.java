package dev.muster.core.policy;

/**
 * Why something is refused.
 *
 * @param key the parameter that decides, or empty
 * @param cause in plain words
 */
public record Denial(Warning warning, String key, String cause) {
  /** The cause, and where to change it. */
  public String explanation() {
    return key.isEmpty() ? cause : cause + " (" + key + ")";
  }
}
