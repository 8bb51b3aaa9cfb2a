package dev.muster.client;

import dev.muster.core.Internal;
import dev.muster.core.Words;

/** Something that the client was asked to do did not happen. The message names the cause. */
public final class MusterException extends RuntimeException {
  /** What a program can do about it. Later releases may add reasons. */
  public enum Reason {
    /** The server said no, and would again. */
    REFUSED,
    /** Somebody else changed the same thing first. */
    CONFLICT,
    /** The server cannot be reached or is busy. Try again later. */
    UNAVAILABLE,
    /** The user must sign in. */
    SIGNED_OUT,
    /** The user or the device is disabled for now. */
    TEMPORARILY_DISABLED,
    /** The user or the device is disabled for good, and the sign-in has ended. */
    PERMANENTLY_DISABLED
  }

  private final Reason reason;

  @Internal
  public MusterException(Reason reason, String message) {
    super(Words.oneLine(message));
    this.reason = reason;
  }

  public Reason reason() {
    return reason;
  }
}
