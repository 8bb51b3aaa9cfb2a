package dev.muster.console;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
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
}
