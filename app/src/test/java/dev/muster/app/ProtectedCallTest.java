package dev.muster.app;

import static dev.muster.app.Stage.ALICE;
import static dev.muster.app.Stage.BOB;
import static dev.muster.app.Stage.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.muster.client.Bearer;
import dev.muster.client.Call;
import dev.muster.client.DeviceState;
import dev.muster.client.MusterClient;
import dev.muster.client.internal.audio.Vocoder;
import dev.muster.core.Commencement;
import dev.muster.core.Condition;
import dev.muster.core.McpttId;
import dev.muster.core.Protection;
import dev.muster.protocol.keys.KeyException;
import dev.muster.protocol.keys.Mikey;
import dev.muster.protocol.keys.TrafficKey;
import dev.muster.protocol.media.Codec;
import dev.muster.protocol.media.Rtp;
import dev.muster.protocol.srtp.GroupSrtp;
import dev.muster.testkit.TestClock;
import dev.muster.testkit.Web;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** Protected calls between real clients. */
class ProtectedCallTest {
  private static final McpttId FIRE = McpttId.of("sip:fire@example.org");
  private static final String GROUP = "/api/v1/groups/fire";
  private static final String BOTH =
      "{'protect-media':true,'protect-floor-control-signalling':true,'preferred-voice-encodings':['PCMU']}";
  private static final String BOTH_RIGHTS =
      "{'allow-private-call-media-protection':true,'allow-private-call-floor-control-protection':true}";

  @TempDir Path folder;
  @RegisterExtension final RunningSystem system = new RunningSystem();
  private final TestClock clock = new TestClock();

  @BeforeEach
  void start() {
    system.start(folder.resolve("data"), clock);
    Stream.of("alice", "bob").forEach(system::addUser);
    system.addOffNetworkGroup("fire", "alice", "bob");
  }

  private void edit(String user, String json) {
    system.admin().patch("/api/v1/users/" + user + "/profiles/1", json).is(200);
  }

  private double metric(String name) {
    return Double.parseDouble(
        Web.find("\n" + name + " (\\S+)", system.admin().get("/metrics").text()));
  }

  private static Call in(MusterClient client) {
    until(
        () -> client.calls().stream().anyMatch(call -> call.status().state() == Call.State.ACTIVE));
    return client.calls().get(0);
  }

  private static void assertHeard(Call call, Ear ear, int hertz) {
    CompletableFuture<Void> burst = call.talk(Ear.endless(hertz));
    until(() -> ear.heard(hertz) >= 60 || burst.isDone());
    call.stopTalking();
    burst.join();
  }

  private static long toneIn(List<ByteBuffer> packets) {
    Ear ear = new Ear();
    Vocoder decoder = Vocoder.of(Codec.PCMU);
    packets.forEach(packet -> ear.write(decoder.decode(Arrays.copyOf(Rtp.payload(packet), 160))));
    return ear.heard(500);
  }

