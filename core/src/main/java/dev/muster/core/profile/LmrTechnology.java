package dev.muster.core.profile;

import dev.muster.core.catalogue.InvalidValueException;
import dev.muster.core.catalogue.Values;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The kinds of land mobile radio whose key management parameters Muster checks (TS 23.283). No
 * message repeats a secret.
 */
public enum LmrTechnology {
  /** Identities are radio set identifiers. A UKEK is for DES or AES-256. */
  P25("an individual RSI from 1 to 9999999", 16),
  /** Identities are ITSIs, of 10, 14 and 24 bits. */
  TETRA("an ITSI as MCC-MNC-SSI, like 262-1001-1234567", 32);

  private static final int LONG_KEY_DIGITS = 64;
  private static final int MAX_MESSAGE_NUMBER_PERIOD = 65_535;

  private final String identity;
  private final int shortKeyDigits;

  LmrTechnology(String identity, int shortKeyDigits) {
    this.identity = identity;
    this.shortKeyDigits = shortKeyDigits;
  }

  public static Optional<LmrTechnology> named(String name) {
    return Stream.of(values()).filter(one -> one.name().equalsIgnoreCase(name)).findFirst();
  }

  /** What an entry of {@code lmr-keys} holds in clear. Other technologies are kept as they are. */
  public static void check(Values entry) {
    named(entry.get(EntryFields.LMR_TECHNOLOGY))
        .ifPresent(
            technology -> {
              String entity = entry.get(EntryFields.LMR_ENTITY_IDENTITY);
              if (!entity.isEmpty()) {
                technology.checkIdentity(EntryFields.LMR_ENTITY_IDENTITY.key(), entity);
              }
              if (entry.get(EntryFields.LMR_MESSAGE_NUMBER_PERIOD)
                  > (technology == P25 ? MAX_MESSAGE_NUMBER_PERIOD : 0)) {
                throw new InvalidValueException(
                    "message-number-period is for P25 only, and at most "
                        + MAX_MESSAGE_NUMBER_PERIOD);
              }
            });
  }

  public void checkIdentity(String key, String text) {
    if (!(this == P25 ? text.matches("[1-9][0-9]{0,6}") : isItsi(text))) {
      throw new InvalidValueException("for %s, %s must be %s".formatted(this, key, identity));
    }
  }

  private static boolean isItsi(String text) {
    if (!text.matches("[0-9]{1,4}-[0-9]{1,5}-[0-9]{1,8}")) {
      return false;
    }
    int[] parts = Stream.of(text.split("-", -1)).mapToInt(Integer::parseInt).toArray();
    return parts[0] < 1 << 10 && parts[1] < 1 << 14 && parts[2] < 1 << 24;
  }

  public void checkKey(String hex) {
    if (!hex.matches("\\p{XDigit}+")
        || (hex.length() != shortKeyDigits && hex.length() != LONG_KEY_DIGITS)) {
      throw new InvalidValueException(
          "for %s, ukek must be %d or %d hex digits"
              .formatted(this, shortKeyDigits, LONG_KEY_DIGITS));
    }
  }
}
