package dev.muster.server;

import dev.muster.server.base.Overload;

/** A signal of overload that a test sets. */
public final class Pressure {
  public volatile Overload.Level level = Overload.Level.NONE;

  public Pressure(MusterServer server) {
    server.foundation.overload.watch("test", () -> level);
  }
}
