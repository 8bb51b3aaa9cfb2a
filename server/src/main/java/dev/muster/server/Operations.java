package dev.muster.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.muster.server.base.Refusal;
import dev.muster.server.history.Retention;
import dev.muster.server.http.Endpoints;
import dev.muster.server.http.Reply;
import dev.muster.server.store.Database;
import dev.muster.server.store.Store;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmThreadMetrics;
import io.micrometer.core.instrument.binder.system.UptimeMetrics;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.vertx.ext.web.Router;
import java.time.Clock;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;

/** Health, metrics, pruning, and the answers to requests that match no route. */
final class Operations implements AutoCloseable {
  private final Database database;
  private final PrometheusMeterRegistry meters;
  private final Retention retention;

  Operations(
      Settings settings,
      Store store,
      Database database,
      Clock clock,
      PrometheusMeterRegistry meters) {
    this.database = database;
    this.meters = meters;
    this.retention = new Retention(store, clock, settings.limits().historyDays());
  }

  @Override
  public void close() {
    retention.close();
  }

  /** {@code unready} says why this node takes no clients, if it does not. It must not wait. */
  void mount(Router router, Endpoints endpoints, Supplier<Optional<String>> unready) {
    new JvmMemoryMetrics().bindTo(meters);
    new JvmThreadMetrics().bindTo(meters);
    new UptimeMetrics().bindTo(meters);
    Gauge.builder("muster.database.up", () -> database.isDown() ? 0 : 1).register(meters);
    retention.start();
    router.get("/healthz").handler(context -> Reply.text(200, "alive").sendTo(context.response()));
    // On no worker, so that a busy node is not taken for a broken one.
    router
        .get("/readyz")
        .handler(
            context ->
                readiness(unready, "calls".equals(context.request().getParam("for")))
                    .sendTo(context.response()));
    router
        .get("/metrics")
        .handler(
            endpoints.route(
                call ->
                    Reply.of(
                        200,
                        "text/plain; version=0.0.4; charset=utf-8",
                        meters.scrape().getBytes(UTF_8))));
    Map.of(
            400, "the path or query is malformed",
            404, "there is nothing at this path",
            405, "this path does not take that method")
        .forEach(
            (status, cause) ->
                router.errorHandler(
                    status,
                    context ->
                        Reply.problem(new Refusal(status, cause)).sendTo(context.response())));
  }

  /** A balancer that took every node out during an outage would end the calls that go on. */
  private Reply readiness(Supplier<Optional<String>> unready, boolean forCalls) {
    return unready
        .get()
        .or(
            () ->
                Optional.of("the database is not available")
                    .filter(down -> !forCalls && database.isDown()))
        .map(reason -> Reply.text(503, reason))
        .orElseGet(() -> Reply.text(200, "ready"));
  }
}
