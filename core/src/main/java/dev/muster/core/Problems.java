package dev.muster.core;

import java.net.UnknownHostException;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.UnresolvedAddressException;
import java.nio.charset.CharacterCodingException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.NoSuchFileException;

/** Turns an exception into words for a user. */
public final class Problems {
  private Problems() {}

  public static String describe(Throwable problem) {
    if (problem instanceof NoSuchFileException) {
      return "no such file";
    }
    if (problem instanceof AccessDeniedException) {
      return "permission denied";
    }
    if (problem instanceof FileAlreadyExistsException) {
      return "a file is in the way";
    }
    if (problem instanceof CharacterCodingException) {
      return "it is not UTF-8";
    }
    if (problem instanceof UnresolvedAddressException || problem instanceof UnknownHostException) {
      return "unknown host";
    }
    if (problem.getMessage() != null) {
      return Words.oneLine(problem.getMessage().strip().lines().findFirst().orElse(""));
    }
    if (problem instanceof ClosedChannelException) {
      return "the connection is refused or closed";
    }
    return problem.getCause() == null
        ? problem.getClass().getSimpleName()
        : describe(problem.getCause());
  }
}
