package dev.muster.client.internal.offnetwork;

import static dev.muster.client.Call.Floor.TALKING;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.muster.client.Alert;
import dev.muster.client.Call;
import dev.muster.client.internal.keys.CallKeys;
import dev.muster.core.Commencement;
import dev.muster.core.Condition;
import dev.muster.core.group.GroupCatalogue;
import dev.muster.core.profile.ProfileCatalogue;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class StationTest {
  private final Field field = new Field(1);
  private final Field.Device alice = field.add("alice");
  private final Field.Device bob = field.add("bob");
  private final Field.Device carol = field.add("carol");

  @AfterEach
  void leaksNothing() {
    field.close();
  }

  private Call talk(Field.Device device) {
    Call call = device.dial(Condition.NORMAL);
    field.pass(200);
    device.press(call);
    field.pass(500);
    return call;
  }

  @Test
  void aCallIsProbedForThenAnnouncedAndTheFloorIsTakenUnanswered() throws Exception {
    field.switchOn();
    field.sent.clear();
    Call call = alice.dial(Condition.NORMAL);
    field.pass(140);
    assertThat(call.status().state()).isEqualTo(Call.State.CALLING);
    field.pass(10);
    alice.press(call);
    field.pass(120);

    assertThat(alice.is(TALKING)).isTrue();
    assertThat(
            field.sent.stream()
                .filter(one -> one.channel().getPort() == 8809)
                .map(one -> (int) one.bytes()[0]))
        .startsWith(1, 1, 1, 1, 2);
    assertThat(
            field.sent.stream()
                .filter(one -> one.channel().getPort() != 8809)
                .map(one -> one.bytes()[0] & 0x0F))
        .containsExactly(0, 0, 0, 2);
  }

  @Test
  void whoAffiliatesLateOrComesIntoRangeHearsTheTalkerWithinASecond() {
    bob.affiliated = false;
    carol.area = 1;
    field.switchOn();
    talk(alice);
    assertThat(List.of(bob, carol)).allMatch(device -> device.heard.isEmpty());

    bob.affiliated = true;
    bob.configure();
    carol.area = 0;
    field.pass(1000);

    assertThat(List.of(bob, carol))
        .allSatisfy(
            device -> {
              assertThat(device.heard).containsExactly(alice.ssrc);
              assertThat(device.status().talkers()).containsExactly(alice.user);
            });
  }

  @Test
  void ofTwoCallsThatMeetTheOlderStaysUnlessTheOtherIsAnEmergency() {
    bob.area = 1;
    carol.area = 2;
    field.switchOn();
    talk(alice);
    field.pass(2000);
    talk(bob);
    List<Object> older = alice.groupCall().orElseThrow().key();

    bob.area = 0;
    field.pass(500);
    assertThat(field.devices).filteredOn(device -> device.is(TALKING)).hasSize(1);
    field.pass(14_000);
    assertThat(bob.groupCall().orElseThrow().key()).isEqualTo(older);

    carol.press(carol.dial(Condition.EMERGENCY));
    carol.area = 0;
    field.pass(1000);
    assertThat(field.devices)
        .allMatch(device -> device.status().condition() == Condition.EMERGENCY);
    assertThat(field.devices).filteredOn(device -> device.is(TALKING)).containsExactly(carol);
    assertThat(alice.endings).isEmpty();
  }

  @Test
  void theQueueIsHandedOnWithTheFloorAndOutlivesATalkerWhoVanishes() {
    field.switchOn();
    Call hers = talk(alice);
    talk(bob);
    talk(carol);
    assertThat(List.of(bob.status().queuePosition(), carol.status().queuePosition()))
        .containsExactly(1, 2);

    hers.stopTalking();
    field.pass(600);
    assertThat(bob.is(TALKING)).isTrue();
    assertThat(carol.status().queuePosition()).isEqualTo(1);

    bob.area = 1;
    field.pass(5000);
    assertThat(carol.is(TALKING)).isTrue();
  }

  @Test
  void aBroadcastHasOneTalkerAndEndsWithItsBurst() {
    field.switchOn();
    Call call = alice.station.broadcast(Field.FIRE);
    alice.press(call);
    field.pass(500);
    bob.press(bob.station.calls().get(0));

    assertThat(bob.heard).containsExactly(alice.ssrc);
    assertThat(bob.status().reason()).contains("receive only");
    call.stopTalking();
    field.pass(200);
    assertThat(field.devices)
        .allSatisfy(device -> assertThat(device.endings).containsExactly("the broadcast is over"));
  }

  @Test
  void aPrivateCallRingsIsAnsweredBecomesAnEmergencyAndEndsOverALossyLink() {
    alice
        .with(ProfileCatalogue.ALLOW_EMERGENCY_PRIVATE_CALL, true)
        .with(ProfileCatalogue.ALLOW_CANCEL_PRIVATE_EMERGENCY_CALL, true);
    field.loss = 0.2;
    field.switchOn();
    Call call =
        alice.station.callUser(bob.user, Commencement.MANUAL, Condition.NORMAL, CallKeys.CLEAR);
    field.pass(1000);
    assertThat(bob.status().state()).isEqualTo(Call.State.RINGING);

    bob.station.calls().get(0).answer();
    field.pass(1000);
    alice.press(call);
    call.upgrade(Condition.EMERGENCY);
    field.pass(4000);
    assertThat(bob.heard).containsExactly(alice.ssrc);
    assertThat(bob.status().condition()).isEqualTo(Condition.EMERGENCY);
    assertThat(carol.station.calls()).isEmpty();

    call.cancelCondition();
    field.pass(1000);
    assertThat(bob.status().condition()).isEqualTo(Condition.NORMAL);
    call.hangUp();
    field.pass(1000);
    assertThat(bob.endings).containsExactly("the other party has left the call");
  }

  @Test
  void aCallerLearnsThatTheOtherDeclinedOrIsNotInRange() {
    carol.area = 1;
    field.switchOn();
    alice.station.callUser(carol.user, Commencement.AUTOMATIC, Condition.NORMAL, CallKeys.CLEAR);
    alice.station.callUser(bob.user, Commencement.MANUAL, Condition.NORMAL, CallKeys.CLEAR);
    field.pass(2000);
    bob.station.calls().get(0).hangUp();
    field.pass(200);

    assertThat(alice.endings)
        .containsExactly("sip:carol@example.org is not in range", "the called user declined");
  }

  @Test
  void anAlertReachesLatecomersUntilItIsCancelledOrItsDeviceIsGone() {
    carol.area = 1;
    field.switchOn();
    alice.station.raiseAlert(Field.FIRE);
    bob.station.raiseAlert(Field.FIRE);
    field.pass(1000);
    carol.area = 0;
    field.pass(5000);
    assertThat(carol.station.alerts())
        .hasSize(2)
        .allMatch(
            alert -> alert.location().isPresent() && alert.organization().equals("City Fire"));
    assertThatThrownBy(() -> carol.station.cancelAlerts(alice.user))
        .hasMessageContaining("allow-cancel-any-emergency-alert");

    alice.station.cancelAlerts(alice.user);
    bob.area = 1;
    field.pass(200);
    assertThat(carol.station.alerts()).extracting(Alert::user).containsExactly(bob.user);
    field.pass(30_000);
    assertThat(carol.station.alerts()).isEmpty();
  }

  @Test
  void aReplayRevivesNoEmergencyNoTalkerAndNoCall() {
    field.switchOn();
    Call emergency = alice.dial(Condition.EMERGENCY);
    alice.press(emergency);
    Call broadcast = bob.station.broadcast(Field.FIRE);
    Call direct =
        bob.station.callUser(carol.user, Commencement.MANUAL, Condition.NORMAL, CallKeys.CLEAR);
    field.pass(1000);
    List<Field.Datagram> recording = List.copyOf(field.sent);
    Stream.of(broadcast, direct).forEach(Call::hangUp);
    emergency.stopTalking();
    emergency.cancelCondition();
    field.pass(6000);

    recording.forEach(field::inject);
    field.pass(500);
    assertThat(carol.station.calls()).hasSize(1);
    assertThat(carol.status().condition()).isEqualTo(Condition.NORMAL);
    assertThat(carol.status().talkers()).isEmpty();

    field.pass(40_000);
    recording.forEach(field::inject);
    field.pass(500);
    assertThat(field.devices).allMatch(device -> device.station.calls().isEmpty());
  }

  @Test
  void garbageStopsNothingAndGivesTheFloorToNobodyWhoMayNotTalk() {
    field.switchOn();
    alice.station.raiseAlert(Field.FIRE);
    alice.station.callUser(bob.user, Commencement.AUTOMATIC, Condition.NORMAL, CallKeys.CLEAR);
    talk(alice);
    talk(bob);
    List<Field.Datagram> seeds = List.copyOf(field.sent);

    for (int i = 0; i < 20_000; i++) {
      Field.Datagram seed = seeds.get(field.random.nextInt(seeds.size()));
      byte[] bytes =
          Arrays.copyOf(
              seed.bytes(),
              field.random.nextInt(4) == 0 ? field.random.nextInt(1, 300) : seed.bytes().length);
      field
          .random
          .ints(1 + field.random.nextInt(3), 0, bytes.length)
          .forEach(at -> bytes[at] = (byte) field.random.nextInt());
      field.inject(new Field.Datagram(seed.channel(), bytes));
      field.pass(i % 50 == 0 ? Field.STEP_MS : 0);
      assertThat(carol.is(TALKING)).isFalse();
    }
    field.pass(120_000);
    carol.heard.clear();
    talk(alice);
    field.pass(1000);

    assertThat(carol.heard).containsExactly(alice.ssrc);
  }

  @Test
  void aClockThatJumpsEndsNoCallAndLetsNoEmergencyStick() {
    field.group =
        field.group.with(GroupCatalogue.OFF_NETWORK_MAXIMUM_DURATION, Duration.ofMinutes(10));
    field.switchOn();
    talk(bob);
    alice.skewMs = Duration.ofDays(400).toMillis();
    Call call = alice.dial(Condition.EMERGENCY);
    field.pass(1000);
    alice.skewMs = -alice.skewMs;
    call.cancelCondition();
    field.pass(1000);

    assertThat(field.devices)
        .allMatch(
            device -> device.endings.isEmpty() && device.status().condition() == Condition.NORMAL);
  }
}
