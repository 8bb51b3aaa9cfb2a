package dev.muster.bench;

import java.util.List;
import java.util.concurrent.locks.LockSupport;

/** Keeps stations talking from a thread of its own, spread evenly in time. */
final class Talkers implements AutoCloseable {
  static final int VOICE_PACKETS_PER_SECOND = 50;

  private final Thread thread;
  private volatile boolean stopped;

  Talkers(List<Crowd.Station> stations, int packetsPerSecondEach) throws InterruptedException {
    for (Crowd.Station station : stations) {
      station.granted.drainPermits();
      station.requestFloor();
      Crowd.await(station.granted, 1);
    }
    thread =
        new Thread(() -> talk(stations, 1e9 / packetsPerSecondEach / stations.size()), "talkers");
    thread.setDaemon(true);
    thread.start();
  }

  private void talk(List<Crowd.Station> stations, double intervalNs) {
    long start = System.nanoTime();
    for (long sent = 0; !stopped; sent++) {
      long early = start + (long) (sent * intervalNs) - System.nanoTime();
      if (early > 0) {
        LockSupport.parkNanos(early);
      }
      stations.get((int) (sent % stations.size())).speak();
    }
  }

  @Override
  public void close() {
    stopped = true;
    LockSupport.unpark(thread);
  }
}
