package dev.muster.console.pages;

import dev.muster.console.form.Draft;
import dev.muster.console.form.Editor;
import dev.muster.console.web.Data;
import dev.muster.console.web.Link;
import dev.muster.console.web.Request;
import dev.muster.console.web.Site;
import dev.muster.server.base.Refusal;
import dev.muster.server.http.Reply;
import java.util.Locale;

/** The partner systems, and the editor of a new or an existing one. */
public final class PartnerPages implements Editor {
  private final boolean isNew;

  private PartnerPages(boolean isNew) {
    this.isNew = isNew;
  }

  public static void mount(Site site) {
    PartnerPages editor = new PartnerPages(/* isNew= */ false);
    site.get(
        "/partners",
        r -> r.page("partners/list", "partners", r.api().get(Link.api("partners")).items()));
    new PartnerPages(/* isNew= */ true).mount(site, "/new-partner");
    editor.mount(site, "/partners/:domain");
    site.post("/partners/:domain/delete", PartnerPages::delete, editor::open);
  }

  private Data partner(Request r) {
    if (isNew && !r.isProvider()) {
      throw Refusal.forbidden("only the service provider adds partners");
    }
    return isNew ? Data.NONE : r.api().get(Link.api("partners", r.path("domain")));
  }

  @Override
  public Draft load(Request r) {
    return Draft.of(
        PartnerForm.sections(isNew, r.isProvider()), PartnerForm.flatten(partner(r)), "");
  }

  @Override
  public Reply show(Request r, Draft draft) {
    return r.page("partners/edit", "partner", partner(r), "draft", draft);
  }

  @Override
  public Reply save(Request r, Draft draft) {
    String domain = draft.text("domain").toLowerCase(Locale.ROOT);
    if (domain.isEmpty()) {
      throw Refusal.badRequest("the partner needs its domain");
    }
    Link page = Link.page("partners", domain);
    if (isNew || !draft.isUnchanged()) {
      (isNew ? r.api().creating() : r.api())
          .put(Link.api("partners", domain), PartnerForm.nest(draft));
    }
    return isNew ? r.done(page, "Added " + domain + ".") : Saved.reply(r, draft, page);
  }

  private static Reply delete(Request r) {
    String domain = r.path("domain");
    return r.confirm(
        "Delete the partner " + domain + "?",
        "All visits to and from it end at once, and every permit to go there is withdrawn.",
        Link.page("partners", domain),
        () -> {
          r.api().delete(Link.api("partners", domain));
          return r.done(Link.page("partners"), "Deleted " + domain + ".");
        });
  }
}
