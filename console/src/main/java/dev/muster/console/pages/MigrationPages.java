package dev.muster.console.pages;

import dev.muster.console.form.Choice;
import dev.muster.console.form.Wording;
import dev.muster.console.web.Data;
import dev.muster.console.web.Link;
import dev.muster.console.web.Paging;
import dev.muster.console.web.Request;
import dev.muster.console.web.Site;
import dev.muster.core.McService;
import dev.muster.core.Words;
import dev.muster.server.base.Refusal;
import dev.muster.server.http.Form;
import dev.muster.server.http.Reply;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** The running visits, a user's permits, and what a partner changes in a profile. */
public final class MigrationPages {
  private static final String PERMITS = "/users/:name/migrations";

  private MigrationPages() {}

  public static void mount(Site site) {
    site.get("/migrations", MigrationPages::visits);
    site.get(PERMITS, MigrationPages::permits);
    site.post(PERMITS, MigrationPages::permit, MigrationPages::permits);
    site.get(PERMITS + "/:domain", MigrationPages::changes);
    site.post(PERMITS + "/:domain/withdraw", MigrationPages::withdraw, MigrationPages::permits);
  }

  private static Reply visits(Request r) {
    Function<Data, String> cursor =
        visit -> String.join(" ", visit.text("user"), visit.text("partner"), visit.text("service"));
    List<Data> fetched =
        r.api().get(Link.api("visits").with("partner", r.text("partner"))).items().stream()
            .filter(visit -> cursor.apply(visit).compareTo(Paging.cursor(r)) > 0)
            .sorted(Comparator.comparing(cursor))
            .limit(Paging.FETCHED)
            .toList();
    Link first = Link.page("migrations").with("partner", r.text("partner"));
    return r.page("partners/visits", "paging", Paging.of(r, first, fetched, cursor));
  }

  private static Link page(Request r) {
    return Link.page("users", r.path("name"), "migrations");
  }

  private static Link permitTo(Request r, String domain) {
    return Link.api("users", r.path("name"), "migrations", domain)
        .with("service", r.text("service"));
  }

  private static Reply permits(Request r) {
    Link user = Link.api("users", r.path("name"));
    List<Choice> profiles = new ArrayList<>();
    for (McService service : McService.values()) {
      for (Data profile :
          r.api().get(user.below("profiles").with("service", service.key())).items()) {
        String index = profile.text("index");
        profiles.add(
            new Choice(
                service.key() + " " + index, service.title() + " · " + Wording.profile(profile)));
      }
    }
    Data account = AccountPage.user(r);
    return r.page(
        "users/migrations",
        "user",
        account,
        "visitor",
        AccountPage.isVisitor(account),
        "permits",
        r.api().get(user.below("migrations")).items(),
        "profiles",
        profiles,
        "partners",
        r.api().find(Link.api("partners")).orElse(Data.NONE).items().stream()
            .map(partner -> new Choice(partner.text("domain"), partner.text("domain")))
            .toList());
  }

  /** A preview shows the profile to the partner, so it is a POST too. */
  private static Reply permit(Request r) {
    String[] profile = r.text("profile").split(" ", 2);
    if (profile.length < 2) {
      throw Refusal.badRequest("choose a profile");
    }
    String domain = r.text("partner");
    Link permit = permitTo(r, domain).with("service", profile[0]);
    if (r.input().is("preview")) {
      return changes(r, domain, r.api().get(permit.below("preview").with("profile", profile[1])));
    }
    r.api().put(permit, Map.of("profile", Form.number("profile", profile[1], 0, 255)));
    return r.done(page(r), r.path("name") + " can now migrate to " + domain + ".");
  }

  private static Reply changes(Request r) {
    String domain = r.path("domain");
    Link permit = permitTo(r, domain);
    Optional<Data> made = r.api().find(permit.below("changes"));
    boolean permitted =
        r.api().get(Link.api("users", r.path("name"), "migrations")).items().stream()
            .anyMatch(
                one ->
                    one.text("partner").equals(domain)
                        && one.text("service").equals(ProfileListPage.service(r).key()));
    if (made.isEmpty() && !permitted) {
      throw Refusal.notFound(
          "there is no visit or permit of this user with " + Words.quote(domain));
    }
    return changes(r, domain, made.orElseGet(() -> r.api().get(permit.below("preview"))));
  }

  private static Reply changes(Request r, String domain, Data changes) {
    return r.page(
        "users/partner-changes", "user", AccountPage.user(r), "domain", domain, "changes", changes);
  }

  private static Reply withdraw(Request r) {
    String domain = r.path("domain");
    return r.confirm(
        "Withdraw the permit of " + r.path("name") + " for " + domain + "?",
        "A visit that is running there ends at once.",
        page(r),
        () -> {
          r.api().delete(permitTo(r, domain));
          return r.done(page(r), "The permit is withdrawn.");
        });
  }
}
