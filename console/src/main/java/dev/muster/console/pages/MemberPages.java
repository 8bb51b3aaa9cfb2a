package dev.muster.console.pages;

import dev.muster.console.form.CatalogueFields;
import dev.muster.console.form.Draft;
import dev.muster.console.form.Editor;
import dev.muster.console.form.Field;
import dev.muster.console.form.Section;
import dev.muster.console.web.Api;
import dev.muster.console.web.Data;
import dev.muster.console.web.Link;
import dev.muster.console.web.Paging;
import dev.muster.console.web.Request;
import dev.muster.console.web.Site;
import dev.muster.core.Words;
import dev.muster.core.group.GroupCatalogue;
import dev.muster.server.base.Refusal;
import dev.muster.server.http.Reply;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A group's members, a page at a time, and the settings of one. */
public final class MemberPages implements Editor {
  private static final String MEMBERS = "members";
  private static final String URI_KEY = "uri";

  private MemberPages() {}

  public static void mount(Site site) {
    site.get("/groups/:name", MemberPages::list);
    site.post("/groups/:name/add", MemberPages::add, MemberPages::list);
    site.post("/groups/:name/remove", MemberPages::remove, MemberPages::list);
    new MemberPages().mount(site, "/groups/:name/members/:member");
  }

  private static Link page(Request r) {
    return Link.page("groups", r.path("name"));
  }

  private static Reply list(Request r) {
    Data group = r.api().get(GroupPages.group(r));
    String search = r.text("search").toLowerCase(Locale.ROOT);
    List<Data> fetched =
        group.items(MEMBERS).stream()
            .filter(member -> member.text(URI_KEY).compareTo(Paging.cursor(r)) > 0)
            .filter(
                member ->
                    (r.nameOf(member.text(URI_KEY)) + " " + member.text("display-name"))
                        .toLowerCase(Locale.ROOT)
                        .contains(search))
            .sorted(Comparator.comparing(member -> member.text(URI_KEY)))
            .limit(Paging.FETCHED)
            .map(member -> member.with("user", account(r, member.text(URI_KEY)).json()))
            .toList();
    Link first = page(r).with("search", r.text("search"));
    return r.page(
        "groups/members",
        "group",
        group,
        "paging",
        Paging.of(r, first, fetched, member -> member.text(URI_KEY)));
  }

  /** None for a member of another system, or with a chosen ID. */
  private static Data account(Request r, String id) {
    return r.api()
        .find(Link.api("users", r.nameOf(id)))
        .filter(user -> user.text("mcpttId").equals(id))
        .orElse(Data.NONE);
  }

  private static Reply add(Request r) {
    String member = r.text("member");
    if (member.isEmpty()) {
      throw Refusal.badRequest("choose a user to add");
    }
    Api.Tagged group = r.api().read(GroupPages.group(r));
    String id =
        r.api().find(Link.api("users", member)).map(user -> user.text("mcpttId")).orElse(member);
    if (ids(group).anyMatch(id::equals)) {
      throw Refusal.conflict(Words.quote(member) + " is a member already");
    }
    write(r, group.etag(), Stream.concat(ids(group), Stream.of(id)).toList());
    return r.done(page(r).with("saved", true), "Added " + r.nameOf(member) + ".");
  }

  private static Reply remove(Request r) {
    String id = r.text("id");
    Api.Tagged group = r.api().read(GroupPages.group(r));
    write(r, group.etag(), ids(group).filter(other -> !other.equals(id)).toList());
    return r.done(page(r).with("saved", true), "Removed " + r.nameOf(id) + ".");
  }

  private static Stream<String> ids(Api.Tagged group) {
    return group.data().items(MEMBERS).stream().map(member -> member.text(URI_KEY));
  }

  /** A member given only by ID keeps their fields. */
  private static void write(Request r, String etag, List<?> members) {
    r.api().ifMatch(etag).patch(GroupPages.group(r), Map.of(MEMBERS, members));
  }

  @Override
  public Draft load(Request r) {
    Api.Tagged group = r.api().read(GroupPages.group(r));
    Data member =
        group.data().items(MEMBERS).stream()
            .filter(one -> one.text(URI_KEY).equals(r.path("member")))
            .findFirst()
            .orElseThrow(() -> Refusal.notFound(Words.quote(r.path("member")) + " is no member"));
    List<Field> fields =
        CatalogueFields.of(GroupCatalogue.MEMBERS).parts().stream()
            .skip(1)
            .map(field -> field.editableIf(r.writes()))
            .toList();
    return Draft.of(List.of(new Section("In this group", fields)), member, group.etag());
  }

  @Override
  public Reply show(Request r, Draft draft) {
    return r.page("groups/member", "draft", draft);
  }

  @Override
  public Reply save(Request r, Draft draft) {
    String id = r.path("member");
    Map<String, @Nullable Object> changed = new Data(draft.changes()).with(URI_KEY, id).members();
    write(
        r,
        draft.etag(),
        ids(r.api().read(GroupPages.group(r))).map(one -> one.equals(id) ? changed : one).toList());
    return Saved.reply(r, draft, page(r));
  }
}
