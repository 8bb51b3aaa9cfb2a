package dev.muster.console;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.muster.client.ConnectionState;
import dev.muster.client.MusterClient;
import dev.muster.console.browser.Browser;
import dev.muster.console.browser.BrowserTest;
import dev.muster.testkit.Web;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The remaining forms, sent as their pages write them. */
class FormsTest extends BrowserTest {
  private Web.Answer post(String path, String... fields) {
    return session("admin").post("/console/" + path, fields);
  }

  /** Sends an editor with the values that it started from. */
  private Web.Answer save(String path, String... fields) {
    String start =
        Web.find(
            "name=\"base\" value=\"([^\"]+)",
            session("admin").get("/console/" + path).is(200).text());
    return post(
        path,
        Stream.concat(Stream.of("base", start.replace("&#34;", "\"")), Stream.of(fields))
            .toArray(String[]::new));
  }

  @Test
  void aGroupIsMadeFilledTunedAndDeleted() {
    list("pilot", "Air");
    save("new-group", "v.name", "tower", "v.invite-members", "true").is(303);
    post("groups/tower/add", "member", "pilot").is(303);
    post("groups/tower/add", "member", "pilot").is(409, "a member already");
    save("groups/tower/members/sip:pilot@example.org", "v.receive-only", "true").is(303);
    save("groups/tower/settings", "v.hang-timer", "soon").is(400, "like 30 s");
    save("groups/tower/settings", "v.hang-timer", "2 min").is(303);

    JsonNode group = get("groups/tower");
    assertThat(group.path("invite-members").asBoolean()).isTrue();
    assertThat(group.path("hang-timer").asText()).isEqualTo("PT2M");
    assertThat(group.at("/members/0/receive-only").asBoolean()).isTrue();

    post("users/pilot/groups", "remove", "tower").is(303);
    assertThat(get("groups/tower").path("members")).isEmpty();
    post("groups/tower/delete").is(200, "Delete the group tower?");
    post("groups/tower/delete", "confirmed", "true").is(303);
    admin.get(API + "groups/tower").is(404);
  }

  @Test
  void roleAndOrganisationChangeInOneSave() {
    list("mover", "Air");
    save("users/mover", "v.organization", "Sea", "v.template", "dispatcher").is(303);

    assertThat(profile("mover").path("organization").asText()).isEqualTo("Sea");
    assertThat(profile("mover").path("participant-type").asText()).isEqualTo("dispatcher");
  }

  @Test
  void aProfileIsAddedFromATemplateAndTakesNamesForIds() {
    list("twofold", "Air");
    post("users/twofold/profiles", "title", "Nights", "template", "supervisor").is(303);
    save(
            "users/twofold/profiles/2",
            "v.private-call-list",
            "",
            "v.private-call-list",
            "0",
            "v.private-call-list.0.uri",
            "admin")
        .is(303);

    assertThat(get("users/twofold/profiles/2").at("/private-call-list/0/uri").asText())
        .isEqualTo("sip:admin@example.org");
    session("admin")
        .get("/console/users/twofold/profiles")
        .is(200, "Profile 2: Nights", "Template supervisor", "Overridden");
  }

  @Test
  void anOrganisationGetsServiceSettingsOfItsOwn() {
    list("sailor", "Lake");
    save("service?organization=Lake", "v.talk-time-limit", "45").is(303);

    assertThat(get("service?organization=Lake").path("talk-time-limit").asText())
        .isEqualTo("PT45S");
    assertThat(get("service").path("talk-time-limit").asText()).isEqualTo("PT30S");
  }

  @Test
  void aTemplateIsCopiedAndDeletedOnceNobodyUsesIt() {
    list("medic", "Air");
    save("new-template", "v.name", "medics", "v.copy", "supervisor").is(303);
    save("new-template", "v.name", "medics").is(412);
    save("users/medic/profiles/1", "v.template", "medics").is(303);
    assertThat(profile("medic").path("participant-type").asText()).isEqualTo("supervisor");
    post("templates/medics/delete", "confirmed", "true").is(409);

    save("users/medic/profiles/1", "v.template", "supervisor").is(303);
    post("templates/medics/delete", "confirmed", "true").is(303);
    admin.get(API + "templates/medics").is(404);
  }

  @Test
  void aWriteOverSomebodyElsesTemplateOrAccountIsRefused() {
    list("rival", "Air");
    admin.put(API + "templates/plain", "{}").is(201);
    String account = API + "users/rival";
    String link = account + "/profiles/1/template";
    Web overAccount = admin.with("If-Match", admin.get(account).header("ETag"));
    Web overLink = admin.with("If-Match", admin.get(link).header("ETag"));

    // It changes no value of the profile.
    overLink.put(link, "{'template':'plain'}").is(200);
    overLink.put(link, "{'template':'responder'}").is(412);
    overAccount.put(account, "{'template':'responder'}").is(412);

    Web again = admin.with("If-Match", admin.get(account).header("ETag"));
    again.put(account, "{'displayName':'First'}").is(200);
    again.put(account, "{'displayName':'Second'}").is(412);
  }

  @Test
  void aDeviceIsDisabledEnabledAndSignedOut() {
    enrol("walker", "Air", "user");
    try (MusterClient radio = MusterClient.builder(base).build()) {
      radio.signIn("walker", PASSWORD);
      String device = "users/walker/devices/" + radio.clientId();
      post(device + "/sign-out", "confirmed", "true").is(303);
      Browser.until(() -> radio.state() == ConnectionState.SIGNED_OUT);

      radio.signIn("walker", PASSWORD);
      post(device + "/status", "status", "temporarily-disabled").is(200, "Disable this device");
      post(device + "/status", "status", "temporarily-disabled", "confirmed", "true").is(303);
      Browser.until(() -> radio.state() == ConnectionState.DISABLED);
      post(device + "/status", "status", "enabled").is(303);
      assertThat(get("users/walker/devices").at("/0/status").asText()).isEqualTo("enabled");
    }
  }
}
