package dev.muster.console.pages;

import dev.muster.console.form.Draft;
import dev.muster.console.form.Wording;
import dev.muster.console.web.Link;
import dev.muster.console.web.Request;
import dev.muster.server.http.Reply;

/** The answer to a save. */
final class Saved {
  private Saved() {}

  /** The next page gets {@code saved}, and so shows which devices have the change. */
  static Reply reply(Request r, Draft draft, Link next) {
    int count = draft.changes().size() + draft.reverted().size();
    return count == 0
        ? r.done(next, "Nothing was changed.")
        : r.done(next.with("saved", true), "Saved " + Wording.count(count, "change") + ".");
  }
}
