package dev.muster.app;

import static dev.muster.app.Stage.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.muster.client.Alert;
import dev.muster.client.AudioSource;
import dev.muster.client.Call;
import dev.muster.client.ClientListener;
import dev.muster.client.ConnectionState;
import dev.muster.client.MusterClient;
import dev.muster.client.MusterException;
import dev.muster.core.Condition;
import dev.muster.core.Coordinate;
import dev.muster.core.McpttId;
import dev.muster.core.ServiceStatus;
import java.nio.file.Path;
import java.time.Clock;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** What the client library keeps and tells of emergencies and powers, also over a restart. */
class IncidentTest {
  private static final McpttId FIRE = McpttId.of("sip:fire@example.org");

  @TempDir Path folder;
  @RegisterExtension final RunningSystem system = new RunningSystem();
  private final List<String> events = new CopyOnWriteArrayList<>();
  private MusterClient alice;
  private MusterClient bob;

  @BeforeEach
  void signIn() {
    system.start(folder, Clock.systemUTC());
    Stream.of("alice", "bob").forEach(system::addUser);
    system
        .admin()
        .put("/api/v1/groups/fire", "{'members':['alice','bob'],'invite-members':false}")
        .is(201);
    system
        .admin()
        .patch(
            "/api/v1/users/alice/profiles/1",
            "{'max-affiliations':0,'emergency-group':'%s','emergency-alert-group':'%1$s'}"
                .formatted(FIRE))
        .is(200);
    system
        .admin()
        .patch(
            "/api/v1/users/bob/profiles/1",
            "{'allow-cancel-group-emergency':true,'allow-enable-disable-user':true,'allow-request-remote-initiated-ambient-listening':true}")
        .is(200);
    alice = system.signIn("alice");
    bob =
        system.signIn(
            system
                .builder()
                .listener(
                    new ClientListener() {
                      @Override
                      public void onAlert(Alert alert, boolean open) {
                        events.add("alert " + open);
                      }

                      @Override
                      public void onConditionChanged(McpttId group, Condition condition) {
                        events.add(condition.name());
                      }
                    }),
            "bob");
    bob.affiliate(FIRE);
  }

  @Test
  void aRestartNeitherEndsNorRepeatsAnEmergency() {
    alice.setLocation(new Coordinate(-33.865, 151.209));
    alice.emergencies().raiseAlert();
    alice.emergencies().callGroup(Condition.EMERGENCY);
    until(() -> events.size() == 2);

    system.stop();
    until(() -> bob.state() == ConnectionState.RECONNECTING);
    system.startAgain();

    until(
        () ->
            bob.state() == ConnectionState.AUTHORISED
                && alice.state() == ConnectionState.AUTHORISED);
    assertThat(alice.affiliations()).containsExactly(FIRE);
    until(
        () ->
            alice.calls().stream()
                .anyMatch(call -> call.status().condition() == Condition.EMERGENCY));
    assertThat(bob.emergencies().alerts().get(0).location().orElseThrow().latitude())
        .isCloseTo(-33.865, org.assertj.core.data.Offset.offset(2e-5));
    bob.emergencies().cancelCondition(FIRE);
    alice.emergencies().cancelAlerts(Stage.ALICE);
    until(() -> events.size() == 4 && alice.affiliations().isEmpty());
    assertThat(events).containsExactly("alert true", "EMERGENCY", "NORMAL", "alert false");
  }

  @Test
  void anAlertThatEndsWhileAClientIsAwayIsClosedOnItsReturn() {
    alice.emergencies().raiseAlert();
    until(() -> events.size() == 1);
    system.admin().put("/api/v1/users/bob", "{'status':'temporarily-disabled'}").is(200);
    until(() -> bob.state() == ConnectionState.DISABLED);
    assertThatThrownBy(() -> bob.select(FIRE)).hasMessageContaining("disabled");

    alice.emergencies().cancelAlerts(Stage.ALICE);
    system.admin().put("/api/v1/users/bob", "{'status':'enabled'}").is(200);

    until(
        () ->
            events.equals(List.of("alert true", "alert false"))
                && bob.affiliations().contains(FIRE));
  }

  @Test
  void aPermanentlyDisabledUserIsSignedOutAndToldWhy() {
    bob.dispatch().setStatus(Stage.ALICE, ServiceStatus.PERMANENTLY_DISABLED);

    until(() -> alice.state() == ConnectionState.SIGNED_OUT);
    assertThat(alice.profiles()).isEmpty();
    assertThat(
            catchThrowableOfType(
                    MusterException.class, () -> alice.signIn("alice", RunningSystem.PASSWORD))
                .reason())
        .isEqualTo(MusterException.Reason.PERMANENTLY_DISABLED);
  }

  @Test
  void listeningNeedsAMicrophoneAndGivesItUpWhenItsUserTalks() {
    assertThatThrownBy(() -> bob.dispatch().listenTo(Stage.ALICE))
        .hasMessageContaining("no microphone");
    AtomicInteger open = new AtomicInteger();
    class Microphone implements AudioSource, AutoCloseable {
      Microphone() {
        open.incrementAndGet();
      }

      @Override
      public boolean read(short[] frame) {
        return true;
      }

      @Override
      public void close() {
        open.decrementAndGet();
      }
    }
    alice.close();
    alice = system.signIn(system.builder().microphone(Microphone::new), "alice");
    Call listening = bob.dispatch().listenTo(Stage.ALICE);
    until(() -> open.get() == 1);

    alice
        .emergencies()
        .callGroup(Condition.EMERGENCY)
        .talk(AudioSource.of(Ear.tone(500, 0.1)))
        .join();

    until(() -> open.get() == 0 && listening.status().state() == Call.State.ENDED);
  }
}
