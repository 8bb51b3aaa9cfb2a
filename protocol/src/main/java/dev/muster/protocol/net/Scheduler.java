package dev.muster.protocol.net;

import java.time.Duration;

/** Time as a state machine sees it. Use it only on the loop that owns it. */
public interface Scheduler {
  /** Milliseconds from an arbitrary start. Setting the wall clock does not move it. */
  long nowMs();

  Timer after(Duration delay, Runnable task);

  /** A task that has not run yet. */
  interface Timer {
    Timer NONE = () -> {};

    void cancel();
  }
}
