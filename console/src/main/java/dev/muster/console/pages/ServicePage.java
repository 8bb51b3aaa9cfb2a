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
import dev.muster.core.configuration.ServiceCatalogue;
import dev.muster.server.http.Reply;
import java.util.List;

/** The service configuration of the system, or of one organisation. */
public final class ServicePage implements Editor {
  private ServicePage() {}

  public static void mount(Site site) {
    new ServicePage().mount(site, "/service");
  }

  private static Link service(Request r) {
    return Link.api("service").with("organization", r.text("organization"));
  }

  @Override
  public Draft load(Request r) {
    Api.Tagged service = r.api().read(service(r));
    List<Field> fields =
        CatalogueFields.of(ServiceCatalogue.all()).stream()
            .map(field -> field.editableIf(r.writes()))
            .toList();
    return Draft.of(Section.ofService(fields), service.data(), service.etag());
  }

  @Override
  public Reply show(Request r, Draft draft) {
    return r.page(
        "service", "draft", draft, "organizations", Choices.organizations(r, "The whole system"));
  }

  @Override
  public Reply save(Request r, Draft draft) {
    if (!draft.isUnchanged()) {
      r.api().ifMatch(draft.etag()).patch(service(r), draft.changes());
    }
    return Saved.reply(r, draft, r.here().with("organization", r.text("organization")));
  }
}
