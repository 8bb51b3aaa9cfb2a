package dev.muster.app;

import static dev.muster.app.Stage.ALICE;
import static dev.muster.app.Stage.until;
import static dev.muster.client.DeviceState.OFF_NETWORK_UE;
import static dev.muster.client.DeviceState.OFF_NETWORK_USER;
import static dev.muster.client.DeviceState.ON_NETWORK_UE;
import static dev.muster.client.DeviceState.ON_NETWORK_USER;
import static dev.muster.client.DeviceState.ON_NETWORK_USER_NO_SERVER;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.muster.client.Bearer;
import dev.muster.client.Call;
import dev.muster.client.ConnectionState;
import dev.muster.client.DeviceState;
import dev.muster.client.MusterClient;
import dev.muster.core.Condition;
import dev.muster.core.McpttId;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

class DeviceStateTest {
  @TempDir Path folder;
  @RegisterExtension final RunningSystem system = new RunningSystem();
  private Handset radio;
  private McpttId fire;

  @BeforeEach
  void start() throws IOException {
    system.start(folder.resolve("data"), Clock.systemUTC());
    Stream.of("alice", "bob").forEach(system::addUser);
    fire = system.addOffNetworkGroup("fire", "alice", "bob");
    radio = new Handset(system, folder.resolve("radio"));
  }

  @Test
  void everyMoveBetweenTheFiveStatesIsMadeAndTold() {
    List<DeviceState> path = new ArrayList<>(List.of(radio.client.deviceState()));
    BiConsumer<Runnable, List<DeviceState>> step =
        (event, expected) -> {
          event.run();
          until(() -> radio.states.size() >= expected.size());
          assertThat(radio.states).isEqualTo(expected);
          path.addAll(expected);
          radio.states.clear();
        };
    Runnable signIn = () -> radio.signIn("alice");
    Runnable signOut = radio.client::signOut;
    Runnable cut = () -> radio.network = false;
    Runnable mend = () -> radio.network = true;

    step.accept(signIn, List.of(ON_NETWORK_USER));
    step.accept(cut, List.of(OFF_NETWORK_USER));
    step.accept(signOut, List.of(OFF_NETWORK_UE));
    step.accept(signIn, List.of(OFF_NETWORK_USER));
    step.accept(mend, List.of(ON_NETWORK_USER_NO_SERVER, ON_NETWORK_USER));
    step.accept(signOut, List.of(ON_NETWORK_UE));
    step.accept(cut, List.of(OFF_NETWORK_UE));
    step.accept(mend, List.of(ON_NETWORK_UE));
    step.accept(signIn, List.of(ON_NETWORK_USER));
    step.accept(system::stop, List.of(ON_NETWORK_USER_NO_SERVER));
    step.accept(signOut, List.of(ON_NETWORK_UE));
    step.accept(signIn, List.of(ON_NETWORK_USER_NO_SERVER));
    step.accept(cut, List.of(OFF_NETWORK_USER));
    step.accept(mend, List.of(ON_NETWORK_USER_NO_SERVER));
    step.accept(system::startAgain, List.of(ON_NETWORK_USER));

    assertThat(IntStream.range(1, path.size()).mapToObj(i -> path.subList(i - 1, i + 1)).distinct())
        .hasSize(13);
  }

  @Test
  void withALoopbackServerThatIsDownTheNetworkCountsAsUp() {
    MusterClient client = system.signIn("alice");
    system.stop();

    until(() -> client.deviceState() == ON_NETWORK_USER_NO_SERVER);
    assertThatThrownBy(() -> client.offNetwork().callGroup(fire))
        .hasMessageContaining("no off-network bearer");
  }

  @Test
  void aGroupThatTheDeviceCannotUseSaysWhy() {
    system
        .admin()
        .put("/api/v1/groups/secret", "{'members':['alice'],'protect-media':true}")
        .is(201);
    system
        .admin()
        .put("/api/v1/groups/amr", "{'members':['alice'],'preferred-voice-encodings':['AMR-WB']}")
        .is(201);
    system
        .admin()
        .patch(
            "/api/v1/users/alice/profiles/1",
            "{'kms-uri':'urn:nowhere','off-network-groups':['sip:fire@example.org','sip:secret@example.org','sip:amr@example.org','sip:gone@example.org']}")
        .is(200);
    radio.signIn("alice");

    assertThat(radio.client.offNetwork().groups())
        .extracting(group -> group.unavailable().orElse("usable"))
        .zipSatisfy(
            List.of("usable", "no keys", "none of the codecs", "no configuration"),
            (reason, words) -> assertThat(reason).contains(words));
    assertThatThrownBy(
            () -> radio.client.offNetwork().callGroup(McpttId.of("sip:secret@example.org")))
        .hasMessageContaining("no keys");
  }

