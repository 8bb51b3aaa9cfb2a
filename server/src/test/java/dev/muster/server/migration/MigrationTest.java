package dev.muster.server.migration;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.muster.core.Coordinate;
import dev.muster.protocol.floor.FloorMessage;
import dev.muster.protocol.mcptt.LocationInfo;
import dev.muster.server.Handset;
import dev.muster.server.MusterServer;
import dev.muster.server.Settings;
import dev.muster.testkit.OfficialSchemas;
import dev.muster.testkit.SipBodies;
import dev.muster.testkit.TestCertificate;
import dev.muster.testkit.Web;
import java.io.IOException;
import java.net.InetAddress;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Both procedures between two real systems, and service on the partner's terms. */
class MigrationTest extends TwoSystems {
  private static final String SQUARE = "[[0,50],[2,50],[2,52],[0,52],[0,50]]";
  private static final String HOLE = "[[0.2,50.2],[0.4,50.2],[0.4,50.4],[0.2,50.4],[0.2,50.2]]";

  @ParameterizedTest
  @ValueSource(strings = {"home", "partner"})
  void theDeviceGetsTheModifiedProfileAndTalksWithLocalUsers(String procedure) throws IOException {
    Crew crew = crew("'priority':200");
    city.admin
        .put(
            crew.api() + "/profiles/2",
            "{'name':'Mutual aid','priority':120,'allow-revoke-transmit':true}")
        .is(201);
    city.admin.put(crew.permit(), "{'profile':2}").is(200);
    String token = arrive(crew);
    SipBodies.authorise(peer(), token, 1, null).is(403, "no profile");

    Web.Answer answer =
        request(crew, token, procedure, "mcptt")
            .is(
                200,
                "Mutual aid",
                "<Priority>50<",
                AID,
                "<allow-private-call>false",
                "<allow-revoke-transmit>false");

    OfficialSchemas.assertValid("user-profile", answer.bytes());
    assertThat(answer.text()).doesNotContain("MigratablePartner");
    Site asked = procedure.equals("home") ? city : county;
    Web reader = asked.web.as(asked.equals(city) ? crew.token() : token);
    String address = answer.header("Content-Location").substring(asked.url.length());
    assertThat(reader.get(address).is(200).text()).isEqualTo(answer.text());
    asked.admin.put(address, answer.header("Content-Type"), answer.text()).is(403);
    assertThat(city.admin.get(crew.api() + "/profiles").json().findValuesAsText("priority"))
        .containsExactly("200", "120");
    assertThat(city.visits(crew.name())).singleElement().asString().contains("away", procedure);
    assertThat(county.visits(crew.name()))
        .singleElement()
        .asString()
        .contains("visiting", "city.example");
    assertThat(county.admin.get("/api/v1/users").text()).doesNotContain(crew.id());

    Handset host = local();
    Handset visitor = handset(crew, token, 1);
    visitor.affiliate("aid").is(200);
    visitor.sip.send(visitor.groupInvite("prearranged", "aid", visitor.sdp("mc_queueing")));
    host.answer().find("(" + crew.id() + ")");
    visitor.outcome().is(200);
    visitor.takeFloor().say("on scene");
    assertThat(host.hear()).isEqualTo("on scene");
    visitor.hangUp();
    visitor.invite(visitor.privateInvite(host.person.id(), "", visitor.sdp(null))).is(403, "107");

    county.post(token, "returns", "{}").is(204);
    assertGone(crew, token);
    assertThat(List.of(city.history(crew.name()), county.history(crew.id())))
        .allSatisfy(history -> assertThat(history).contains("began", "ended", "returned home"));
  }

  @Test
  void everyProfileAtHomeNamesThePartnerWhileTheUserMayGoThere() {
    Crew crew = crew("");
    city.admin.put(crew.api() + "/profiles/2", "{}").is(201);
    String profiles =
        "/xcap-root/org.3gpp.mcptt.user-profile/users/" + crew.id() + "/mcptt-user-profile-";

    for (String name : List.of("1.xml", "2.xml")) {
      OfficialSchemas.assertValid(
          "user-profile",
          city.web
              .as(crew.token())
              .get(profiles + name)
              .is(
                  200,
                  "<PartnerMCPTTSystemId>example.org<",
                  county.url + "/idms/token",
                  county.url + "/xcap-root")
              .bytes());
    }
    city.partner(county.domain, "https://moved.invalid", "").is(200);
    assertThat(
            city.admin.get(profiles + "2.xml").is(200, "https://moved.invalid/idms/token").text())
        .doesNotContain(county.url);
    city.admin.delete(crew.permit()).is(204);
    assertThat(city.admin.get(profiles + "2.xml").text()).doesNotContain("Partner");
  }

