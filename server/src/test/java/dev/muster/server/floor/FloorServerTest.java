package dev.muster.server.floor;

import static dev.muster.protocol.floor.FloorMessage.Type.ACK;
import static dev.muster.protocol.floor.FloorMessage.Type.RELEASE;
import static dev.muster.protocol.floor.FloorMessage.Type.REQUEST;
import static org.assertj.core.api.Assertions.assertThat;

import dev.muster.core.configuration.ServiceConfiguration;
import dev.muster.core.xml.XmlParser;
import dev.muster.protocol.floor.FloorField;
import dev.muster.protocol.floor.FloorMessage;
import dev.muster.protocol.net.TimerQueue;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class FloorServerTest {
  static final ServiceConfiguration SERVICE =
      ServiceConfiguration.read(
          XmlParser.parse(
                  "<s><service-configuration-params><on-network><floor-control-queue><depth>2</depth></floor-control-queue></on-network></service-configuration-params></s>")
              .root());

  private long nowMs;
  private final TimerQueue timers = new TimerQueue(() -> nowMs);
  private final List<String> sent = new ArrayList<>();
  private final Map<String, Participant> by = new HashMap<>();
  private FloorServer floor;

  /** a, b, c and d may queue; e may not. */
  private void start(int overridePriority, boolean dual, boolean cutIn) {
    floor =
        new FloorServer(
            timers,
            new FloorRules(
                SERVICE,
                overridePriority,
                dual,
                cutIn,
                Duration.ofSeconds(30),
                FloorMessage.NORMAL_CALL,
                true),
            () -> sent.add("inactive"));
    for (String name : List.of("a", "b", "c", "d", "e")) {
      by.put(
          name,
          new Participant(
              name,
              0,
              rights(10, !name.equals("e"), FloorRights.Precedence.NONE),
              message -> sent.add(name + " " + brief(message))));
      floor.join(by.get(name));
    }
    floor.open();
  }

  private static String brief(FloorMessage message) {
    return message.type()
        + message
            .number(FloorField.REJECT_CAUSE)
            .or(() -> message.octet(FloorField.QUEUE_INFO))
            .map(number -> " " + number)
            .orElse("")
        + message.text(FloorField.GRANTED_PARTY).map(party -> " " + party).orElse("")
        + (message.indicates(FloorMessage.DUAL_FLOOR) ? " dual" : "");
  }

  private List<String> send(String name, FloorMessage message) {
    sent.clear();
    floor.onMessage(by.get(name), message);
    return List.copyOf(sent);
  }

  private List<String> request(String name, int priority) {
    return send(name, FloorMessage.of(REQUEST).withPriority(priority));
  }

  private List<String> release(String name) {
    return send(name, FloorMessage.of(RELEASE));
  }

  private List<String> after(int seconds, String... talking) {
    sent.clear();
    for (int i = 0; i < seconds; i++) {
      Stream.of(talking).forEach(name -> floor.onMedia(by.get(name)));
      nowMs += 1000;
      timers.runDue();
    }
    return List.copyOf(sent);
  }

  @Test
  void queuesByPriorityAndThenByArrival() {
    start(FloorRules.NO_OVERRIDE, false, false);
    assertThat(request("a", 0))
        .containsExactly("a GRANTED", "b TAKEN a", "c TAKEN a", "d TAKEN a", "e TAKEN a");
    assertThat(request("a", 0)).containsExactly("a GRANTED");
    assertThat(request("e", 9)).containsExactly("e DENY 1");
    assertThat(request("b", 1)).containsExactly("b QUEUE_POSITION_INFO 1");
    assertThat(request("c", 2))
        .containsExactly("c QUEUE_POSITION_INFO 1", "b QUEUE_POSITION_INFO 2");
    assertThat(request("d", 3)).containsExactly("d DENY 7");
    assertThat(release("a")).contains("c GRANTED", "b QUEUE_POSITION_INFO 1", "a TAKEN c");
    release("b");
    assertThat(send("c", FloorMessage.of(RELEASE).wantingAck()))
        .startsWith("c ACK")
        .contains("b IDLE");
  }

  @Test
  void aHigherPriorityPreEmptsAfterTheGraceAndOnlyUpToItsLimit() {
    start(5, false, false);
    request("a", 0);
    assertThat(request("b", 4)).containsExactly("b QUEUE_POSITION_INFO 1");
    assertThat(request("e", 255)).contains("a REVOKE 4");
    assertThat(after(2, "a")).containsExactly("a REVOKE 4", "a REVOKE 4");
    assertThat(after(1, "a")).contains("e GRANTED");
    assertThat(floor.onMedia(by.get("a"))).isFalse();
    assertThat(request("c", 255)).doesNotContain("e REVOKE 4");
  }

  @Test
  void aGrantFromTheQueueIsRepeatedUntilItIsAcknowledged() {
    start(1, false, false);
    request("a", 0);
    request("b", 0);
    release("a");
    assertThat(after(1)).containsExactly("b GRANTED");
    send("b", FloorMessage.of(ACK));
    assertThat(after(2)).isEmpty();
    assertThat(after(1)).contains("b IDLE");
  }

  @Test
  void talkingTooLongIsRevokedAndMustWait() {
    start(1, false, false);
    request("a", 0);
    assertThat(after(29, "a")).isEmpty();
    assertThat(after(1, "a")).containsExactly("a REVOKE 2");
    release("a");
    assertThat(request("a", 0)).containsExactly("a DENY 4");
    assertThat(after(29)).filteredOn("b IDLE"::equals).hasSize(9);
    assertThat(after(1)).containsExactly("inactive");
    assertThat(request("a", 0)).contains("a GRANTED");
  }

  @Test
  void withAudioCutInEveryRequestTakesTheFloorAtOnce() {
    start(1, false, true);
    request("a", 9);
    assertThat(request("b", 0)).startsWith("a REVOKE 4", "b GRANTED");
    assertThat(floor.talkers()).containsExactly(by.get("b"));
  }

  @Test
  void whenOneOfTwoTalkersStopsTheOtherHasAnOrdinaryFloor() {
    start(1, true, false);
    request("a", 0);
    assertThat(request("b", 5)).contains("b GRANTED dual", "a TAKEN b dual", "c TAKEN b dual");
    assertThat(release("b")).contains("a IDLE dual", "c TAKEN a");
    request("b", 5);
    assertThat(request("c", 9)).contains("a REVOKE 4");
    assertThat(release("a")).contains("b GRANTED", "c GRANTED dual");
    assertThat(release("b")).contains("c GRANTED", "d TAKEN c");
  }

  @Test
  void aLoweredPriorityLosesItsPlaceAndItsOverride() {
    start(5, true, false);
    request("a", 1);
    request("b", 9);
    request("c", 4);
    request("d", 3);
    FloorRights lowest = rights(0, true, FloorRights.Precedence.NONE);
    sent.clear();

    floor.update(by.get("c"), lowest);
    floor.update(by.get("b"), lowest);

    assertThat(sent).contains("d QUEUE_POSITION_INFO 1", "c QUEUE_POSITION_INFO 2", "b REVOKE 3");
    assertThat(floor.talkers()).containsExactly(by.get("a"));
  }

  private static FloorRights rights(
      int priority, boolean queueing, FloorRights.Precedence precedence) {
    return new FloorRights(
        priority, queueing, null, precedence, false, Set.of(), "", FloorRights.Shown.NOTHING);
  }
}
