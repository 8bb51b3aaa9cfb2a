package dev.muster.server.admin;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.muster.core.McpttId;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.protocol.xcap.DocumentSelector;
import dev.muster.server.MusterServer;
import dev.muster.server.Settings;
import dev.muster.server.SystemTest;
import dev.muster.testkit.Web;
import io.swagger.v3.parser.OpenAPIV3Parser;
import io.swagger.v3.parser.core.models.SwaggerParseResult;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AdminApiTest extends SystemTest {
  @Test
  void aNewUserMayCallAndRaiseAlarmsAndHasNoPowerOverOthers() {
    JsonNode profile = admin.get(person().api(1)).is(200).json();

    assertThat(
            profile
                .propertyStream()
                .filter(field -> field.getValue().booleanValue())
                .map(Map.Entry::getKey))
        .containsExactlyInAnyOrder(
            "pre-selected",
            "enabled",
            "allow-private-call",
            "allow-private-call-to-any-user",
            "allow-manual-commencement",
            "allow-automatic-commencement",
            "allow-private-call-participation",
            "allow-emergency-group-call",
            "allow-emergency-private-call",
            "allow-imminent-peril-call",
            "allow-activate-emergency-alert",
            "allow-cancel-emergency-alert");
    assertThat(profile.path("max-affiliations").asInt()).isEqualTo(8);
    assertThat(profile.path("max-simultaneous-calls").asInt()).isEqualTo(4);
  }

  @Test
  void patchMergesAndPutStartsFromANewUsersValues() {
    Person alice = person();
    admin.patch(alice.api(1), "{'priority':9,'groups':['sip:a@example.org']}").is(200);
    admin
        .patch(alice.api(1), "{'name':'A & <B>'}")
        .is(200, "\"priority\":9", "A & <B>", "sip:a@example.org");
    admin
        .put(alice.api(1), "{'name':'C'}")
        .is(200, "\"priority\":0", "\"groups\":[]", "\"pre-selected\":true");
  }

  @Test
  void viewsFollowTheEntityColumnsAndFillInFallbacks() {
    Person alice = person();
    JsonNode ue = admin.get(alice.api(1) + "?view=ue").json();
    JsonNode forServer = admin.get(alice.api(1) + "?view=server").json();

    assertThat(ue.fieldNames())
        .toIterable()
        .contains("lmr-keys", "off-network-groups")
        .doesNotContain("priority");
    assertThat(forServer.fieldNames())
        .toIterable()
        .contains("priority")
        .doesNotContain("lmr-keys", "off-network-groups");
    assertThat(ue.path("kms-uri").asText()).startsWith(server.addresses().base() + "/kms/");
    assertThat(admin.get(alice.api(1)).json().path("kms-uri").isNull()).isTrue();
  }

  @Test
  void badRequestsAreProblemsThatNameTheCause() {
    Person alice = person();
    String etag = admin.get(alice.api(1)).etag();

    Web.Answer unknown =
        admin.patch(alice.api(1), "{'alow-regroup':true}").is(400, "did you mean 'allow-regroup'");
    assertThat(unknown.header("Content-Type")).isEqualTo("application/problem+json");
    admin.patch(alice.api(1), "{'priority':256}").is(400, "priority", "0 to 255");
    admin.patch(alice.api(1), "{'priority':1,'priority':2}").is(400, "Duplicate");
    admin.patch(alice.api(1), "{'priority':1} x").is(400, "not JSON");
    admin.patch(alice.api(1), "[".repeat(9999)).is(400);
    admin.patch(alice.api(1), "{'index':2}").is(409);
    admin.patch(alice.api(1), "{'pre-selected':false}").is(409, "pre-selected");
    admin.with("If-Match", "\"old\"").patch(alice.api(1), "{'priority':1}").is(412);
    admin.put(alice.api(1), "text/plain", "{}").is(415);
    admin.patch(alice.api(7), "{}").is(404, "no profile 7");
    admin.get(alice.api(256)).is(400, "0 to 255");
    admin.get(alice.api(1) + "?veiw=ue").is(400, "did you mean 'view'");
    admin.get("/api/v1/users/nobody%00").is(404);
    admin.get("/api/v1/nothing").is(404, "detail");
    admin.delete("/api/v1/history").is(405, "detail");
    admin.put("/api/v1/users/a%20b", "{}").is(400, "user name");
    admin.put("/api/v1/users/x", "{'organisation':'a'}").is(400, "did you mean 'organization'");
    admin.put("/api/v1/users/x", "{'displayName':'a\\nb'}").is(400, "one line");
    admin.put("/api/v1/users/x", "{'mcpttId':'" + alice.id() + "'}").is(409, "taken");
    admin.with("If-Match", "\"old\"").delete(alice.api()).is(412);
    admin.put("/api/v1/users/mcptt", "{}").is(409, "taken");
    admin.put(alice.api(), "{'mcpttId':'sip:new@example.org'}").is(409, "cannot change");

    assertThat(admin.get(alice.api(1)).etag()).isEqualTo(etag);
    admin.get("/api/v1/users/x").is(404);
  }

  @Test
  void aNameBeyondAsciiWorksEverywhere() {
    admin
        .put("/api/v1/users/j%C3%B3zef", "{'password':'zażółć'}")
        .is(201, "sip:j%C3%B3zef@example.org");
    web.as(web.token("józef", "zażółć", Web.USER_SCOPE))
        .get("/xcap-root/" + DocumentSelector.profile(McpttId.of("sip:j%C3%B3zef@example.org"), 1))
        .is(200, "józef");
  }

  @Test
  void anOrganisationsAdministratorStaysInsideIt() {
    Web chief = person("Rail", "organization-administrator").web();
    Person outsider = person();
    Person auditor = person("Rail", "auditor");

    chief.put("/api/v1/users/driver", "{}").is(201, "\"organization\":\"Rail\"");
    chief.put("/api/v1/users/driver/profiles/2", "{'priority':5}").is(201);
    chief
        .put("/api/v1/users/driver/profiles/3", "{'max-affiliations':99}")
        .is(403, "max-affiliations");
    admin.patch("/api/v1/users/driver/profiles/1", "{'max-affiliations':1}").is(200);
    chief.put("/api/v1/users/driver/profiles/3", "{}").is(201, "\"max-affiliations\":1");
    chief.put("/api/v1/users/driver", "{'organization':'Fire'}").is(403);
    chief.put("/api/v1/users/driver", "{'role':'provider-administrator'}").is(403);
    chief.put("/api/v1/users/other", "{'mcpttId':'tel:+1'}").is(403, "mcpttId");
    chief.put(auditor.api(), "{'password':'mine'}").is(403);
    for (String path :
        List.of("", "/profiles", "/profiles/1", "/clients", "/explanations/priority")) {
      chief.get(outsider.api() + path).is(403, "outside your organisation");
      auditor.web().get(outsider.api() + path).is(200);
    }
    chief.put(outsider.api(), "{'password':'mine'}").is(403);
    chief.delete(outsider.api()).is(403);
    assertThat(chief.get("/api/v1/users").json().findValuesAsText("organization"))
        .containsOnly("Rail");
    assertThat(chief.get("/api/v1/history?user=" + outsider.name()).json()).isEmpty();
    auditor.web().patch(auditor.api(1), "{'name':'x'}").is(403, "only reads");
  }

  @Test
  void aRoleEndsAtOnceAndTheLastProviderAdministratorStays() {
    Person second = person("Fire", "provider-administrator");
    second.web().get("/api/v1/users").is(200);
    admin.put(second.api(), "{'role':'user'}").is(200);
    second.web().get("/api/v1/users").is(403);

    admin.put("/api/v1/users/admin", "{'role':'user'}").is(409, "last provider administrator");
    admin.delete("/api/v1/users/admin").is(409, "last provider administrator");
  }

  @Test
  void theHistorySaysWhoWhenBeforeAndAfterAndHoldsNoPassword() {
    Person alice = person();
    admin.patch(alice.api(1), "{'priority':9}");
    admin.put(alice.api(), "{'password':'hunter2','displayName':'Alice'}");
    admin
        .get(alice.api() + "/explanations/priority")
        .is(200, "\"value\":9", "\"setBy\":\"admin\"", "\"owner\":\"organization\"");
    admin.delete(alice.api()).is(204);

    JsonNode history = admin.get("/api/v1/history?user=" + alice.name()).json();
    assertThat(history.findValuesAsText("action"))
        .containsExactly(
            "deleted", "deleted", "changed", "changed", "changed", "created", "created");
    assertThat(history.get(4).path("differences").toString())
        .isEqualTo("[{\"key\":\"priority\",\"before\":0,\"after\":9}]");
    assertThat(Instant.parse(history.get(4).path("time").asText()))
        .isEqualTo(clock.instant().truncatedTo(ChronoUnit.MILLIS));
    admin
        .get("/api/v1/history/" + history.get(4).path("id"))
        .is(200, "<Priority>0<", "<Priority>9<");
    assertThat(admin.get("/api/v1/history/" + history.get(3).path("id")).text())
        .contains("password")
        .doesNotContain("hunter2", "argon2");
  }

  @Test
  void theOpenApiFileIsValidAndEachOperationExists() {
    SwaggerParseResult parsed =
        new OpenAPIV3Parser().readContents(web.get("/api/v1/openapi.json").is(200).text());

    assertThat(parsed.getMessages()).isEmpty();
    assertThat(
            parsed.getOpenAPI().getComponents().getSchemas().get("Profile").getProperties().size())
        .isEqualTo(ProfileCatalogue.all().size());
    parsed
        .getOpenAPI()
        .getPaths()
        .forEach(
            (path, item) ->
                item.readOperationsMap()
                    .keySet()
                    .forEach(
                        method ->
                            web.send(
                                    method.name(),
                                    "/api/v1" + path.replaceAll("\\{\\w+}", "1"),
                                    "",
                                    new byte[0])
                                .is(401)));
  }

  @Test
  void theOpenApiFileDescribesEachRoute(@TempDir Path data) {
    List<String> routes = new ArrayList<>();
    new MusterServer(
            Settings.of(data, Settings.Network.loopback(), PASSWORD),
            clock,
            portal ->
                portal.router().getRoutes().stream()
                    .filter(
                        route ->
                            String.valueOf(route.getPath()).startsWith(AdminApi.ROOT + "/")
                                && route.methods() != null)
                    .forEach(
                        route ->
                            route
                                .methods()
                                .forEach(
                                    method ->
                                        routes.add(
                                            method
                                                + " "
                                                + route.getPath().replaceAll(":\\w+", "{}")))))
        .close();
    Web.Answer file = web.get("/api/v1/openapi.json").is(200);
    List<String> described = new ArrayList<>(List.of("GET /api/v1/openapi.json"));
    file.json()
        .path("paths")
        .forEachEntry(
            (path, item) ->
                item.fieldNames()
                    .forEachRemaining(
                        method ->
                            described.add(
                                method.toUpperCase(Locale.ROOT)
                                    + " "
                                    + AdminApi.ROOT
                                    + path.replaceAll("\\{\\w+}", "{}"))));

    assertThat(routes).isNotEmpty().isSubsetOf(described);
    assertThat(file.text()).contains("talk-time-limit").doesNotContain("x-catalogue");
  }

  @Test
  void healthAndMetricsAnswer() {
    web.get("/healthz").is(200);
    web.get("/readyz").is(200);
    web.get("/metrics").is(200, "muster_logins_total", "muster_clients", "jvm_memory_used_bytes");
  }
}
