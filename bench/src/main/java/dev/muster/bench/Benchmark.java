package dev.muster.bench;

import java.util.List;

/** One measurement. It prints its figures beside their targets. */
interface Benchmark {
  void run(Fleet fleet) throws Exception;

  static void verdict(String what, double value, String relation, double target) {
    boolean met = relation.equals(">=") ? value >= target : value <= target;
    System.out.printf(
        "%s: %.2f (target %s %s) %s%n", what, value, relation, target, met ? "met" : "MISSED");
  }

  static double percentile(List<Double> values, double percent) {
    List<Double> sorted = values.stream().sorted().toList();
    return sorted.get(Math.max(0, (int) Math.ceil(percent / 100 * sorted.size()) - 1));
  }

  static String spread(List<Double> milliseconds) {
    return "p50 %.2f ms, p99 %.2f ms, max %.2f ms, n = %d"
        .formatted(
            percentile(milliseconds, 50),
            percentile(milliseconds, 99),
            percentile(milliseconds, 100),
            milliseconds.size());
  }
}
