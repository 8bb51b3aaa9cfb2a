package dev.muster.protocol.keys;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.muster.protocol.crypto.SealingKey;
import java.time.Instant;
import java.util.Base64;

/**
 * Ours: an LMR parameter as a profile holds it. It is a MIKEY message whose note is the value,
 * sealed under the message's key.
 */
public final class SealedValue {
  private SealedValue() {}

  /** The name ties it to its field. */
  public static String seal(String name, String value, KeySet sender, String user, Instant now) {
    TrafficKey key = TrafficKey.random(TrafficKey.Purpose.LMR);
    return Base64.getEncoder()
        .encodeToString(
            Mikey.seal(
                key,
                sender,
                user,
                sender.kms(),
                now,
                new SealingKey(key.secret(), name).seal(value.getBytes(UTF_8))));
  }

  public static String open(String name, Mikey message, String sender, KeySet user) {
    TrafficKey key = message.open(TrafficKey.Purpose.LMR, sender, user.kms(), user);
    return new String(
        new SealingKey(key.secret(), name)
            .open(message.note())
            .orElseThrow(
                () -> new KeyException(KeyException.Fault.WRONG_KEY, "the value is not a " + name)),
        UTF_8);
  }
}
