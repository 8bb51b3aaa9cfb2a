package dev.muster.server.fleet;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.muster.core.configuration.ServiceCatalogue;
import dev.muster.core.configuration.ServiceConfiguration;
import dev.muster.core.xml.XmlParser;
import dev.muster.server.Handset;
import dev.muster.testkit.OfficialSchemas;
import dev.muster.testkit.Web;
import java.time.Duration;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class DirectoryTest extends FleetTest {
  private List<String> found(Web web, String query) {
    return web.get(API + "directory?" + query)
        .is(200)
        .json()
        .path("users")
        .findValuesAsText("name");
  }

  @Test
  void searchFollowsEveryChangeAndStaysWithinTheOrganisation() {
    upload(
            admin,
            "?createGroups=true",
            "name,display name,organization,template,groups\njm,Jörg Müller,Rail,responder,yard\nlm,李明 Muller,Rail,,\nzz,Muller 100%,Port,,"
                .getBytes(UTF_8))
        .is(200);

    assertThat(found(admin, "search=MULLER")).containsExactly("jm", "lm", "zz");
    assertThat(found(admin, "search=muller&after=jm&limit=1")).containsExactly("lm");
    assertThat(
            Stream.of(
                    "search=m%C3%BCller+jorg",
                    "template=responder&organization=Rail", "group=yard", "search=%25")
                .map(query -> found(admin, query).toString()))
        .containsExactly("[jm]", "[jm]", "[jm]", "[zz]");
    admin.delete(API + "users/jm").is(204);
    admin.put(API + "users/zz", "{'organization':'Rail'}").is(200);
    admin.put(API + "users/lm", "{'organization':'Port'}").is(200);
    Web rail = person("Rail", "organization-administrator").web();
    assertThat(found(rail, "search=muller")).containsExactly("zz");
    rail.get(API + "directory?organization=Port").is(403);
    assertThat(rail.get(API + "organizations").json().findValuesAsText("name"))
        .containsExactly("Rail");
    assertThat(get("groups?search=YAR").findValuesAsText("id"))
        .containsExactly("sip:yard@example.org");
  }

  @Test
  void aBulkEditChangesAllThatMatchOrNone() {
    upload(admin, "name,organization\nb1,Bulk\nb2,Bulk").is(200);
    admin.put(API + "groups/bulk", "{}").is(201);
    String edit =
        "'template':'supervisor','addGroups':['bulk'],'values':{'priority':77},'activate':true}";

    admin.postJson(API + "bulk-edits", "{'users':['b1','nobody']," + edit).is(422, "'nobody'");
    assertThat(
            counts(
                admin.postJson(
                    API + "bulk-edits?dryRun=true", "{'filter':{'organization':'Bulk'}," + edit)))
        .containsExactly(0, 2, 0);
    assertThat(members("bulk")).isEmpty();
    assertThat(
            admin
                .postJson(API + "bulk-edits", "{'filter':{'organization':'Bulk'}," + edit)
                .is(200)
                .json()
                .path("activations"))
        .hasSize(2);

    assertThat(members("bulk")).containsExactly("b1", "b2");
    assertThat(profile("b2").path("priority").asInt()).isEqualTo(77);
    admin.postJson(API + "bulk-edits", "{" + edit).is(400, "either users or filter");
  }

  @Test
  void deliveryShowsWhichDevicesHaveFetchedAChange() throws Exception {
    Person person = person();
    Handset handset = closeLater(new Handset(person, peer("TCP"), 1));
    Function<String, List<String>> states =
        path -> get(path + "/delivery").path("devices").findValuesAsText("state");
    String user = "users/" + person.name();
    admin.get(person.xcap(1)).is(200);
    assertThat(states.apply(user)).containsExactly("pending");
    person.web().get("/xcap-root/" + person.profiles()).is(200);
    assertThat(states.apply(user)).containsExactly("fetched");

    String set =
        "change-sets/"
            + upload(
                    admin,
                    "?createGroups=true",
                    ("name,groups\n" + person.name() + ",news").getBytes(UTF_8))
                .is(200)
                .json()
                .path("changeSet")
                .asText();

    person.web().get(person.xcap(1)).is(200);
    assertThat(Stream.of(user, set, "groups/news").flatMap(path -> states.apply(path).stream()))
        .containsExactly("fetched", "pending", "pending");
    assertThat(get("devices?search=" + person.name()).at("/0/online").asBoolean()).isTrue();
    handset.sip.close();
    await().pollDelay(Duration.ZERO).until(() -> states.apply(set).equals(List.of("offline")));
    person
        .web()
        .get("/xcap-root/org.openmobilealliance.groups/global/byGroupID/sip:news@example.org")
        .is(200);
    assertThat(get(set + "/delivery").path("fetched").asInt()).isEqualTo(1);
    restart();
    assertThat(states.apply(user)).containsExactly("unknown");
  }

  @Test
  void theOverviewShowsCallsAndEmergenciesToThoseWhomTheyConcern() throws Exception {
    Handset alice = closeLater(new Handset(person(), peer("TCP"), 1));
    admin
        .put(
            API + "groups/chat",
            "{'invite-members':false,'members':['" + alice.person.name() + "']}")
        .is(201);
    alice.affiliate("chat").is(200);

    alice
        .invite(
            alice.groupInvite(
                "chat",
                "chat",
                alice.sdp("mc_queueing"),
                Handset.flag("emergency-ind", true) + Handset.flag("alert-ind", true)))
        .is(200);

    JsonNode overview =
        person("Fire", "organization-administrator").web().get(API + "overview").is(200).json();
    assertThat(
            Stream.of(
                    "/clients",
                    "/calls/0/condition",
                    "/calls/0/participants/0",
                    "/alerts/0/user",
                    "/conditions/0/group")
                .map(at -> overview.at(at).asText()))
        .containsExactly(
            "1", "emergency", alice.person.name(), alice.person.id(), "sip:chat@example.org");
    assertThat(
            person("Elsewhere", "organization-administrator")
                .web()
                .get(API + "overview")
                .is(200)
                .text())
        .doesNotContain("sip:", alice.person.name());
  }

  @Test
  void aUserChangesOwnPartsAndPasswordAndNoMore() {
    Person person = person();
    Web me = person.web();

    me.patch(API + "me/profiles/1", "{'name':'Mine'}").is(200, "Mine");
    me.patch(API + "me/profiles/1", "{'priority':255}").is(403, "priority");
    admin.patch(API + "me/profiles/1", "{'priority':255}").is(403, "priority");
    me.put(API + "me/password", "{'current':'wrong','password':'a new password'}")
        .is(403, "current password");
    me.put(API + "me/password", "{'current':'" + PASSWORD + "','password':'a new password'}")
        .is(204);

    me.get(API + "me").is(401);
    web.as(web.token(person.name(), "a new password", Web.USER_SCOPE))
        .get(API + "me/profiles")
        .is(200, "Mine");
  }

  @Test
  void serviceSettingsAreAnOrganisationsOwnAndStayValid() {
    Web rail = person("Rail", "organization-administrator").web();
    String all =
        ServiceCatalogue.all().stream()
            .map(key -> "'" + key + "':7")
            .collect(joining(",", "{", "}"));

    rail.patch(API + "service", all).is(200, "PT7S");

    assertThat(get("service").path("floor-queue-depth").asInt()).isEqualTo(16);
    byte[] document =
        admin
            .get("/xcap-root/org.3gpp.mcptt.service-config/global/Rail/service-config.xml")
            .is(200)
            .bytes();
    assertThat(OfficialSchemas.fault("service-config", document)).isEmpty();
    Duration seven = Duration.ofSeconds(7);
    ServiceConfiguration read = ServiceConfiguration.read(XmlParser.parse(document).root());
    assertThat(read)
        .isEqualTo(
            new ServiceConfiguration(
                seven,
                seven,
                seven,
                7,
                7,
                seven,
                seven,
                seven,
                seven,
                7,
                seven,
                seven,
                7,
                seven,
                seven,
                read.resourcePriorities()));
    rail.patch(API + "service?organization=Fire", all).is(403);
  }

  @Test
  void aBulkEditSettlesMembershipWhateverTheProfilesList() {
    upload(admin, "name,template\nlisted,responder\nsecond,").is(200);
    admin.put(API + "users/second/profiles/2", "{}").is(201);
    admin.put(API + "groups/watch", "{'members':[{'name':'second','profiles':[2]}]}").is(201);
    admin.patch(API + "users/listed/profiles/1", "{'groups':['sip:watch@example.org']}").is(200);
    Function<String, Web.Answer> bulk = edit -> admin.postJson(API + "bulk-edits", edit);

    assertThat(counts(bulk.apply("{'users':['listed'],'addGroups':['watch']}")))
        .containsExactly(0, 1, 0);
    bulk.apply("{'users':['second'],'removeGroups':['watch']}").is(200);

    assertThat(members("watch")).containsExactly("listed");
    assertThat(get("users/second/profiles/2").path("groups")).isEmpty();
    bulk.apply("{'users':['listed'],'template':''}").is(200);
    assertThat(profile("listed").path("priority").asInt()).isZero();
    assertThat(
            bulk.apply("{'users':['listed'],'activate':true}")
                .is(200)
                .json()
                .path("changeSet")
                .isNull())
        .isTrue();
    bulk.apply("{'filter':null,'status':'permanently-disabled'}").is(400, "either users or filter");
  }
}
