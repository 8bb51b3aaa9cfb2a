package dev.muster.console.pages;

import dev.muster.console.form.Choice;
import dev.muster.console.form.Wording;
import dev.muster.console.web.Data;
import dev.muster.console.web.Link;
import dev.muster.console.web.Paging;
import dev.muster.console.web.Request;
import dev.muster.console.web.Site;
import dev.muster.server.base.Refusal;
import dev.muster.server.http.Reply;
import dev.muster.server.store.Role;
import java.util.List;
import java.util.Map;

/** The users, and those of them who administer. */
public final class UserListPages {
  static final List<String> FILTERS =
      List.of("search", "organization", "template", "group", "role", "status");

  private UserListPages() {}

  public static void mount(Site site) {
    site.get("/users", UserListPages::users);
    site.get("/administrators", UserListPages::administrators);
    site.post("/administrators", UserListPages::appoint, UserListPages::administrators);
  }

  private static Reply users(Request r) {
    Data found;
    Request answering = r;
    try {
      found = directory(r, Link.api("directory").with(r.input(), FILTERS));
    } catch (Refusal refusal) {
      if (refusal.status() == 403) {
        throw refusal;
      }
      found = Data.NONE;
      answering = r.refused(refusal);
    }
    return answering.page(
        "users/list",
        "total",
        found.number("total"),
        "paging",
        paging(r, Link.page("users").with(r.input(), FILTERS), found),
        "filters",
        FILTERS,
        "roles",
        Choice.orNone("All", Choice.of(Role.values())),
        "organizations",
        Choices.organizations(r, "All"),
        "templates",
        Choices.templates(r, "All"));
  }

  private static Reply administrators(Request r) {
    Data found = directory(r, Link.api("directory").with("role", "administrators"));
    return r.page(
        "users/administrators",
        "paging",
        paging(r, Link.page("administrators"), found),
        "roles",
        Choices.roles(r).stream().skip(1).toList());
  }

  private static Reply appoint(Request r) {
    r.api().ifMatch("*").put(Link.api("users", r.text("user")), Map.of("role", r.text("role")));
    return r.done(
        Link.page("administrators"),
        r.text("user") + " now has this access: " + Wording.word(r.text("role")) + ".");
  }

  private static Data directory(Request r, Link query) {
    return r.api().get(query.with("after", Paging.cursor(r)).with("limit", Paging.FETCHED));
  }

  private static Paging paging(Request r, Link first, Data found) {
    return Paging.of(r, first, found.items("users"), user -> user.text("name"));
  }
}
