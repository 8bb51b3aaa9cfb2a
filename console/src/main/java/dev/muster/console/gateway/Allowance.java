package dev.muster.console.gateway;

/** A token bucket. It follows real time, as speech does. Not thread-safe. */
final class Allowance {
  private final double perSecond;
  private final double burst;
  private double left;
  private long filledNs = System.nanoTime();

  Allowance(int perSecond, int burst) {
    this.perSecond = perSecond;
    this.burst = burst;
    this.left = burst;
  }

  boolean take() {
    long now = System.nanoTime();
    left = Math.min(burst, left + (now - filledNs) * perSecond / 1e9);
    filledNs = now;
    if (left < 1) {
      return false;
    }
    left--;
    return true;
  }
}