  @Test
  void onlyMembersHearAndACallOutlivesItsKey() throws IOException {
    system.addUser("dave");
    system.admin().put(GROUP, "{'members':['alice','bob','dave']}").is(200);
    system.admin().patch(GROUP, BOTH).is(200);
    edit("dave", "{'implicit-affiliations':['" + FIRE + "']}");
    Ear atBob = new Ear();
    MusterClient alice = system.signIn("alice");
    MusterClient bob = system.signIn(system.builder().speaker(atBob), "bob");
    try (Insider dave = new Insider(system, "dave")) {
      dave.subscribe(FIRE);
      GroupSrtp old =
          new GroupSrtp(dave.key(TrafficKey.Purpose.GMK, "GMK-GKTPs"), "sip:dave@example.org");
      assertThat(dave.key(TrafficKey.Purpose.MKFC, "MKFC-GKTPs").secret())
          .isNotEqualTo(old.key().secret());
      bob.affiliate(FIRE);
      alice.select(FIRE);
      Call call = alice.callGroup(FIRE);
      assertThat(dave.answer().body()).contains("RTP/SAVP").doesNotContain("key-mgmt");
      assertThat(in(bob).status().protection()).isEqualTo(new Protection(true, true));
      CompletableFuture<Void> burst = call.talk(Ear.endless(500));

      List<ByteBuffer> relayed = new ArrayList<>();
      while (relayed.size() < 10) {
        relayed.add(dave.packet());
      }
      assertThat(toneIn(relayed)).isZero();
      assertThat(toneIn(relayed.stream().map(old::unprotectSpeech).toList())).isGreaterThan(100);
      until(() -> atBob.heard(500) > 60);

      // Bob is removed. What the relay sends is then of no use to the key that he had.
      assertThat(bob.security().groupKeyId(FIRE)).contains(old.key().name());
      system.admin().put(GROUP, "{'members':['alice','dave']}").is(200);
      GroupSrtp next =
          new GroupSrtp(dave.key(TrafficKey.Purpose.GMK, "pending"), "sip:dave@example.org");
      assertThat(alice.security().groupKeyId(FIRE)).contains(old.key().name());
      until(() -> metric("muster_keys_backlog") == 0);
      // In two steps, since four seconds without speech would free the floor.
      for (int step = 0; step < 2; step++) {
        clock.advance(Duration.ofMillis(2600));
        double before = metric("muster_media_relayed_total");
        until(() -> metric("muster_media_relayed_total") > before + 2);
      }
      ByteBuffer packet = dave.packet();
      for (; GroupSrtp.keyOfSpeech(packet) == old.key().id(); packet = dave.packet()) {
        old.unprotectSpeech(packet);
      }
      assertThat(
              toneIn(
                  Stream.of(packet, dave.packet(), dave.packet())
                      .map(next::unprotectSpeech)
                      .toList()))
          .isPositive();
      ByteBuffer relabelled = dave.packet();
      relabelled.putInt(relabelled.limit() - 12, old.key().id());
      assertThatThrownBy(() -> old.unprotectSpeech(relabelled)).isInstanceOf(KeyException.class);
      assertThat(burst).isNotDone();
      until(() -> bob.security().groupKeyId(FIRE).isEmpty() && bob.calls().isEmpty());

      // The server takes a floor control key once, and only from whoever signed it.
      byte[] csk =
          Mikey.seal(
              TrafficKey.random(TrafficKey.Purpose.CSK),
              dave.keys,
              "sip:mcptt@example.org",
              dave.keys.kms(),
              clock.instant(),
              new byte[0]);
      dave.upload(csk).is(200);
      dave.upload(csk).is(403, "used before");
      csk[25] ^= 1;
      dave.upload(csk).is(403, "not signed");
      system
          .admin()
          .get("/metrics")
          .is(
              200,
              "muster_keys_dropped_total{cause=\"replayed\"} 1",
              "muster_keys_dropped_total{cause=\"forged\"} 1");
    }
  }

  @Test
  void anAdministratorChangesTheKeyOnDemand() throws IOException {
    system.admin().postJson(GROUP + "/keys", "").is(409, "not protected");
    system.admin().patch(GROUP, "{'protect-media':true}").is(200);
    try (Insider bob = new Insider(system, "bob")) {
      bob.subscribe(FIRE);
      TrafficKey old = bob.key(TrafficKey.Purpose.GMK, "GMK-GKTPs");

      system.admin().postJson(GROUP + "/keys", "").is(204);

      assertThat(bob.key(TrafficKey.Purpose.GMK, "pending").secret()).isNotEqualTo(old.secret());
      assertThat(system.admin().get("/api/v1/history?limit=1").text()).contains("a change of keys");
    }
  }

  @Test
  void firstToAnswerAndAmbientListeningAreProtectedToo() {
    edit(
        "alice",
        "{'allow-private-call-media-protection':true,'allow-request-first-to-answer-call':true,'allow-request-remote-initiated-ambient-listening':true}");
    Ear atAlice = new Ear();
    MusterClient alice = system.signIn(system.builder().speaker(atAlice), "alice");
    MusterClient bob = system.signIn(system.builder().microphone(() -> Ear.endless(700)), "bob");

    Call first = alice.callFirstToAnswer(List.of(BOB));
    until(() -> !bob.calls().isEmpty());
    bob.calls().get(0).answer();
    assertThat(in(alice).status().protection().media()).isTrue();
    assertHeard(in(bob), atAlice, 500);
    first.hangUp();
    until(() -> bob.calls().isEmpty() && alice.calls().isEmpty());

    Call ambient = alice.dispatch().listenTo(BOB);
    until(() -> atAlice.heard(700) >= 60);
    assertThat(ambient.status().protection().media()).isTrue();
  }

