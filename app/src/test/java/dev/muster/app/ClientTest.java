package dev.muster.app;

import static dev.muster.core.profile.ProfileCatalogue.KMS_URI;
import static dev.muster.core.profile.ProfileCatalogue.NAME;
import static dev.muster.core.profile.ProfileCatalogue.PRE_SELECTED;
import static dev.muster.core.profile.ProfileCatalogue.PRIORITY;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.muster.client.ClientListener;
import dev.muster.client.ConnectionState;
import dev.muster.client.MusterClient;
import dev.muster.core.profile.UserProfile;
import dev.muster.server.MusterServer;
import dev.muster.server.Settings;
import dev.muster.testkit.TestCertificate;
import dev.muster.testkit.TestClock;
import dev.muster.testkit.Web;
import java.net.InetAddress;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

class ClientTest {
  private static final String ALICE = "/api/v1/users/alice";

  @TempDir Path folder;
  @RegisterExtension final RunningSystem system = new RunningSystem();

  private MusterClient alice(Clock clock) {
    system.start(folder, clock);
    system.addUser("alice");
    system.admin().put(ALICE + "/profiles/2", "{'name':'Night'}").is(201);
    return system.signIn("alice");
  }

  @Test
  void followsChangesAndTellsItsListener() {
    MusterClient radio = alice(Clock.systemUTC());
    BlockingQueue<Optional<UserProfile>> heard = new LinkedBlockingQueue<>();
    ClientListener listener =
        new ClientListener() {
          @Override
          public void onActiveProfileChanged(Optional<UserProfile> profile) {
            heard.add(profile);
          }
        };
    MusterClient tablet = system.signIn(system.builder().listener(listener), "alice");
    tablet.selectProfile(2);

    system.admin().patch(ALICE + "/profiles/2", "{'priority':9}");
    await().until(() -> heard.size() == 3 && radio.profiles().get(1).get(PRIORITY) == 9);
    system.admin().delete(ALICE + "/profiles/2");

    await().until(() -> tablet.profiles().size() == 1 && active(tablet) == 1 && heard.size() >= 4);
    assertThat(heard)
        .extracting(
            profile -> profile.map(one -> one.index() + "/" + one.get(PRIORITY)).orElse("none"))
        .containsExactly("1/0", "2/0", "2/9", "1/0");
    assertThat(radio.withFallbacks(radio.profiles().get(0)).get(KMS_URI)).contains("/kms/");
  }

  @Test
  void aRefusalSaysWhyAndChangesNothing() {
    MusterClient radio = alice(Clock.systemUTC());
    system.admin().patch(ALICE + "/profiles/2", "{'enabled':false}");

    assertThatThrownBy(() -> radio.selectProfile(2)).hasMessage("user profile 2 is disabled");
    assertThatThrownBy(() -> radio.selectProfile(0)).hasMessage("user profile 0 does not exist");
    assertThatThrownBy(() -> radio.update(1, PRIORITY, 9))
        .hasMessageContaining("priority belongs to");
    assertThat(radio.activeProfile().orElseThrow().get(PRIORITY)).isZero();
    radio.signOut();
    assertThatThrownBy(() -> radio.signIn("alice", "wrong"))
        .hasMessage("wrong user name or password");
    assertThat(system.admin().get(ALICE + "/clients").json()).isEmpty();
  }

  @Test
  void ownEditsMergeWithAnAdministrators() {
    MusterClient radio = alice(Clock.systemUTC());
    CompletableFuture<Void> administrator =
        CompletableFuture.runAsync(
            () ->
                IntStream.rangeClosed(1, 4)
                    .forEach(
                        i ->
                            system
                                .admin()
                                .patch(ALICE + "/profiles/1", "{'priority':" + i + "}")
                                .is(200)));
    IntStream.rangeClosed(1, 4).forEach(i -> radio.update(1, NAME, "n" + i));
    administrator.join();
    radio.update(2, PRE_SELECTED, true);

    system.admin().get(ALICE + "/profiles/1").is(200, "\"priority\":4", "\"name\":\"n4\"");
    assertThat(radio.profiles())
        .extracting(UserProfile::isPreSelected)
        .containsExactly(false, true);
  }

