package dev.muster.server.store;

import dev.muster.protocol.net.Flow;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What the call server holds only in memory, and another node needs in order to take over from it.
 * Use it on the SIP loop.
 */
public interface Checkpoints {
  /** For a system of one process. */
  Checkpoints NONE =
      new Checkpoints() {
        @Override
        public void put(Kind kind, String id, Supplier<Checkpoint> state) {}

        @Override
        public void remove(Kind kind, String id) {}
      };

  /** In the order of a takeover. */
  enum Kind {
    /** What the {@link Journal} has not stored yet. */
    STATE,
    BINDING,
    /** What a client must hear the end of. */
    BRIEFING,
    CALL,
    SUBSCRIPTION
  }

  /**
   * @param flow the way to the client that it is about, if any
   * @param xuis the homes that restoring it reads, which the other nodes keep at hand
   */
  record Checkpoint(@Nullable Flow flow, List<String> xuis, Map<?, ?> json) {
    public Kept kept() {
      return new Kept(json);
    }
  }

  /** The state is read once the loop has finished what it is doing. */
  void put(Kind kind, String id, Supplier<Checkpoint> state);

  void remove(Kind kind, String id);
}