  @ParameterizedTest
  @CsvSource({"mcvideo,home", "mcdata,partner"})
  void anotherServiceMigratesUnderItsOwnId(String service, String procedure) {
    Crew crew = crew("");
    String id = "sip:" + crew.name() + "-" + service + "@city.example";
    city.admin.put(crew.api(), "{'" + service + "Id':'" + id + "'}").is(200);
    city.admin
        .put(
            crew.api() + "/profiles/3?service=" + service,
            "{'priority':99,'allow-enable-disable-user':true}")
        .is(201);
    request(crew, arrive(crew), procedure, service).is(403);
    city.admin.put(crew.permit() + "?service=" + service, "{'profile':3}").is(201);
    OfficialSchemas.assertValid(
        service + "-user-profile",
        city.admin
            .get(
                "/xcap-root/org.3gpp.%s.user-profile/users/%s/%1$s-user-profile-3.xml"
                    .formatted(service, id))
            .is(200, "MigratablePartner")
            .bytes());
    String token = migrate(crew, procedure);

    Web.Answer answer =
        request(crew, token, procedure, service)
            .is(200, id, "<Priority>50<", AID, "<allow-enable-disable-user>false");

    OfficialSchemas.assertValid(service + "-user-profile", answer.bytes());
    assertThat(county.visits(crew.name())).hasSize(2);
    city.admin.delete(crew.permit() + "?service=" + service).is(204);
    until(() -> county.visits(crew.name()).size() == 1);
    county.admin.get(crew.there(3) + "?service=" + service).is(404);
    county.admin.get(crew.there(1)).is(200);
  }

  @Test
  void bothSidesMustPermitIt() {
    Crew crew = crew("");
    String token = arrive(crew);
    city.partner(county.domain, county.url, "'procedures':['partner']").is(200);
    request(crew, token, "home", "mcptt").is(403, "procedure 'home' is not permitted");
    city.post(crew.token(), "profile-requests", "{'partner':'other.example'}")
        .is(404, "not a partner");
    city.partner(county.domain, county.url, "'procedures':['home']").is(200);
    request(crew, token, "partner", "mcptt").is(403, "city.example refuses", "procedure 'partner'");

    terms("'refuse':['" + crew.id() + "']");
    county.present(assertion(crew), SCOPE).is(400, "invalid_grant", "does not admit " + crew.id());
    request(crew, null, "home", "mcptt").is(403, "does not admit");
    county.partner(city.domain, city.url, "").is(200);
    request(crew, null, "home", "mcptt").is(403, "admits no visitors");

    terms(TERMS);
    city.admin.delete(crew.permit()).is(204);
    city.exchange(crew.token(), county.url + "/idms/token")
        .is(400, "invalid_target", "may not migrate");
    request(crew, null, "home", "mcptt").is(403, "may not migrate");
    assertGone(crew, token);
  }

  @Test
  void aVisitorsTokenOpensNothingElse() {
    Crew crew = crew("");
    county.admin.put("/api/v1/groups/command", "{}").is(201);
    String assertion = assertion(crew);
    JsonNode granted = county.present(assertion, SCOPE + " muster:admin").is(200).json();
    String token = granted.path("access_token").asText();
    request(crew, token, "partner", "mcptt").is(200);
    Web visitor = county.web.as(token);

    assertThat(granted.path("scope").asText()).isEqualTo(Web.USER_SCOPE);
    county.present(assertion, SCOPE).is(400, "invalid_grant", "used before");
    visitor.get("/api/v1/users").is(403);
    visitor.get("/xcap-root/org.3gpp.mcptt.user-profile/users/sip:admin@example.org/").is(403);
    visitor
        .get("/xcap-root/org.openmobilealliance.groups/global/byGroupID/sip:command@example.org")
        .is(403);
    visitor.get("/xcap-root/org.openmobilealliance.groups/global/byGroupID/" + AID).is(200);
    visitor
        .put(
            "/xcap-root/org.3gpp.mcptt.user-profile/users/"
                + crew.id()
                + "/mcptt-user-profile-1.xml/~~/*/ProfileName",
            "application/xcap-el+xml",
            "<ProfileName>x</ProfileName>")
        .is(403);
    county.exchange(token, city.url + "/idms/token").is(400, "primary system");
    county.post(token, "profile-requests", "{'partner':'city.example'}").is(403);
    city.post(token, "profile-requests", "{'partner':'example.org'}").is(401);
    county.post(crew.token(), "profile-requests", "{}").is(401);
    county.post(assertion, "profile-requests", "{}").is(401);
    county.web.submitLogin(Web.authorize("openid"), crew.id(), Site.PASSWORD).is(401);
    county.admin.put("/api/v1/users/" + crew.id(), "{'role':'auditor'}").is(409, "only the status");
  }

