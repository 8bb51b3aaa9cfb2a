package dev.muster.server.transfer;

import dev.muster.server.base.Json;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** How far an import is. Any thread may ask. */
final class Progress {
  private final AtomicInteger done = new AtomicInteger();
  private volatile int total;

  void expect(int steps) {
    total = steps;
  }

  void advance() {
    done.incrementAndGet();
  }

  Map<String, @Nullable Object> toJson() {
    return Json.object("done", done.get(), "total", total);
  }
}