  @Test
  void withoutAKeyThereIsNoCallAndAnEmergencyIsStillKnown() {
    system.admin().patch(GROUP, "{'protect-media':true}").is(200);
    edit(
        "alice",
        "{'kms-uri':'"
            + system.server().addresses().base()
            + "/gone','allow-private-call-media-protection':true}");
    MusterClient alice = system.signIn("alice");
    MusterClient bob = system.signIn("bob");
    bob.affiliate(FIRE);
    alice.select(FIRE);

    assertThatThrownBy(() -> alice.callGroup(FIRE)).hasMessageContaining("no keys for " + FIRE);
    assertThatThrownBy(() -> alice.emergencies().callGroup(Condition.EMERGENCY))
        .hasMessageContaining("no key");
    until(() -> bob.emergencies().conditions().get(FIRE) == Condition.EMERGENCY);
    assertThatThrownBy(() -> alice.emergencies().callUser(BOB))
        .hasMessageContaining("an alert was raised instead");
    until(() -> bob.emergencies().alerts().size() == 1);
    assertThat(bob.calls()).isEmpty();

    edit("alice", "{'kms-uri':null}");
    until(() -> alice.security().missingKey(FIRE).isEmpty());
    alice.emergencies().callGroup(Condition.EMERGENCY);
    assertThat(in(bob).status().protection().media()).isTrue();
  }

  @Test
  void aUserInTroubleWhoseKeyComesLateIsInvitedToTheCall() throws IOException {
    system.admin().patch(GROUP, "{'protect-media':true}").is(200);
    MusterClient alice;
    CompletableFuture<Call> own;
    try (ServerSocket silentKms = new ServerSocket(0, 8, InetAddress.getLoopbackAddress())) {
      edit("alice", "{'kms-uri':'http://127.0.0.1:" + silentKms.getLocalPort() + "/kms'}");
      MusterClient bob = system.signIn("bob");
      bob.select(FIRE);
      until(() -> bob.security().groupKeyId(FIRE).isPresent());
      alice = system.signIn("alice");
      alice.select(FIRE);
      own = CompletableFuture.supplyAsync(() -> alice.emergencies().callGroup(Condition.EMERGENCY));
      until(() -> bob.emergencies().conditions().get(FIRE) == Condition.EMERGENCY);
      bob.callGroup(FIRE);
    }
    assertThatThrownBy(own::join).hasMessageContaining("no key");

    edit("alice", "{'kms-uri':null}");
    until(() -> alice.security().groupKeyId(FIRE).isPresent());
    clock.advance(Duration.ofSeconds(5));
    assertThat(in(alice).status().condition()).isEqualTo(Condition.EMERGENCY);
  }

  @Test
  void anEmergencyCallThatTheCalleeCannotOpenBecomesAnAlert() throws IOException {
    edit(
        "alice",
        "{'allow-private-call-media-protection':true,'allow-manual-off-network-switch':true}");
    edit(
        "bob",
        "{'kms-uri':'"
            + system.server().addresses().base()
            + "/gone','allow-failure-restriction':true}");
    Path air = folder.resolve("air");
    MusterClient alice = system.signIn(system.builder().bearer(Bearer.loopback(air)), "alice");
    MusterClient bob = system.signIn(system.builder().bearer(Bearer.loopback(air)), "bob");
    Stream.of(alice, bob).forEach(client -> client.select(FIRE));
    until(() -> system.admin().get("/metrics").text().contains("muster_keys_provisioned_total 2"));

    assertThatThrownBy(() -> alice.emergencies().callUser(BOB))
        .hasMessageContaining("an alert was raised instead");
    until(() -> !bob.emergencies().alerts().isEmpty());
    alice.emergencies().cancelAlerts(ALICE);
    until(() -> bob.emergencies().alerts().isEmpty());

    system.addUser("dave");
    try (Insider dave = new Insider(system, "dave")) {
      CompletableFuture<Call> call =
          CompletableFuture.supplyAsync(
              () -> alice.emergencies().callUser(McpttId.of("sip:dave@example.org")));
      dave.sip.answer(dave.sip.receive("INVITE"), 488);
      assertThatThrownBy(call::join).hasMessageContaining("an alert was raised instead");
    }
    alice.emergencies().cancelAlerts(ALICE);
    until(() -> bob.emergencies().alerts().isEmpty());

    alice.offNetwork().switchTo(true);
    alice.emergencies().callUser(BOB);
    until(() -> !bob.emergencies().alerts().isEmpty());
  }

