package dev.muster.console.pages;

import dev.muster.console.web.Data;
import dev.muster.console.web.Link;
import dev.muster.console.web.Request;
import dev.muster.console.web.Site;
import dev.muster.server.http.Reply;
import java.util.List;

/** What is going on now, and the other parts of pages that keep themselves up to date. */
public final class OverviewPages {
  private static final int LATEST = 5;

  private OverviewPages() {}

  public static void mount(Site site) {
    site.get("", r -> r.oversees() ? overview(r) : r.redirect(Link.page("me")));
    site.get("/live", r -> r.page("part/situation", "now", situation(r)));
    for (String kind : List.of("users", "groups", "change-sets")) {
      site.get(
          "/" + kind + "/:name/delivery",
          r ->
              r.page(
                  "part/delivered",
                  "delivery",
                  r.api().get(Link.api(kind, r.path("name"), "delivery"))));
    }
  }

  private static Data situation(Request r) {
    return r.api().get(Link.api("overview"));
  }

  private static Reply overview(Request r) {
    return r.page(
        "overview",
        "now",
        situation(r),
        "changes",
        r.api().get(Link.api("history").with("limit", LATEST)).items());
  }
}
