package dev.muster.console.gateway;

import dev.muster.core.McpttId;
import dev.muster.server.base.Json;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/** Tells a page the names of those whom the server has told its client of. */
final class People {
  private static final int MAX_KNOWN = 20_000;

  private final Outbox outbox;
  private final BrowserGateway gateway;
  private final Set<McpttId> known = new HashSet<>();
  private CompletableFuture<?> last = CompletableFuture.completedFuture(null);

  People(Outbox outbox, BrowserGateway gateway) {
    this.outbox = outbox;
    this.gateway = gateway;
  }

  /** Returns the IDs as text. The names follow, since they may wait for the database. */
  synchronized List<String> introduce(Collection<McpttId> users) {
    List<McpttId> strangers =
        users.stream().filter(id -> known.size() < MAX_KNOWN && known.add(id)).toList();
    if (!strangers.isEmpty()) {
      last =
          last.thenRunAsync(() -> strangers.forEach(this::describe), gateway.threads)
              .exceptionally(
                  failure -> {
                    forget(strangers);
                    return null;
                  });
    }
    return users.stream().map(McpttId::toString).toList();
  }

  String introduce(McpttId user) {
    return introduce(List.of(user)).get(0);
  }

  /** Runs the task once the page has the names of all who were introduced so far. */
  synchronized void afterNames(Runnable task) {
    last = last.whenComplete((done, failure) -> task.run());
  }

  private synchronized void forget(List<McpttId> users) {
    users.forEach(known::remove);
  }

  private void describe(McpttId id) {
    gateway
        .premises
        .accounts()
        .apply(id)
        .ifPresent(
            user ->
                outbox.put(
                    "person/" + id,
                    Json.object(
                        "name",
                        user.displayName(),
                        "home",
                        user.guest() == null ? "" : user.guest().primarySystem())));
  }
}
