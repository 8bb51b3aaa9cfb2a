package dev.muster.app.demo;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.muster.app.admin.Api;
import dev.muster.client.MusterClient;
import dev.muster.core.profile.ProfileCatalogue;
import java.io.IOException;
import java.io.InputStream;
import java.util.Map;

/** The rest of the city's people come from a spreadsheet, and a template changes a whole role. */
record FleetStory(Narrator narrator, Api admin, MusterClient radio) {
  private static final String ROSTER = "roster.csv";
  private static final int LIMIT = 12;

  void tell() throws IOException {
    narrator.chapter("The administrator imports the city's roster, with a template for each role.");
    try (InputStream roster = requireNonNull(FleetStory.class.getResourceAsStream(ROSTER))) {
      JsonNode report =
          admin.upload("imports?createGroups=true&name=" + ROSTER, roster.readAllBytes());
      narrator.say(
          "server",
          "created %s users and updated %s"
              .formatted(report.path("created"), report.path("updated")));
    }
    Map.of(
            "fireground",
            "City Fire",
            "attack",
            "City Fire",
            "basement",
            "City Fire",
            "medics",
            "City Ambulance",
            "patrol",
            "City Police",
            "traffic",
            "City Police")
        .forEach((group, owner) -> admin.patch("groups/" + group, Map.of("organization", owner)));
    JsonNode edit =
        admin.patch("templates/responder", Map.of("values", Map.of("max-affiliations", LIMIT)));
    narrator.say(
        "server",
        "changed %s profiles with one edit of the responder template"
            .formatted(edit.path("changed")));
    narrator.waitUntil(
        "the radio had the edit",
        () -> radio.profiles().get(0).get(ProfileCatalogue.MAX_AFFILIATIONS) == LIMIT);
    narrator.say("radio", "has max-affiliations = " + LIMIT + " from its template");
  }
}
