package dev.muster.server.fleet;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.muster.testkit.Web;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class TemplateTest extends FleetTest {
  private Person with(String template) {
    Person person = person();
    admin.put(person.api(), "{'template':'" + template + "'}").is(200);
    return person;
  }

  private List<String> overrides(Person person) {
    return texts(admin.get(person.api(1) + "/template").is(200).json().path("overrides"));
  }

  private Web.Answer edit(String template, String values) {
    return admin.patch(API + "templates/" + template, "{'values':{" + values + "}}");
  }

  @Test
  void anEditIsShownFirstThenChangesEveryHeirAndNoOverride() throws Exception {
    admin.put(API + "templates/crew", "{'values':{'priority':10}}").is(201);
    Person heir = with("crew");
    Person other = with("crew");
    admin
        .put(
            other.node("/Common/MCPTT-group-call/Priority"),
            "application/xcap-el+xml",
            "<Priority>20</Priority>")
        .is(200);
    Map<String, String> before = state();

    JsonNode preview = edit("crew?dryRun=true", "'priority':20").is(200).json();

    assertThat(state()).isEqualTo(before);
    assertThat(preview.path("differences").toString())
        .isEqualTo(
            "[{'key':'priority','before':10,'after':20,'changed':1,'overridden':1}]"
                .replace('\'', '"'));
    assertThat(edit("crew", "'priority':20").is(200).json().path("changed").asInt()).isEqualTo(1);
    // The override stays one, although the template has come to its value.
    restart();
    edit("crew", "'priority':30").is(200);
    assertThat(Stream.of(heir, other).map(one -> profile(one.name()).path("priority").asInt()))
        .containsExactly(30, 20);
    assertThat(overrides(other)).containsExactly("priority");
    admin
        .put(other.api(1) + "/template", "{'inherit':['priority'],'keep':['allow-regroup']}")
        .is(200);
    edit("crew", "'allow-regroup':true").is(200);
    assertThat(profile(other.name()).path("priority").asInt()).isEqualTo(30);
    assertThat(
            Stream.of(heir, other)
                .map(one -> profile(one.name()).path("allow-regroup").asBoolean()))
        .containsExactly(true, false);
  }

  @Test
  void anEditThatOneProfileCannotTakeChangesNone() throws Exception {
    admin.put(API + "templates/big", "{}").is(201);
    with("big");
    Person full = with("big");
    String document = admin.get(full.xcap(1)).text();
    admin
        .put(
            full.xcap(1),
            PROFILE_TYPE,
            document + "<!--" + "x".repeat((1 << 20) - document.length() - 20) + "-->")
        .is(200);
    Map<String, String> before = state();

    edit("big", "'participant-type':'" + "y".repeat(100) + "'").is(413, full.id());

    assertThat(state()).isEqualTo(before);
    assertThat(get("templates/big").path("values")).isEmpty();
    admin.delete(full.api()).is(204);
  }

  @Test
  void roleAndOrganisationChangeInOneRequestAndLeaveNoForeignTemplate() throws Exception {
    Person person = with("dispatcher");
    admin.patch(person.api(1), "{'aliases':['Desk 1'],'priority':7}").is(200);

    admin.put(person.api(), "{'template':'Responder','organization':'Rail'}").is(200);

    JsonNode profile = profile(person.name());
    assertThat(
            Stream.of("allow-regroup", "allow-offnetwork", "priority", "organization")
                .map(key -> profile.path(key).asText()))
        .containsExactly("false", "true", "7", "Rail");
    admin
        .put(API + "templates/rail", "{'organization':'Rail','values':{'allow-regroup':true}}")
        .is(201);
    admin.put(person.api(), "{'template':'rail'}").is(200);
    admin.put(API + "templates/rail", "{'organization':'Fire'}").is(409, person.name());
    admin.delete(API + "templates/rail").is(409, person.name());
    admin.put(person.api(), "{'organization':'Fire'}").is(200);
    assertThat(profile(person.name()).path("allow-regroup").asBoolean()).isFalse();
    admin.put(person.api(), "{'template':'rail'}").is(400, "no template");
    admin.delete(API + "templates/rail").is(204);
    assertValidDocuments();
  }

  @Test
  void theShippedTemplatesContradictNothing() {
    for (String name : List.of("responder", "supervisor", "dispatcher")) {
      Person person = with(name);
      assertThat(admin.get(person.api(1) + "/contradictions").is(200).json()).as(name).isEmpty();
      assertThat(overrides(person)).isEmpty();
    }
  }

  @Test
  void anOrganisationNeitherSetsNorShedsTheProvidersValues() {
    Web fire = person("Fire", "organization-administrator").web();
    admin.put(API + "templates/limited", "{'values':{'max-affiliations':1}}").is(201);
    Person person = with("limited");

    fire.patch(API + "templates/limited", "{'values':{'priority':1}}").is(403, "provider");
    fire.put(API + "templates/own", "{'values':{'max-affiliations':99}}")
        .is(403, "max-affiliations");
    fire.put(API + "templates/own", "{'values':{'max-affiliations':8}}")
        .is(403, "max-affiliations");
    fire.put(API + "templates/own", "{'values':{'priority':3}}").is(201, "Fire");
    fire.put(person.api(), "{'template':'own'}").is(200);
    fire.put(person.api(1) + "/template", "{'inherit':['max-affiliations']}").is(403);

    assertThat(profile(person.name()).path("max-affiliations").asInt()).isEqualTo(1);
    Web police = person("Police", "organization-administrator").web();
    police.get(API + "templates/own").is(404);
    police.put(API + "templates/own", "{}").is(403);
    police.put(person.api(1) + "/template", "{'template':null}").is(403);
    assertThat(police.get(API + "templates/own2").is(404).text()).doesNotContain("did you mean");
  }

  @Test
  void badEditsNameTheirCause() {
    String etag = admin.put(API + "templates/odd", "{}").is(201).etag();
    edit("odd", "'priorty':1").is(400, "did you mean 'priority'");
    edit("odd", "'groups':[]").is(400, "members of the group");
    edit("odd", "'priority':300").is(400, "0 to 255");
    edit("respnder", "").is(404, "responder");
    edit("odd", "'priority':1").is(200);
    admin.with("If-Match", etag).patch(API + "templates/odd", "{'values':{'priority':2}}").is(412);
  }

  @Test
  void contradictionsAreNamedByKey() {
    Person person = person();
    admin.put(API + "groups/closed", "{'members':[]}").is(201);
    admin
        .patch(
            person.api(1),
            "{'implicit-affiliations':['sip:closed@example.org'],'emergency-group':{'uri':'sip:gone@example.org'},'imminent-peril-group':'sip:admin@example.org','allow-private-call-to-any-user':false}")
        .is(200);

    Web.Answer found =
        admin
            .get(person.api(1) + "/contradictions")
            .is(200, "not a member of sip:closed", "no group sip:gone");

    assertThat(found.json().findValuesAsText("key"))
        .containsExactlyInAnyOrder(
            "implicit-affiliations",
            "emergency-group",
            "imminent-peril-group",
            "private-call-list");
  }
}
