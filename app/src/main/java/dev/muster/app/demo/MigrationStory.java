package dev.muster.app.demo;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.muster.app.admin.Api;
import dev.muster.client.Call;
import dev.muster.client.Migration;
import dev.muster.client.MusterClient;
import dev.muster.core.McpttId;
import dev.muster.core.Secrets;
import dev.muster.core.profile.ProfileCatalogue;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** A crew member is sent to the county, works there on its terms, and comes back. */
record MigrationStory(
    Narrator narrator, Api cityAdmin, DemoServer city, Api countyAdmin, DemoServer county) {

  void tell() {
    String password = Secrets.randomTag();
    McpttId group = agree(password);
    Ear ear = new Ear();
    try (MusterClient gus = MusterClient.builder(city.url).build();
        MusterClient hana = MusterClient.builder(county.url).speaker(ear).build()) {
      gus.signIn("gus", password);
      hana.signIn("hana", password);
      hana.affiliate(group);

      narrator.chapter(
          "Gus is sent to the county. His radio migrates, and shows what the county changed.");
      long start = System.nanoTime();
      Migration.Visit visit = gus.migration().migrate(gus.migration().partners().get(0));
      narrator.say(
          "gus",
          "is in service at "
              + visit.partner()
              + " after "
              + Narrator.millisecondsSince(start)
              + " ms");
      visit
          .changes()
          .forEach(
              change ->
                  narrator.say(
                      "gus",
                      "  %s: %s -> %s"
                          .formatted(
                              change.key(),
                              requireNonNullElse(change.before(), "-"),
                              change.after())));
      listVisits();

      narrator.chapter("He talks on its mutual-aid group.");
      gus.select(group);
      Call call = gus.callGroup(group);
      CompletableFuture<Void> speech = call.talk(GroupCallStory.tone());
      narrator.waitUntil("Hana heard him", () -> ear.heardMs() >= 500);
      narrator.say(
          "hana", "hears " + hana.calls().get(0).status().talkers().get(0) + " in " + group);
      call.stopTalking();
      speech.join();

      narrator.chapter("He returns.");
      gus.migration().returnHome();
      narrator.say(
          "gus",
          "is at home, with priority "
              + gus.activeProfile().orElseThrow().get(ProfileCatalogue.PRIORITY)
              + " again");
      narrator.waitUntil("the city knew", () -> cityAdmin.get("visits").isEmpty());
      listVisits();
    }
  }

  /** Returns the mutual-aid group. */
  private McpttId agree(String password) {
    narrator.chapter(
        "The county, another system, agrees to take the city's crews on its own terms.");
    countyAdmin.put("users/hana", Map.of("organization", "County Fire", "password", password));
    McpttId group =
        McpttId.of(
            countyAdmin
                .put("groups/mutual-aid", Map.of("members", List.of("hana")))
                .path("id")
                .asText());
    JsonNode terms =
        countyAdmin.put(
            "partners/" + city.domain,
            Map.of(
                "url",
                city.url.toString(),
                "visitors",
                Map.of(
                    "maxPriority",
                    50,
                    "addGroups",
                    List.of("mutual-aid"),
                    "deny",
                    List.of("allow-private-call"))));
    narrator.say(
        "county",
        "admits visitors from "
            + terms.path("domain").asText()
            + " with "
            + terms.path("visitors"));
    cityAdmin.put(
        "partners/" + county.domain,
        Map.of(
            "url",
            county.url.toString(),
            "returned",
            Map.of("mustKeep", List.of("allow-emergency-group-call"))));
    cityAdmin.put("users/gus", Map.of("organization", "City Fire", "password", password));
    cityAdmin.patch("users/gus/profiles/1", Map.of("priority", 120, "allow-revoke-transmit", true));
    JsonNode permit = cityAdmin.put("users/gus/migrations/" + county.domain, Map.of("profile", 1));
    narrator.say(
        "server",
        "permits gus to migrate to "
            + permit.path("partner").asText()
            + " with profile "
            + permit.path("profile"));
    return group;
  }

  private void listVisits() {
    narrator.say("server", "has " + cityAdmin.get("visits").size() + " away");
    narrator.say("county", "has " + countyAdmin.get("visits").size() + " visiting");
  }
}
