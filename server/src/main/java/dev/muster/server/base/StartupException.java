package dev.muster.server.base;

import dev.muster.core.Problems;
import java.sql.SQLException;

/** The system cannot start. The message is one line for the operator. */
public final class StartupException extends RuntimeException {
  public StartupException(String message) {
    super(message);
  }

  /** Adds the innermost cause to the message. */
  public StartupException(String message, Throwable cause) {
    super(message + ": " + innermost(cause), cause);
  }

  private static String innermost(Throwable cause) {
    if (cause.getCause() != null && !(cause instanceof SQLException)) {
      return innermost(cause.getCause());
    }
    return Problems.describe(cause);
  }
}
