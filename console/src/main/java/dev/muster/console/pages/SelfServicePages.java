package dev.muster.console.pages;

import dev.muster.console.form.CatalogueFields;
import dev.muster.console.form.Draft;
import dev.muster.console.form.Editor;
import dev.muster.console.form.Field;
import dev.muster.console.form.Section;
import dev.muster.console.web.Api;
import dev.muster.console.web.Link;
import dev.muster.console.web.Request;
import dev.muster.console.web.Site;
import dev.muster.core.catalogue.Owner;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.server.http.Reply;
import java.util.List;
import java.util.Map;

/** What any user can do for themselves: edit the parts that they own, and change their password. */
public final class SelfServicePages implements Editor {
  private SelfServicePages() {}

  public static void mount(Site site) {
    site.get("/me", SelfServicePages::account);
    site.postPassword("/me/password", SelfServicePages::setPassword, SelfServicePages::account);
    new SelfServicePages().mount(site, "/me/profiles/:index");
  }

  private static Reply account(Request r) {
    return r.page(
        "me/account",
        "user",
        r.api().get(Link.api("me")),
        "profiles",
        r.api().get(Link.api("me", "profiles")).items());
  }

  private static Reply setPassword(Request r) {
    r.api()
        .put(
            Link.api("me", "password"),
            Map.of("current", r.input().raw("current"), "password", SignInPages.newPassword(r)));
    return r.signOut(
        Link.page("sign-in").with("after", "password").with("username", r.caller().user().name()));
  }

  private static Link profile(Request r) {
    return Link.api("me", "profiles", r.path("index"));
  }

  @Override
  public Draft load(Request r) {
    Api.Tagged profile = r.api().read(profile(r));
    List<Field> own =
        CatalogueFields.owned(ProfileCatalogue.all(), profile.data(), Owner.USER).stream()
            .filter(Field::hasEditablePart)
            .filter(
                field ->
                    field.editable()
                        || !field.isList()
                        || !profile.data().items(field.key()).isEmpty())
            .toList();
    return Draft.of(Section.ofProfile(own), profile.data(), profile.etag());
  }

  @Override
  public Reply show(Request r, Draft draft) {
    return r.page("me/profile", "draft", draft, "profile", r.api().get(profile(r)));
  }

  @Override
  public Reply save(Request r, Draft draft) {
    r.api().ifMatch(draft.etag()).patch(profile(r), draft.changes());
    return Saved.reply(r, draft, r.here());
  }
}
