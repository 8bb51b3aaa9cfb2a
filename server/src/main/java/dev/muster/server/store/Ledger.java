package dev.muster.server.store;

import java.util.List;
import java.util.Set;

/**
 * What the nodes of a cluster agree on through the database: who is there, and who has the lease.
 * Each method refuses with 503 if the database does not answer.
 */
public interface Ledger {
  /**
   * @param incarnation differs at each start
   * @param silentMs since it last came to the database
   */
  record Node(String name, String incarnation, String http, String sip, long silentMs) {}

  /**
   * @param holder empty once the lease is given back
   * @param electors the nodes among which a majority counts
   * @param ageMs since the lease was last renewed
   */
  record Page(long term, String holder, Set<String> electors, long ageMs, List<Node> nodes) {}

  /** Says that this node is alive, and reads the rest. */
  Page visit();

  /**
   * Begins the next term, if the lease is still as seen, and is given back or at least that old.
   */
  boolean claim(Page seen, long ageMs);

  /** False if the term is over. */
  boolean renew(long term, Set<String> electors);

  void release(long term);
}