  @Test
  void anOnNetworkUserHearsAnOffNetworkGroupAndTheServerAtOnce() throws IOException {
    system.addUser("carol");
    McpttId police =
        McpttId.of(
            system
                .admin()
                .put("/api/v1/groups/police", "{'members':['alice','carol']}")
                .is(201)
                .json()
                .path("id")
                .asText());
    Handset bobs = new Handset(system, folder.resolve("bob"));
    MusterClient carol = system.signIn("carol");
    radio.signIn("alice");
    bobs.signIn("bob");
    bobs.network = false;
    bobs.reach(OFF_NETWORK_USER);
    Stream.of(fire, police).forEach(radio.client::affiliate);
    bobs.client.select(fire);
    carol.select(police);

    var unused =
        List.of(
            bobs.client.callGroup(fire).talk(Ear.endless(500)),
            carol.callGroup(police).talk(Ear.endless(1500)));

    until(() -> radio.ear.heard(500, 1500) >= 400);
    assertThat(radio.client.deviceState()).isEqualTo(ON_NETWORK_USER);
    assertThat(radio.client.calls())
        .filteredOn(Call::isOffNetwork)
        .extracting(Call::peer)
        .containsExactly(fire);
  }

  @Test
  void anAlertThatWentOffNetworkReachesTheServerWhenThatIsBack() {
    MusterClient bob = system.signIn("bob");
    bob.affiliate(fire);
    radio.signIn("alice");
    radio.client.select(fire);
    radio.network = false;
    radio.reach(OFF_NETWORK_USER);

    radio.client.emergencies().raiseAlert();
    assertThat(bob.emergencies().alerts()).isEmpty();
    radio.network = true;

    until(() -> bob.emergencies().alerts().size() == 1);
    assertThat(radio.client.selectedGroup()).contains(fire);
    radio.client.emergencies().cancelAlerts(ALICE);
    until(
        () ->
            bob.emergencies().alerts().isEmpty() && radio.client.emergencies().alerts().isEmpty());
  }

  @Test
  void anAlertWhileTheClientReconnectsIsNotLost() throws IOException {
    MusterClient bob = system.signIn("bob");
    bob.affiliate(fire);
    AtomicBoolean network = new AtomicBoolean(true);
    try (Tunnel tunnel = new Tunnel(system.server().sipPort())) {
      MusterClient alice =
          system.signIn(system.builder().sipProxy(tunnel.uri()).network(network::get), "alice");
      alice.select(fire);
      network.set(false);
      until(() -> alice.state() == ConnectionState.RECONNECTING);
      tunnel.hold();
      network.set(true);
      until(() -> tunnel.connections.get() == 2);

      assertThatThrownBy(alice.emergencies()::raiseAlert)
          .hasMessageContaining("waits for the server");
      tunnel.release();
      until(() -> bob.emergencies().alerts().size() == 1);
      alice.close();
    }
  }

  @Test
  void anEmergencyGoesOffNetworkWhenTheServerIsSilent() throws IOException {
    radio.signIn("bob");
    radio.client.affiliate(fire);
    try (Tunnel tunnel = new Tunnel(system.server().sipPort())) {
      MusterClient alice =
          system.signIn(
              system
                  .builder()
                  .sipProxy(tunnel.uri())
                  .bearer(Bearer.loopback(folder.resolve("air"))),
              "alice");
      alice.select(fire);
      tunnel.hold();

      assertThat(alice.emergencies().callGroup(Condition.EMERGENCY).isOffNetwork()).isTrue();
      until(
          () -> radio.client.emergencies().conditions().equals(Map.of(fire, Condition.EMERGENCY)));
      tunnel.release();
      alice.close();
    }
  }
}
