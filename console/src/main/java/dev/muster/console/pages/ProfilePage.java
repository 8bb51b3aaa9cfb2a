package dev.muster.console.pages;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.muster.console.form.CatalogueFields;
import dev.muster.console.form.Draft;
import dev.muster.console.form.Editor;
import dev.muster.console.form.Field;
import dev.muster.console.form.Section;
import dev.muster.console.web.Api;
import dev.muster.console.web.Data;
import dev.muster.console.web.Link;
import dev.muster.console.web.Request;
import dev.muster.console.web.Site;
import dev.muster.core.McService;
import dev.muster.core.catalogue.Owner;
import dev.muster.core.catalogue.Parameter;
import dev.muster.core.profile.ProfileFormat;
import dev.muster.server.base.Json;
import dev.muster.server.http.Reply;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The editor of one profile, and its XML. */
public final class ProfilePage implements Editor {
  private static final String TEMPLATE = "template";

  /** What the document's address or the account decides. */
  private static final String FIXED = "mc\\w+-id|index|organization";

  private ProfilePage() {}

  public static void mount(Site site) {
    new ProfilePage().mount(site, "/users/:name/profiles/:index");
    site.get("/users/:name/profiles/:index/xml", ProfilePage::xml);
  }

  static Owner author(Request r) {
    return r.isProvider() ? Owner.PROVIDER : Owner.ORGANIZATION;
  }

  /** A profile's template and overrides. Only MCPTT profiles of this system's users have any. */
  static Data source(Request r, String index) {
    return ProfileListPage.service(r) == McService.MCPTT
        ? r.api()
            .find(Link.api("users", r.path("name"), "profiles", index, TEMPLATE))
            .orElse(Data.NONE)
        : Data.NONE;
  }

  private static Link profile(Request r) {
    return Link.api("users", r.path("name"), "profiles", r.path("index"))
        .with("service", r.text("service"));
  }

  @Override
  public Draft load(Request r) {
    Api.Tagged profile = r.api().read(profile(r));
    Data source = source(r, r.path("index"));
    List<Field> fields = new ArrayList<>();
    if (source.json() != null) {
      fields.add(Field.choice(TEMPLATE, "Role template", Choices.templates(r, "None")));
    }
    fields.addAll(
        CatalogueFields.owned(
            ProfileFormat.of(ProfileListPage.service(r)).parameters(), profile.data(), author(r)));
    boolean editable = r.writes() && !AccountPage.isVisitor(AccountPage.user(r));
    fields.replaceAll(field -> field.editableIf(editable && !field.key().matches(FIXED)));
    fields.sort(Comparator.comparing(field -> field.key().matches(FIXED + "|display-name")));
    Draft draft =
        Draft.of(
            Section.ofProfile(fields),
            profile.data().with(TEMPLATE, source.get(TEMPLATE).json()),
            profile.etag());
    return source.has(TEMPLATE)
        ? draft.from(new Draft.Source(true, source.get("inherited"), source.texts("overrides")))
        : draft;
  }

  @Override
  public Reply show(Request r, Draft draft) {
    Link contradictions =
        Link.api("users", r.path("name"), "profiles", r.path("index"), "contradictions");
    return r.page(
        "users/profile",
        "draft",
        draft,
        "user",
        AccountPage.user(r),
        "profile",
        draft.stored(),
        "warnings",
        ProfileListPage.service(r) == McService.MCPTT
            ? r.api().find(contradictions).orElse(Data.NONE).items()
            : List.of());
  }

  /** The values go first, since they are what is most often refused. */
  @Override
  public Reply save(Request r, Draft draft) {
    Map<String, @Nullable Object> values = draft.changes(key -> !key.equals(TEMPLATE));
    String etag =
        values.isEmpty()
            ? draft.etag()
            : r.api().ifMatch(draft.etag()).patch(profile(r), values).etag();
    if (draft.changes().containsKey(TEMPLATE) || !draft.reverted().isEmpty()) {
      List<String> typed =
          TemplatePages.parameters().stream()
              .map(Parameter::key)
              .filter(values::containsKey)
              .toList();
      boolean inherits = draft.value(TEMPLATE).json() != null;
      r.api()
          .ifMatch(etag)
          .put(
              Link.api("users", r.path("name"), "profiles", r.path("index"), TEMPLATE),
              Json.object(
                  TEMPLATE,
                  draft.value(TEMPLATE).json(),
                  "inherit",
                  inherits ? draft.reverted() : List.of(),
                  "keep",
                  inherits && draft.changes().containsKey(TEMPLATE) ? typed : List.of()));
    }
    return Saved.reply(r, draft, r.here().with("service", r.text("service")));
  }

  private static Reply xml(Request r) {
    return r.page(
        "users/profile",
        "user",
        AccountPage.user(r),
        "profile",
        r.api().get(profile(r)),
        "xml",
        new String(r.api().download(profile(r).below("document")).body(), UTF_8));
  }
}
