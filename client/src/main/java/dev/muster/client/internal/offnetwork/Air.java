package dev.muster.client.internal.offnetwork;

import dev.muster.client.Bearer;
import dev.muster.core.Index;
import dev.muster.core.Problems;
import dev.muster.protocol.monp.Monp;
import dev.muster.protocol.monp.MonpCodec;
import dev.muster.protocol.net.Scheduler;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The bearer, time and chance, as the state machines see them. Only sending is for any thread. */
public final class Air {
  private static final Logger LOG = LoggerFactory.getLogger(Air.class);
  private static final Duration TRY_AGAIN = Duration.ofSeconds(2);

  /** Past this, a flood is dropped before it reaches the loop. */
  private static final int MAX_WAITING = 4096;

  final Scheduler scheduler;
  final Executor loop;
  final RandomGenerator random;
  final Sequences sequences = new Sequences();

  private final Clock clock;
  private final Bearer bearer;
  private final Index<InetSocketAddress, Consumer<byte[]>> receivers = new Index<>();
  private final Map<InetSocketAddress, String> failures = new ConcurrentHashMap<>();
  private final AtomicInteger waiting = new AtomicInteger();

  public Air(
      Scheduler scheduler, Executor loop, Clock clock, RandomGenerator random, Bearer bearer) {
    this.scheduler = scheduler;
    this.loop = loop;
    this.clock = clock;
    this.random = random;
    this.bearer = bearer;
  }

  /** Seconds since 1970 by this device's clock, which may be wrong. */
  long now() {
    return Math.max(0, clock.instant().getEpochSecond());
  }

  /** Why the bearer does not work, if it does not. Any thread may ask. */
  public Optional<String> failure() {
    return failures.values().stream().findFirst();
  }

  /** Until the result is cancelled. */
  Scheduler.Timer listen(InetSocketAddress channel, Consumer<byte[]> receiver) {
    receivers.add(channel, receiver);
    if (receivers.count(channel) == 1) {
      join(channel);
    }
    return () -> {
      receivers.remove(channel, receiver);
      if (receivers.count(channel) == 0) {
        failures.remove(channel);
        bearer.leave(channel);
      }
    };
  }

  private void join(InetSocketAddress channel) {
    try {
      bearer.join(channel, datagram -> receive(channel, datagram));
      failures.remove(channel);
    } catch (IOException e) {
      failures.put(channel, Problems.describe(e));
      scheduler.after(
          TRY_AGAIN,
          () -> Optional.of(channel).filter(failures::containsKey).ifPresent(this::join));
    }
  }

  private void receive(InetSocketAddress channel, byte[] datagram) {
    if (waiting.incrementAndGet() > MAX_WAITING) {
      waiting.decrementAndGet();
      return;
    }
    try {
      loop.execute(
          () -> {
            waiting.decrementAndGet();
            receivers.get(channel).stream()
                .filter(one -> receivers.contains(channel, one))
                .forEach(one -> one.accept(datagram));
          });
    } catch (RejectedExecutionException closed) {
      LOG.debug("A datagram came after the end");
    }
  }

  void send(InetSocketAddress channel, ByteBuffer datagram, int dscp) {
    bearer.send(channel, Sockets.rest(datagram), dscp);
  }

  void send(InetAddress address, Monp message, int dscp) {
    bearer.send(new InetSocketAddress(address, Monp.PORT), MonpCodec.encode(message), dscp);
  }

  /**
   * Runs the task now and then at intervals, and {@code afterwards} one interval after the last.
   */
  Scheduler.Timer repeat(Duration interval, int times, Runnable task, Runnable afterwards) {
    List<Scheduler.Timer> timers = new ArrayList<>();
    for (int i = 1; i <= times; i++) {
      timers.add(scheduler.after(interval.multipliedBy(i), i < times ? task : afterwards));
    }
    task.run();
    return () -> timers.forEach(Scheduler.Timer::cancel);
  }

  Scheduler.Timer repeat(Duration interval, int times, Runnable task) {
    return repeat(interval, times, task, () -> {});
  }

  static void drop(String what, Exception cause) {
    LOG.debug("Dropped {}: {}", what, cause.getMessage());
  }
}
