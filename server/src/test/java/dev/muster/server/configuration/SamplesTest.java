package dev.muster.server.configuration;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.muster.core.McpttId;
import dev.muster.core.document.DocumentKind;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.core.profile.ProfileXml;
import dev.muster.core.profile.UserProfile;
import dev.muster.protocol.xcap.DocumentSelector;
import dev.muster.server.Settings;
import dev.muster.server.SystemTest;
import dev.muster.server.TestSettings;
import dev.muster.testkit.OfficialSchemas;
import dev.muster.testkit.Outside;
import dev.muster.testkit.Web;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Other vendors' documents are stored and read back whole, or refused by a named rule. */
class SamplesTest extends SystemTest {
  @Override
  protected Settings settings() {
    return TestSettings.of(folder, PASSWORD, s -> s.domain = "ims.example.org");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "user-profile-cims",
        "user-profile-vectorcore",
        "constructed/user-profile-all-rows"
      })
  void aProfileIsStoredWholeAndStaysValidWhenEdited(String name) {
    byte[] sample = Outside.sample(name);
    UserProfile profile = ProfileXml.parse(sample);
    McpttId id = McpttId.of(profile.get(ProfileCatalogue.MCPTT_ID));
    admin.put("/api/v1/users/sample", "{'mcpttId':'" + id + "'}").is(201);
    closeLater(() -> admin.delete("/api/v1/users/sample").is(204));
    String path = "/xcap-root/" + DocumentSelector.profile(id, profile.index());

    assertThat(admin.send("PUT", path, PROFILE_TYPE, sample).status()).isIn(200, 201);
    assertThat(admin.get(path).bytes()).isEqualTo(sample);

    String api = "/api/v1/users/sample/profiles/" + profile.index();
    admin.put(api, "application/json", admin.get(api).text()).is(200);
    assertThat(admin.get(path).bytes()).isEqualTo(sample);
    admin.patch(api, "{'allow-regroup':true,'priority':7,'groups':['sip:g@example.org']}").is(200);
    OfficialSchemas.assertValid("user-profile", admin.get(path).bytes());
  }

  @ParameterizedTest
  @CsvSource({
    "user-profile-mcop-default, USER_PROFILE, users/sip:admin@ims.example.org/mcptt-user-profile-0.xml, Wrong User Profile URI",
    "user-profile-cims-early, USER_PROFILE, users/sip:admin@ims.example.org/mcptt-user-profile-1.xml, schema-validation-error",
    "ue-init-config-mcop, UE_INITIAL, global/DEFAULT-MCPTT-INITIAL-UE.xml, schema-validation-error",
    "ue-init-config-vectorcore, UE_INITIAL, global/DEFAULT-MCPTT-INITIAL-UE.xml, syntactically incorrect User ID URI"
  })
  void isRefusedByName(String name, DocumentKind kind, String path, String rule) {
    admin
        .send(
            "PUT", "/xcap-root/" + kind.auid() + "/" + path, kind.mediaType(), Outside.sample(name))
        .is(409, rule);
  }

  @ParameterizedTest
  @CsvSource({
    "ue-config-vectorcore, UE, global/DEFAULT-MCPTT-UE.xml, users/urn:gsma:imei:1/urn:gsma:imei:1",
    "service-config-vectorcore, SERVICE, global/service-config.xml, global/Fire/service-config.xml"
  })
  void aMasterIsStoredWholeAndStandsInForOthers(
      String name, DocumentKind kind, String master, String copy) {
    String root = "/xcap-root/" + kind.auid() + "/";
    String etag =
        admin.send("PUT", root + master, kind.mediaType(), Outside.sample(name)).is(201).etag();

    assertThat(admin.get(root + master).bytes()).isEqualTo(Outside.sample(name));
    assertThat(admin.get(root + copy).bytes()).isEqualTo(Outside.sample(name));
    assertThat(admin.get(root + copy).etag()).isNotEqualTo(etag);
  }

  @Test
  void rulesThatDependOnTheSystemAreChecked() {
    String initial = new String(Outside.sample("ue-init-config-vectorcore"), UTF_8);
    Function<String, Web.Answer> put =
        text ->
            admin.put(
                "/xcap-root/org.3gpp.mcptt.ue-init-config/users/sip:urn:uuid:1/urn:uuid:1",
                DocumentKind.UE_INITIAL.mediaType(),
                text);
    String ours = initial.replace("\"default\"", "\"sip:admin@ims.example.org\"");

    put.apply(initial.replace("\"default\"", "\"sip:no@example.org\""))
        .is(409, "No MCS User Profile");
    put.apply(ours).is(409, "The user profile index does not identify");
    put.apply(ours.replace("user-profile-index=\"0\"", "user-profile-index=\"1\"")).is(201);
    admin
        .put(
            "/xcap-root/org.3gpp.mcptt.service-config/global/x/service-config.xml",
            DocumentKind.SERVICE.mediaType(),
            new String(Outside.sample("service-config-vectorcore"), UTF_8)
                .replace("ims.example.org", "example.com"))
        .is(409, "unknown domain name");
  }
}
