package dev.muster.app.demo;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.muster.app.admin.Api;
import java.io.IOException;
import java.io.InputStream;
import java.util.Map;

/** The rest of the city's people come from a spreadsheet, and a template changes a whole role. */
record FleetStory(Narrator narrator, Api admin) {
  private static final String ROSTER = "roster.csv";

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
    JsonNode edit =
        admin.patch("templates/responder", Map.of("values", Map.of("max-affiliations", 12)));
    narrator.say(
        "server",
        "changed %s profiles with one edit of the responder template"
            .formatted(edit.path("changed")));
  }
}
