package dev.muster.console.pages;

import dev.muster.console.form.CatalogueFields;
import dev.muster.console.form.Field;
import dev.muster.console.form.Section;
import dev.muster.console.web.Data;
import dev.muster.console.web.Link;
import dev.muster.console.web.Request;
import dev.muster.console.web.Site;
import dev.muster.core.Keys;
import dev.muster.core.McService;
import dev.muster.core.profile.ProfileFormat;
import dev.muster.server.http.Reply;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** A user's profiles side by side. */
public final class ProfileListPage {
  private ProfileListPage() {}

  public static void mount(Site site) {
    site.get("/users/:name/profiles", ProfileListPage::show);
    site.post("/users/:name/profiles", ProfileListPage::add, ProfileListPage::show);
    site.post(
        "/users/:name/profiles/:index/delete", ProfileListPage::delete, ProfileListPage::show);
  }

  static McService service(Request r) {
    return Keys.find(McService.class, r.text("service")).orElse(McService.MCPTT);
  }

  private static List<Data> profiles(Request r) {
    return r.api()
        .get(Link.api("users", r.path("name"), "profiles").with("service", r.text("service")))
        .items();
  }

  private static Link page(Request r) {
    return Link.page("users", r.path("name"), "profiles").with("service", r.text("service"));
  }

  private static Reply show(Request r) {
    List<Data> profiles =
        profiles(r).stream()
            .map(
                profile ->
                    profile.with("source", ProfilePage.source(r, profile.text("index")).json()))
            .toList();
    boolean all = profiles.size() < 2 || r.input().is("all");
    List<Field> fields =
        CatalogueFields.of(ProfileFormat.of(service(r)).parameters()).stream()
            .filter(field -> !field.key().matches("mc\\w+-id|index|name|pre-selected"))
            .filter(
                field ->
                    all
                        || profiles.stream().map(one -> one.get(field.key())).distinct().count()
                            > 1)
            .toList();
    Data user = AccountPage.user(r);
    return r.page(
        "users/profiles",
        "user",
        user,
        "editable",
        r.writes() && !AccountPage.isVisitor(user),
        "service",
        service(r),
        "profiles",
        profiles,
        "sections",
        Section.ofProfile(fields),
        "templates",
        Choices.templates(r, "None"));
  }

  private static Reply add(Request r) {
    long index = 1;
    Set<Long> taken =
        profiles(r).stream().map(one -> one.number("index")).collect(Collectors.toSet());
    while (taken.contains(index)) {
      index++;
    }
    Link profile = Link.api("users", r.path("name"), "profiles", index);
    r.api()
        .creating()
        .put(profile.with("service", r.text("service")), Map.of("name", r.text("title")));
    if (!r.text("template").isEmpty()) {
      r.api().put(profile.below("template"), Map.of("template", r.text("template")));
    }
    return r.done(page(r).below(index), "Added profile " + index + ".");
  }

  private static Reply delete(Request r) {
    String index = r.path("index");
    return r.confirm(
        "Delete profile " + index + " of " + r.path("name") + "?",
        "Devices that use it lose it at once.",
        page(r),
        () -> {
          r.api()
              .delete(
                  Link.api("users", r.path("name"), "profiles", index)
                      .with("service", r.text("service")));
          return r.done(page(r), "Deleted profile " + index + ".");
        });
  }
}
