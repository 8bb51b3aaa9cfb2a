package dev.muster.app;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.muster.client.AudioSource;
import dev.muster.client.MusterClient;
import dev.muster.core.McpttId;
import dev.muster.core.profile.ProfileCatalogue;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.Reader;
import java.io.StringReader;
import java.io.Writer;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.Channels;
import java.nio.channels.Pipe;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import javax.sound.sampled.AudioFileFormat;
import javax.sound.sampled.AudioFormat;
import javax.sound.sampled.AudioInputStream;
import javax.sound.sampled.AudioSystem;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RadioTest {
  @TempDir Path folder;
  @RegisterExtension final RunningSystem system = new RunningSystem();

  @BeforeEach
  void start() {
    system.start(folder.resolve("data"), Clock.systemUTC());
    Stream.of("alice", "bob", "carol", "dave").forEach(system::addUser);
  }

  private Cli.Result radio(String name, Reader input, String... more) {
    Stream<Object> arguments =
        Stream.of(
            "radio",
            "--server",
            system.server().addresses().base(),
            "--state",
            folder.resolve(name),
            "--speaker",
            folder.resolve(name + ".wav"));
    return new Cli(Map.of("MUSTER_PASSWORD", RunningSystem.PASSWORD))
        .reading(input, Stream.concat(arguments, Stream.of(more)).toArray())
        .is(0);
  }

  @ParameterizedTest
  @ValueSource(strings = {"opus", "PCMU"})
  void aWavFileIsHeardByTwoAffiliatedRadiosAndNotByAThird(String codec) throws Exception {
    system
        .admin()
        .put(
            "/api/v1/groups/fire",
            "{'members':['alice','bob','carol','dave'],'preferred-voice-encodings':['"
                + codec
                + "']}")
        .is(201);
    Path speech = stereo44100(folder.resolve("two words.wav"), 500, 1200);
    List<Writer> keyboards = new ArrayList<>();
    List<CompletableFuture<Cli.Result>> listeners = new ArrayList<>();
    for (String name : List.of("bob", "carol", "dave")) {
      Pipe pipe = Pipe.open();
      keyboards.add(Channels.newWriter(pipe.sink(), UTF_8));
      keyboards
          .get(keyboards.size() - 1)
          .append("login " + name + (name.equals("dave") ? "\n" : "\naffiliate fire\n"))
          .flush();
      listeners.add(
          CompletableFuture.supplyAsync(
              () -> radio(name, Channels.newReader(pipe.source(), UTF_8)),
              task -> new Thread(task).start()));
      await()
          .atMost(Duration.ofSeconds(30))
          .until(
              () ->
                  system
                      .admin()
                      .get("/api/v1/users/" + name + "/clients")
                      .text()
                      .contains(name.equals("dave") ? "urn:" : "sip:fire"));
    }

    radio("alice", new StringReader("login alice\nselect fire\ntalk " + speech + "\n"))
        .is(0, "you have the floor");

    for (Writer keyboard : keyboards) {
      keyboard.append("wait 0.6\n").close();
    }
    listeners.get(0).get().is(0, "sip:alice@example.org talking");
    CompletableFuture.allOf(listeners.toArray(CompletableFuture[]::new)).get();
    for (String name : List.of("bob", "carol")) {
      assertThat(List.of(recording(name).heard(500), recording(name).heard(1200)))
          .allSatisfy(ms -> assertThat(ms).isBetween(600L, 1100L));
    }
    assertThat(recording("dave").heardOnlySilence()).isTrue();
  }

  @Test
  void withJsonEveryLineIsAnObjectAndEveryCommandIsAnswered() throws IOException {
    Path junk = Files.writeString(folder.resolve("junk.wav"), "not sound");
    String script =
        "\uFEFFstatus\r\n\nlogin alice\nstatus\ngrups\nselect fire\ntalk "
            + junk
            + "\ncall bob\nprofile\nlogout\nquit\nstatus\n";

    List<JsonNode> lines = new ArrayList<>();
    for (String line : radio("alice", new StringReader(script), "--json").out().lines().toList()) {
      lines.add(new ObjectMapper().readTree(line));
    }

    List<JsonNode> answers = lines.stream().filter(line -> line.has("command")).toList();
    assertThat(answers)
        .extracting(answer -> answer.path("error").asText(answer.path("state").asText("ok")))
        .zipSatisfy(
            List.of(
                "ON_NETWORK_UE",
                "ok",
                "ON_NETWORK_USER",
                "did you mean 'groups'",
                "113",
                "not a WAV",
                "no client signed in",
                "usage: profile INDEX",
                "ok",
                "ok"),
            (answer, expected) -> assertThat(answer).contains(expected));
    assertThat(answers.get(2).path("activeProfile").asInt()).isEqualTo(1);
    assertThat(radio("alice", new StringReader("status\n")).out())
        .contains(answers.get(0).path("clientId").asText());
  }

  @Test
  void theMicrophoneIsSentAndWhatIsHeardGoesToTheLoudspeaker() throws Exception {
    SoundCard.prefer();
    system.admin().put("/api/v1/groups/fire", "{'members':['alice','bob']}").is(201);
    Ear atBob = new Ear();
    McpttId fire = McpttId.of("sip:fire@example.org");
    MusterClient bob = system.signIn(system.builder().speaker(atBob), "bob");
    bob.select(fire);
    Pipe pipe = Pipe.open();
    Cli muster = new Cli(Map.of("MUSTER_PASSWORD", RunningSystem.PASSWORD));
    CompletableFuture<Cli.Result> alice =
        CompletableFuture.supplyAsync(
            () ->
                muster.reading(
                    Channels.newReader(pipe.source(), UTF_8),
                    "radio",
                    "--server",
                    system.server().addresses().base(),
                    "--state",
                    folder.resolve("alice")),
            task -> new Thread(task).start());

    try (Writer keyboard = Channels.newWriter(pipe.sink(), UTF_8)) {
      keyboard.append("login alice\nselect fire\ntalk\n").flush();
      await().atMost(Duration.ofSeconds(20)).until(() -> atBob.heard(SoundCard.HERTZ) >= 200);
      keyboard.append("over\n").flush();
      bob.callGroup(fire).talk(AudioSource.of(Ear.tone(900, 1))).get();
      await().until(() -> SoundCard.LOUDSPEAKER.heard(900) >= 200);
    }
    alice.get().is(0, "you have the floor");
  }

  /** A second of each tone, in a format that the radio must convert. */
  private static Path stereo44100(Path file, int... tones) throws IOException {
    ByteBuffer bytes =
        ByteBuffer.allocate(tones.length * 44_100 * 4).order(ByteOrder.LITTLE_ENDIAN);
    for (int i = 0; i < tones.length * 44_100; i++) {
      short sample = (short) (8000 * Math.sin(2 * Math.PI * tones[i / 44_100] * i / 44_100));
      bytes.putShort(sample).putShort(sample);
    }
    AudioSystem.write(
        new AudioInputStream(
            new ByteArrayInputStream(bytes.array()),
            new AudioFormat(44_100, 16, 2, true, false),
            tones.length * 44_100L),
        AudioFileFormat.Type.WAVE,
        file.toFile());
    return file;
  }

  private Ear recording(String name) throws Exception {
    return Ear.of(folder.resolve(name + ".wav"));
  }

  @Test
  void aDispatchersRadioUsesEachPower() throws Exception {
    system
        .admin()
        .put(
            "/api/v1/groups/fire",
            "{'members':['alice','bob'],'on-network-allow-getting-affiliation-list':true}")
        .is(201);
    system.admin().put("/api/v1/groups/ems", "{'members':['alice','bob']}").is(201);
    String rights =
        ProfileCatalogue.all().stream()
            .map(Object::toString)
            .filter(key -> key.startsWith("allow-"))
            .map(key -> "'" + key + "':true")
            .collect(joining(","));
    system
        .admin()
        .patch(
            "/api/v1/users/alice/profiles/1",
            "{%s,'presence-list':['%s'],'remote-group-selection-list':['%2$s']}"
                .formatted(rights, Stage.BOB))
        .is(200);
    MusterClient bob = system.signIn(system.builder().microphone(() -> Ear.endless(700)), "bob");
    List<String> script =
        List.of(
            "login alice",
            "alias add Engine 7",
            "alias remove Engine 7",
            "location 51.5, -0.12",
            "select fire",
            "move bob +fire",
            "affiliations bob",
            "members fire",
            "recommend bob +ems -fire",
            "select-for bob ems",
            "alert",
            "alerts",
            "cancel-alert",
            "peril",
            "emergency",
            "cancel-emergency",
            "hangup",
            "call bob",
            "emergency-call bob",
            "cancel-emergency bob",
            "hangup bob",
            "first-to-answer bob carol",
            "hangup",
            "call-back bob high",
            "cancel-call-back bob",
            "call-backs",
            "presence bob",
            "available bob",
            "listen bob",
            "hangup",
            "regroup both groups fire ems",
            "regroups",
            "call both",
            "remove-regroup both",
            "broadcast-group all users bob carol",
            "broadcast-groups",
            "broadcast all",
            "remove-broadcast-group all",
            "system-call 51,-1 52,-1 52,1",
            "devices bob",
            "disable bob " + bob.clientId(),
            "enable bob " + bob.clientId(),
            "disable carol permanently");

    String out = radio("alice", new StringReader(String.join("\n", script)), "--json").out();

    assertThat(out.lines().filter(line -> line.startsWith("{\"command\"")))
        .hasSameSizeAs(script)
        .allMatch(line -> line.contains("\"ok\":true"));
    assertThat(out)
        .contains(
            "\"members\":[\"sip:alice@example.org\",\"sip:bob@example.org\"]",
            "\"latitude\":51.",
            "\"condition\":\"IMMINENT_PERIL\"",
            "\"presence\":\"HIDDEN\"");
    system.admin().get("/api/v1/users/carol").is(200, "permanently-disabled");
  }

  @Test
  void aMistypedPowerSaysWhatIsWrong() {
    String script =
        "login alice\nemergency\nlocation 91,0\nlocation here\nmove bob fire\nmove bob\nregroup a b c\nlisten bob\ncancel-emergency\naccept\nalias add x";

    radio("alice", new StringReader(script))
        .is(
            0,
            "select a group",
            "latitude is from -90",
            "not a coordinate",
            "put + before",
            "usage: move",
            "say groups or users",
            "154",
            "there is no emergency",
            "nothing is recommended",
            "aliases belongs");
  }
}
