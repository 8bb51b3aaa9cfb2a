package dev.muster.console;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.muster.client.MusterClient;
import dev.muster.console.browser.BrowserTest;
import dev.muster.console.browser.PageSession;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.testkit.Web;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.Keys;

class EditorTest extends BrowserTest {
  @Test
  void aTemplateEditIsPreviewedAndReachesALiveClient() {
    admin.put(API + "templates/diver", "{'values':{'priority':20}}").is(201);
    enrol("diver1", "Port", "user");
    list("diver2", "Port");
    admin.postJson(API + "bulk-edits", "{'users':['diver1','diver2'],'template':'diver'}").is(200);
    admin.patch(API + "users/diver2/profiles/1", "{'priority':5}").is(200);
    try (MusterClient radio = MusterClient.builder(base).build()) {
      radio.signIn("diver1", PASSWORD);

      browser.open("/console/templates/diver");
      browser.type("v.priority", "77");
      browser.press("Preview");
      assertThat(browser.text("#report")).contains("1 of 2 profiles will change", "20 → to 77");
      assertThat(profile("diver1").path("priority").asInt()).isEqualTo(20);

      browser.press("Apply");
      await().until(() -> radio.activeProfile().orElseThrow().get(ProfileCatalogue.PRIORITY) == 77);
      browser.awaitText("#delivery", "1 of 1 device up to date");
      assertThat(browser.text("#delivery tbody")).contains("diver1", radio.clientId(), "Fetched");
    }

    browser.open("/console/users/diver2/profiles/1");
    assertThat(browser.text("#p-priority")).contains("Overridden", "Inherit again: 77");
    tick("[name=revert][value=priority]");
    browser.press("Save");
    assertThat(browser.text("#p-priority")).contains("Inherited");
    assertThat(profile("diver2").path("priority").asInt()).isEqualTo(77);
  }

  private void tick(String selector) {
    browser.find(selector).sendKeys(Keys.SPACE);
  }

  @Test
  void twoAdministratorsGetAConflictAndLoseNothing() {
    list("contested", "Port");
    enrol("second", "Port", "provider-administrator");
    browser.open("/console/users/contested/profiles/1");
    browser.type("v.priority", "30");
    web.as(web.token("second", PASSWORD, Web.ADMIN_SCOPE))
        .patch(API + "users/contested/profiles/1", "{'priority':40,'name':'Theirs'}")
        .is(200);

    browser.press("Save");
    assertThat(browser.text("#problem")).contains("Somebody else changed this");
    assertThat(browser.text("#conflict")).contains("40 30", "Theirs");
    assertThat(profile("contested").path("priority").asInt()).isEqualTo(40);

    browser.press("Save");
    assertThat(profile("contested").path("priority").asInt()).isEqualTo(30);
    assertThat(profile("contested").path("name").asText()).isEqualTo("Theirs");
  }

  @Test
  void aBadValueIsNamedAndAllThatWasTypedStays() {
    list("typo", "Port");
    browser.open("/console/users/typo/profiles/1");
    browser.type("v.name", "Kept");
    browser.type("v.priority", "high");
    browser.press("Save");

    assertThat(browser.text("#p-priority .setting-fault")).contains("high");
    assertThat(browser.value("v.name")).isEqualTo("Kept");
    assertThat(browser.value("v.priority")).isEqualTo("high");
  }

  @Test
  void anEditOutlivesItsSession() {
    list("slow", "Port");
    browser.open("/console/users/slow/profiles/1");
    browser.type("v.name", "Kept");
    browser.forgetCookies();
    browser.keys(Keys.ENTER);
    browser.awaitText("[data-unsent]", "your session has ended");

    browser.useCookie(PageSession.signIn(web, "admin", PASSWORD).cookie());
    browser.press("Save");
    assertThat(profile("slow").path("name").asText()).isEqualTo("Kept");
  }

  @Test
  void theKeyboardAloneSearchesPicksAndSaves() {
    list("typist", "Port");
    admin.put(API + "groups/quay", "{}").is(201);
    browser.open("/console/users/typist/profiles/1");

    browser.keys(Keys.TAB, Keys.ENTER);
    browser.tabTo("[data-filter]");
    browser.keys("implicit-aff", Keys.ENTER);
    assertThat(browser.texts(".setting code")).containsExactly("implicit-affiliations");
    browser.tabTo("[data-add]");
    browser.keys(Keys.ENTER, "qua");
    browser.awaitText("[role=listbox]", "sip:quay@example.org");
    browser.keys(Keys.ARROW_DOWN, Keys.ENTER);
    assertThat(browser.text("[data-state]")).isEqualTo("1 unsaved change");
    browser.tabTo(".editor-bar button");
    browser.leave(() -> browser.keys(Keys.ENTER));

    assertThat(profile("typist").path("implicit-affiliations").toString())
        .contains("sip:quay@example.org");
    assertThat(browser.text("#contradictions")).contains("not a member of sip:quay@example.org");
  }

  @Test
  void aRefusedCallLinksToTheDecidingParameter() {
    list("caller", "Port");
    list("callee", "Port");
    admin.patch(API + "users/caller/profiles/1", "{'allow-private-call':false}").is(200);
    browser.open("/console/why?caller=caller&target=callee");
    assertThat(browser.text(".verdict h2")).isEqualTo("caller cannot call callee");

    browser.follow(browser.find(".verdict a"));
    await().until(() -> browser.hasFocus("[name='v.allow-private-call']"));
    browser.keys(Keys.SPACE);
    browser.press("Save");
    session("admin").get("/console/why?caller=caller&target=callee").is(200, "is allowed to");
  }
}
