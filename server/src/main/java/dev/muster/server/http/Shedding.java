package dev.muster.server.http;

import static java.util.Objects.requireNonNullElse;

import dev.muster.server.base.Addresses;
import dev.muster.server.base.Overload;
import dev.muster.server.base.Refusal;
import io.vertx.core.Handler;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import java.util.Optional;

/**
 * Sheds logins and administration under overload, before their bodies are read. All that a
 * signed-in device needs in order to reconnect passes, since it may be about to raise an emergency.
 */
public record Shedding(Overload overload, Handler<HttpServerRequest> next)
    implements Handler<HttpServerRequest> {

  @Override
  public void handle(HttpServerRequest request) {
    String path = requireNonNullElse(request.path(), "");
    try {
      workOf(request.method(), path).ifPresent(overload::check);
    } catch (Refusal busy) {
      (path.startsWith("/api/") ? Reply.problem(busy) : Reply.text(busy))
          .sendTo(request.response());
      return;
    }
    next.handle(request);
  }

  private static Optional<Overload.Work> workOf(HttpMethod method, String path) {
    if (path.startsWith(Addresses.XCAP_ROOT)) {
      return method.equals(HttpMethod.PUT) || method.equals(HttpMethod.DELETE)
          ? Optional.of(Overload.Work.ADMINISTRATION)
          : Optional.empty();
    }
    if (path.startsWith("/api/") || path.startsWith("/console")) {
      return Optional.of(Overload.Work.ADMINISTRATION);
    }
    return path.startsWith(Addresses.IDMS + "/authorize")
        ? Optional.of(Overload.Work.LOGIN)
        : Optional.empty();
  }
}
