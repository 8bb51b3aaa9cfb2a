package dev.muster.console.pages;

import dev.muster.console.form.Draft;
import dev.muster.console.form.Editor;
import dev.muster.console.form.Field;
import dev.muster.console.form.Section;
import dev.muster.console.web.Link;
import dev.muster.console.web.Notice;
import dev.muster.console.web.Request;
import dev.muster.console.web.Site;
import dev.muster.server.http.Reply;
import dev.muster.server.store.Role;

/** Creates a user, who gets an activation link and so chooses their own password. */
public final class NewUserPage implements Editor {
  private NewUserPage() {}

  public static void mount(Site site) {
    new NewUserPage().mount(site, "/new-user");
  }

  @Override
  public Draft load(Request r) {
    Choices.requireWriter(r);
    return Draft.of(
        Choices.ownOrganization(r).with("role", Role.USER.key()),
        Section.of(
            "Account",
            Choices.name("User name"),
            Field.text("displayName", "Full name"),
            Choices.organization(r),
            Field.choice("template", "Role template", Choices.templates(r, "None")),
            Field.choice("role", "Console access", Choices.roles(r))));
  }

  @Override
  public Reply show(Request r, Draft draft) {
    return r.page(
        "new",
        "draft",
        draft,
        "noun",
        "user",
        "list",
        "users",
        "lead",
        "The user gets a link with which to choose a password.");
  }

  @Override
  public Reply save(Request r, Draft draft) {
    String name = draft.text("name");
    r.api().creating().put(Link.api("users", name), draft.changes());
    return r.done(
        Link.page("users", name),
        new Notice("Created " + name + ".", r.api().post(Link.api("users", name, "activations"))));
  }
}
