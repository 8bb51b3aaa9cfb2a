package dev.muster.core.catalogue;

import dev.muster.core.Words;
import org.jspecify.annotations.Nullable;

/** A key is unknown, or its value is not of the parameter's type. The message names both. */
public final class InvalidValueException extends IllegalArgumentException {
  public InvalidValueException(String message) {
    super(message);
  }

  static InvalidValueException expected(String key, String expected, @Nullable Object value) {
    return new InvalidValueException(key + " must be " + expected + ", not " + Words.quote(value));
  }
}
