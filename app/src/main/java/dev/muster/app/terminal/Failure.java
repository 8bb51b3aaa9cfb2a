package dev.muster.app.terminal;

import dev.muster.core.Problems;

/** A command cannot do its job. The message is one line for the user. */
public final class Failure extends RuntimeException {
  public Failure(String message) {
    super(message);
  }

  public Failure(String message, Throwable cause) {
    super(message + ": " + Problems.describe(cause), cause);
  }
}
