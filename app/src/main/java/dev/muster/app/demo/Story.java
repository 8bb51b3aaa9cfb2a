package dev.muster.app.demo;

import static dev.muster.core.profile.ProfileCatalogue.ALLOW_PRIVATE_CALL;
import static dev.muster.core.profile.ProfileCatalogue.NAME;
import static dev.muster.core.profile.ProfileCatalogue.PRIORITY;

import com.fasterxml.jackson.databind.JsonNode;
import dev.muster.app.admin.Api;
import dev.muster.app.admin.HistoryCommand;
import dev.muster.client.ClientListener;
import dev.muster.client.MusterClient;
import dev.muster.core.Secrets;
import dev.muster.core.catalogue.Difference;
import dev.muster.core.profile.UserProfile;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A firefighter's profiles, from creation to change. Each line reports what a party saw. */
final class Story implements AutoCloseable {
  private final Narrator narrator;
  private final Api admin;
  private final String password = Secrets.randomTag();
  private final Map<String, MusterClient> devices = new LinkedHashMap<>();
  private final MusterClient radio;
  private final MusterClient tablet;
  private final GroupCallStory groupCall;
  private final OutageStory outage;
  private final MigrationStory migration;
  private volatile boolean told;

  Story(
      Narrator narrator, DemoServer system, DemoServer county, String adminPassword, Path folder) {
    URI server = system.url;
    this.narrator = narrator;
    this.admin = Api.signIn(server, "admin", adminPassword);
    this.radio = device("radio", server);
    this.tablet = device("tablet", server);
    this.groupCall = new GroupCallStory(narrator, admin, server, radio);
    this.migration =
        new MigrationStory(
            narrator, admin, system, Api.signIn(county.url, "admin", adminPassword), county);
    this.outage = new OutageStory(narrator, admin, system, folder);
  }

  /** After the story, a device goes on reporting what the reader changes. */
  private MusterClient device(String name, URI server) {
    ClientListener reporter =
        new ClientListener() {
          private @Nullable UserProfile last;

          @Override
          public void onActiveProfileChanged(Optional<UserProfile> now) {
            if (told) {
              report(name, last, now.orElse(null));
            }
            last = now.orElse(null);
          }
        };
    MusterClient client = MusterClient.builder(server).listener(reporter).build();
    devices.put(name, client);
    return client;
  }

  private void report(String device, @Nullable UserProfile before, @Nullable UserProfile now) {
    if (now == null || before == null || before.index() != now.index()) {
      narrator.say(device, "now uses " + (now == null ? "no profile" : now));
      return;
    }
    for (Difference change : before.values().differences(now.values())) {
      narrator.say(device, "now has " + change.key() + " = " + change.after());
    }
  }

  void tell() throws IOException {
    enrol();
    signIn();
    changeARight();
    editOwnData();
    showHistory();
    groupCall.tell();
    migration.tell();
    outage.tell();
    new FleetStory(narrator, admin, radio).tell();
    told = true;
  }

  private void enrol() {
    narrator.chapter("An administrator enrols Alice, a firefighter with two profiles.");
    JsonNode alice =
        admin.put(
            "users/alice",
            Map.of(
                "displayName", "Alice Okafor", "organization", "City Fire", "password", password));
    narrator.say("server", "created " + alice.path("mcpttId").asText());
    admin.patch("users/alice/profiles/1", Map.of("name", "Engine crew", "priority", 10));
    admin.put("users/alice/profiles/2", Map.of("name", "Incident commander", "priority", 100));
    for (JsonNode profile : admin.get("users/alice/profiles")) {
      narrator.say(
          "server",
          "stored profile %s '%s'%s"
              .formatted(
                  profile.path("index"),
                  profile.path("name").asText(),
                  profile.path("pre-selected").asBoolean() ? ", pre-selected" : ""));
    }
  }

  private void signIn() {
    narrator.chapter("She signs in on two devices, and picks the other profile on the tablet.");
    devices.forEach(
        (name, device) -> {
          device.signIn("alice", password);
          narrator.say(
              name,
              "fetched %d profiles and uses %s"
                  .formatted(device.profiles().size(), active(device)));
        });
    tablet.selectProfile(2);
    narrator.say("tablet", "switched to " + active(tablet));
    for (JsonNode client : admin.get("users/alice/clients")) {
      narrator.say(
          "server",
          "has profile %s active for %s"
              .formatted(client.path("activeProfile"), client.path("clientId").asText()));
    }
  }

  private void changeARight() {
    narrator.chapter("The administrator takes private calls out of the crew profile.");
    long start = System.nanoTime();
    admin.patch("users/alice/profiles/1", Map.of(ALLOW_PRIVATE_CALL.key(), false));
    devices.forEach(
        (name, device) -> {
          narrator.waitUntil(
              "the " + name + " had the change", () -> !crew(device).get(ALLOW_PRIVATE_CALL));
          narrator.say(
              name,
              "had it within %d ms; its active %s has %s = %s"
                  .formatted(
                      Narrator.millisecondsSince(start),
                      active(device),
                      ALLOW_PRIVATE_CALL,
                      active(device).get(ALLOW_PRIVATE_CALL)));
        });
  }

  private void editOwnData() {
    narrator.chapter("On the radio she renames her profile, and tries to raise her priority.");
    radio.update(1, NAME, "Engine 7");
    narrator.say("radio", "saved " + crew(radio));
    narrator.waitUntil("the tablet had the name", () -> crew(tablet).equals(crew(radio)));
    narrator.say("tablet", "was told, and has " + crew(tablet));
    narrator.say(
        "radio", "was refused: " + narrator.refusalOf(() -> radio.update(1, PRIORITY, 255)));
    narrator.say(
        "server", "still has priority " + admin.get("users/alice/profiles/1").path("priority"));
  }

  private void showHistory() {
    narrator.chapter("The history has both changes.");
    admin
        .get("history?user=alice&limit=2")
        .forEach(
            change ->
                HistoryCommand.describe(change).forEach(line -> narrator.say("server", line)));
  }

  private static UserProfile active(MusterClient device) {
    return device.activeProfile().orElseThrow();
  }

  private static UserProfile crew(MusterClient device) {
    return device.profiles().get(0);
  }

  @Override
  public void close() {
    told = false;
    groupCall.close();
    devices.values().forEach(MusterClient::close);
  }
}
