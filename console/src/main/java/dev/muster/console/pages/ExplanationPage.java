package dev.muster.console.pages;

import dev.muster.console.form.Wording;
import dev.muster.console.web.Data;
import dev.muster.console.web.Link;
import dev.muster.console.web.Request;
import dev.muster.console.web.Site;
import dev.muster.server.base.Refusal;
import dev.muster.server.http.Reply;
import java.util.List;

/** Why one user can or cannot call another, or a group, with a link to what decides it. */
public final class ExplanationPage {
  private ExplanationPage() {}

  public static void mount(Site site) {
    site.get("/why", ExplanationPage::show);
  }

  private static Reply show(Request r) {
    Choices.requireOverseer(r);
    if (r.text("caller").isEmpty() || r.text("target").isEmpty()) {
      return r.page("why", "verdicts", List.of());
    }
    try {
      Link question = Link.api("users", r.text("caller"), "explanations", "call", r.text("target"));
      List<Data> verdicts =
          r.api().get(question).items("profiles").stream()
              .map(verdict -> verdict.with("link", link(r, verdict)))
              .toList();
      return r.page("why", "verdicts", verdicts);
    } catch (Refusal refusal) {
      return r.refused(refusal).page("why", "verdicts", List.of());
    }
  }

  private static String link(Request r, Data verdict) {
    String key = Wording.parameterOf(verdict.text("key"));
    String target = r.text("target");
    Link page =
        switch (verdict.text("of")) {
          case "group" ->
              key.equals("members")
                  ? Link.page("groups", target)
                  : Link.page("groups", target, "settings");
          case "callee" -> calleesProfile(r, target);
          default -> Link.page("users", r.text("caller"), "profiles", verdict.text("index"));
        };
    return page + "#p-" + key;
  }

  /** The one in use, or else the one that a client would start with. */
  private static Link calleesProfile(Request r, String callee) {
    return r.api()
        .find(Link.api("users", callee, "clients"))
        .map(
            clients ->
                clients.items().stream()
                    .filter(client -> client.is("connected"))
                    .map(client -> client.text("activeProfile"))
                    .findFirst()
                    .orElseGet(() -> AccountPage.preSelected(r, callee).text("index")))
        .map(index -> Link.page("users", callee, "profiles", index))
        .orElse(Link.page("users").with("search", callee));
  }
}
