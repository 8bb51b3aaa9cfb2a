package dev.muster.server.admin;

import dev.muster.core.McpttId;
import dev.muster.server.base.Json;
import dev.muster.server.base.Refusal;
import dev.muster.server.http.Call;
import dev.muster.server.http.Fields;
import dev.muster.server.http.Reply;
import dev.muster.server.identity.Activations;
import dev.muster.server.identity.Authenticator;
import dev.muster.server.identity.Caller;
import dev.muster.server.identity.Logins;
import dev.muster.server.identity.Passwords;
import dev.muster.server.store.PowerUse;
import dev.muster.server.store.Store;
import dev.muster.server.store.User;
import io.vertx.core.http.HttpMethod;
import java.util.List;

/** How users choose their own passwords: {@code me/password}, and activation links. */
public record PasswordRoutes(AdminApi api, Store store, Logins logins, Activations activations) {
  private static final int MIN_LENGTH = 8;

  /** The routes that hash a password go through {@code hashing}. */
  public void mount(AdminApi hashing) {
    api.addOwn(HttpMethod.GET, "/me", (caller, call) -> Reply.json(200, caller.user().toJson()));
    hashing.addOwn(HttpMethod.PUT, "/me/password", this::change);
    api.add(HttpMethod.POST, "/users/:name/activations", this::issue);
    api.addOpen(
        HttpMethod.GET,
        "/activation",
        call -> {
          User user = activations.holder(token(call));
          return Reply.json(
              200, Json.object("name", user.name(), "displayName", user.displayName()));
        });
    hashing.addOpen(
        HttpMethod.PUT,
        "/activation",
        call -> {
          activations.holder(token(call));
          activations.activate(
              token(call), Passwords.hash(chosen(Fields.of(call.json(), List.of("password")))));
          return Reply.empty(204);
        });
  }

  private static String token(Call call) {
    return Authenticator.tokenIn(call.header("Authorization")).orElse("");
  }

  private static String chosen(Fields fields) {
    return fields
        .secret("password")
        .filter(text -> text.codePointCount(0, text.length()) >= MIN_LENGTH)
        .orElseThrow(
            () ->
                Refusal.badRequest(
                    "the new password must have at least " + MIN_LENGTH + " characters"));
  }

  private Reply change(Caller caller, Call call) {
    Fields fields = Fields.of(call.json(), List.of("current", "password"));
    String password = chosen(fields);
    User checked;
    try {
      checked =
          logins.check(caller.user().name(), fields.secret("current").orElse(""), call.address());
    } catch (Refusal refusal) {
      // A 401 would say that the sign-in has ended.
      throw refusal.status() == 401 ? Refusal.forbidden("the current password is wrong") : refusal;
    }
    String hash = Passwords.hash(password);
    store.update(
        checked.name(),
        tx -> {
          if (!checked.equals(tx.get(checked.id()).user())) {
            throw Refusal.conflict("the account changed meanwhile; try again");
          }
          tx.putUser(checked.withPassword(hash));
        });
    return Reply.empty(204);
  }

  private Reply issue(Caller caller, Call call) {
    McpttId id = api.user(caller, call).id();
    return store.write(
        caller.user().name(),
        tx -> {
          User user = AdminApi.current(tx, id);
          Accounts.checkReach(caller, user);
          if (user.isVisitor()) {
            throw Refusal.conflict("a visitor's password stays in their primary system");
          }
          tx.record(PowerUse.over(id, caller.user(), "an activation link"), tx.now());
          return Reply.json(201, activations.issue(tx, List.of(user)).get(0));
        });
  }
}
