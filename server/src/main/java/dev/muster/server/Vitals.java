package dev.muster.server;

import static dev.muster.server.base.Overload.Level.CALLS;
import static dev.muster.server.base.Overload.Level.CLIENTS;
import static dev.muster.server.base.Overload.Level.LOGINS;
import static dev.muster.server.base.Overload.Level.NONE;
import static java.time.Duration.ofMillis;

import dev.muster.protocol.net.Loop;
import dev.muster.server.base.Lateness;
import dev.muster.server.base.Overload;
import dev.muster.server.base.Workers;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.jvm.JvmGcMetrics;
import io.micrometer.core.instrument.binder.system.FileDescriptorMetrics;
import java.util.Map;

/** Watches how the process bears its load: for {@link Overload}, and for the metrics. */
final class Vitals implements AutoCloseable {
  private static final int MANY_REQUESTS = 1024;

  private final JvmGcMetrics collections = new JvmGcMetrics();

  Vitals(
      Overload overload,
      Loop sip,
      Loop media,
      Workers requests,
      Workers logins,
      MeterRegistry meters) {
    overload.watch(
        "sip_loop", Lateness.of(sip, Map.of(LOGINS, ofMillis(200), CLIENTS, ofMillis(1000))));
    // It reads one packet of a talker in each turn, and a talker sends one every 20 ms.
    overload.watch(
        "media_loop", Lateness.of(media, Map.of(LOGINS, ofMillis(15), CALLS, ofMillis(30))));
    overload.watch("http_queue", () -> requests.waiting() >= MANY_REQUESTS ? LOGINS : NONE);
    requests.reportTo(meters);
    logins.reportTo(meters);
    new FileDescriptorMetrics().bindTo(meters);
    collections.bindTo(meters);
  }

  @Override
  public void close() {
    collections.close();
  }
}
