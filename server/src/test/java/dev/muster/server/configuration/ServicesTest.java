package dev.muster.server.configuration;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.muster.server.SystemTest;
import dev.muster.testkit.OfficialSchemas;
import dev.muster.testkit.Outside;
import dev.muster.testkit.SipBodies;
import dev.muster.testkit.SipPeer;
import dev.muster.testkit.SipText;
import dev.muster.testkit.Web;
import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** MCVideo and MCData profiles, beside those of MCPTT. */
class ServicesTest extends SystemTest {
  private static String scopes(String service) {
    return "openid 3gpp:mc:%s_service 3gpp:mc:%1$s_config_management_service"
        .formatted(service.substring(2));
  }

  private static String info(String service, String token) {
    return SipBodies.info(SipBodies.token(token), SipBodies.clientId(1)).replace("mcptt", service);
  }

  private static SipText select(SipPeer device, String service, String token, Integer index) {
    return device.request(
        "PUBLISH",
        "Event: poc-settings\nP-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi."
            + service
            + "\n"
            + SipBodies.FOREVER,
        SipBodies.INFO.replace("mcptt", service),
        info(service, token),
        SipBodies.SETTINGS,
        SipBodies.settings(1, index));
  }

  @ParameterizedTest
  @CsvSource({"mcvideo,false", "mcvideo,true", "mcdata,false", "mcdata,true"})
  void aProfileIsStoredServedNotifiedAndSelectedInItsOwnService(String service, boolean ownId)
      throws IOException {
    Person alice = person();
    String id = ownId ? alice.id().replace("@", "-2@") : alice.id();
    admin.put(alice.api(), "{'" + service + "Id':'" + id + "'}").is(200, id);
    String query = "?service=" + service;
    admin
        .put(
            alice.api(1) + query,
            "{'priority':7,'groups':['sip:a@example.org',{'uri':'sip:b@example.org','presentation-priority':3}]}")
        .is(201, service + "-id");
    admin.put(alice.api(2) + query, "{}").is(201);
    String token = web.token(alice.name(), PASSWORD, scopes(service));
    String folder = "org.3gpp.%s.user-profile/users/%s/".formatted(service, id);
    String first = "/xcap-root/" + folder + service + "-user-profile-1.xml";

    alice.web().get(first).is(403, "config_management_service");
    web.as(token).get(alice.xcap(1)).is(403);
    Web.Answer document = web.as(token).get(first).is(200, "<Priority>7<", "sip:b@example.org");
    OfficialSchemas.assertValid(service + "-user-profile", document.bytes());
    assertThat(document.header("Content-Type"))
        .isEqualTo("application/vnd.3gpp." + service + "-user-profile+xml");
    web.as(token)
        .put(first, document.header("Content-Type"), document.text().replace(">7<", ">8<"))
        .is(403, "priority belongs");

    SipPeer device = peer("TCP");
    SipBodies.subscribe(device, token, folder).is(200);
    device.accept("NOTIFY");
    String etag =
        web.as(token)
            .put(
                first,
                document.header("Content-Type"),
                document.text().replace("Profile 1", "Mine"))
            .is(200)
            .etag();
    assertThat(device.accept("NOTIFY").body()).contains(etag);

    select(device, service, alice.token(), 2).is(403, "lacks the scope");
    select(device, service, token, 9).is(403, "does not exist");
    select(device, service, token, 2).is(200);
    SipBodies.authorise(device, alice.token(), 1, null).is(200);
    assertThat(active(alice)).containsExactly(1);
    admin.get(alice.api() + "/clients" + query).is(200, "\"activeProfile\":2");
    device
        .request(
            "SUBSCRIBE",
            "Event: poc-settings\nP-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi." + service)
        .is(200);
    assertThat(device.accept("NOTIFY").body()).contains("index>2<");
    device
        .request("MESSAGE", "", SipBodies.INFO.replace("mcptt", service), info(service, token))
        .is(403, "no calls");

    admin.put(alice.api(), "{'" + service + "Id':'sip:new@example.org'}").is(409, "stays");
    admin.delete(alice.api(2) + query).is(204);
    admin.get(alice.api() + "/clients" + query).is(200, "\"activeProfile\":1");
    admin.delete(alice.api(1) + query).is(204);
    assertThat(admin.get(alice.api() + "/clients" + query).json()).isEmpty();
    assertThat(active(alice)).containsExactly(1);
    admin.get("/api/v1/history?user=" + alice.name()).is(200, "Mine", " profile 2");
  }

  @Test
  void anotherVendorsVideoProfileIsStoredAsItIs() {
    Person alice = person();
    admin.put(alice.api(), "{'mcvideoId':'tel:+12025550111'}").is(200);
    String sample = new String(Outside.sample("mcvideo-user-profile-cims"), UTF_8);
    String path =
        "/xcap-root/org.3gpp.mcvideo.user-profile/users/tel:+12025550111/mcvideo-user-profile-1.xml";
    String type = "application/vnd.3gpp.mcvideo-user-profile+xml";

    admin
        .put(path, type, sample.replace("<Priority>0", "<Priority>256"))
        .is(409, "schema-validation-error");
    admin.put(path, type, sample).is(201);

    assertThat(admin.get(path).text()).isEqualTo(sample);
    admin
        .patch(
            alice.api(1) + "?service=mcvideo",
            "{'groups':['tel:g101','tel:g102'],'allow-regroup':true}")
        .is(200, "\"max-affiliations\":10");
    OfficialSchemas.assertValid(
        "mcvideo-user-profile",
        admin.get(path).is(200, "g102", "MaxSimultaneousVideoStreams").bytes());
  }

  @Test
  void anIdIsOneUsersAndHoldsOnlyItsOwnServicesProfiles() throws Exception {
    Person alice = person();
    Person bob = person();
    String id = "sip:camera@example.org";
    admin.put(alice.api(), "{'mcvideoId':'" + bob.id() + "'}").is(409, "taken");
    person("Fire", "organization-administrator")
        .web()
        .put(alice.api(), "{'mcvideoId':'" + id + "'}")
        .is(403, "provider");
    admin.put(alice.api(), "{'mcvideoId':'" + id + "'}").is(200);
    restart();

    admin.put("/api/v1/users/camera", "{}").is(409, "taken");
    admin.put("/api/v1/groups/camera", "{}").is(409, "taken");
    admin
        .put(
            alice.xcap(1).replace(alice.id(), id),
            PROFILE_TYPE,
            admin.get(alice.xcap(1)).text().replace(alice.id(), id))
        .is(409, "no-parent");
    admin.get(alice.api(1) + "?service=video").is(400, "mcptt, mcvideo or mcdata");
    admin.delete(alice.api()).is(204);
    admin.put("/api/v1/users/camera", "{}").is(201);
  }
}