  @Test
  void powersOverLocalUsersAreWithheldUnlessGranted() throws IOException {
    Crew crew = crew("'allow-enable-disable-user':true,'other-organizations':['*']");
    Web visitor = county.web.as(migrate(crew, "home"));
    String status = "/mcptt/v1/users/" + local().person.id() + "/status";

    visitor.put(status, "{'status':'temporarily-disabled'}").is(403, "allow-enable-disable-user");
    terms("'grant':['allow-enable-disable-user'],'set':{'other-organizations':['Water']}");
    visitor.put(status, "{'status':'temporarily-disabled'}").is(403, "other-organizations");
    terms("'grant':['allow-enable-disable-user']");
    visitor.put(status, "{'status':'temporarily-disabled'}").is(204);
  }

  @Test
  void homeRefusesWhatItsRulesForbidAndNoVisitorIsLeft() {
    Crew crew = crew("");
    city.partner(county.domain, county.url, "'returned':{'mustKeep':['allow-private-call']}")
        .is(200);
    String token = arrive(crew);

    city.admin
        .get(crew.permit() + "/preview")
        .is(
            200,
            "{\"key\":\"allow-private-call\",\"before\":true,\"after\":false}",
            "must be kept");
    county.admin.get(crew.there(1)).is(404);
    request(crew, token, "home", "mcptt").is(403, "allow-private-call must be kept");

    assertGone(crew, token);
    assertThat(city.history(crew.name())).contains("refused", "must be kept");
  }

  @Test
  void theAreaLimitsCallsAndNeverAnEmergency() throws IOException {
    terms(
        "'addGroups':['aid'],'area':{'type':'Feature','geometry':{'type':'Polygon','coordinates':["
            + SQUARE
            + ","
            + HOLE
            + "]}}");
    Crew crew = crew("'service-area':['-80,-80 -80,80 80,80 80,-80']");
    Handset host = local();
    Handset visitor = handset(crew, migrate(crew, "partner"), 1);
    visitor.affiliate("aid").is(200);

    visitor.call("aid").is(403, "no location");
    for (Coordinate outside : List.of(new Coordinate(49, 1), new Coordinate(50.3, 0.3))) {
      moveTo(visitor, outside);
      visitor.call("aid").is(403, "outside its service area");
    }
    visitor
        .invite(visitor.privateInvite(host.person.id(), "", visitor.sdp(null)))
        .is(403, "outside");
    county
        .admin
        .get("/api/v1/users/" + crew.id() + "/explanations/call/aid")
        .is(200, "\"key\":\"service-area\"");
    host.invite(host.privateInvite(crew.id(), "", host.sdp(null))).is(403, "127");

    moveTo(visitor, new Coordinate(51, 1));
    visitor.dial("<session-type>private</session-type>", host);
    host.answer();
    visitor.outcome().is(200);
    host.reinvite(Handset.flag("emergency-ind", true)).is(200);
    visitor.reinvited();
    moveTo(visitor, new Coordinate(49, 1));
    visitor.hangUp();
    host.sip.accept("BYE");

    moveTo(visitor, new Coordinate(51, 1));
    visitor.sip.send(visitor.groupInvite("prearranged", "aid", visitor.sdp("mc_queueing")));
    host.answer();
    visitor.outcome().is(200);
    moveTo(visitor, new Coordinate(49, 1));
    visitor.sip.accept("BYE");
    host.sip.accept("BYE");

    visitor.sip.send(
        visitor.groupInvite(
            "prearranged",
            "aid",
            visitor.sdp("mc_queueing;mc_implicit_request"),
            Handset.flag("emergency-ind", true)));
    host.answer().find("(emergency-ind)");
    visitor.outcome().is(200);
    visitor.floor(FloorMessage.Type.GRANTED);
    visitor.say("mayday");
    assertThat(host.hear()).isEqualTo("mayday");

    county.admin.delete("/api/v1/groups/aid").is(204);
    county.admin.put("/api/v1/groups/aid", "{}").is(201);
  }

  private static void moveTo(Handset handset, Coordinate place) {
    handset
        .message(
            "",
            LocationInfo.MEDIA_TYPE,
            new String(LocationInfo.report(place, false).content(), UTF_8))
        .is(200);
  }

