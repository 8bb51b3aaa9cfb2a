package dev.muster.server.sip;

import dev.muster.protocol.net.Loop;
import dev.muster.server.base.Refusal;
import dev.muster.server.base.Workers;
import dev.muster.server.store.HomeDirectory;
import dev.muster.server.store.Homes;
import dev.muster.server.store.Store;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.slf4j.LoggerFactory;

/** Reads the database for the SIP loop, which may not wait. */
public record HomeLoader(Store store, Loop loop, Workers workers) {
  public Homes cached() {
    return store.cachedHomes();
  }

  /** Brings the homes into the cache, and then runs one of the two on the loop. */
  public void load(List<String> xuis, Runnable onLoaded, Consumer<Refusal> onFailed) {
    load(xuis, /* ahead= */ false, onLoaded, onFailed);
  }

  /** A load that goes {@code ahead} passes those that wait, and is never refused for them. */
  void load(List<String> xuis, boolean ahead, Runnable onLoaded, Consumer<Refusal> onFailed) {
    Executor lane = ahead ? workers::executeAhead : workers;
    try {
      lane.execute(
          () -> {
            try {
              // Parsing here spares the loop.
              store.homes().getAll(xuis).forEach(HomeDirectory::parse);
              loop.execute(onLoaded);
            } catch (Refusal unavailable) {
              loop.execute(() -> onFailed.accept(unavailable));
            } catch (RuntimeException e) {
              // Otherwise the sender's later requests would wait for ever.
              LoggerFactory.getLogger(HomeLoader.class).error("A lookup failed", e);
              loop.execute(() -> onFailed.accept(new Refusal(500, "internal error")));
            }
          });
    } catch (Refusal busy) {
      loop.execute(() -> onFailed.accept(busy));
    }
  }

  /** Does other work with the database, and then runs one of the two on the loop. */
  public void run(Runnable work, Runnable onDone, Runnable onFailed) {
    try {
      workers.execute(
          () -> {
            Runnable outcome = onFailed;
            try {
              work.run();
              outcome = onDone;
            } catch (Refusal unavailable) {
              // The caller tries again.
            } finally {
              loop.execute(outcome);
            }
          });
    } catch (Refusal busy) {
      loop.execute(onFailed);
    }
  }
}
