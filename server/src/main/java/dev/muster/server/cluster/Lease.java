package dev.muster.server.cluster;

import static java.util.stream.Collectors.toSet;

import dev.muster.server.store.Ledger;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.LongSupplier;
import java.util.stream.Stream;

/**
 * Which node controls calls. The database hands out terms, and a roll call among the nodes lets the
 * holder go on without it.
 *
 * <ul>
 *   <li>STANDBY becomes CLAIMANT when the lease has run out in the database, it has not heard the
 *       holder either, and it sees half of the electors.
 *   <li>CLAIMANT becomes HOLDER once half of the electors have said that they answer no earlier
 *       term, and last did so too long ago to matter. It gives up if they do not.
 *   <li>HOLDER may act for {@link #HOLD_MS} after it began a renewal that succeeded, or a roll call
 *       that most electors answered. Between such times it is suspended.
 *   <li>Both become STANDBY on hearing of a later term.
 * </ul>
 *
 * <p>Half and most always share a node, and {@link #TAKEOVER_MS} is the longer time, so no two
 * nodes ever act at once. One thread calls {@link #visit} and another {@link #callRoll}, since
 * either may hang.
 */
final class Lease {
  static final long HOLD_MS = 1_500;
  static final long TAKEOVER_MS = 2_000;

  /** How long a holder that serves the system badly waits for that to pass. */
  static final long PATIENCE_MS = 10_000;

  private static final long ELECTOR_MS = 60_000;

  private enum Role {
    STANDBY,
    CLAIMANT,
    HOLDER
  }

  /**
   * @param term the latest that it knows, and the only one that it supports
   * @param quietMs since it last supported an earlier term
   */
  record Answer(String node, long term, long quietMs, boolean hasDatabase) {}

  /** The other nodes. */
  interface Peers {
    boolean sees(Ledger.Node node);

    /** The answers that came in time. */
    List<Answer> callRoll(long term);
  }

  private final String name;
  private final Ledger ledger;
  private final Peers peers;
  private final LongSupplier clockMs;

  private Role role = Role.STANDBY;
  private long term;
  private long claimedMs;
  private long heardMs;
  private long heardEarlierMs;
  private long visitedMs;
  private long contentMs;
  private long aloneSinceMs;
  private long vouchedUntilMs;
  private boolean retired;
  private volatile long heldUntilMs = Long.MIN_VALUE;
  private Set<String> present = Set.of();

  /** What the database may have: a renewal whose answer was lost leaves more than one. */
  private final Set<Set<String>> electorates = new HashSet<>();

  Lease(String name, Ledger ledger, Peers peers, LongSupplier clockMs) {
    this.name = name;
    this.ledger = ledger;
    this.peers = peers;
    this.clockMs = clockMs;
    // Its last incarnation may have answered just now.
    heardMs = clockMs.getAsLong();
    heardEarlierMs = heardMs;
    visitedMs = heardMs - PATIENCE_MS;
  }

  /** Whether this node may act now. It is cheap enough for each packet. */
  boolean isHeld() {
    return clockMs.getAsLong() < heldUntilMs;
  }

  /** The term that this node holds, even if it is suspended; 0 for none. */
  synchronized long heldTerm() {
    return role == Role.HOLDER ? term : 0;
  }

  /** Whether another node has had the lease for a good while, and has not been heard. */
  synchronized boolean isCutOff(Ledger.Page page) {
    return role == Role.STANDBY
        && !page.holder().isEmpty()
        && page.ageMs() < TAKEOVER_MS
        && since(heardMs) > PATIENCE_MS;
  }

  /** Renews or claims the lease, as is due. It refuses with 503 if the database does. */
  Ledger.Page visit() {
    Ledger.Page page = ledger.visit();
    plan(page).run();
    return page;
  }

  /** What waits for the database is left to the caller, who holds no lock. */
  private synchronized Runnable plan(Ledger.Page page) {
    visitedMs = clockMs.getAsLong();
    learn(page.term());
    if (role == Role.CLAIMANT && since(claimedMs) > 2 * TAKEOVER_MS) {
      standBy();
    }
    long current = term;
    if (role == Role.STANDBY) {
      return mayClaim(page) ? () -> claim(page) : () -> {};
    }
    if (role == Role.HOLDER && !isOutnumbered(page)) {
      contentMs = visitedMs;
    } else if (role == Role.HOLDER && since(contentMs) > PATIENCE_MS) {
      standBy();
      return () -> ledger.release(current);
    }
    Set<String> electors = role == Role.CLAIMANT ? page.electors() : electorsOf(page);
    electorates.add(electors);
    return () -> renew(current, electors);
  }

  private Set<String> electorsOf(Ledger.Page page) {
    return Stream.concat(
            present.stream(),
            page.nodes().stream()
                .filter(node -> node.silentMs() < ELECTOR_MS)
                .map(Ledger.Node::name))
        .collect(toSet());
  }

