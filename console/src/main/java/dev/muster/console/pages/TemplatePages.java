package dev.muster.console.pages;

import dev.muster.console.form.CatalogueFields;
import dev.muster.console.form.Draft;
import dev.muster.console.form.Editor;
import dev.muster.console.form.Field;
import dev.muster.console.form.Section;
import dev.muster.console.form.Wording;
import dev.muster.console.web.Api;
import dev.muster.console.web.Data;
import dev.muster.console.web.Link;
import dev.muster.console.web.Request;
import dev.muster.console.web.Site;
import dev.muster.core.catalogue.Owner;
import dev.muster.core.catalogue.Parameter;
import dev.muster.core.profile.Inheritance;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.server.http.Reply;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The templates, and their editor, which shows what an edit would do before it does it. */
public final class TemplatePages implements Editor {
  private static final List<String> OWN_KEYS = List.of("description", "organization");

  private TemplatePages() {}

  public static void mount(Site site) {
    TemplatePages editor = new TemplatePages();
    site.get(
        "/templates",
        r -> r.page("templates/list", "templates", r.api().get(Link.api("templates")).items()));
    new Creation().mount(site, "/new-template");
    editor.mount(site, "/templates/:name");
    site.post("/templates/:name/delete", TemplatePages::delete, editor::open);
  }

  /** Those that a template can hold. */
  static List<Parameter<?>> parameters() {
    return ProfileCatalogue.all().stream().filter(one -> !Inheritance.isPersonal(one)).toList();
  }

  private static <T> @Nullable Object initial(Parameter<T> parameter) {
    return parameter.type().toJson(parameter.initial());
  }

  private static Link template(Request r) {
    return Link.api("templates", r.path("name"));
  }

  private static Field organization(Request r) {
    return Choices.organization(r).hinting("Without one, every organisation can use it");
  }

  @Override
  public Draft load(Request r) {
    Api.Tagged stored = r.api().read(template(r));
    Data template = stored.data();
    boolean editable =
        r.caller().administers(template.has("organization") ? template.text("organization") : null);
    Map<String, @Nullable Object> defaults = new LinkedHashMap<>();
    parameters().forEach(parameter -> defaults.put(parameter.key(), initial(parameter)));
    Map<String, @Nullable Object> named = template.get("values").members();
    Map<String, @Nullable Object> values = new LinkedHashMap<>(defaults);
    values.putAll(named);
    OWN_KEYS.forEach(key -> values.put(key, template.get(key).json()));
    Section about =
        Section.of(
            "Template",
            Field.text("description", "Description").editableIf(editable),
            organization(r));
    List<Field> fields =
        CatalogueFields.owned(parameters(), new Data(values), ProfilePage.author(r)).stream()
            .map(field -> field.editableIf(editable))
            .toList();
    return Draft.of(about.before(Section.ofProfile(fields)), new Data(values), stored.etag())
        .from(new Draft.Source(false, new Data(defaults), List.copyOf(named.keySet())));
  }

  @Override
  public Reply show(Request r, Draft draft) {
    return show(r, draft, Data.NONE);
  }

  private static Reply show(Request r, Draft draft, Data preview) {
    return r.page(
        "templates/edit", "template", r.api().get(template(r)), "draft", draft, "preview", preview);
  }

  @Override
  public Reply save(Request r, Draft draft) {
    if (draft.isUnchanged()) {
      return Saved.reply(r, draft, r.here());
    }
    Map<String, @Nullable Object> values = draft.changes(key -> !OWN_KEYS.contains(key));
    draft.reverted().forEach(key -> values.put(key, null));
    Map<String, @Nullable Object> body = draft.changes(OWN_KEYS::contains);
    body.put("values", values);
    boolean previewed = r.text("apply").equals(draft.digest());
    Data result =
        r.api().ifMatch(draft.etag()).patch(template(r).with("dryRun", !previewed), body).data();
    if (!previewed) {
      return show(r, draft, result);
    }
    return r.done(
        result.has("changeSet") ? Link.page("change-sets", result.text("changeSet")) : r.here(),
        "Saved the template. " + Wording.count(result.number("changed"), "profile") + " changed.");
  }

  private static Reply delete(Request r) {
    String name = r.path("name");
    return r.confirm(
        "Delete the template " + name + "?",
        "This is possible only while no profile uses it.",
        Link.page("templates", name),
        () -> {
          r.api().delete(template(r));
          return r.done(Link.page("templates"), "Deleted " + name + ".");
        });
  }

  private static final class Creation implements Editor {
    @Override
    public Draft load(Request r) {
      Choices.requireWriter(r);
      return Draft.of(
          Choices.ownOrganization(r),
          Section.of(
              "Template",
              Choices.name("Template name"),
              Field.text("description", "Description"),
              organization(r),
              Field.choice("copy", "Start from", Choices.templates(r, "A new user's values"))));
    }

    @Override
    public Reply show(Request r, Draft draft) {
      return r.page(
          "new",
          "draft",
          draft,
          "noun",
          "template",
          "list",
          "templates",
          "lead",
          "A template holds the rights and limits of one role. Its values come next.");
    }

    @Override
    public Reply save(Request r, Draft draft) {
      String name = draft.text("name");
      Map<String, @Nullable Object> body = draft.changes(OWN_KEYS::contains);
      if (!draft.text("copy").isEmpty()) {
        Map<String, @Nullable Object> values =
            r.api().get(Link.api("templates", draft.text("copy"))).get("values").members();
        parameters().stream()
            .filter(parameter -> parameter.owner() == Owner.PROVIDER && !r.isProvider())
            .forEach(parameter -> values.remove(parameter.key()));
        body.put("values", values);
      }
      r.api().creating().put(Link.api("templates", name), body);
      return r.done(Link.page("templates", name), "Created " + name + ".");
    }
  }
}
