package dev.muster.console.pages;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.muster.console.form.CatalogueFields;
import dev.muster.console.form.Choice;
import dev.muster.console.form.Draft;
import dev.muster.console.form.Editor;
import dev.muster.console.form.Field;
import dev.muster.console.form.Section;
import dev.muster.console.web.Data;
import dev.muster.console.web.Link;
import dev.muster.console.web.Request;
import dev.muster.console.web.Shelf;
import dev.muster.console.web.Site;
import dev.muster.core.ServiceStatus;
import dev.muster.server.base.Refusal;
import dev.muster.server.http.Reply;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Changes the ticked users, or all that match a filter: first as a preview, then for real. */
public final class BulkEditPage implements Editor {
  private static final List<String> ACCOUNT_KEYS =
      List.of("organization", "template", "status", "addGroups", "removeGroups", "activate");
  private static final String KEEP = "Leave as it is";

  /** The last report of each session, for its activation links. */
  private final Shelf<byte[]> reports;

  private BulkEditPage(Clock clock) {
    reports = new Shelf<>(clock, Duration.ofHours(1), 64 << 20, report -> report.length);
  }

  public static void mount(Site site) {
    BulkEditPage page = new BulkEditPage(site.clock());
    page.mount(site, "/bulk-edit");
    site.get("/bulk-edit/result", r -> r.page("users/bulk-result", "report", page.report(r)));
    site.get("/bulk-edit/result/links", r -> Downloads.activations(page.report(r)));
  }

  @Override
  public Draft load(Request r) {
    Choices.requireWriter(r);
    if (!r.input().is("all") && r.input().all("user").isEmpty()) {
      throw Refusal.badRequest("no user is ticked; tick some, or edit all that match");
    }
    Section account =
        Section.of(
            "Account and groups",
            Field.choice("template", "Role template", Choices.templates(r, KEEP)),
            Choices.organization(r),
            Field.choice(
                "status", "Service", Choice.orNone(KEEP, Choice.of(ServiceStatus.values()))),
            Field.texts("addGroups", "Add to groups", "groups"),
            Field.texts("removeGroups", "Remove from groups", "groups"),
            Field.of("activate", "Make new activation links", Field.Kind.FLAG));
    List<Field> values =
        CatalogueFields.owned(TemplatePages.parameters(), Data.NONE, ProfilePage.author(r)).stream()
            .filter(field -> field.editable() && field.parts().isEmpty())
            .map(field -> field.kind() == Field.Kind.FLAG ? threeWay(field) : field)
            .toList();
    return Draft.of(account.before(Section.ofProfile(values)), Data.NONE, "");
  }

  private static Field threeWay(Field flag) {
    List<Choice> choices = List.of(new Choice(true, "Yes"), new Choice(false, "No"));
    return Field.choice(flag.key(), flag.label(), Choice.orNone(KEEP, choices));
  }

  @Override
  public Reply show(Request r, Draft draft) {
    return show(r, draft, Data.NONE);
  }

  private static Reply show(Request r, Draft draft, Data preview) {
    Link matching = Link.api("directory").with(r.input(), UserListPages.FILTERS).with("limit", 1);
    return r.page(
        "users/bulk",
        "draft",
        draft,
        "preview",
        preview,
        "filters",
        UserListPages.FILTERS,
        "count",
        r.input().is("all")
            ? r.api().get(matching).number("total")
            : (long) r.input().all("user").size());
  }

  @Override
  public Reply save(Request r, Draft draft) {
    if (draft.isUnchanged()) {
      throw Refusal.badRequest("choose something to change");
    }
    Map<String, @Nullable Object> body = draft.changes(ACCOUNT_KEYS::contains);
    body.put("values", draft.changes(key -> !ACCOUNT_KEYS.contains(key)));
    if (r.input().is("all")) {
      body.put(
          "filter",
          UserListPages.FILTERS.stream()
              .filter(key -> !r.text(key).isEmpty())
              .collect(Collectors.toMap(key -> key, r::text)));
    } else {
      body.put("users", r.input().all("user"));
    }
    boolean previewed = r.text("apply").equals(draft.digest());
    Data report = r.api().post(Link.api("bulk-edits").with("dryRun", !previewed), body);
    if (!previewed || !report.items("errors").isEmpty()) {
      return show(r, draft, report);
    }
    reports.put(r.token(), report.toJson().getBytes(UTF_8));
    return r.redirect(Link.page("bulk-edit", "result"));
  }

  private Data report(Request r) {
    return reports
        .get(r.token())
        .map(report -> Data.parse("the report", report))
        .orElseThrow(
            () -> Refusal.notFound("the report is no longer kept; the history has its changes"));
  }
}
