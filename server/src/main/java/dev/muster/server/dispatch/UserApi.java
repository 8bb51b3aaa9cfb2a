package dev.muster.server.dispatch;

import dev.muster.core.McpttId;
import dev.muster.core.catalogue.InvalidValueException;
import dev.muster.core.policy.Denial;
import dev.muster.core.policy.PowerPolicy;
import dev.muster.core.policy.ProfileSelection;
import dev.muster.protocol.mcptt.Mcptt;
import dev.muster.protocol.net.Loop;
import dev.muster.server.base.Addresses;
import dev.muster.server.base.Refusal;
import dev.muster.server.http.Call;
import dev.muster.server.http.Endpoints;
import dev.muster.server.http.Forwarder;
import dev.muster.server.http.Reply;
import dev.muster.server.identity.Authenticator;
import dev.muster.server.identity.Caller;
import dev.muster.server.presence.Bindings;
import dev.muster.server.store.Store;
import dev.muster.server.store.User;
import io.vertx.core.http.HttpMethod;
import io.vertx.ext.web.Router;
import java.util.Optional;

/** Muster's routes for what stage 3 has no message for. A user calls them with an own token. */
public record UserApi(
    Router router,
    Endpoints endpoints,
    Forwarder forwarder,
    Authenticator authenticator,
    Store store,
    Addresses addresses,
    Loop loop,
    Bindings bindings) {
  /** The caller, under the active profile of the sign-in's client, or else the pre-selected one. */
  record Holder(User account, PowerPolicy powers) {}

  interface Handler {
    Reply handle(Holder holder, Call call);
  }

  void add(HttpMethod method, String path, Handler handler) {
    router
        .route(method, Mcptt.USER_ROUTES + path)
        .handler(
            endpoints.routeLater(
                forwarder.toController(
                    method + " " + Mcptt.USER_ROUTES + path,
                    Forwarder.Handler.of(call -> answer(handler, call)))));
  }

  private Reply answer(Handler handler, Call call) {
    Caller caller =
        authenticator
            .bearer(call.header("Authorization"), store.homes())
            .require(Mcptt.SERVICE_SCOPE)
            .requireUser();
    authenticator.checkService(caller);
    User user = caller.user();
    Optional<Integer> active =
        loop.call(() -> bindings.of(caller).map(client -> client.profile().index()));
    if (!(ProfileSelection.keepOrFallBack(
            store.homes().get(user.id()).profiles(), active.orElse(null))
        instanceof ProfileSelection.Selected selected)) {
      throw Refusal.forbidden("the user has no usable profile");
    }
    try {
      return handler
          .handle(
              new Holder(user, new PowerPolicy(user.id(), user.organization(), selected.profile())),
              call)
          .with("Cache-Control", "no-store");
    } catch (InvalidValueException e) {
      throw Refusal.badRequest(String.valueOf(e.getMessage()));
    }
  }

  /** An ID, or a name in this system's domain. */
  McpttId id(String text) {
    return addresses.groupId(text);
  }

  static void check(Optional<Denial> denial) {
    if (denial.isPresent()) {
      throw Refusal.forbidden(denial.get().explanation());
    }
  }
}
