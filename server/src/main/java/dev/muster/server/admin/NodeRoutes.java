package dev.muster.server.admin;

import dev.muster.server.cluster.LocalNode;
import dev.muster.server.http.Reply;
import io.vertx.core.http.HttpMethod;

/** The routes under {@code /nodes}. */
public record NodeRoutes(AdminApi api, LocalNode node) {
  public void mount() {
    api.add(
        HttpMethod.GET,
        "/nodes",
        (caller, call) -> {
          if (!caller.oversees(null)) {
            throw caller.notYours();
          }
          return Reply.json(200, node.members());
        });
    api.add(
        HttpMethod.DELETE,
        "/nodes/:name",
        (caller, call) -> {
          if (!caller.administers(null)) {
            throw caller.notYours();
          }
          node.forget(call.path("name"));
          return Reply.empty(204);
        });
  }
}
