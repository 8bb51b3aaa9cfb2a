package dev.muster.console.pages;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.muster.console.form.CatalogueFields;
import dev.muster.console.form.Draft;
import dev.muster.console.form.Editor;
import dev.muster.console.form.Field;
import dev.muster.console.form.Section;
import dev.muster.console.web.Api;
import dev.muster.console.web.Link;
import dev.muster.console.web.Paging;
import dev.muster.console.web.Request;
import dev.muster.console.web.Site;
import dev.muster.core.Words;
import dev.muster.core.group.GroupCatalogue;
import dev.muster.server.base.Refusal;
import dev.muster.server.http.Reply;
import java.util.List;

/** The groups, and the settings and XML of one. */
public final class GroupPages implements Editor {
  private GroupPages() {}

  public static void mount(Site site) {
    GroupPages settings = new GroupPages();
    site.get("/groups", GroupPages::list);
    new Creation().mount(site, "/new-group");
    settings.mount(site, "/groups/:name/settings");
    site.get("/groups/:name/xml", GroupPages::xml);
    site.post("/groups/:name/delete", GroupPages::delete, settings::open);
  }

  static Link group(Request r) {
    return Link.api("groups", r.path("name"));
  }

  private static Reply list(Request r) {
    Link query =
        Link.api("groups")
            .with("search", r.text("search"))
            .with("after", Paging.cursor(r))
            .with("limit", Paging.FETCHED);
    return r.page(
        "groups/list",
        "paging",
        Paging.of(
            r,
            Link.page("groups").with("search", r.text("search")),
            r.api().get(query).items(),
            group -> group.text("id")));
  }

  @Override
  public Draft load(Request r) {
    Api.Tagged group = r.api().read(group(r));
    List<Field> fields =
        CatalogueFields.of(GroupCatalogue.all()).stream()
            .filter(field -> !field.key().matches("id|members"))
            .map(
                field ->
                    field.editableIf(
                        field.key().equals("organization") ? r.isProvider() : r.writes()))
            .toList();
    return Draft.of(Section.ofGroup(fields), group.data(), group.etag());
  }

  @Override
  public Reply show(Request r, Draft draft) {
    return r.page("groups/settings", "group", r.api().get(group(r)), "draft", draft);
  }

  @Override
  public Reply save(Request r, Draft draft) {
    r.api().ifMatch(draft.etag()).patch(group(r), draft.changes());
    return Saved.reply(r, draft, r.here());
  }

  private static Reply xml(Request r) {
    return r.page(
        "groups/settings",
        "group",
        r.api().get(group(r)),
        "xml",
        new String(r.api().download(group(r).below("document")).body(), UTF_8));
  }

  private static Reply delete(Request r) {
    String name = r.path("name");
    return r.confirm(
        "Delete the group " + name + "?",
        "Its members lose it from their profiles, and can no longer talk in it.",
        Link.page("groups", name),
        () -> {
          r.api().delete(group(r));
          return r.done(Link.page("groups"), "Deleted " + name + ".");
        });
  }

  private static final class Creation implements Editor {
    @Override
    public Draft load(Request r) {
      Choices.requireWriter(r);
      return Draft.of(
          Choices.ownOrganization(r).with(GroupCatalogue.INVITE_MEMBERS.key(), true),
          Section.of(
              "Group",
              Choices.name("Group name"),
              CatalogueFields.of(GroupCatalogue.DISPLAY_NAME),
              Choices.organization(r).hinting("Its administrators manage the group"),
              CatalogueFields.of(GroupCatalogue.INVITE_MEMBERS)));
    }

    @Override
    public Reply show(Request r, Draft draft) {
      return r.page(
          "new",
          "draft",
          draft,
          "noun",
          "group",
          "list",
          "groups",
          "lead",
          "Members and further settings come next.");
    }

    @Override
    public Reply save(Request r, Draft draft) {
      String name = draft.text("name");
      Link group = Link.api("groups", name);
      if (r.api().find(group).isPresent()) {
        throw Refusal.conflict("the name " + Words.quote(name) + " is taken by another group");
      }
      r.api().creating().put(group, draft.changes(key -> !key.equals("name")));
      return r.done(Link.page("groups", name), "Created " + name + ".");
    }
  }
}
