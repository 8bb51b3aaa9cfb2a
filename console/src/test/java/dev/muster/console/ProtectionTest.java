package dev.muster.console;

import static org.assertj.core.api.Assertions.assertThat;

import dev.muster.console.browser.BrowserTest;
import dev.muster.console.browser.PageSession;
import dev.muster.testkit.Web;
import java.util.List;
import org.junit.jupiter.api.Test;

class ProtectionTest extends BrowserTest {
  @Test
  void aFormCountsOnlyWithItsSessionsTokenAndFromThisSite() {
    list("target", "Port");
    PageSession own = session("admin");
    PageSession other = PageSession.signIn(web, "admin", PASSWORD);
    String delete = "/console/users/target/delete?confirmed=true";

    own.web().post(delete).is(403);
    own.web().post(delete, "csrf", other.csrf()).is(403);
    own.web().with("Origin", "https://elsewhere.example").post(delete, "csrf", own.csrf()).is(403);
    own.get(delete).is(404);
    web.post(delete, "csrf", own.csrf()).is(401);
    web.post("/console/sign-in", "username", "admin", "password", PASSWORD).is(403);
    own.web().get(API + "users/target").is(401);
    other.post("/console/sign-out").is(303);
    other.post(delete).is(401);
    admin.get(API + "users/target").is(200);

    own.post(delete).is(303);
    admin.get(API + "users/target").is(404);
  }

  @Test
  void signInGoesOnOnlyToAPageOfTheConsole() {
    Web.Answer form = web.get("/console/sign-in");
    Web.Answer answer =
        web.with("Cookie", Web.find("^([^;]+)", form.header("Set-Cookie")))
            .post(
                "/console/sign-in",
                "csrf",
                Web.find("name=\"csrf\" value=\"([^\"]+)", form.text()),
                "username",
                "admin",
                "password",
                PASSWORD,
                "next",
                "//elsewhere.example/console");

    assertThat(answer.is(303).header("Location")).isEqualTo("/console");
    assertThat(answer.header("Set-Cookie")).contains("HttpOnly", "SameSite=Strict");
  }

  @Test
  void theBrowserRunsNoInlineScript() {
    for (Web.Answer page :
        List.of(
            web.get("/console/sign-in"),
            session("admin").get("/console"),
            session("admin").get("/console/nowhere"))) {
      assertThat(page.header("Content-Security-Policy"))
          .contains("default-src 'none'", "frame-ancestors 'none'")
          .doesNotContain("unsafe");
    }
    browser.open("/console/templates");
    browser.run(
        "document.body.append(Object.assign(document.createElement('script'), {text: 'document.title = 1'}))");

    assertThat(browser.run("return document.title")).isEqualTo("Templates · Muster");
    assertThat(browser.complaints()).singleElement().asString().contains("Content Security Policy");
  }

  @Test
  void anAuditorSeesNoControlThatChangesAnything() {
    enrol("auditor", "Hall", "auditor");
    PageSession auditor = session("auditor");
    for (String page :
        List.of(
            "users",
            "users/admin",
            "users/admin/profiles",
            "users/admin/profiles/1",
            "templates/responder",
            "service",
            "administrators",
            "import",
            "history")) {
      String html = auditor.get("/console/" + page).is(200).text();
      assertThat(html.substring(html.indexOf("<main")))
          .as(page)
          .doesNotContain("btn-primary", "btn-ghost-danger", "Roll back");
    }
    auditor.post("/console/users/auditor/profiles", "title", "Mine").is(403, "only reads");
  }
}
