package dev.muster.client.internal;

import dev.muster.client.MusterException;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** Threads that do not keep a program alive. */
public final class Daemons {
  private Daemons() {}

  public static Thread start(String name, Runnable task) {
    Thread thread = create(name, task);
    thread.start();
    return thread;
  }

  private static Thread create(String name, Runnable task) {
    Thread thread = new Thread(task, name);
    thread.setDaemon(true);
    return thread;
  }

  /** Runs tasks in order. After shutdown it drops them. */
  static ExecutorService single(String name) {
    return new ThreadPoolExecutor(
        1,
        1,
        0,
        TimeUnit.SECONDS,
        new LinkedBlockingQueue<>(),
        task -> create(name, task),
        (task, pool) -> {
          if (task instanceof Future<?> awaited) {
            awaited.cancel(false);
          }
        });
  }

  /** Waits for a result, and throws what the task threw. */
  public static <T> T await(Future<T> result) {
    try {
      return result.get();
    } catch (ExecutionException e) {
      throw e.getCause() instanceof RuntimeException cause ? cause : new IllegalStateException(e);
    } catch (CancellationException e) {
      throw new MusterException(MusterException.Reason.SIGNED_OUT, "the client is closed");
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new MusterException(MusterException.Reason.UNAVAILABLE, "interrupted");
    }
  }
}
