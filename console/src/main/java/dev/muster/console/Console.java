package dev.muster.console;

import dev.muster.console.gateway.BrowserGateway;
import dev.muster.console.pages.AccountPage;
import dev.muster.console.pages.BulkEditPage;
import dev.muster.console.pages.DevicePages;
import dev.muster.console.pages.ExplanationPage;
import dev.muster.console.pages.GroupPages;
import dev.muster.console.pages.HistoryPages;
import dev.muster.console.pages.ImportPages;
import dev.muster.console.pages.MemberPages;
import dev.muster.console.pages.MigrationPages;
import dev.muster.console.pages.NewUserPage;
import dev.muster.console.pages.OverviewPages;
import dev.muster.console.pages.PartnerPages;
import dev.muster.console.pages.ProfileListPage;
import dev.muster.console.pages.ProfilePage;
import dev.muster.console.pages.SelfServicePages;
import dev.muster.console.pages.ServicePage;
import dev.muster.console.pages.SignInPages;
import dev.muster.console.pages.Suggestions;
import dev.muster.console.pages.TemplatePages;
import dev.muster.console.pages.UserListPages;
import dev.muster.console.web.Site;
import dev.muster.server.portal.Portal;

/** The pages: {@code /console}, {@code /radio} and {@code /dispatch}. */
public final class Console {
  private Console() {}

  /** Adds the routes. Templates, catalogues and style sheets load with the first request. */
  public static void mount(Portal portal) {
    mount(portal, BrowserGateway.Options.DEFAULT);
  }

  public static void mount(Portal portal, BrowserGateway.Options browsers) {
    BrowserGateway.mount(portal, browsers);
    Site site = new Site(portal);
    SignInPages.mount(site);
    OverviewPages.mount(site);
    UserListPages.mount(site);
    NewUserPage.mount(site);
    AccountPage.mount(site);
    BulkEditPage.mount(site);
    ProfileListPage.mount(site);
    ProfilePage.mount(site);
    DevicePages.mount(site);
    GroupPages.mount(site);
    MemberPages.mount(site);
    TemplatePages.mount(site);
    ServicePage.mount(site);
    PartnerPages.mount(site);
    MigrationPages.mount(site);
    HistoryPages.mount(site);
    ExplanationPage.mount(site);
    ImportPages.mount(site);
    SelfServicePages.mount(site);
    Suggestions.mount(site);
    site.refuseTheRest();
  }
}
