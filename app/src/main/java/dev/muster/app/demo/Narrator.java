package dev.muster.app.demo;

import dev.muster.app.terminal.Failure;
import dev.muster.app.terminal.Terminal;
import dev.muster.client.MusterException;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** Prints the story, and waits for what it is about to tell. */
final class Narrator {
  private static final Duration PATIENCE = Duration.ofSeconds(20);

  private final Terminal terminal;
  private int chapter;

  Narrator(Terminal terminal) {
    this.terminal = terminal;
  }

  void chapter(String title) {
    terminal.print("");
    terminal.print(++chapter + ". " + title);
  }

  void say(String who, String what) {
    terminal.print("   %-8s %s".formatted(who, what));
  }

  /** Rounded up. */
  static long millisecondsSince(long startNs) {
    return (System.nanoTime() - startNs) / 1_000_000 + 1;
  }

  /** Fails the demo if it does not happen. */
  void waitUntil(String what, BooleanSupplier happened) {
    long deadline = System.nanoTime() + PATIENCE.toNanos();
    while (!happened.getAsBoolean()) {
      if (System.nanoTime() > deadline) {
        throw new Failure("the demo waited in vain until " + what);
      }
      LockSupport.parkNanos(500_000);
    }
  }

  /** The server's reason. Fails the demo if the attempt is not refused. */
  String refusalOf(Runnable attempt) {
    try {
      attempt.run();
    } catch (MusterException e) {
      if (e.reason() == MusterException.Reason.REFUSED) {
        return String.valueOf(e.getMessage());
      }
      throw e;
    }
    throw new Failure("the server allowed what the demo expected it to refuse");
  }
}
