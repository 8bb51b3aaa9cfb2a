package dev.muster.server.fleet;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.muster.testkit.Web;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class RollbackTest extends FleetTest {
  private Web.Answer undo(Web web, JsonNode change, String query) {
    return web.postJson(API + "history/" + change.path("id") + "/rollback" + query, "");
  }

  private Web.Answer undoSet(Web web, Web.Answer report, String query) {
    return web.postJson(
        API
            + "change-sets/"
            + report.is(200).json().path("changeSet").asText()
            + "/rollback"
            + query,
        "");
  }

  @Test
  void aWholeImportGoesBackAndForthToTheByte() throws Exception {
    Person old = person();
    admin.put(API + "groups/one", "{'members':['" + old.name() + "']}").is(201);
    Map<String, String> before = state();
    Web.Answer imported =
        upload(
            admin,
            "?createGroups=true",
            ("name,display name,organization,template,groups,priority\n"
                    + old.name()
                    + ",Renamed,Rail,dispatcher,two,3\nfresh,,,responder,one;two,")
                .getBytes(UTF_8));
    Map<String, String> after = state();

    Web.Answer rolledBack = undoSet(admin, imported, "");

    assertThat(state()).isEqualTo(before);
    undoSet(admin, rolledBack, "").is(200);
    assertThat(state()).isEqualTo(after);
  }

  @Test
  void laterChangesStayAndAClashNeedsForce() {
    Person person = person();
    admin.patch(person.api(1), "{'priority':5,'allow-regroup':true,'aliases':['a']}").is(200);
    JsonNode change = newest("user=" + person.name());
    admin.patch(person.api(1), "{'name':'Later','priority':6,'aliases':['a','b']}").is(200);

    undo(admin, change, "").is(409, "profile 1 of " + person.name() + " (priority)");

    assertThat(profile(person.name()).path("allow-regroup").asBoolean()).isTrue();
    undo(admin, change, "?force=true").is(200);
    assertThat(
            Stream.of("name", "priority", "allow-regroup", "aliases")
                .map(key -> profile(person.name()).path(key).toString()))
        .containsExactly("\"Later\"", "0", "false", "[\"b\"]");
  }

  @Test
  void oneUserOfAnImportGoesBackAlone() {
    Person person = person();
    admin.put(API + "groups/three", "{}").is(201);
    Web.Answer imported =
        upload(admin, "name,groups,template\n" + person.name() + ",three,supervisor\nstays,three,");

    undo(admin, newest("user=" + person.name()), "").is(200);

    assertThat(members("three")).containsExactly("stays");
    assertThat(profile(person.name()).path("priority").asInt()).isZero();
    assertThat(get("users/" + person.name() + "/profiles/1/template").path("template").isNull())
        .isTrue();
    admin.put(API + "users/stays", "{'password':'in service'}").is(200);
    undoSet(admin, imported, "").is(409, "stays (activated)");
  }

  @Test
  void aDeletedUserComesBackWholeAndUnderTheTemplateOfToday() throws Exception {
    admin.put(API + "templates/desk", "{'values':{'allow-regroup':true}}").is(201);
    admin.put(API + "users/gone", "{'template':'desk'}").is(201);
    admin.put(API + "users/gone/profiles/2", "{'pre-selected':true}").is(201);
    admin.put(API + "groups/four", "{'members':['gone']}").is(201);
    admin.delete(API + "users/gone").is(204);
    JsonNode deletion = newest("user=gone");
    admin.patch(API + "templates/desk", "{'values':{'allow-regroup':false}}").is(200);

    undo(admin, deletion, "").is(200);

    assertThat(get("users/gone/profiles").findValuesAsText("pre-selected"))
        .containsExactly("false", "true");
    assertThat(members("four")).containsExactly("gone");
    assertThat(profile("gone").path("allow-regroup").asBoolean()).isFalse();
    assertValidDocuments();
  }

  @Test
  void aTemplateEditGoesBackAlsoForThoseWhoGotItLater() {
    admin.put(API + "templates/shift", "{'values':{'priority':1}}").is(201);
    admin.put(API + "users/early", "{'template':'shift'}").is(201);
    Web.Answer edit = admin.patch(API + "templates/shift", "{'values':{'priority':2}}");
    admin.put(API + "users/late", "{'template':'shift'}").is(201);
    assertThat(newest("template=shift").at("/differences/0/key").asText()).isEqualTo("priority");

    undoSet(admin, edit, "").is(200);

    assertThat(Stream.of("early", "late").map(name -> profile(name).path("priority").asInt()))
        .containsExactly(1, 1);
  }

  @Test
  void settingsDevicesAndPartnersGoBackAndEventsDoNot() {
    Person person = person();
    admin.patch(API + "service", "{'floor-queue-depth':3}").is(200);
    admin.patch(API + "service", "{'talk-time-limit':45}").is(200, "PT45S");
    undo(admin, newest("kind=configuration"), "").is(200);
    assertThat(
            Stream.of("talk-time-limit", "floor-queue-depth")
                .map(key -> get("service").path(key).asText()))
        .containsExactly("PT30S", "3");
    admin.put(person.api() + "/devices/urn:uuid:1", "{'status':'permanently-disabled'}").is(204);
    undo(admin, newest("kind=device"), "").is(200);
    assertThat(get("devices?search=" + person.name())).isEmpty();
    admin
        .put(
            API + "partners/county.example",
            "{'url':'http://127.0.0.1:1','visitors':{'maxPriority':5}}")
        .is(201);
    admin.patch(API + "partners/county.example", "{'visitors':{'maxPriority':9}}").is(200);
    undo(admin, newest("kind=partner"), "").is(200);
    assertThat(get("partners/county.example").at("/visitors/maxPriority").asInt()).isEqualTo(5);
    admin.postJson(person.api() + "/activations", "").is(201);
    undo(admin, newest("kind=power&actor=admin"), "").is(409, "cannot be rolled back");
    assertThat(get("history?until=2001-01-01")).isEmpty();
    admin.get(API + "history?since=yesterday").is(400, "2030-01-31");
  }

  @Test
  void anOrganisationUndoesItsOwnAndNothingOfTheProviders() {
    Web fire = person("Fire", "organization-administrator").web();
    Person own = person();
    Person other = person("Police", "user");
    Web.Answer both = upload(admin, "name,priority\n" + own.name() + ",1\n" + other.name() + ",1");

    undoSet(fire, both, "?force=true").is(403);
    undo(fire, newest("user=" + other.name()), "").is(404);
    admin.patch(own.api(1), "{'max-affiliations':1}").is(200);
    undo(fire, newest("user=" + own.name()), "?force=true").is(403, "max-affiliations");
    assertThat(fire.get(API + "change-sets").json()).isEmpty();

    undoSet(
            fire,
            fire.postJson(
                API + "bulk-edits", "{'users':['" + own.name() + "'],'template':'dispatcher'}"),
            "")
        .is(200);
    assertThat(
            Stream.of("max-simultaneous-calls", "max-affiliations")
                .map(key -> profile(own.name()).path(key).asInt()))
        .containsExactly(4, 1);
  }

  private List<String> overrides(Person person) {
    return texts(get("users/" + person.name() + "/profiles/1/template").path("overrides"));
  }

  @Test
  void anUndonePromotionLeavesNothingThatItsTemplateGaveSince() {
    Person person = person();
    admin.put(API + "templates/low", "{'values':{'priority':1}}").is(201);
    admin.put(API + "templates/high", "{'values':{'priority':100}}").is(201);
    admin.put(person.api(), "{'template':'low'}").is(200);
    admin.put(person.api(), "{'template':'high'}").is(200);
    JsonNode promotion = newest("user=" + person.name());
    admin.patch(API + "templates/high", "{'values':{'priority':120,'allow-regroup':true}}").is(200);
    admin.patch(API + "templates/low", "{'values':{'priority':2}}").is(200);
    admin.patch(person.api(1), "{'participant-type':'own'}").is(200);

    undo(admin, promotion, "").is(200);

    assertThat(profile(person.name()).path("priority").asInt()).isEqualTo(2);
    assertThat(overrides(person)).containsExactly("participant-type");
  }

  @Test
  void anUndoneOverrideOrPinGivesWayToTheTemplateOfToday() {
    Person person = person();
    admin.put(API + "templates/old", "{'values':{'allow-regroup':true,'priority':1}}").is(201);
    admin.put(API + "templates/new", "{'values':{'priority':2}}").is(201);
    admin.put(person.api(), "{'template':'old'}").is(200);
    admin.patch(person.api(1), "{'allow-regroup':false}").is(200);
    JsonNode override = newest("user=" + person.name());
    admin.put(person.api(1) + "/template", "{'keep':['priority']}").is(200);
    JsonNode pin = newest("user=" + person.name());
    admin.put(person.api(), "{'template':'new'}").is(200);
    assertThat(overrides(person)).containsExactlyInAnyOrder("allow-regroup", "priority");

    undo(admin, override, "").is(200);
    undo(admin, pin, "").is(200);

    assertThat(overrides(person)).isEmpty();
    assertThat(profile(person.name()).path("priority").asInt()).isEqualTo(2);
  }

  @Test
  void anEditOfTheirTemplateDoesNotKeepImportedUsersFromGoing() {
    admin.put(API + "templates/cadet", "{}").is(201);
    Web.Answer imported = upload(admin, "name,template\nrecruit,cadet");
    admin.patch(API + "templates/cadet", "{'values':{'priority':4}}").is(200);

    undoSet(admin, imported, "").is(200);

    admin.get(API + "users/recruit").is(404);
  }

  @Test
  void aDeletionFromBeforeThereWereChangeSetsIsUndoneWhole() throws Exception {
    admin.put(API + "users/veteran", "{}").is(201);
    admin.patch(API + "users/veteran/profiles/1", "{'allow-private-call':false}").is(200);
    admin.put(API + "groups/guard", "{'members':['veteran']}").is(201);
    Map<String, String> before = state();
    clock.advance(Duration.ofSeconds(1));
    admin.delete(API + "users/veteran").is(204);
    JsonNode deletion = newest("user=veteran");
    try (Connection database =
            DriverManager.getConnection("jdbc:sqlite:" + folder.resolve("muster.db"));
        PreparedStatement forget =
            database.prepareStatement(
                "UPDATE changes SET change_set = NULL WHERE change_set = ?")) {
      forget.setString(1, deletion.path("changeSet").asText());
      assertThat(forget.executeUpdate()).isEqualTo(3);
    }

    undo(admin, deletion, "").is(200);

    assertThat(state()).isEqualTo(before);
  }
}
