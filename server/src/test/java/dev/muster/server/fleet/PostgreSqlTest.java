package dev.muster.server.fleet;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.muster.server.Settings;
import dev.muster.server.base.Limits;
import dev.muster.testkit.PostgreSqlServer;
import dev.muster.testkit.Web;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIf;

/** Runs each statement of templates, imports and change sets on the other database. */
@EnabledIf("dev.muster.testkit.PostgreSqlServer#isInstalled")
class PostgreSqlTest extends FleetTest {
  private static PostgreSqlServer postgres;

  @Override
  protected Settings settings() throws Exception {
    postgres = PostgreSqlServer.quick();
    return new Settings(
        folder,
        "example.org",
        Settings.Network.loopback(),
        Settings.Media.DEFAULT,
        postgres.url("postgres"),
        null,
        null,
        List.of(),
        Limits.DEFAULT,
        Settings.Node.DEFAULT,
        PASSWORD);
  }

  @AfterAll
  static void stopPostgres() throws IOException {
    postgres.close();
  }

  @Test
  void anImportAndATemplateEditAreAppliedFoundAndRolledBack() throws Exception {
    Web fire = person("Fire", "organization-administrator").web();
    Map<String, String> before = state();
    String rows =
        IntStream.range(0, 520)
            .mapToObj(n -> "p" + n + ",crew,all")
            .collect(joining("\n", "name,template,groups\n", ""));
    fire.put(API + "templates/crew", "{}").is(201);

    JsonNode imported = upload(fire, "?createGroups=true", rows.getBytes(UTF_8)).is(200).json();
    JsonNode edited =
        fire.patch(API + "templates/crew", "{'values':{'priority':9}}").is(200).json();

    assertThat(profile("p519").path("priority").asInt()).isEqualTo(9);
    upload(fire, "name\na\0b").is(400);
    web.as(Web.find("token=(.*)", imported.at("/activations/519/url").asText()))
        .get(API + "activation")
        .is(200, "p519");
    for (Web reader : List.of(admin, fire)) {
      assertThat(reader.get(API + "directory?template=crew").is(200).json().path("total").asInt())
          .isEqualTo(520);
      assertThat(reader.get(API + "templates/crew").is(200).json().path("profiles").asInt())
          .isEqualTo(520);
      Stream.of(
              "overview",
              "devices",
              "change-sets",
              "history?kind=profile&since=2001-01-01",
              "groups/all/delivery")
          .forEach(path -> reader.get(API + path).is(200));
    }
    for (JsonNode set : List.of(edited, imported)) {
      fire.postJson(API + "change-sets/" + set.path("changeSet").asText() + "/rollback", "")
          .is(200);
    }
    assertThat(state()).isEqualTo(before);
  }
}
