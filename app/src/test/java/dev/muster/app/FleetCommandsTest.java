package dev.muster.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.muster.testkit.TestClock;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

class FleetCommandsTest {
  private static final String SHEET =
      """
      Name;Display name;Organization;Template;Groups;priority
      alice;"Müller, ""Jo""\";Fire;responder;crew;
      bob;=1+1;Fire;responder;crew;7
      """;

  @TempDir Path folder;
  @RegisterExtension final RunningSystem system = new RunningSystem();
  private Cli muster;

  @BeforeEach
  void logIn() {
    system.start(folder.resolve("data"), new TestClock());
    String server = system.server().addresses().base().toString();
    muster = new Cli(Map.of("HOME", folder.toString(), "MUSTER_SERVER", server));
    muster.with("MUSTER_PASSWORD", RunningSystem.PASSWORD).run("login").is(0);
  }

  @Test
  void aSheetIsImportedExportedAndItsUsersServeThemselves() throws IOException {
    Path sheet = folder.resolve("fleet.csv");
    Files.writeString(sheet, SHEET.replace("responder;crew;7", "respnder;crew;high"));
    muster
        .run("import", sheet, "--create-groups")
        .is(1, "row 3, column 'Template'", "'responder'", "row 3, column 'priority'");
    Files.writeString(sheet, "");
    muster.run("import", sheet).is(1, "empty");
    Files.writeString(sheet, SHEET);
    Path links = folder.resolve("links.csv");
    muster.run("import", sheet, "--create-groups", "--dry-run").is(0, "Müller", "2 to create");
    muster.run("import", sheet, "--links", folder.resolve("no/links.csv")).is(1, "cannot write");
    muster.run("import", sheet, "--links", sheet).is(1, "exists");
    run("user show alice").is(1);

    Cli.Result done = muster.run("import", sheet, "--create-groups", "--links", links);
    assertThat(done.is(0, "2 created", "2 activation links").out()).doesNotContain("token=");
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(links)))
        .isEqualTo("rw-------");
    String url = Files.readAllLines(links).get(1).split(",", -1)[1];
    run("import --resume " + after("--resume ", done.err())).is(0, url);
    for (String name : List.of("all.csv", "all.XLSX", "all.zip")) {
      muster.run("export", folder.resolve(name), "--organization", "Fire").is(0);
      assertThat(muster.run("import", folder.resolve(name)).is(0, "0 created, 0 updated").out())
          .doesNotContain("To undo");
    }
    run("export all.pdf").is(2, ".xlsx");
    assertThat(json("user list --search muller --group crew").findValuesAsText("name"))
        .containsExactly("alice");
    run("user organizations").is(0, "Fire");
    assertThat(json("group list --search nothing")).isEmpty();

    muster =
        muster
            .with("MUSTER_LOGIN_FILE", folder.resolve("alice.json").toString())
            .with("MUSTER_PASSWORD", "first secret");
    muster.with("MUSTER_NEW_PASSWORD", "first secret").run("activate", url).is(0, "as alice");
    muster.with("MUSTER_NEW_PASSWORD", "other secret").run("activate", url).is(1, "link");
    run("login alice").is(0);
    run("user list").is(1);
    run("me show").is(0, "Müller, \"Jo\"");
    run("me set 1 name=Nights").is(0);
    run("me set 1 priority=200").is(1, "priority");
    run("me profiles").is(0, "Nights");
    muster.with("MUSTER_NEW_PASSWORD", "other secret").run("me", "password").is(0);
    run("me show 1").is(1, "sign in again");
  }

  @Test
  void templateAndBulkEditsArePreviewedDeliveredAndRolledBack() throws IOException {
    run("template add medic priority=80 --description Medics").is(0, "Added medic");
    run("template add medic").is(1, "exists");
    system.addUser("alice");
    run("user set alice --template medic").is(0);
    run("user add bob --template medic").is(0);
    run("profile set bob 1 priority=5").is(0);
    run("group add crew members=alice").is(0);
    system.signIn("alice");

    run("template set medic priority=90 --dry-run")
        .is(0, "1 of 2 profiles would change", "priority: 80 -> 90 (changes 1, overridden in 1)");
    assertThat(json("template show medic").at("/values/priority").asInt()).isEqualTo(80);
    String set = after("--set ", run("template set medic priority=90").is(0).out());
    await().untilAsserted(() -> run("change-set delivery " + set).is(0, "1 fetched", "alice"));
    run("user delivery alice").is(0, "1 fetched");
    run("group delivery crew").is(0, "alice");
    run("user devices --search ali").is(0, "alice", "true");
    assertThat(json("overview").path("clients").asInt()).isEqualTo(1);
    run("overview").is(0, "Calls: none");
    run("change-set list").is(0, set);
    run("history --set " + set).is(0, "priority: 80 -> 90");
    run("rollback --set " + set).is(0);
    run("template show medic").is(0, "Medics", "80");
    run("template delete medic").is(1);

    run("profile template bob 1").is(0, "Follows medic, with 1 override", "priority  5      80");
    run("profile template bob 1 --inherit priority").is(0, "Follows medic, with 0 overrides");
    run("profile template bob 1 --keep priority").is(0, "priority  80     80");
    run("profile template bob 1 --assign=").is(0, "no template");
    run("profile check alice 1").is(0, "No contradictions");
    run("profile set bob 1 groups=sip:crew@example.org").is(0);
    run("profile check bob 1").is(1, "crew");

    run("user bulk --set-template responder").is(2, "--all");
    run("user bulk --search= --set-template responder").is(2, "empty");
    run("user bulk alice nobody --set priority=1").is(1, "nobody");
    run("user bulk --template medic --set priority=1 --dry-run").is(0, "80 -> 1", "1 to update");
    run("user bulk bob --add-group crew --activate").is(0, "1 updated", "activate?token=");
    run("user link bob").is(0, "activate?token=");
    run("profile set alice 1 priority=2").is(0);
    String change = after("(change ", run("history alice --kind profile --actor admin").out());
    run("profile set alice 1 priority=3").is(0);
    run("rollback " + change).is(1, "priority");
    run("rollback " + change + " --force").is(0);
    assertThat(json("profile show alice 1").path("priority").asInt()).isEqualTo(80);
    run("history --until 2001-01-01").is(1, "no history that matches");

    run("service set talk-time-limit=45").is(0);
    run("service show").is(0, "PT45S");
    run("partner changes alice other.example").is(1, "other.example");
  }

  private Cli.Result run(String line) {
    return muster.run((Object[]) line.split(" ", -1));
  }

  private JsonNode json(String line) throws IOException {
    return new ObjectMapper().readTree(run(line + " --json").is(0).out());
  }

  private static String after(String words, String text) {
    assertThat(text).contains(words);
    return text.substring(text.indexOf(words) + words.length()).split("[\\s)]", -1)[0];
  }
}
