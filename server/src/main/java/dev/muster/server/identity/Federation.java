package dev.muster.server.identity;

import dev.muster.core.McService;
import dev.muster.server.store.Transaction;
import dev.muster.server.store.User;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;

/** What the identity server must know of partner systems (TS 33.180 B.7). */
public interface Federation {
  /** Leave to go to a partner, in those services. */
  record Leave(String domain, List<McService> services) {}

  /** A visitor, and the session that they may open. */
  record Admission(User visitor, String session, List<McService> services) {}

  /** Empty if the address is no partner's. A user who may not go there has no services. */
  Optional<Leave> leave(User user, String resource);

  /**
   * Checks an assertion, perhaps after a wait for its sender, and runs {@code open} in the write
   * that admits the visitor.
   */
  <T> CompletableFuture<T> admit(String assertion, BiFunction<Transaction, Admission, T> open);
}
