package dev.muster.server.admin;

import static java.util.Objects.requireNonNull;

import dev.muster.core.Words;
import dev.muster.core.profile.Inheritance;
import dev.muster.server.base.Addresses;
import dev.muster.server.base.Json;
import dev.muster.server.base.Limits;
import dev.muster.server.base.Refusal;
import dev.muster.server.http.Call;
import dev.muster.server.http.Fields;
import dev.muster.server.http.Reply;
import dev.muster.server.identity.Caller;
import dev.muster.server.store.Store;
import dev.muster.server.store.Template;
import dev.muster.server.templates.Drafts;
import dev.muster.server.templates.TemplateEdit;
import io.vertx.core.http.HttpMethod;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** {@code templates}. */
public record TemplateRoutes(AdminApi api, Store store, Limits limits) {
  private static final String ONE = "/templates/:name";
  private static final List<String> KEYS =
      List.of("name", "organization", "description", "values", "profiles");

  public void mount() {
    api.add(HttpMethod.GET, "/templates", this::list);
    api.add(HttpMethod.GET, ONE, this::get);
    api.add(HttpMethod.PUT, ONE, this::put, "dryRun");
    api.add(HttpMethod.PATCH, ONE, this::put, "dryRun");
    api.add(HttpMethod.DELETE, ONE, this::delete);
  }

  private Reply list(Caller caller, Call call) {
    return Reply.json(
        200,
        visible(caller)
            .map(
                template -> {
                  Map<String, @Nullable Object> json = toJson(caller, template);
                  json.remove("values");
                  return json;
                })
            .toList());
  }

  private Stream<Template> visible(Caller caller) {
    return store.read(tables -> tables.templates().all()).values().stream()
        .filter(one -> one.organization() == null || caller.oversees(one.organization()));
  }

  private Map<String, @Nullable Object> toJson(Caller caller, Template template) {
    Map<String, @Nullable Object> json = template.toJson();
    json.put(
        "profiles",
        store.read(
            tables -> tables.templates().countUses(template.name(), caller.organizationLimit())));
    return json;
  }

  private Reply get(Caller caller, Call call) {
    Template template =
        visible(caller)
            .filter(one -> one.name().equals(name(call)))
            .findFirst()
            .orElseThrow(() -> missing(caller, call));
    return Reply.json(200, toJson(caller, template)).withEtag(template.etag());
  }

  private Reply put(Caller caller, Call call) {
    String name = name(call);
    if (!Addresses.NAME.matcher(name).matches()) {
      throw Refusal.badRequest(
          "a template's name has up to 64 letters, digits and . _ + @ -, unlike "
              + Words.quote(name));
    }
    Fields fields = Fields.of(call.json(), KEYS);
    if (!fields.text("name").orElse(name).equalsIgnoreCase(name)) {
      throw Refusal.badRequest("name must be that of the path; a template cannot be renamed");
    }
    boolean dryRun = call.parameters().flag("dryRun");
    boolean patch = call.method().equals("PATCH");
    Refusal missing = missing(caller, call);
    return store.writeUnless(
        dryRun,
        caller.user().name(),
        tx -> {
          Drafts drafts = new Drafts(tx, limits);
          Template old = drafts.find(name).orElse(null);
          if (old == null && patch) {
            throw missing;
          }
          call.precondition().checkWrite(old == null ? null : old.etag(), old != null);
          Template wanted = wanted(caller, name, old, fields, patch);
          TemplateEdit.Outcome outcome =
              new TemplateEdit(tx, caller, drafts).apply(old, wanted, dryRun);
          Map<String, @Nullable Object> json = wanted.toJson();
          json.putAll(
              Json.object(
                  "dryRun",
                  dryRun,
                  "profiles",
                  outcome.profiles(),
                  "changed",
                  outcome.changed(),
                  "differences",
                  outcome.differences(),
                  "changeSet",
                  tx.entitle(
                      (old == null ? "Created" : "Edited") + " the template " + name,
                      caller.organizationLimit())));
          return dryRun
              ? Reply.json(200, json)
              : Reply.json(old == null ? 201 : 200, json).withEtag(wanted.etag());
        });
  }

  /** The organisation and the description stay unless given. */
  private static Template wanted(
      Caller caller, String name, @Nullable Template old, Fields fields, boolean patch) {
    Map<Object, @Nullable Object> values = new HashMap<>();
    fields
        .object("values")
        .forEach((key, value) -> values.put(Inheritance.withKey(key).key(), value));
    String organization =
        fields.json().containsKey("organization")
            ? fields.text("organization").orElse(null)
            : old == null ? caller.organizationLimit() : old.organization();

    String description =
        !fields.json().containsKey("description")
            ? (old == null ? "" : old.description())
            : fields.textOrEmpty("description").orElse("");
    return Template.of(
            name,
            organization,
            description,
            patch ? Json.merge(requireNonNull(old).named(), values) : values)
        .asStored();
  }

  private Reply delete(Caller caller, Call call) {
    Refusal missing = missing(caller, call);
    store.update(
        caller.user().name(),
        tx -> {
          Drafts drafts = new Drafts(tx, limits);
          Template old = drafts.find(name(call)).orElseThrow(() -> missing);
          call.precondition().checkWrite(old.etag(), true);
          new TemplateEdit(tx, caller, drafts).apply(old, null, /* preview= */ false);
        });
    return Reply.empty(204);
  }

  private static String name(Call call) {
    return call.path("name").toLowerCase(Locale.ROOT);
  }

  private Refusal missing(Caller caller, Call call) {
    return Refusal.notFound(
        "there is no template "
            + Words.quote(name(call))
            + Words.suggestion(name(call), visible(caller).map(Template::name).toList()));
  }
}
