package dev.muster.client.internal.audio;

import java.util.concurrent.locks.LockSupport;

/** Keeps a thread to one frame in 20 ms. Audio follows real time, whatever clock the client has. */
final class Pace {
  private static final long FRAME_NS = 20_000_000;

  /** After a longer stall, catching up would only flood the other end. */
  private static final long MAX_BEHIND_NS = 10 * FRAME_NS;

  /** The first frame is due at once. */
  private long dueNs = System.nanoTime() - FRAME_NS;

  void awaitNextFrame() {
    dueNs = Math.max(dueNs + FRAME_NS, System.nanoTime() - MAX_BEHIND_NS);
    for (long left = dueNs - System.nanoTime(); left > 0; left = dueNs - System.nanoTime()) {
      LockSupport.parkNanos(left);
    }
  }
}