  @Test
  void afterAServerRestartItCatchesUpAndRestoresItsProfile() {
    MusterClient radio = alice(Clock.systemUTC());
    radio.selectProfile(2);

    system.stop();
    await().until(() -> radio.state() == ConnectionState.RECONNECTING);
    assertThat(active(radio)).isEqualTo(2);
    // The change is made on other ports, where the client cannot hear of it.
    try (MusterServer elsewhere =
        new MusterServer(
            Settings.of(folder, Settings.Network.loopback(), null), Clock.systemUTC())) {
      Web web = new Web(elsewhere.addresses().base());
      web.as(web.token("admin", RunningSystem.PASSWORD, Web.ADMIN_SCOPE))
          .patch(ALICE + "/profiles/2", "{'priority':9}")
          .is(200);
    }
    system.startAgain();

    await().atMost(Duration.ofSeconds(20)).until(() -> radio.state() == ConnectionState.AUTHORISED);
    assertThat(radio.activeProfile().orElseThrow().get(PRIORITY)).isEqualTo(9);
    system.admin().get(ALICE + "/clients").is(200, "\"activeProfile\":2");
  }

  @Test
  void withNoUsableProfileItWaitsForOne() {
    MusterClient radio = alice(Clock.systemUTC());
    system.admin().patch(ALICE + "/profiles/1", "{'enabled':false}");
    await()
        .until(
            () ->
                radio.state() == ConnectionState.NO_ACTIVE_PROFILE
                    && radio.enabledProfiles().size() == 1);

    MusterClient tablet = system.signIn("alice");
    assertThat(tablet.activeProfile()).isEmpty();
    tablet.selectProfile(2);
    system.admin().patch(ALICE + "/profiles/1", "{'enabled':true}");

    await().until(() -> radio.state() == ConnectionState.AUTHORISED);
    assertThat(List.of(active(radio), active(tablet))).containsExactly(1, 2);
  }

  @Test
  void aPasswordResetSignsItOut() {
    MusterClient radio = alice(Clock.systemUTC());
    system.admin().put(ALICE, "{'password':'new'}");
    await().until(() -> radio.state() == ConnectionState.SIGNED_OUT);
    assertThat(radio.profiles()).isEmpty();
  }

  @Test
  void itKeepsWorkingLongAfterItsFirstToken() {
    TestClock clock = new TestClock();
    MusterClient radio = alice(clock);
    clock.advance(Duration.ofDays(2));
    system.signInAsAdministrator();

    system.admin().patch(ALICE + "/profiles/1", "{'priority':9}").is(200);

    await().until(() -> radio.activeProfile().orElseThrow().get(PRIORITY) == 9);
  }

  @Test
  void overTlsItTrustsOnlyWhatItIsToldTo() throws Exception {
    TestCertificate certificate = TestCertificate.create(folder, "server");
    Settings.Tls tls = new Settings.Tls(certificate.certificate(), certificate.key(), 0, null);
    Settings.Network network =
        new Settings.Network(InetAddress.getLoopbackAddress(), 0, 0, tls, List.of(), false);
    try (MusterServer server =
            new MusterServer(Settings.of(folder, network, "pw"), Clock.systemUTC());
        MusterClient wary = MusterClient.builder(server.addresses().base()).build();
        MusterClient radio =
            MusterClient.builder(server.addresses().base())
                .tls(certificate.trustedBy(null))
                .build()) {
      assertThatThrownBy(() -> wary.signIn("admin", "pw"))
          .hasMessageContaining("certification path");
      radio.signIn("admin", "pw");

      Cli muster = new Cli(Map.of("HOME", folder.toString(), "MUSTER_PASSWORD", "pw"));
      muster
          .run("login", "--server", server.addresses().base(), "--ca", certificate.certificate())
          .is(0);
      muster.run("user", "clients", "admin").is(0, radio.clientId(), "TLS");
    }
  }

  private static int active(MusterClient client) {
    return client.activeProfile().map(UserProfile::index).orElse(-1);
  }
}
