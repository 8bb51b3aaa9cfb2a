package dev.muster.app.demo;

import dev.muster.app.admin.Api;
import dev.muster.client.Bearer;
import dev.muster.client.Call;
import dev.muster.client.DeviceState;
import dev.muster.client.MusterClient;
import dev.muster.core.McpttId;
import dev.muster.core.Secrets;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/** The server stops, two radios keep talking, and the server returns. */
final class OutageStory {
  private final Narrator narrator;
  private final Api admin;
  private final DemoServer server;
  private final Path folder;
  private final String password = Secrets.randomTag();

  private record Radio(String name, MusterClient client, Ear ear) implements AutoCloseable {
    @Override
    public void close() {
      client.close();
    }
  }

  OutageStory(Narrator narrator, Api admin, DemoServer server, Path folder) {
    this.narrator = narrator;
    this.admin = admin;
    this.server = server;
    this.folder = folder;
  }

  void tell() throws IOException {
    narrator.chapter("Erin and Femi work a basement, with a group that is theirs off-network too.");
    List<String> names = List.of("erin", "femi");
    names.forEach(
        name ->
            admin.put("users/" + name, Map.of("organization", "City Fire", "password", password)));
    McpttId group =
        McpttId.of(admin.put("groups/basement", Map.of("members", names)).path("id").asText());
    try (Radio erin = radio("erin", group);
        Radio femi = radio("femi", group)) {
      Stream.of(erin, femi).forEach(radio -> reach(radio, DeviceState.ON_NETWORK_USER));
      talk(erin, femi, group);

      narrator.chapter("The server stops. They keep talking, from radio to radio.");
      server.close();
      Stream.of(erin, femi).forEach(radio -> reach(radio, DeviceState.ON_NETWORK_USER_NO_SERVER));
      talk(femi, erin, group);

      narrator.chapter("The server returns, and they rejoin it by themselves.");
      server.startAgain();
      Stream.of(erin, femi).forEach(radio -> reach(radio, DeviceState.ON_NETWORK_USER));
      talk(erin, femi, group);
    }
  }

  private Radio radio(String name, McpttId group) throws IOException {
    admin.patch(
        "users/" + name + "/profiles/1",
        Map.of("allow-offnetwork", true, "off-network-groups", List.of(group.toString())));
    Ear ear = new Ear();
    MusterClient client =
        MusterClient.builder(server.url)
            .storage(folder.resolve(name))
            .bearer(Bearer.loopback(folder.resolve("air")))
            .speaker(ear)
            .build();
    client.signIn(name, password);
    client.select(group);
    return new Radio(name, client, ear);
  }

  private void reach(Radio radio, DeviceState state) {
    narrator.waitUntil(radio.name() + " was " + state, () -> radio.client().deviceState() == state);
    narrator.say(
        radio.name(),
        "reports "
            + radio.client().deviceState()
            + ", with "
            + radio.client().selectedGroup().orElseThrow()
            + " selected");
  }

  private void talk(Radio talker, Radio listener, McpttId group) {
    int before = listener.ear().heardMs();
    Call call = talker.client().callGroup(group);
    CompletableFuture<Void> speech = call.talk(GroupCallStory.tone());
    narrator.waitUntil(
        listener.name() + " heard " + talker.name(),
        () -> listener.ear().heardMs() >= before + 500);
    Call heard =
        listener.client().calls().stream()
            .filter(one -> !one.status().talkers().isEmpty())
            .findFirst()
            .orElseThrow();
    narrator.say(
        listener.name(),
        "hears "
            + heard.status().talkers().get(0)
            + (heard.isOffNetwork() ? " off-network" : " through the server"));
    call.stopTalking();
    speech.join();
  }
}
