package dev.muster.server.sip;

import static java.util.Objects.requireNonNull;

import java.util.EnumMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.function.Consumer;

/**
 * Shares the SIP loop among senders. A turn of the loop serves only a few requests, so that the
 * sockets are read often and an emergency is soon found. The others wait by rank, and within a rank
 * take turns. A sender gets one request a turn while others wait, so none can starve the rest.
 */
final class Triage<T> {
  static final int REQUESTS_A_TURN = 32;

  /** The first goes first. */
  enum Rank {
    /** Never waits. */
    AT_ONCE,
    CALL,
    /** Settings, subscriptions and affiliations of a client that is authorised. */
    UPKEEP,
    NEWCOMER
  }

  private final Executor nextTurn;
  private final Consumer<T> serve;
  private final Map<Rank, Set<T>> waiting = new EnumMap<>(Rank.class);
  private int served;
  private boolean turnIsDue;

  /**
   * @param nextTurn runs a task once the sockets have been read
   * @param serve serves one request of a sender whose turn has come
   */
  Triage(Executor nextTurn, Consumer<T> serve) {
    this.nextTurn = nextTurn;
    this.serve = serve;
    for (Rank rank : Rank.values()) {
      waiting.put(rank, new LinkedHashSet<>());
    }
  }

  /** Whether the sender may be served now. If not, its turn comes later. */
  boolean admits(T sender, Rank rank) {
    waiting.values().forEach(senders -> senders.remove(sender));
    if (rank == Rank.AT_ONCE) {
      return true;
    }
    awaitTurn();
    if (served < REQUESTS_A_TURN && nobodyWaits()) {
      served++;
      return true;
    }
    requireNonNull(waiting.get(rank)).add(sender);
    return false;
  }

  int waiting(Rank rank) {
    return requireNonNull(waiting.get(rank)).size();
  }

  private boolean nobodyWaits() {
    return waiting.values().stream().allMatch(Set::isEmpty);
  }

  private void awaitTurn() {
    if (!turnIsDue) {
      turnIsDue = true;
      nextTurn.execute(this::turn);
    }
  }

  private void turn() {
    turnIsDue = false;
    served = 0;
    if (nobodyWaits()) {
      return;
    }
    awaitTurn();
    for (Set<T> senders : waiting.values()) {
      List<T> due = senders.stream().limit(REQUESTS_A_TURN - served).toList();
      served += due.size();
      for (T sender : due) {
        senders.remove(sender);
        serve.accept(sender);
      }
    }
  }
}
