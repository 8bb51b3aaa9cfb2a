package dev.muster.server.cluster;

import dev.muster.protocol.net.Flow;
import dev.muster.server.store.Checkpoints;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** All that runs on the SIP loop of the node in control. */
public interface CallServer {
  /** Takes the messages of its flows. */
  Flow.Listener endpoint();

  /**
   * Takes over from what the last node in control left, by kind and ID. It refuses with 503 if the
   * database does, and has then changed nothing. Not for the loop.
   *
   * @return completes once it serves
   */
  CompletableFuture<?> assume(
      Map<Checkpoints.Kind, Map<String, Supplier<Checkpoints.Checkpoint>>> left);

  /** Forgets all clients, calls and emergencies. Its flows are closed by then. On the loop. */
  void relinquish();
}
