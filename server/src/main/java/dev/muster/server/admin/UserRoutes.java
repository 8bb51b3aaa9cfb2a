package dev.muster.server.admin;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.muster.core.Keys;
import dev.muster.core.McService;
import dev.muster.core.McpttId;
import dev.muster.core.Secrets;
import dev.muster.core.ServiceStatus;
import dev.muster.core.Words;
import dev.muster.core.catalogue.Owner;
import dev.muster.server.base.Json;
import dev.muster.server.base.Limits;
import dev.muster.server.base.Refusal;
import dev.muster.server.http.Call;
import dev.muster.server.http.Fields;
import dev.muster.server.http.Form;
import dev.muster.server.http.Precondition;
import dev.muster.server.http.Reply;
import dev.muster.server.identity.Caller;
import dev.muster.server.identity.Passwords;
import dev.muster.server.store.HomeDirectory;
import dev.muster.server.store.Role;
import dev.muster.server.store.Store;
import dev.muster.server.store.StoredDocument;
import dev.muster.server.store.Transaction;
import dev.muster.server.store.User;
import dev.muster.server.templates.Drafts;
import io.vertx.core.http.HttpMethod;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** {@code users} and {@code users/{name}}. */
public final class UserRoutes {
  private static final List<String> KEYS =
      List.of(
          "name",
          "displayName",
          "organization",
          "password",
          "mcpttId",
          "mcvideoId",
          "mcdataId",
          "role",
          "status",
          "template");

  private final AdminApi api;
  private final Store store;
  private final Accounts accounts;
  private final Limits limits;

  public UserRoutes(AdminApi api, Store store, Accounts accounts, Limits limits) {
    this.limits = limits;
    this.api = api;
    this.store = store;
    this.accounts = accounts;
  }

  public void mount() {
    api.add(HttpMethod.GET, "/users", this::list, "organization", "after", "limit");
    api.add(HttpMethod.GET, "/users/:name", this::get);
    api.add(HttpMethod.PUT, "/users/:name", this::put);
    api.add(HttpMethod.DELETE, "/users/:name", this::delete);
  }

  private Reply list(Caller caller, Call call) {
    Form query = call.parameters();
    String organization = AdminApi.organization(caller, query);
    int limit = query.number("limit", 1, 1000).orElse(1000L).intValue();
    List<User> users =
        store.read(
            tables -> tables.users().page(organization, query.get("after").orElse(""), limit));
    return Reply.json(200, users.stream().map(User::toJson).toList());
  }

  private Reply get(Caller caller, Call call) {
    User user = api.user(caller, call);
    return Reply.json(200, user.toJson()).withEtag(etag(user, store.homes().get(user.id())));
  }

  /** It covers the template, since a write of the account can set that. */
  private static String etag(User user, HomeDirectory home) {
    String template = home.preSelected().map(StoredDocument::template).orElse("");
    return Secrets.digest(new String(Json.write(List.of(user.toJson(), template)), UTF_8));
  }

  private Reply put(Caller caller, Call call) {
    String name = call.path("name");
    Fields fields = Fields.of(call.json(), KEYS);
    if (!fields.text("name").orElse(name).equals(name)) {
      throw Refusal.badRequest("name must be that of the path; a user cannot be renamed");
    }
    Map<McService, McpttId> ids = new EnumMap<>(McService.class);
    for (McService service : McService.values()) {
      String key = service.key() + "Id";
      fields.text(key).ifPresent(text -> ids.put(service, id(key, text)));
    }
    String displayName = fields.text("displayName").orElse(null);
    Role role = fields.text("role").map(Role::withKey).orElse(null);
    ServiceStatus status =
        fields
            .text("status")
            .map(key -> Keys.parse(ServiceStatus.class, "status", key))
            .orElse(null);
    String organization = fields.text("organization").orElse(caller.organizationLimit());
    String hash = fields.secret("password").map(password -> hash(name, password)).orElse(null);
    return store.write(
        caller.user().name(),
        tx -> {
          Optional<User> old = tx.tables().users().named(name);
          old.ifPresent(user -> Accounts.checkReach(caller, user));
          checkCondition(call, tx, old.orElse(null));
          User user =
              accounts.put(
                  tx,
                  name,
                  new Accounts.Settings(ids, displayName, organization, role, hash, status));
          accounts.checkChange(caller, old.orElse(null), user);
          if (fields.textOrEmpty("template").isPresent()
              || !old.orElse(user).organization().equals(user.organization())) {
            Drafts drafts = new Drafts(tx, limits);
            Owner author = caller.authorOver(user);
            fields
                .textOrEmpty("template")
                .ifPresent(
                    template ->
                        drafts.save(
                            drafts
                                .preSelected(user)
                                .assign(drafts.usableIn(user.organization(), template), author)));
            drafts.leaveForeignTemplates(user, author);
          }
          return Reply.json(old.isEmpty() ? 201 : 200, user.toJson())
              .withEtag(etag(user, tx.get(user.id())));
        });
  }

  private static void checkCondition(Call call, Transaction tx, @Nullable User user) {
    Precondition condition = call.precondition();
    String name = Words.quote(call.path("name"));
    if (user != null && "*".equals(condition.ifNoneMatch())) {
      throw new Refusal(412, "the user " + name + " exists already");
    }
    if (user == null && condition.ifMatch() != null) {
      throw new Refusal(412, "there is no user " + name);
    }
    if (user != null) {
      condition.checkWrite(etag(user, tx.get(user.id())), true);
    }
  }

  /** The same password again keeps its hash, and so signs nobody out. */
  private String hash(String name, String password) {
    return store
        .read(tables -> tables.users().named(name))
        .map(User::passwordHash)
        .filter(hash -> Passwords.matches(password, hash))
        .orElseGet(() -> Passwords.hash(password));
  }

  private Reply delete(Caller caller, Call call) {
    McpttId id = api.user(caller, call).id();

    store.update(
        caller.user().name(),
        tx -> {
          User user = tx.get(id).user();
          if (user != null) {
            Accounts.checkReach(caller, user);
            checkCondition(call, tx, user);
            accounts.delete(tx, user);
          }
        });
    return Reply.empty(204);
  }

  private static McpttId id(String key, String text) {
    try {
      return McpttId.of(text);
    } catch (IllegalArgumentException e) {
      throw Refusal.badRequest(key + ": " + e.getMessage());
    }
  }
}
