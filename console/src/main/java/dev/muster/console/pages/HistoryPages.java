package dev.muster.console.pages;

import dev.muster.console.form.Wording;
import dev.muster.console.web.Data;
import dev.muster.console.web.Link;
import dev.muster.console.web.Paging;
import dev.muster.console.web.Request;
import dev.muster.console.web.Site;
import dev.muster.server.base.Refusal;
import dev.muster.server.http.Reply;
import java.util.List;

/** Who changed what, and rolling back one change or a whole set. */
public final class HistoryPages {
  private static final List<String> FILTERS =
      List.of("user", "group", "actor", "kind", "since", "until", "template", "partner");

  private HistoryPages() {}

  public static void mount(Site site) {
    site.get("/history", HistoryPages::history);
    site.get("/change-sets", HistoryPages::changeSets);
    site.get("/change-sets/:id", r -> changeSet(r, "history/set"));
    Site.Page one = HistoryPages::change;
    Site.Page set = r -> changeSet(r, "history/undo-set");
    site.get("/history/:id/rollback", one);
    site.post("/history/:id/rollback", r -> rollBack(r, "history"), one);
    site.get("/change-sets/:id/rollback", set);
    site.post("/change-sets/:id/rollback", r -> rollBack(r, "change-sets"), set);
  }

  private static Paging paging(Request r, Link query, Link first, String cursor) {
    Link page = query.with("before", Paging.cursor(r)).with("limit", Paging.FETCHED);
    return Paging.of(r, first, r.api().get(page).items(), row -> row.text(cursor));
  }

  private static Reply history(Request r) {
    Link query = Link.api("history").with(r.input(), FILTERS);
    try {
      Paging paging = paging(r, query, r.here().with(r.input(), FILTERS), "id");
      return r.page("history/list", "paging", paging, "filters", FILTERS);
    } catch (Refusal refusal) {
      if (refusal.status() != 400) {
        throw refusal;
      }
      return r.refused(refusal)
          .page("history/list", "paging", new Paging(List.of(), null, null), "filters", FILTERS);
    }
  }

  private static Reply change(Request r) {
    Data change = r.api().get(Link.api("history", r.path("id")));
    Data set =
        change.has("changeSet")
            ? r.api().find(Link.api("change-sets", change.text("changeSet"))).orElse(Data.NONE)
            : Data.NONE;
    return r.page("history/undo", "change", change, "set", set);
  }

  private static Reply changeSets(Request r) {
    return r.page("history/sets", "paging", paging(r, Link.api("change-sets"), r.here(), "number"));
  }

  private static Reply changeSet(Request r, String template) {
    String id = r.path("id");
    return r.page(
        template,
        "set",
        r.api().get(Link.api("change-sets", id)),
        "paging",
        paging(r, Link.api("history").with("changeSet", id), r.here(), "id"));
  }

  private static Reply rollBack(Request r, String kind) {
    Data result =
        r.api().post(Link.api(kind, r.path("id"), "rollback").with("force", r.input().is("force")));
    return result.has("changeSet") && result.number("changes") > 0
        ? r.done(
            Link.page("change-sets", result.text("changeSet")),
            "Rolled back, with " + Wording.count(result.number("changes"), "change") + ".")
        : r.done(Link.page("history"), "There was nothing left to roll back.");
  }
}
