package dev.muster.app.demo;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.muster.app.admin.Api;
import dev.muster.client.AudioSource;
import dev.muster.client.Call;
import dev.muster.client.MusterClient;
import dev.muster.client.MusterException;
import dev.muster.core.Coordinate;
import dev.muster.core.McpttId;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Simulated radios that take turns to send a few notes, so that the desk and the radio page have
 * something to show.
 */
final class Exercise implements AutoCloseable {
  static final String DISPATCHER = "dana";
  static final String RESPONDER = "jo";

  private static final Logger LOG = LoggerFactory.getLogger(Exercise.class);
  private static final int TURN_SECONDS = 6;
  private static final List<Unit> UNITS =
      List.of(
          new Unit("Engine 1", "fireground", new Coordinate(59.3312, 18.0620)),
          new Unit("Engine 2", "attack", new Coordinate(59.3281, 18.0662)),
          new Unit("Ladder 3", "fireground", new Coordinate(59.3305, 18.0741)),
          new Unit("Rescue 4", "rescue", new Coordinate(59.3262, 18.0738)),
          new Unit("Tanker 6", "water", new Coordinate(59.3255, 18.0640)),
          new Unit("Engine 7", "staging", new Coordinate(59.3330, 18.0775)),
          new Unit("Chief 5", "command", new Coordinate(59.3336, 18.0690)));

  private record Unit(String name, String group, Coordinate post) {
    String user() {
      return "sim-" + name.toLowerCase(Locale.ROOT).replace(" ", "");
    }
  }

  private final List<MusterClient> radios = new ArrayList<>();
  private final ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();
  private int turn;

  /** Prepares the two people who try the pages, and signs the radios in. */
  @SuppressWarnings("FutureReturnValueIgnored") // It ends with the timer.
  void start(Api admin, DemoServer system, String password) {
    List<String> groups = UNITS.stream().map(Unit::group).distinct().toList();
    String all = String.join(";", groups);
    admin.upload(
        "imports?createGroups=true",
        UNITS.stream()
            .map(
                unit ->
                    "%s,%s (simulated),City Fire,responder,%s,yes"
                        .formatted(unit.user(), unit.name(), all))
            .collect(
                joining(
                    "\n",
                    "name,display name,organization,template,groups,allow-location-info-when-talking\n",
                    "\n%s,,,,%3$s,\n%s,,,,%3$s,yes".formatted(DISPATCHER, RESPONDER, all)))
            .getBytes(UTF_8));
    for (String group : groups) {
      admin.put(
          "groups/" + group,
          Map.of(
              "displayName",
              group.substring(0, 1).toUpperCase(Locale.ROOT) + group.substring(1),
              "on-network-allow-getting-affiliation-list",
              true));
    }
    admin.put(
        "groups/attack",
        Map.of(
            "acknowledgement-area",
            "59.3298,18.0650 59.3302,18.0712 59.3277,18.0724 59.3270,18.0655"));
    admin.patch(
        "users/" + DISPATCHER + "/profiles/1",
        Map.of(
            "implicit-affiliations",
            groups.stream().map(system::id).toList(),
            "allow-request-remote-initiated-ambient-listening",
            true,
            "remote-group-selection-list",
            Stream.concat(Stream.of(RESPONDER), UNITS.stream().map(Unit::user))
                .map(system::id)
                .toList()));
    admin.patch(
        "users/" + RESPONDER + "/profiles/1",
        Map.of("implicit-affiliations", List.of(system.id("fireground"))));
    Stream.concat(Stream.of(DISPATCHER, RESPONDER), UNITS.stream().map(Unit::user))
        .forEach(user -> admin.put("users/" + user, Map.of("password", password)));
    for (Unit unit : UNITS) {
      MusterClient radio =
          MusterClient.builder(system.url).microphone(GroupCallStory::tone).build();
      radios.add(radio);
      radio.signIn(unit.user(), password);
      radio.setLocation(unit.post());
      radio.select(McpttId.of(system.id(unit.group())));
    }
    timer.scheduleWithFixedDelay(this::takeTurn, 1, TURN_SECONDS, TimeUnit.SECONDS);
  }

  private void takeTurn() {
    int number = turn++ % radios.size();
    MusterClient radio = radios.get(number);
    Coordinate post = UNITS.get(number).post();
    try {
      radio.setLocation(
          new Coordinate(
              post.latitude() + 0.0003 * Math.sin(turn),
              post.longitude() + 0.0006 * Math.cos(turn)));
      radio.calls().forEach(Call::answer);
      // The dispatcher may have moved it.
      if (radio.selectedGroup().isEmpty()) {
        radio.affiliations().stream().findFirst().ifPresent(radio::select);
      }
      radio
          .selectedGroup()
          .map(radio::callGroup)
          .filter(call -> call.status().talkers().isEmpty())
          .ifPresent(call -> call.talk(notes(number), 0).join());
    } catch (MusterException | CompletionException e) {
      LOG.debug("A simulated radio missed its turn", e);
    }
  }

  /** Each radio has a tune of its own. */
  private static AudioSource notes(int radio) {
    int length = AudioSource.SAMPLE_RATE / 2;
    short[] samples = new short[4 * length];
    for (int i = 0; i < samples.length; i++) {
      int note = i / length;
      double hertz = 330 * Math.pow(2, note * (radio + 2) % 8 / 12.0);
      samples[i] =
          (short)
              (3000
                  * Math.sin(Math.PI * (i % length) / length)
                  * Math.sin(2 * Math.PI * hertz * i / AudioSource.SAMPLE_RATE));
    }
    return AudioSource.of(samples);
  }

  @Override
  public void close() {
    timer.shutdownNow();
    radios.forEach(MusterClient::close);
  }
}
