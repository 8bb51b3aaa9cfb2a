package dev.muster.server.fleet;

import static java.util.Objects.requireNonNullElse;

import dev.muster.core.Keys;
import dev.muster.core.McpttId;
import dev.muster.core.ServiceStatus;
import dev.muster.core.Words;
import dev.muster.core.catalogue.Parameter;
import dev.muster.core.catalogue.Scalar;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.server.admin.Accounts;
import dev.muster.server.admin.AdminApi;
import dev.muster.server.base.Refusal;
import dev.muster.server.http.Call;
import dev.muster.server.http.Fields;
import dev.muster.server.http.Form;
import dev.muster.server.http.Reply;
import dev.muster.server.identity.Caller;
import dev.muster.server.store.PowerUse;
import dev.muster.server.store.User;
import io.vertx.core.http.HttpMethod;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** {@code bulk-edits}: the same change to many users and their pre-selected profiles. */
public record BulkRoutes(AdminApi api, Batch.Plant plant, Selection selection) {
  private static final List<String> KEYS =
      List.of(
          "users",
          "filter",
          "organization",
          "template",
          "status",
          "addGroups",
          "removeGroups",
          "values",
          "activate");
  private static final Set<Parameter<?>> ONE_BY_ONE =
      Set.of(
          ProfileCatalogue.MCPTT_ID,
          ProfileCatalogue.INDEX,
          ProfileCatalogue.PRE_SELECTED,
          ProfileCatalogue.DISPLAY_NAME,
          ProfileCatalogue.ORGANIZATION,
          ProfileCatalogue.GROUPS);

  public void mount() {
    api.add(HttpMethod.POST, "/bulk-edits", this::edit, "dryRun");
  }

  private Reply edit(Caller caller, Call call) {
    Fields fields = Fields.of(call.json(), KEYS);
    List<String> names = names(caller, fields);
    Accounts.Settings account =
        new Accounts.Settings(
            Map.of(),
            null,
            fields.text("organization").orElse(null),
            null,
            null,
            fields
                .text("status")
                .map(key -> Keys.parse(ServiceStatus.class, "status", key))
                .orElse(null));
    String template = fields.textOrEmpty("template").orElse(null);
    Map<Parameter<?>, Object> values = values(fields.object("values"));
    boolean activate =
        Scalar.FLAG.fromJson("activate", requireNonNullElse(fields.json().get("activate"), false));
    String title = "Bulk edit of " + names.size() + (names.size() == 1 ? " user" : " users");
    return Batch.run(
        plant,
        caller,
        call.parameters().flag("dryRun"),
        title,
        batch -> {
          GroupNames groups = new GroupNames(batch);
          List<McpttId> added = fields.ids("addGroups", groups::existing);
          List<McpttId> removed = fields.ids("removeGroups", groups::existing);
          if (!Collections.disjoint(added, removed)) {
            throw Refusal.badRequest("a group cannot be both added and removed");
          }
          Map<String, User> users = batch.load(names);
          for (String name : names) {
            try {
              User old =
                  Fault.in(
                      "name",
                      () ->
                          Optional.ofNullable(users.get(name))
                              .orElseThrow(() -> Refusal.notFound("there is no such user")));
              User user =
                  batch.apply(
                      new UserEdit(
                          name, old, account, template, values, List.of(), null, added, removed));
              if (activate) {
                Fault.in("name", () -> invite(batch, user));
              }
            } catch (Fault.InColumn e) {
              batch.add(new Fault(null, null, null, Words.quote(name) + ": " + e.getMessage()));
            }
          }
        });
  }

  private static User invite(Batch batch, User user) {
    Accounts.checkReach(batch.caller, user);
    batch.tx.record(
        PowerUse.over(user.id(), batch.caller.user(), "an activation link"), batch.tx.now());
    batch.invite(user);
    return user;
  }

  private List<String> names(Caller caller, Fields fields) {
    if ((fields.json().get("users") == null) == (fields.json().get("filter") == null)) {
      throw Refusal.badRequest("give either users or filter");
    }
    List<String> names = fields.texts("users").stream().distinct().toList();
    if (fields.json().get("filter") != null) {
      Map<String, String> filter = new HashMap<>();
      Fields given = Fields.of(fields.object("filter"), Selection.KEYS);
      Selection.KEYS.stream()
          .filter(key -> !"".equals(given.json().get(key)))
          .forEach(key -> given.text(key).ifPresent(value -> filter.put(key, value)));
      names =
          selection.of(caller, new Form(filter)).stream()
              .map(entry -> entry.user().name())
              .toList();
    }
    if (names.isEmpty()) {
      throw Refusal.badRequest("no user is chosen");
    }
    return names;
  }

  private static Map<Parameter<?>, Object> values(Map<?, ?> json) {
    Map<Parameter<?>, Object> values = new HashMap<>();
    json.forEach(
        (key, value) -> {
          Parameter<?> parameter = ProfileCatalogue.withKey(key.toString());
          if (ONE_BY_ONE.contains(parameter)) {
            throw Refusal.badRequest(parameter + " cannot be among the values of a bulk edit");
          }
          values.put(
              parameter,
              value == null
                  ? parameter.type().absent()
                  : parameter.type().fromJson(parameter.key(), value));
        });
    return values;
  }
}
