package dev.muster.server.trace;

import dev.muster.protocol.net.Loop;
import dev.muster.server.admin.Accounts;
import dev.muster.server.admin.AdminApi;
import dev.muster.server.base.Json;
import dev.muster.server.base.Refusal;
import dev.muster.server.http.Call;
import dev.muster.server.http.Reply;
import dev.muster.server.identity.Caller;
import dev.muster.server.store.PowerUse;
import dev.muster.server.store.Store;
import dev.muster.server.store.User;
import io.vertx.core.http.HttpMethod;
import java.time.Duration;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** {@code users/{name}/trace}. */
public record TraceRoutes(AdminApi api, Store store, Loop loop, Traces traces) {
  private static final String PATH = "/users/:name/trace";
  private static final long DEFAULT_MINUTES = 15;
  private static final long MAX_MINUTES = 24 * 60;

  public void mount() {
    api.add(HttpMethod.PUT, PATH, this::start, "minutes");
    api.add(HttpMethod.GET, PATH, this::read, "after");
    api.add(
        HttpMethod.DELETE,
        PATH,
        (caller, call) -> {
          User user = user(caller, call);
          loop.run(() -> traces.delete(user));
          return Reply.empty(204);
        });
  }

  private User user(Caller caller, Call call) {
    User user = api.user(caller, call);
    Accounts.checkReach(caller, user);
    return user;
  }

  private Reply start(Caller caller, Call call) {
    User user = user(caller, call);
    long minutes = call.parameters().number("minutes", 1, MAX_MINUTES).orElse(DEFAULT_MINUTES);
    // First, so that none runs without a record.
    store.update(
        caller.user().name(),
        tx ->
            tx.record(
                PowerUse.over(user.id(), caller.user(), "a SIP trace").with("minutes", minutes),
                tx.now()));
    return Reply.json(
        200,
        loop.call(() -> toJson(traces.start(user, Duration.ofMinutes(minutes)), Long.MAX_VALUE)));
  }

  private Reply read(Caller caller, Call call) {
    User user = user(caller, call);
    long after = call.parameters().number("after", 0, Long.MAX_VALUE).orElse(0L);
    return Reply.json(
        200,
        loop.call(() -> traces.find(user).map(trace -> toJson(trace, after)))
            .orElseThrow(() -> Refusal.notFound("there is no trace of " + user.name())));
  }

  private static Map<String, @Nullable Object> toJson(Trace trace, long after) {
    return Json.object(
        "running", trace.running, "until", trace.until.toString(), "messages", trace.after(after));
  }
}
