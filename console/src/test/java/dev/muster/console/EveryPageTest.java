package dev.muster.console;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.muster.client.MusterClient;
import dev.muster.console.browser.BrowserTest;
import dev.muster.console.browser.PageSession;
import dev.muster.server.MusterServer;
import dev.muster.server.Settings;
import dev.muster.server.base.Json;
import dev.muster.testkit.Web;
import java.net.URI;
import java.net.URLEncoder;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.Keys;

/** Opens every page, with markup wherever somebody can type text. */
class EveryPageTest extends BrowserTest {
  private static final String MARKUP = "\"'></textarea><img id=x src=x onerror=alert(1)>";

  private static final String SHOWN =
      "return [...document.querySelectorAll('main, main input:not([type=hidden])')].map(one => one.value ?? one.textContent).join()";

  /** What is wrong with the open page. Only native controls are used, so Tab reaches them all. */
  private static final String FLAWS =
      """
      const all = (selector) => [...document.querySelectorAll(selector)];
      const named = (one) => one.labels?.length || one.ariaLabel || (one.matches('a, button') && one.textContent.trim());
      const ids = all('[id]').map((one) => one.id);
      return [
        ...all('#x, [onerror], [style], a:not([href]), [tabindex]:not([tabindex="0"], [tabindex="-1"])'),
        ...all('a, button, select, textarea, input:not([type=hidden], [hidden])').filter((one) => !named(one) || one.tabIndex < 0),
        ...all('[id]').filter((one, at) => ids.indexOf(one.id) !== at),
        ...all('#problem'),
        ...all('html').filter((one) => one.scrollWidth > one.clientWidth),
      ].map((one) => one.outerHTML.slice(0, 200));
      """;

  @Test
  void textStaysTextAndEveryControlHasANameAndATabStop(@TempDir Path folder) {
    try (MusterServer partner =
            new MusterServer(
                Settings.of(folder, "county.example", Settings.Network.loopback(), PASSWORD),
                clock,
                Console::mount);
        MusterClient radio = MusterClient.builder(base).build()) {
      String set = populate(new Web(partner.addresses().base()), partner.addresses().base());
      radio.signIn("eve", PASSWORD);
      String change = get("history?user=eve&kind=profile").path(0).path("id").asText();
      String query = URLEncoder.encode(MARKUP, UTF_8);

      for (String page :
          List.of(
              "",
              "/users?search=eve",
              "/users/eve",
              "/users/eve/profiles",
              "/users/eve/profiles/1",
              "/users/eve/profiles/1/xml",
              "/users/eve/devices",
              "/users/eve/migrations",
              "/users/eve/migrations/county.example",
              "/groups",
              "/groups/eves",
              "/groups/eves/settings",
              "/templates",
              "/templates/eves",
              "/history?user=eve",
              "/history/" + change + "/rollback",
              "/change-sets",
              "/change-sets/" + set,
              "/change-sets/" + set + "/rollback",
              "/why?caller=eve&target=eves",
              "/administrators")) {
        visit(page);
        assertThat((String) browser.run(SHOWN)).as(page).contains("onerror=alert(1)");
      }
      for (String page :
          List.of(
              "/users?search=" + query,
              "/devices?search=" + query,
              "/new-user",
              "/bulk-edit?user=eve",
              "/groups/eves/members/sip:eve@example.org",
              "/new-group",
              "/new-template",
              "/partners",
              "/partners/county.example",
              "/service",
              "/import",
              "/me",
              "/me/profiles/1")) {
        visit(page);
      }

      radio.migration().migrate(radio.migration().partners().get(0));
      visit("/migrations");
      assertThat(browser.text("tbody")).contains("eve Away at county.example");
      PageSession host = PageSession.signIn(new Web(partner.addresses().base()), "admin", PASSWORD);
      assertThat(host.get("/console/users/sip:eve@example.org/profiles/1").is(200).text())
          .contains("v.priority")
          .doesNotContain("editor-bar", "<img id=x");

      browser.open("/console/partners/county.example");
      browser.field("v.admitted").sendKeys(Keys.SPACE);
      browser.type("v.maxPriority", "40");
      browser.press("Save");
      assertThat(get("partners/county.example").at("/visitors/maxPriority").asInt()).isEqualTo(40);

      browser.press("Delete partner");
      assertThat((List<?>) browser.run(FLAWS)).isEmpty();
      browser.press("Confirm");
      assertThat(get("partners")).isEmpty();

      browser.open("/console/why");
      browser.type("caller", "eve");
      browser.awaitText("[role=listbox]", MARKUP);
      assertThat((List<?>) browser.run(FLAWS)).isEmpty();
    }
  }

  private void visit(String page) {
    browser.open("/console" + page);
    assertThat((List<?>) browser.run(FLAWS)).as(page).isEmpty();
  }

  /** Returns the ID of a change set. */
  private String populate(Web county, URI countyAddress) {
    put(
        "users/eve",
        Map.of(
            "displayName",
            MARKUP,
            "organization",
            MARKUP,
            "password",
            PASSWORD,
            "role",
            "auditor"));
    put("users/eve/profiles/2", Map.of("name", MARKUP));
    put("templates/eves", Map.of("description", MARKUP));
    put("groups/eves", Map.of("displayName", MARKUP, "members", List.of("eve")));
    county
        .as(county.token("admin", PASSWORD, Web.ADMIN_SCOPE))
        .put(
            API + "partners/example.org",
            "{'url':'" + base + "','visitors':{'deny':['allow-private-call']}}")
        .is(201);
    put("partners/county.example", Map.of("url", countyAddress.toString()));
    put("users/eve/migrations/county.example", Map.of("profile", 1));
    byte[] sheet =
        ("name,profile name\neve,\"" + MARKUP.replace("\"", "\"\"") + "\"").getBytes(UTF_8);
    return admin
        .send("POST", API + "imports?name=" + URLEncoder.encode(MARKUP, UTF_8), "text/csv", sheet)
        .is(200)
        .json()
        .path("changeSet")
        .asText();
  }

  private void put(String path, Map<String, ?> body) {
    admin.send("PUT", API + path, "application/json", Json.write(body)).is(201);
  }
}