  private boolean mayClaim(Ledger.Page page) {
    Set<String> seen = seen(page);
    return !retired
        && page.term() == term
        && !isOutnumbered(page)
        && (page.holder().isEmpty()
            || (page.ageMs() >= TAKEOVER_MS
                && since(heardMs) >= TAKEOVER_MS
                && 2 * count(page.electors(), seen) >= page.electors().size()));
  }

  private Set<String> seen(Ledger.Page page) {
    return page.nodes().stream()
        .filter(node -> node.name().equals(name) || peers.sees(node))
        .map(Ledger.Node::name)
        .collect(toSet());
  }

  /** Most of the nodes that come to the database are out of this one's sight. */
  private boolean isOutnumbered(Ledger.Page page) {
    Set<String> alive =
        page.nodes().stream()
            .filter(node -> node.silentMs() < TAKEOVER_MS)
            .map(Ledger.Node::name)
            .collect(toSet());
    return 2 * count(alive, seen(page)) < alive.size();
  }

  private void claim(Ledger.Page page) {
    long began = clockMs.getAsLong();
    if (ledger.claim(page, TAKEOVER_MS)) {
      claimed(page, began);
    }
  }

  private synchronized void claimed(Ledger.Page page, long began) {
    learn(page.term() + 1);
    if (term == page.term() + 1 && !retired) {
      role = Role.CLAIMANT;
      claimedMs = began;
      aloneSinceMs = began;
      vouchedUntilMs = began + HOLD_MS;
      electorates.clear();
      electorates.add(page.electors());
    }
  }

  private void renew(long current, Set<String> electors) {
    long began = clockMs.getAsLong();
    if (ledger.renew(current, electors)) {
      renewed(current, electors, began);
    }
  }

  private synchronized void renewed(long current, Set<String> electors, long began) {
    if (current == term && role != Role.STANDBY) {
      electorates.retainAll(Set.of(electors));
      extend(began);
    }
  }

  void callRoll() {
    long began = clockMs.getAsLong();
    long current = calledTerm();
    if (current > 0) {
      tally(current, began, peers.callRoll(current));
    }
  }

  private synchronized long calledTerm() {
    return role == Role.STANDBY ? 0 : term;
  }

  private synchronized void tally(long current, long began, List<Answer> others) {
    others.forEach(answer -> learn(answer.term()));
    if (current != term || role == Role.STANDBY) {
      return;
    }
    List<Answer> answers = Stream.concat(Stream.of(answer()), others.stream()).toList();
    present = names(answers.stream());
    Set<String> quiet = names(answers.stream().filter(answer -> answer.quietMs() >= TAKEOVER_MS));
    if (role == Role.CLAIMANT
        && electorates.stream().allMatch(all -> 2 * count(all, quiet) >= all.size())) {
      role = Role.HOLDER;
      contentMs = began;
      heldUntilMs = vouchedUntilMs;
    }
    if (role == Role.HOLDER
        && electorates.stream().allMatch(all -> 2 * count(all, present) > all.size())) {
      extend(began);
    }
    followDatabase(others.stream().anyMatch(Answer::hasDatabase));
  }

  /** A holder that alone is without the database could not enforce what the others write. */
  private void followDatabase(boolean othersHaveIt) {
    if (answer().hasDatabase() || !othersHaveIt) {
      aloneSinceMs = clockMs.getAsLong();
    } else if (since(aloneSinceMs) > PATIENCE_MS) {
      standBy();
    }
  }

  /** Answers the roll call of another node. */
  synchronized Answer onRoll(long theirs) {
    learn(theirs);
    if (theirs == term) {
      heardMs = clockMs.getAsLong();
    }
    return answer();
  }

  /** Gives the lease back if it has it, and takes it no more. */
  void retire() {
    long held;
    synchronized (this) {
      held = heldTerm();
      retired = true;
      standBy();
    }
    if (held > 0) {
      ledger.release(held);
    }
  }

  private Answer answer() {
    return new Answer(name, term, since(heardEarlierMs), since(visitedMs) < TAKEOVER_MS);
  }

  private void learn(long other) {
    if (other > term) {
      term = other;
      heardEarlierMs = heardMs;
      standBy();
    }
  }

  private void standBy() {
    role = Role.STANDBY;
    heldUntilMs = Long.MIN_VALUE;
    present = Set.of();
  }

  private void extend(long began) {
    vouchedUntilMs = Math.max(vouchedUntilMs, began + HOLD_MS);
    if (role == Role.HOLDER) {
      heldUntilMs = vouchedUntilMs;
    }
  }

  private long since(long ms) {
    return clockMs.getAsLong() - ms;
  }

  private static Set<String> names(Stream<Answer> answers) {
    return answers.map(Answer::node).collect(toSet());
  }

  private static long count(Set<String> all, Set<String> some) {
    return all.stream().filter(some::contains).count();
  }
}
