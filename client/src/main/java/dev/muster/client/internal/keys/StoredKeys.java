package dev.muster.client.internal.keys;

import dev.muster.protocol.keys.KeySet;
import dev.muster.protocol.keys.KmsCertificate;
import dev.muster.protocol.keys.TrafficKey;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The keys in a device's snapshot.
 *
 * @param certificates by the address of their KMS
 * @param clockErrorSeconds how far the KMS's clock was ahead of the device's
 */
public record StoredKeys(
    Map<String, KmsCertificate> certificates,
    List<KeySet> keySets,
    long clockErrorSeconds,
    Map<String, OfGroup> groups) {
  /**
   * One group's keys.
   *
   * @param active the one to talk with
   * @param pending the next, which is already good for listening
   * @param retired newest first
   * @param floor the MKFC, for a multicast bearer
   * @param issued the time of the message that brought the active one, in seconds
   * @param changed when that became active here, in seconds
   */
  public record OfGroup(
      TrafficKey active,
      @Nullable TrafficKey pending,
      List<TrafficKey> retired,
      @Nullable TrafficKey floor,
      long issued,
      long changed) {
    Stream<TrafficKey> current() {
      return Stream.of(Stream.of(active), Stream.ofNullable(pending), Stream.ofNullable(floor))
          .flatMap(keys -> keys);
    }
  }

  @Override
  public String toString() {
    return "stored keys";
  }
}
