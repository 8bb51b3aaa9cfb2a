package dev.muster.console.pages;

import dev.muster.console.form.Choice;
import dev.muster.console.form.Draft;
import dev.muster.console.form.Editor;
import dev.muster.console.form.Field;
import dev.muster.console.form.Section;
import dev.muster.console.web.Data;
import dev.muster.console.web.Link;
import dev.muster.console.web.Notice;
import dev.muster.console.web.Request;
import dev.muster.console.web.Site;
import dev.muster.core.ServiceStatus;
import dev.muster.server.base.Refusal;
import dev.muster.server.http.Reply;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** A user's account. Template and organisation change in one request. */
public final class AccountPage implements Editor {
  private AccountPage() {}

  public static void mount(Site site) {
    AccountPage page = new AccountPage();
    page.mount(site, "/users/:name");
    site.post("/users/:name/activation", AccountPage::newLink, page::open);
    site.post("/users/:name/groups", AccountPage::changeGroups, page::open);
    site.post("/users/:name/delete", AccountPage::delete, page::open);
  }

  static Data user(Request r) {
    return r.api().get(Link.api("users", r.path("name")));
  }

  /** A visitor goes by their ID. Their profiles and permits belong to their primary system. */
  static boolean isVisitor(Data user) {
    return user.text("name").equals(user.text("mcpttId"));
  }

  static Data preSelected(Request r, String user) {
    return r.api().get(Link.api("users", user, "profiles")).items().stream()
        .filter(profile -> profile.is("pre-selected"))
        .findFirst()
        .orElse(Data.NONE);
  }

  /** The user's line in the directory. A visitor has none. */
  private static Optional<Data> listing(Request r, Data user) {
    Link search = Link.api("directory").with("search", user.text("mcpttId")).with("limit", 1000);
    return r.api().get(search).items("users").stream()
        .filter(found -> found.text("name").equals(user.text("name")))
        .findFirst();
  }

  @Override
  public Draft load(Request r) {
    Data user = user(r);
    String name = user.text("name");
    boolean reached =
        r.isProvider()
            || (r.writes() && !user.text("role").matches("auditor|provider-administrator"));
    boolean editable = reached && listing(r, user).isPresent();
    long index = preSelected(r, name).number("index");
    Data template =
        r.api().find(Link.api("users", name, "profiles", index, "template")).orElse(Data.NONE);
    List<Choice> templates = Choices.templates(r, "None");
    return Draft.of(
        user.with("template", template.get("template").json()),
        Section.of(
            "Account",
            Field.text("displayName", "Full name").editableIf(editable),
            Choices.organization(r).editableIf(editable),
            Field.choice(
                    "template",
                    "Role template",
                    templates.subList(template.has("template") ? 1 : 0, templates.size()))
                .hinting("For the pre-selected profile, which keeps its overrides")
                .editableIf(editable),
            Field.choice("role", "Console access", Choices.roles(r)).editableIf(editable),
            Field.choice("status", "Service", Choice.of(ServiceStatus.values()))
                .editableIf(reached)));
  }

  @Override
  public Reply show(Request r, Draft draft) {
    Data user = user(r);
    return r.page(
        "users/account",
        "draft",
        draft,
        "user",
        user,
        "listing",
        listing(r, user).orElse(Data.NONE),
        "groups",
        preSelected(r, user.text("name")).items("groups"));
  }

  @Override
  public Reply save(Request r, Draft draft) {
    r.api().ifMatch("*").put(Link.api("users", r.path("name")), draft.changes());
    return Saved.reply(r, draft, page(r));
  }

  private static Link page(Request r) {
    return Link.page("users", r.path("name"));
  }

  private static Reply newLink(Request r) {
    Data link = r.api().post(Link.api("users", r.path("name"), "activations"));
    return r.done(page(r), new Notice("This link replaces any earlier one.", link));
  }

  private static Reply changeGroups(Request r) {
    boolean leaves = r.input().has("remove");
    String group = r.text(leaves ? "remove" : "add");
    if (group.isEmpty()) {
      throw Refusal.badRequest("choose a group");
    }
    Data report =
        r.api()
            .post(
                Link.api("bulk-edits"),
                Map.of(
                    "users",
                    List.of(r.path("name")),
                    leaves ? "removeGroups" : "addGroups",
                    List.of(group)));
    if (!report.items("errors").isEmpty()) {
      throw Refusal.conflict(report.items("errors").get(0).text("message"));
    }
    return r.done(page(r), (leaves ? "Removed from " : "Added to ") + r.nameOf(group) + ".");
  }

  private static Reply delete(Request r) {
    String name = user(r).text("name");
    return r.confirm(
        "Delete " + name + "?",
        "Their profiles are deleted, they leave their groups, and their devices are signed out.",
        page(r),
        () -> {
          r.api().delete(Link.api("users", name));
          return r.done(Link.page("users"), "Deleted " + name + ".");
        });
  }
}
