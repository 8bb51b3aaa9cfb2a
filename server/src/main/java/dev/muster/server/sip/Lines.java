package dev.muster.server.sip;

import dev.muster.protocol.sip.ServerTransaction;
import dev.muster.server.base.Overload;
import dev.muster.server.base.Refusal;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The requests that are not served yet, in a line for each sender. The first of a line waits for
 * its turn or for the database, and the others for the first, so that they keep their order.
 */
final class Lines {
  private static final int MAX_LOADS = 8;
  private static final int MANY_SENDERS = 256;
  private static final int TOO_MANY_SENDERS = 2048;
  private static final int TOO_MANY_CALLERS = 512;
  private static final long TOO_MANY_BYTES = 64 << 20;

  /** Well before its client gives up, which is after 32 s. */
  private static final long LONGEST_WAIT_MS = 10_000;

  /** Where the lines lead. */
  interface Desk {
    Triage.Rank rank(Origin sender, ServerTransaction request);

    /**
     * Serves the request, or changes nothing and returns the homes that must be loaded first. It
     * skips one that is answered.
     */
    List<String> serve(Origin sender, ServerTransaction request);

    void refuse(ServerTransaction request, Refusal cause);
  }

  private static final class Line {
    final Origin sender;
    final long sinceMs;
    final Deque<ServerTransaction> requests = new ArrayDeque<>(2);

    /** How often the first request has waited for the database. */
    int loads;

    /** Stands for the load that it waits for now. */
    @Nullable Object load;

    boolean loadsAhead;

    Line(Origin sender, long sinceMs) {
      this.sender = sender;
      this.sinceMs = sinceMs;
    }
  }

  private final HomeLoader loader;
  private final Overload overload;
  private final Desk desk;
  private final Triage<Line> triage;
  private final Map<Origin, Line> lines = new HashMap<>();
  private long bytes;
  private volatile Overload.Level level = Overload.Level.NONE;

  Lines(HomeLoader loader, Overload overload, Desk desk) {
    this.overload = overload;
    this.loader = loader;
    this.desk = desk;
    this.triage =
        new Triage<>(
            loader.loop()::afterIo,
            line -> {
              serveFirst(line);
              advance(line);
            });
  }

  /** Any thread may ask. */
  Overload.Level level() {
    return level;
  }

  int length(Origin sender) {
    Line line = lines.get(sender);
    return line == null ? 0 : line.requests.size();
  }

  boolean holdTooManyBytes() {
    return bytes >= TOO_MANY_BYTES;
  }

  void add(Origin sender, ServerTransaction request) {
    Line line = lines.computeIfAbsent(sender, unused -> new Line(sender, loader.loop().nowMs()));
    line.requests.add(request);
    bytes += request.request().content().length;
    if (line.requests.size() == 1) {
      advance(line);
    }
  }

  /** For a sender whose rank has risen. A load that waits among the newcomers' is made anew. */
  void hurry(Origin sender) {
    Line line = lines.get(sender);
    if (line != null && (line.load == null || !line.loadsAhead)) {
      line.load = null;
      advance(line);
    }
  }

  /**
   * A newcomer has had its turn once its data is loaded, and does not queue with the rest again.
   */
  private Triage.Rank rank(Line line) {
    Triage.Rank rank = desk.rank(line.sender, line.requests.element());
    return rank == Triage.Rank.NEWCOMER && line.loads > 0 ? Triage.Rank.UPKEEP : rank;
  }

  /** How many senders are too many depends on the machine, so the wait has a limit too. */
  private boolean hasWaitedTooLong(Line line) {
    return level != Overload.Level.NONE
        && loader.loop().nowMs() - line.sinceMs >= LONGEST_WAIT_MS
        && rank(line) == Triage.Rank.NEWCOMER;
  }

  private void advance(Line line) {
    while (line.load == null && !line.requests.isEmpty() && triage.admits(line, rank(line))) {
      serveFirst(line);
    }
    if (line.requests.isEmpty()) {
      lines.remove(line.sender);
    }
    level = measure();
  }

  private Overload.Level measure() {
    if (triage.waiting(Triage.Rank.CALL) >= TOO_MANY_CALLERS) {
      return Overload.Level.CALLS;
    }
    if (lines.size() >= TOO_MANY_SENDERS || holdTooManyBytes()) {
      return Overload.Level.CLIENTS;
    }
    return lines.size() >= MANY_SENDERS ? Overload.Level.LOGINS : Overload.Level.NONE;
  }

  private void serveFirst(Line line) {
    ServerTransaction first = line.requests.element();
    if (hasWaitedTooLong(line)) {
      desk.refuse(first, overload.shed(Overload.Work.CLIENT));
    }
    List<String> missing = new ArrayList<>();
    first.attempt(() -> missing.addAll(desk.serve(line.sender, first)));
    if (!missing.isEmpty() && line.loads++ < MAX_LOADS) {
      load(line, missing);
      return;
    }
    if (!missing.isEmpty()) {
      desk.refuse(first, Refusal.unavailable("the server is short of memory"));
    }
    line.requests.remove();
    line.loads = 0;
    bytes -= first.request().content().length;
  }

  private void load(Line line, List<String> homes) {
    Object load = new Object();
    line.load = load;
    line.loadsAhead = rank(line).compareTo(Triage.Rank.CALL) <= 0;
    loader.load(
        homes,
        line.loadsAhead,
        () -> onLoaded(line, load, null),
        unavailable -> onLoaded(line, load, unavailable));
  }

  private void onLoaded(Line line, Object load, @Nullable Refusal failure) {
    if (load.equals(line.load)) {
      line.load = null;
      if (failure != null) {
        desk.refuse(line.requests.element(), failure);
      }
      advance(line);
    }
  }
}
