package dev.muster.server.store;

import dev.muster.server.base.Refusal;

/** Why the database did not do what it was asked. */
enum Fault {
  UNREACHABLE("the database is not available"),
  BUSY("the database is too busy; try again"),
  FULL("the database's disk is full; nothing can be changed until it has room"),
  READ_ONLY("the database is read-only"),
  DISK("the database cannot read or write its disk"),

  /** A mistake of ours, or damage. Trying again is no use. */
  OTHER("the database refused a statement; the server's log has the cause");

  private final String words;

  Fault(String words) {
    this.words = words;
  }

  Refusal refusal() {
    return this == OTHER ? new Refusal(500, words) : Refusal.unavailable(words);
  }
}