  @Test
  void anAlertOutlastsTheVisitUntilAHostCancelsIt() throws IOException {
    Crew crew =
        crew("'emergency-alert-group':{'mode':'DedicatedGroup','uri':'sip:gone@example.org'}");
    Handset host = local();
    county.admin.patch(host.person.api(1), "{'allow-cancel-any-emergency-alert':true}").is(200);
    String token = migrate(crew, "home");
    handset(crew, token, 1)
        .message(SipBodies.requestUri(AID) + Handset.flag("alert-ind", true))
        .is(200);
    host.told().find("(" + crew.id() + ")");

    county.post(token, "returns", "{}").is(409, "open alert");
    city.admin.delete(crew.permit()).is(204);
    assertGone(crew, token);

    county.web.get("/metrics").is(200, "muster_alerts 1.0");
    host.message(
            Handset.flag("alert-ind", false)
                + SipBodies.wrapped("originated-by", "mcpttURI", crew.id()))
        .is(200);
    until(() -> county.web.get("/metrics").text().contains("muster_alerts 0.0"));
  }

  @Test
  void aPartnerFollowsANewKey() {
    Crew crew = crew("");
    String token = migrate(crew, "home");
    migrate(crew, "partner");

    Stream.of(city, county)
        .forEach(site -> site.admin.send("POST", "/api/v1/signing-keys", "", new byte[0]).is(201));

    assertThat(city.web.get("/idms/jwks").json().path("keys")).hasSize(2);
    migrate(crew, "home");
    request(crew, token, "partner", "mcptt").is(200);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      'url':'http://county.invalid' | must be https
      'url':'https://a@county.invalid' | an address like
      'visitor':{} | visitors
      'procedures':['both'] | home, partner
      'ca':'text' | PEM
      'visitors':[] | must be an object
      'visitors':{'maxPriority':256} | 0 to 255
      'visitors':{'deny':['allow-privat-call']} | allow-private-call
      'visitors':{'deny':['priority']} | use max
      'visitors':{'grant':['allow-private-call']} | no power
      'visitors':{'set':{'mcptt-id':'sip:a@b'}} | primary system
      'visitors':{'max':{'name':1}} | a number
      'visitors':{'refuse':['bob']} | a URI
      'visitors':{'refuse':['']} | a URI
      'visitors':{'otherIds':['*']} | tel:
      'visitors':{'gracePeriod':'soon'} | a duration
      'visitors':{'area':{'type':'Point','coordinates':[0,0]}} | Polygon
      'visitors':{'area':{'type':'Polygon','coordinates':[[[0,0],[1,0],[1,1],[0,1]]]}} | end where it begins
      'visitors':{'area':{'type':'Polygon','coordinates':[[[0,0],[1,1],[1,0],[0,1],[0,0]]]}} | Self-intersection
      'visitors':{'area':{'type':'Polygon','coordinates':[[[0,0],[1,0],[51,120],[0,0]]]}} | longitude, latitude
      'returned':{'mustKeep':['x']} | unknown key
      """)
  void badSettingsAreRefusedByNameAndChangeNothing(String members, String cause) {
    String before = county.admin.get("/api/v1/partners").text();

    county.admin.patch("/api/v1/partners/city.example", "{" + members + "}").is(400, cause);

    assertThat(county.admin.get("/api/v1/partners").text()).isEqualTo(before);
  }

  @Test
  void twoSystemsMeetOverTlsOnlyWithACertificateThatTheyTrust(@TempDir Path folder)
      throws Exception {
    TestCertificate certificate = TestCertificate.create(folder, "rail");
    Settings.Network network =
        new Settings.Network(
            InetAddress.getLoopbackAddress(),
            0,
            0,
            new Settings.Tls(certificate.certificate(), certificate.key(), 0, null),
            List.of(),
            false);
    URI url =
        closeLater(
                new MusterServer(
                    Settings.of(folder, "rail.example", network, Site.PASSWORD), clock))
            .addresses()
            .base();
    Web rail = new Web(url, certificate.trustedBy(null));
    rail.as(rail.token("admin", Site.PASSWORD, Web.ADMIN_SCOPE))
        .put(
            "/api/v1/partners/city.example",
            "{'url':'" + city.url + "','visitors':{'maxPriority':7}}")
        .is(201);
    Crew crew = crew("'priority':99");
    city.partner("rail.example", url.toString(), "").is(201);
    city.admin.put(crew.api() + "/migrations/rail.example", "{}").is(201);

    city.post(crew.token(), "profile-requests", "{'partner':'rail.example'}")
        .is(503, "cannot reach rail.example");
    city.partner(
            "rail.example",
            url.toString(),
            "'ca':'"
                + Files.readString(certificate.certificate()).replace("\r", "").replace("\n", "\\n")
                + "'")
        .is(200);
    city.post(crew.token(), "profile-requests", "{'partner':'rail.example'}")
        .is(200, "<Priority>7<");

    county
        .present(
            city.exchange(crew.token(), url + "/idms").is(200).json().path("access_token").asText(),
            SCOPE)
        .is(400, "invalid_grant", "not meant for example.org");
    city.admin.delete("/api/v1/partners/rail.example").is(204);
  }
}
