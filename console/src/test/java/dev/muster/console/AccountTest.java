package dev.muster.console;

import static org.assertj.core.api.Assertions.assertThat;

import dev.muster.console.browser.BrowserTest;
import dev.muster.console.browser.PageSession;
import dev.muster.testkit.Web;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.Keys;

class AccountTest extends BrowserTest {
  @Test
  void signInLeadsToThePageThatWasAskedForAndSignOutEndsTheSession() {
    browser.forgetCookies();
    browser.open("/console/users?search=adm");
    browser.keys("admin", Keys.TAB, "wrong");
    browser.press("Sign in");
    assertThat(browser.text("#problem")).containsIgnoringCase("password");
    assertThat(browser.value("username")).isEqualTo("admin");

    browser.type("password", PASSWORD);
    browser.press("Sign in");
    assertThat(browser.address()).isEqualTo("/console/users?search=adm");
    assertThat(browser.run("return document.cookie")).isEqualTo("");

    browser.follow(browser.find(".whoami button"));
    assertThat(browser.text("#notice")).isEqualTo("You are signed out.");
    browser.open("/console/users");
    assertThat(browser.text("h1")).isEqualTo("Sign in");
  }

  @Test
  void aNewUserActivatesTheAccountAndServesThemselves() {
    browser.open("/console/new-user");
    browser.type("v.name", "no spaces");
    browser.type("v.displayName", "Müller, \"Jo\"");
    browser.type("v.organization", "Harbour");
    browser.choose("v.template", "supervisor");
    browser.press("Create user");
    assertThat(browser.text("#problem")).contains("no spaces");
    assertThat(browser.value("v.displayName")).isEqualTo("Müller, \"Jo\"");

    browser.type("v.name", "jo");
    browser.press("Create user");
    assertThat(browser.text("h1")).isEqualTo("Müller, \"Jo\"");
    assertThat(profile("jo").path("participant-type").asText()).isEqualTo("supervisor");

    String link = browser.find("#activation").getDomProperty("value");
    browser.forgetCookies();
    browser.open(link);
    setPassword("first one", "another");
    browser.press("Set password");
    assertThat(browser.text("#problem")).contains("differ");
    setPassword("first one", "first one");
    browser.press("Set password");
    browser.type("password", "first one");
    browser.press("Sign in");
    assertThat(browser.text("h1")).isEqualTo("My account");

    browser.press("Edit");
    assertThat(browser.texts("#p-priority")).isEmpty();
    browser.type("v.name", "Nights");
    browser.press("Save");
    assertThat(profile("jo").path("name").asText()).isEqualTo("Nights");

    browser.open("/console/me");
    browser.type("current", "first one");
    setPassword(PASSWORD, PASSWORD);
    browser.press("Change password");
    assertThat(browser.text("h1")).isEqualTo("Sign in");
    session("jo").get("/console/users").is(403);
    web.get(link.substring(base.toString().length())).is(410, "has been used");
  }

  private void setPassword(String password, String again) {
    browser.type("password", password);
    browser.type("again", again);
  }

  @Test
  void anOrganisationsAdministratorIsKeptOutOfAnotherByPageAndByApi() {
    enrol("chief", "North", "organization-administrator");
    list("northerner", "North");
    list("southerner", "South");
    admin.put(API + "groups/south", "{'organization':'South','members':['southerner']}").is(201);
    String change = get("history?user=southerner").path(0).path("id").asText();
    actAs("chief");

    browser.open("/console/users");
    assertThat(browser.texts("tbody .person")).containsExactly("chief", "northerner");
    browser.open("/console/users/southerner");
    assertThat(browser.text("#problem")).contains("outside your organisation");

    PageSession chief = session("chief");
    for (String page :
        List.of(
            "users/southerner/profiles",
            "users/southerner/profiles/1",
            "users/southerner/profiles/1/xml",
            "users/southerner/devices",
            "users/southerner/delivery",
            "users/southerner/migrations",
            "users?organization=South",
            "groups/south",
            "groups/south/xml",
            "partners",
            "service?organization=South",
            "export?file=users.csv&organization=South",
            "why?caller=southerner&target=chief",
            "history/" + change + "/rollback")) {
      assertThat(chief.get("/console/" + page).status()).as(page).isIn(403, 404);
    }
    for (String page :
        List.of("", "/history", "/groups", "/suggestions/targets?q=s", "/export?file=users.csv")) {
      assertThat(chief.get("/console" + page).is(200).text())
          .as(page)
          .doesNotContainIgnoringCase("south");
    }
    chief.post("/console/users/southerner/profiles/1", "base", "{}", "v.name", "Mine").is(403);
    chief.post("/console/users/southerner/delete", "confirmed", "true").is(403);
    chief.post("/console/users/southerner/activation").is(403);
    chief
        .post("/console/administrators", "user", "chief", "role", "provider-administrator")
        .is(403);

    Web api = web.as(web.token("chief", PASSWORD, Web.ADMIN_SCOPE));
    api.get(API + "users/northerner").is(200);
    api.get(API + "users/southerner").is(403);
    api.patch(API + "users/southerner/profiles/1", "{'name':'Mine'}").is(403);
    assertThat(get("history?user=southerner").path(0).path("id").asText()).isEqualTo(change);
  }
}
