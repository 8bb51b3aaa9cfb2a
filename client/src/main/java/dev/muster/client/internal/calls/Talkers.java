package dev.muster.client.internal.calls;

import dev.muster.client.MusterException;
import dev.muster.client.Talker;
import dev.muster.core.McpttId;
import dev.muster.core.Words;
import dev.muster.protocol.floor.FloorCause;
import dev.muster.protocol.floor.FloorField;
import dev.muster.protocol.floor.FloorMessage;
import dev.muster.protocol.net.Scheduler;
import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** What a call knows of those who talk, and the user's attempt to stop them. */
final class Talkers {
  private static final Duration REPEAT = Duration.ofMillis(300);
  private static final int MAX_SENDS = 10;

  private final Scheduler scheduler;
  private final Consumer<FloorMessage> server;
  private final Map<McpttId, Talker> known = new HashMap<>();
  private List<McpttId> current = List.of();
  private List<McpttId> revoking = List.of();
  private CompletableFuture<Void> revoked = CompletableFuture.completedFuture(null);
  private Scheduler.Timer repeat = Scheduler.Timer.NONE;

  Talkers(Scheduler scheduler, Consumer<FloorMessage> server) {
    this.scheduler = scheduler;
    this.server = server;
  }

  /** False for a message that is not about this client's own wish for the floor. */
  boolean onMessage(FloorMessage message) {
    if (message.type() == FloorMessage.Type.TAKEN) {
      String alias = Words.oneLine(message.text(FloorField.ALIAS).orElse(""));
      message
          .text(FloorField.GRANTED_PARTY)
          .flatMap(McpttId::parse)
          .ifPresent(id -> known.put(id, new Talker(id, alias, message.location())));
    }
    boolean refusesRevocation =
        message.type() == FloorMessage.Type.DENY
            && FloorCause.of(message).equals(FloorCause.MAY_NOT_REVOKE);
    if (refusesRevocation) {
      fail(FloorCause.MAY_NOT_REVOKE.phrase());
    }
    return !refusesRevocation;
  }

  List<Talker> follow(List<String> ids) {
    current = ids.stream().flatMap(id -> McpttId.parse(id).stream()).toList();
    known.keySet().retainAll(current);
    return current.stream()
        .map(id -> known.getOrDefault(id, new Talker(id, "", Optional.empty())))
        .toList();
  }

  /** Call it once the call's status shows the talkers of {@link #follow}. */
  void settle() {
    if (Collections.disjoint(current, revoking)) {
      repeat.cancel();
      revoked.complete(null);
    }
  }

  CompletableFuture<Void> revoke() {
    if (revoked.isDone() && !current.isEmpty()) {
      revoking = current;
      revoked = new CompletableFuture<>();
      send(1);
    } else if (revoked.isDone()) {
      return CompletableFuture.failedFuture(
          new MusterException(MusterException.Reason.REFUSED, "nobody else has the floor"));
    }
    return revoked;
  }

  private void send(int attempt) {
    repeat =
        scheduler.after(
            REPEAT,
            attempt < MAX_SENDS
                ? () -> send(attempt + 1)
                : () -> fail("the server did not answer"));
    revoking.forEach(
        talker ->
            server.accept(
                FloorMessage.of(FloorMessage.Type.REVOKE_REQUEST)
                    .with(FloorField.USER_ID, talker.toString())));
  }

  void fail(String why) {
    repeat.cancel();
    revoked.completeExceptionally(new MusterException(MusterException.Reason.REFUSED, why));
  }
}
