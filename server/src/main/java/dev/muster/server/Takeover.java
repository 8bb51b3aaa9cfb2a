package dev.muster.server;

import dev.muster.protocol.net.Loop;
import dev.muster.server.sip.HomeLoader;
import dev.muster.server.store.Checkpoints;
import dev.muster.server.store.Homes;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Works through what the last node in control left, on the SIP loop and a little at a time. Clients
 * come first, since calls need them. Subscriptions follow while calls are already served.
 */
final class Takeover {
  private static final Logger LOG = LoggerFactory.getLogger(Takeover.class);
  private static final long SLICE_NS = 5_000_000;
  private static final int MAX_LOADS = 8;
  private static final Duration TRY_AGAIN = Duration.ofSeconds(1);

  private final Loop loop;
  private final HomeLoader loader;
  private final Deque<Runnable> steps = new ArrayDeque<>();
  private Duration pause = Duration.ZERO;
  private int loads;

  Takeover(Loop loop, HomeLoader loader) {
    this.loop = loop;
    this.loader = loader;
  }

  /** A step that finds a home missing runs again once that is loaded. */
  Takeover then(Runnable step) {
    steps.add(step);
    return this;
  }

  Takeover thenEach(
      Map<String, Supplier<Checkpoints.Checkpoint>> all,
      BiConsumer<String, Checkpoints.Checkpoint> step) {
    all.forEach((id, checkpoint) -> then(() -> step.accept(id, checkpoint.get())));
    return this;
  }

  Takeover thenPause(Duration length) {
    return then(() -> pause = length);
  }

  void run() {
    long began = System.nanoTime();
    while (!steps.isEmpty()) {
      if (System.nanoTime() - began > SLICE_NS) {
        loop.afterIo(this::run);
        return;
      }
      try {
        steps.element().run();
      } catch (Homes.NotCached missing) {
        if (++loads < MAX_LOADS) {
          loader.load(missing.xuis(), this::run, unavailable -> loop.after(TRY_AGAIN, this::run));
          return;
        }
        LOG.error("A client could not be taken over: {} cannot be read", missing.xuis());
      } catch (RuntimeException e) {
        LOG.error("A client could not be taken over", e);
      }
      steps.remove();
      loads = 0;
      if (!pause.isZero() && !steps.isEmpty()) {
        loop.after(pause, this::run);
        pause = Duration.ZERO;
        return;
      }
    }
  }

  void cancel() {
    steps.clear();
  }
}
