/** The pages under {@code /console}. */
public final class Console {
  private Console() {}

  /** Adds the routes. Templates, catalogues and style sheets load with the first request. */
  public static void mount(Portal portal) {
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

  /** Where a browser finds the console of a system. */
  public static String address(URI base) {
    return base + Link.ROOT;
  }
}


