/** What is going on now, and the other parts of pages that keep themselves up to date. */
public final class OverviewPages {
  private OverviewPages() {}

  public static void mount(Site site) {
    site.get("", r -> r.oversees() ? overview(r, "overview") : r.redirect(Link.page("me")));
    site.get("/live", r -> overview(r, "part/situation"));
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

  private static Reply overview(Request r, String template) {
    return r.page(template, "now", r.api().get(Link.api("overview")));
  }
}
