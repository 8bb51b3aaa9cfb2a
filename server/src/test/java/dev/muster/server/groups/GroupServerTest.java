package dev.muster.server.groups;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.muster.server.SystemTest;
import dev.muster.testkit.OfficialSchemas;
import dev.muster.testkit.Outside;
import dev.muster.testkit.SipBodies;
import dev.muster.testkit.SipPeer;
import dev.muster.testkit.Web;
import java.io.IOException;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class GroupServerTest extends SystemTest {
  private static final String TYPE = "application/vnd.oma.poc.groups+xml";
  private static final String ROOT = "/xcap-root/org.openmobilealliance.groups/";

  private static String xcap(String group) {
    return ROOT + "global/byGroupID/sip:" + group + "@example.org";
  }

  private static String members(Person... people) {
    return Stream.of(people)
        .map(one -> "'" + one.name() + "'")
        .collect(joining(",", "{'members':[", "]}"));
  }

  @Test
  void aGroupWithEveryParameterSetIsValidAndReadsBack() {
    Person alice = person();
    String ciphertext = "z".repeat(88);
    String json =
        """
        {'displayName':'A & B','members':[{'name':'%s','priority':3,'required':true,'receive-only':true,
         'display-name':'A','participant-type':'chief'}],'disabled':true,'max-participants':9,'dual-floor':true,
         'media-key-material':'%s','floor-key-material':'%2$s','emergency-timeout':'PT5M','key-binding':'17',
         'acknowledgement-area':'51.5,-0.1 51.6,0 51.5,0.1','off-network-media-pppp':'0A','hang-timer':1.5}
        """
            .formatted(alice.name(), ciphertext);

    Web.Answer stored =
        admin
            .put("/api/v1/groups/all", json)
            .is(201, "A & B", "PT5M", "PT1.5S", "\"0A\"", ciphertext);

    assertThat(stored.header("Warning")).isEmpty();
    OfficialSchemas.assertValid("group", admin.get(xcap("all")).bytes());
    assertThat(admin.put("/api/v1/groups/all", "application/json", stored.text()).is(200).etag())
        .isEqualTo(stored.etag());
    admin
        .patch(
            "/api/v1/groups/all", "{'preferred-voice-encodings':[],'members':[],'disabled':false}")
        .is(200);
    OfficialSchemas.assertValid("group", admin.get(xcap("all")).bytes());
  }

  @Test
  void aMemberSeesTheListOnlyWhereAllowedAndAnOutsiderNothing() {
    Person alice = person();
    Person bob = person();
    admin.put("/api/v1/groups/seen", members(alice, bob)).is(201);

    byte[] filtered = alice.web().get(xcap("seen")).is(200, alice.id()).bytes();
    assertThat(new String(filtered, UTF_8)).doesNotContain(bob.id());
    OfficialSchemas.assertValid("group", filtered);
    alice.web().get(xcap("seen") + "/~~/group/list-service/list/entry[2]").is(404);
    person().web().get(xcap("seen")).is(403);
    person("Police", "organization-administrator").web().get(xcap("seen")).is(403);
    web.as(web.token(alice.name(), PASSWORD, "openid 3gpp:mc:ptt_service"))
        .get(xcap("seen"))
        .is(403, "group_management");
    alice.web().delete(xcap("seen")).is(403);

    String rule =
        "<cp:rule id='chief'><cp:conditions><cp:identity><cp:one id='%s'/></cp:identity></cp:conditions><cp:actions><gi:on-network-allow-getting-member-list>true</gi:on-network-allow-getting-member-list></cp:actions></cp:rule>";
    admin
        .put(
            xcap("seen")
                + "/~~/group/list-service/p:ruleset/p:rule[2]?xmlns(p=urn:ietf:params:xml:ns:common-policy)",
            "application/xcap-el+xml",
            rule.formatted(bob.id()))
        .is(201);
    bob.web().get(xcap("seen")).is(200, alice.id());
    assertThat(alice.web().get(xcap("seen")).text()).doesNotContain(bob.id());
    admin.patch("/api/v1/groups/seen", "{'on-network-allow-getting-member-list':true}").is(200);
    alice.web().get(xcap("seen").replace("byGroupID/sip:", "byGroup/sip%3A")).is(200, bob.id());
  }

  @Test
  void membershipKeepsProfilesInStep() {
    Person alice = person();
    Person bob = person();
    admin.put(bob.api(2), "{}");
    String id = "sip:step@example.org";

    admin
        .put(
            "/api/v1/groups/step",
            "{'members':['%s',{'name':'%s','profiles':[2]}],'protect-media':true}"
                .formatted(alice.name(), bob.name()))
        .is(201);
    assertThat(
            Stream.of(alice.api(1), bob.api(1), bob.api(2))
                .map(path -> admin.get(path).text().contains(id)))
        .containsExactly(true, false, true);

    admin.put("/api/v1/groups/step", "{'members':['nobody']}").is(400, "no user 'nobody'");
    admin.put("/api/v1/groups/step", members(bob, bob)).is(400, "twice");
    admin.put("/api/v1/groups/step", members(bob)).is(200, "\"protect-media\":true");
    assertThat(admin.get(alice.api(1)).text()).doesNotContain(id);
    admin.delete(bob.api()).is(204);
    admin.get("/api/v1/groups/step").is(200, "\"members\":[]");
    admin.put("/api/v1/users/step", "{}").is(409, "taken");
    admin.put("/api/v1/groups/" + alice.name(), "{}").is(409, "taken");
  }

  @Test
  void anOrganisationManagesOnlyItsOwnGroupsAndPeople() {
    Web chief = person("Rail", "organization-administrator").web();
    admin.put("/api/v1/groups/providers", "{}").is(201);

    chief
        .put("/api/v1/groups/rail", members(person("Rail", "user")))
        .is(201, "\"organization\":\"Rail\"");
    chief.put("/api/v1/groups/rail", members(person())).is(403);
    chief.patch("/api/v1/groups/rail", "{'organization':'Fire'}").is(403);
    chief.put("/api/v1/groups/providers", "{}").is(403);
    chief.get("/api/v1/groups/providers").is(403);
    assertThat(chief.get("/api/v1/groups").json().findValuesAsText("id"))
        .containsExactly("sip:rail@example.org");
    chief.get("/api/v1/history?group=rail").is(200, "group sip:rail@example.org");
  }

  @Test
  void theSamplesAreStoredWholeOrRefusedAndTheRulesAreNamed() {
    String created = ROOT + "users/sip:admin@example.org/";
    byte[] cims = Outside.sample("group-cims");
    String text = new String(cims, UTF_8);

    admin.send("PUT", created + "cims.xml", TYPE, cims).is(201);
    assertThat(admin.get(ROOT + "global/byGroupID/tel:g102").bytes()).isEqualTo(cims);
    assertThat(admin.get(created + "cims.xml").bytes()).isEqualTo(cims);
    admin
        .get(
            "/xcap-root/org.openmobilealliance.xcap-directory/users/sip:admin@example.org/directory.xml")
        .is(200, "cims.xml");
    OfficialSchemas.assertValid(
        "xcap",
        admin.send("PUT", created + "again.xml", TYPE, cims).is(409, "uniqueness-failure").bytes());
    admin.put(created + "cims.xml", TYPE, text.replace("0112", "0111")).is(409, "Duplicate entry");
    admin
        .put(created + "cims.xml", TYPE, text.replace("tel:+12025550113", "chair"))
        .is(409, "URI syntax error");
    admin
        .put(
            created + "cims.xml",
            TYPE,
            text.replace("<is-list-member/>", "<is-list-member/><ocp:other-identity/>"))
        .is(409, "Complex rules");
    admin
        .put(created + "cims.xml", TYPE, text.replace("maximum-duration", "x"))
        .is(409, "on-network-maximum-duration");
    admin.put(xcap("other"), TYPE, text).is(409, "does not fit the address");
    admin
        .send("PUT", created + "v.xml", TYPE, Outside.sample("group-vectorcore"))
        .is(409, "schema-validation-error");
    admin.send("PUT", created + "o.xml", TYPE, Outside.sample("group-openmcx")).is(201);
    admin
        .patch(
            "/api/v1/groups/sip:operations@mcx.test",
            "{'invite-members':true,'join-handling':true}")
        .is(200);
    OfficialSchemas.assertValid("group", admin.get(created + "o.xml").bytes());
    admin.delete(created + "cims.xml").is(200);
    admin.get(ROOT + "global/byGroupID/tel:g102").is(404);
  }

  @Test
  void aMemberIsToldOfChangesUntilRemoved() throws IOException {
    Person alice = person();
    admin.put("/api/v1/groups/told", members(alice)).is(201);
    String sel = xcap("told").substring("/xcap-root/".length());
    SipPeer device = peer("TCP");
    SipBodies.subscribe(device, person().token(), sel).is(403);
    SipBodies.subscribe(device, alice.token(), sel).is(200);
    device.accept("NOTIFY");

    String etag = admin.patch("/api/v1/groups/told", "{'priority':1}").etag();
    assertThat(device.accept("NOTIFY").body()).contains("new-etag=\"" + etag);
    admin.put("/api/v1/groups/told", members()).is(200);
    assertThat(device.accept("NOTIFY").body())
        .contains("previous-etag=\"" + etag)
        .doesNotContain("new-etag");
  }
}
