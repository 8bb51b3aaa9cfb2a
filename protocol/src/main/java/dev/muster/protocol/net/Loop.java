package dev.muster.protocol.net;

import io.netty.channel.IoEventLoop;
import io.netty.channel.IoEventLoopGroup;
import io.netty.channel.IoHandler;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.SelectableChannel;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.time.Clock;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One thread that runs sockets, timers and the state machines that use them. */
public final class Loop implements Scheduler, Executor, AutoCloseable {
  /** How often timers are looked at, if nothing holds the loop up. */
  public static final Duration TICK = Duration.ofMillis(10);

  private static final long URGENT_INTERVAL_NS = 250_000;

  /** More than any voice or floor packet needs. */
  private static final int MAX_DATAGRAM_BYTES = 2048;

  private final ByteBuffer datagramBuffer = ByteBuffer.allocateDirect(MAX_DATAGRAM_BYTES);
  private final IoEventLoopGroup group;
  private final IoEventLoop thread;
  private final IoHandler sockets;
  private final TimerQueue timers;
  private final Future<?> ticks;
  private volatile @Nullable Selector urgent;
  private Runnable tickListener = () -> {};
  private boolean servingUrgent;
  private long urgentServedNs = System.nanoTime();

  /** Timers follow {@code clock}, or the monotonic clock if that is the system's. */
  public Loop(String name, Clock clock) {
    CompletableFuture<IoHandler> handler = new CompletableFuture<>();
    group =
        new MultiThreadIoEventLoopGroup(
            1,
            new DefaultThreadFactory(name, true),
            executor -> {
              handler.complete(NioIoHandler.newFactory().newHandler(executor));
              return handler.join();
            });
    sockets = handler.join();
    thread = group.next();
    timers =
        new TimerQueue(
            clock.equals(Clock.systemUTC()) ? () -> System.nanoTime() / 1_000_000 : clock::millis);
    ticks =
        thread.scheduleWithFixedDelay(
            this::tick, TICK.toMillis(), TICK.toMillis(), TimeUnit.MILLISECONDS);
  }

  @Override
  public long nowMs() {
    return timers.nowMs();
  }

  @Override
  public Timer after(Duration delay, Runnable task) {
    return timers.after(delay, task);
  }

  @Override
  public void execute(Runnable task) {
    thread.execute(task);
  }

  /** Runs the task once the loop has served its sockets. */
  @SuppressWarnings("FutureReturnValueIgnored") // The wrapper leaves nothing to report.
  public void afterIo(Runnable task) {
    thread.schedule(() -> thread.execute(task), 1, TimeUnit.NANOSECONDS);
  }

  /** Runs the task at each tick, whatever the clock says. Call it on the loop. */
  public void onTick(Runnable task) {
    tickListener = task;
  }

  /** Runs the task on the loop and waits for it. */
  public void run(Runnable task) {
    call(
        () -> {
          task.run();
          return true;
        });
  }

  /** Runs the task on the loop and waits for its result or its exception. */
  public <T> T call(Supplier<T> task) {
    if (thread.inEventLoop()) {
      return task.get();
    }
    try {
      return CompletableFuture.supplyAsync(task, thread).join();
    } catch (CompletionException e) {
      throw e.getCause() instanceof RuntimeException cause ? cause : e;
    }
  }

  /** Serves the urgent ports ahead of the others, unless it just has. Call it on the loop. */
  public void serveUrgent() {
    long now = System.nanoTime();
    if (urgent == null || servingUrgent || now - urgentServedNs < URGENT_INTERVAL_NS) {
      return;
    }
    urgentServedNs = now;
    servingUrgent = true;
    try {
      urgent.selectNow(key -> ((Runnable) key.attachment()).run());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } finally {
      servingUrgent = false;
    }
  }

  void registerUrgent(SelectableChannel channel, Runnable read) throws IOException {
    if (urgent == null) {
      urgent = Selector.open();
    }
    channel.register(urgent, SelectionKey.OP_READ, read);
  }

  private void tick() {
    tickListener.run();
    timers.runDue();
    // A closed socket keeps its port until each of its selectors has run.
    serveUrgent();
  }

  ByteBuffer datagramBuffer() {
    return datagramBuffer;
  }

  IoEventLoop netty() {
    return thread;
  }

  /** Closes every socket of the loop, and ends its thread. */
  @Override
  public void close() {
    ticks.cancel(false);
    if (!thread.isShuttingDown()) {
      // Netty leaves the sockets open if it is told to stop while it runs a task.
      thread.execute(sockets::prepareToDestroy);
    }
    group.shutdownGracefully(0, 2, TimeUnit.SECONDS).awaitUninterruptibly(3_000);
    try {
      if (urgent != null) {
        urgent.close();
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