  @Test
  void cachedKeysProtectCallsWithNoServerIntoTheNextKeyPeriod() throws IOException {
    system.admin().patch(GROUP, BOTH).is(200);
    edit("alice", BOTH_RIGHTS);
    Handset alice = new Handset(system, folder.resolve("alice"));
    Handset bob = new Handset(system, folder.resolve("bob"));
    alice.signIn("alice");
    bob.signIn("bob");
    until(() -> system.admin().get("/metrics").text().contains("muster_keys_provisioned_total 4"));
    Call served = alice.client.callUser(BOB, Commencement.AUTOMATIC, true);
    assertHeard(in(alice.client), bob.ear, 500);
    assertHeard(in(bob.client), alice.ear, 500);
    assertThat(served.status().protection()).isEqualTo(new Protection(true, true));
    until(
        () ->
            Stream.of(alice, bob)
                .allMatch(one -> one.client.security().groupKeyId(FIRE).isPresent()));

    for (Handset radio : List.of(alice, bob)) {
      radio.restart(/* withNetwork= */ false);
      radio.signIn(radio.equals(alice) ? "alice" : "bob");
      radio.clockError = Duration.ofDays(30);
      radio.client.select(FIRE);
    }
    Call direct = alice.client.callGroup(FIRE);
    assertThat(in(bob.client).status().protection()).isEqualTo(new Protection(true, true));
    assertHeard(direct, bob.ear, 900);
    Stream.of(alice, bob).forEach(radio -> radio.client.calls().forEach(Call::hangUp));
    until(() -> alice.client.calls().isEmpty() && bob.client.calls().isEmpty());
    alice.client.callUser(BOB, Commencement.AUTOMATIC, true);
    assertHeard(in(alice.client), bob.ear, 1300);
    assertThat(in(bob.client).peer()).isEqualTo(ALICE);
    assertThat(in(bob.client).status().protection().media()).isTrue();
    assertThat(bob.client.security().dropped()).isEmpty();
  }

  @Test
  void disablingADeviceChangesTheKeyAndWhoeverLacksItSeesWhy() throws IOException {
    system.admin().patch(GROUP, "{'protect-media':true}").is(200);
    Handset alice = new Handset(system, folder.resolve("alice"));
    Handset bob = new Handset(system, folder.resolve("bob"));
    alice.signIn("alice");
    bob.signIn("bob");
    until(
        () ->
            Stream.of(alice, bob)
                .allMatch(one -> one.client.security().groupKeyId(FIRE).isPresent()));
    Optional<String> old = alice.client.security().groupKeyId(FIRE);
    bob.network = false;
    bob.reach(DeviceState.OFF_NETWORK_USER);

    String devices = "/api/v1/users/bob/devices";
    system
        .admin()
        .put(
            devices + "/" + system.admin().get(devices).json().findValue("clientId").asText(),
            "{'status':'temporarily-disabled'}")
        .is(204);
    until(
        () -> {
          clock.advance(Duration.ofMillis(50));
          return !alice.client.security().groupKeyId(FIRE).equals(old);
        });
    Stream.of(alice, bob).forEach(radio -> radio.client.select(FIRE));
    Call call = alice.client.offNetwork().callGroup(FIRE);
    CompletableFuture<Void> burst = call.talk(Ear.endless(500));
    until(() -> in(bob.client).status().silence().contains("not under a key that this device has"));
    assertThat(bob.client.security().dropped().get("wrong-key")).isPositive();
    assertThat(bob.ear.heard(500)).isZero();
    call.stopTalking();
    burst.join();

    // Once the overlap is over, the old key is heard only in an emergency.
    alice.clockError = Duration.ofSeconds(61);
    Stream.of(alice, bob).forEach(radio -> radio.client.calls().forEach(Call::hangUp));
    until(() -> alice.client.calls().isEmpty() && bob.client.calls().isEmpty());
    Call stale = bob.client.callGroup(FIRE);
    alice.client.offNetwork().callGroup(FIRE);
    CompletableFuture<Void> unheard = stale.talk(Ear.endless(900));
    until(() -> in(alice.client).status().silence().contains("has been replaced"));
    assertThat(alice.ear.heard(900)).isZero();
    bob.client.emergencies().callGroup(Condition.EMERGENCY);
    until(() -> alice.ear.heard(900) > 60 && in(alice.client).status().silence().isEmpty());
    assertThat(unheard).isNotDone();
  }
}
