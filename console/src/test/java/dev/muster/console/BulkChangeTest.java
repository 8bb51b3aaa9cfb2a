package dev.muster.console;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.muster.console.browser.BrowserTest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BulkChangeTest extends BrowserTest {
  @Test
  void anImportFailsThenSucceedsAndIsRolledBack(@TempDir Path folder) throws IOException {
    String sheet =
        "Name;Display name;Organisation;Template;Groups\nming;李明;Rail;%s;yard\nolu;Olu;Rail;responder;yard\n";
    browser.open("/console/import");
    browser.field("createGroups").click();
    check(Files.writeString(folder.resolve("crew.csv"), sheet.formatted("dispacher")));
    assertThat(browser.texts("#report td")).hasSize(3).startsWith("2", "Template");
    assertThat(browser.text("#report")).contains("dispatcher");

    check(Files.writeString(folder.resolve("crew.csv"), sheet.formatted("dispatcher")));
    assertThat(browser.text("#created")).isEqualTo("2");
    admin.get(API + "users/olu").is(404);

    browser.press("Apply");
    browser.awaitText("#activations", "2 activation links");
    assertThat(get("users/ming").path("displayName").asText()).isEqualTo("李明");
    assertThat(get("groups/yard").path("members")).hasSize(2);
    session("admin")
        .get(browser.find("#activations a").getDomAttribute("href"))
        .is(200, "olu," + base + "/console/activate?token=");

    browser.press("Delivery and rollback");
    browser.press("Roll back all");
    browser.press("Roll back");
    assertThat(browser.text("#notice")).startsWith("Rolled back");
    admin.get(API + "users/ming").is(404);
    admin.get(API + "groups/yard").is(404);
  }

  private void check(Path file) {
    browser.field("upload").sendKeys(file.toString());
    browser.press("Check the file");
    browser.awaitText("#report", "Nothing is applied");
  }

  @Test
  void oneChangeIsRolledBackAndOverwritesALaterOneOnlyByForce() {
    list("regret", "Rail");
    for (int priority : List.of(1, 2, 3)) {
      admin.patch(API + "users/regret/profiles/1", "{'priority':" + priority + "}").is(200);
    }
    browser.open("/console/history?user=regret&kind=profile");
    assertThat(browser.texts(".change").get(1))
        .contains("admin changed profile 1 of regret", "1 → to 2");

    browser.follow(browser.find(".change:nth-child(2) .change-side a"));
    browser.press("Roll back");
    assertThat(browser.text("#problem")).contains("changed since");
    assertThat(profile("regret").path("priority").asInt()).isEqualTo(3);

    browser.field("force").click();
    browser.press("Roll back");
    assertThat(profile("regret").path("priority").asInt()).isEqualTo(1);
  }

  @Test
  void aListIsPagedAndTheTickedAreEditedTogether() {
    String sheet =
        IntStream.range(100, 153)
            .mapToObj(n -> "tram" + n + ",Tram")
            .collect(joining("\n", "name,organization\n", ""));
    admin.send("POST", API + "imports", "text/csv", sheet.getBytes(UTF_8)).is(200);
    browser.open("/console/users?organization=Tram");
    assertThat(browser.text("#total")).isEqualTo("53 users");
    browser.press("Next");
    assertThat(browser.texts("tbody .person")).containsExactly("tram150", "tram151", "tram152");

    browser.find("[data-tick-all]").click();
    browser.press("Edit ticked");
    browser.choose("v.template", "dispatcher");
    browser.press("Preview");
    assertThat(browser.text("#updated")).isEqualTo("3");
    browser.press("Apply");
    assertThat(get("directory?organization=Tram&template=dispatcher").path("total").asInt())
        .isEqualTo(3);
  }
}
