package dev.muster.client;

import dev.muster.core.McpttId;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * The client's keys. It gets and uses them by itself; see also {@link Call.Status#protection}. Do
 * not implement it.
 */
public interface Security {
  /**
   * One entry of the profile's {@code lmr-keys}, decrypted. A field that is not set is empty.
   *
   * @param ukek in hex
   */
  record LmrKey(
      String technology,
      String entityUri,
      String entityIdentity,
      String lmrIdentity,
      int messageNumberPeriod,
      String ukek) {
    @Override
    public String toString() {
      return "the " + technology + " key for " + entityIdentity;
    }
  }

  /** The ID of the key under which the client talks in a protected group. It is no secret. */
  Optional<String> groupKeyId(McpttId group);

  /** Why the client cannot take part in a protected group's calls just now. */
  Optional<String> missingKey(McpttId group);

  /**
   * Decrypts those of the active profile, or during a visit of the one at home. That takes up to a
   * second for each, and may need the KMS.
   */
  List<LmrKey> lmrKeys();

  /**
   * How many key messages and packets were dropped, by cause: {@code malformed}, {@code forged},
   * {@code replayed}, {@code wrong-key} or {@code expired}.
   */
  Map<String, Long> dropped();
}
