package dev.muster.app;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.sun.net.httpserver.HttpServer;
import dev.muster.client.AudioSource;
import dev.muster.client.Call;
import dev.muster.client.ConnectionState;
import dev.muster.client.MusterClient;
import dev.muster.core.AnswerMode;
import dev.muster.core.Commencement;
import dev.muster.core.McpttId;
import dev.muster.core.group.Group;
import dev.muster.testkit.Outside;
import dev.muster.testkit.Web;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** The client library's groups and calls, against a real server and in real time. */
class VoiceTest {
  private static final McpttId FIRE = McpttId.of("sip:fire@example.org");
  private static final McpttId EMS = McpttId.of("sip:ems@example.org");
  private static final McpttId BOB = McpttId.of("sip:bob@example.org");

  @TempDir Path folder;
  @RegisterExtension final RunningSystem system = new RunningSystem();
  private final Ear atAlice = new Ear();
  private final Ear atBob = new Ear();
  private MusterClient alice;
  private MusterClient bob;

  @BeforeEach
  void signIn() {
    system.start(folder, Clock.systemUTC());
    Stream.of("alice", "bob", "carol").forEach(system::addUser);
    system.admin().put("/api/v1/groups/fire", "{'members':['alice','bob']}").is(201);
    system
        .admin()
        .put(
            "/api/v1/groups/ems",
            "{'members':['carol','bob'],'invite-members':false,'preferred-voice-encodings':['PCMA']}")
        .is(201);
    alice = system.signIn(system.builder().speaker(atAlice), "alice");
    bob = system.signIn(system.builder().speaker(atBob), "bob");
  }

  @Test
  void aClientHearsTwoGroupsAtOnceAndTransmitsOnlyInItsSelectedOne() {
    MusterClient carol = system.signIn("carol");
    bob.affiliate(FIRE);
    bob.select(EMS);
    alice.select(FIRE);
    carol.select(EMS);
    await()
        .until(
            () ->
                bob.calls().stream().anyMatch(call -> call.status().state() == Call.State.ACTIVE));

    CompletableFuture<Void> first = alice.callGroup(FIRE).talk(Ear.endless(500));
    CompletableFuture<Void> second = carol.callGroup(EMS).talk(Ear.endless(1500));

    await().until(() -> atBob.heard(500, 1500) >= 300);
    assertThat(bob.callGroup(FIRE).status().talkers())
        .containsExactly(alice.mcpttId().orElseThrow());
    assertThatThrownBy(() -> bob.callGroup(FIRE).talk(Ear.endless(900)).join())
        .hasMessageContaining("not the selected group");
    CompletableFuture<Void> queued = bob.callGroup(EMS).talk(AudioSource.of(Ear.tone(900, 0.1)));
    await().until(() -> bob.callGroup(EMS).status().queuePosition() == 1);
    carol.callGroup(EMS).stopTalking();
    CompletableFuture.allOf(second, queued).join();
    assertThat(first).isNotDone();
    assertThat(atAlice.heardOnlySilence()).isTrue();
  }

  @Test
  void affiliationAndSelectionAreOneStepEachAndARefusalChangesNothing() {
    bob.select(FIRE);
    bob.deselect();
    assertThat(bob.affiliations()).containsExactly(FIRE);
    bob.select(FIRE);
    system.admin().patch("/api/v1/groups/ems", "{'members':[{'name':'bob','receive-only':true}]}");

    assertThatThrownBy(() -> bob.select(EMS)).hasMessageContaining("can only listen");
    assertThatThrownBy(() -> alice.affiliate(EMS)).hasMessageContaining("116");
    assertThatThrownBy(() -> alice.callGroup(FIRE)).hasMessageContaining("120");

    assertThat(bob.affiliations()).containsExactly(FIRE);
    assertThat(bob.selectedGroup()).contains(FIRE);
    bob.deaffiliate(FIRE);
    assertThat(bob.selectedGroup()).isEmpty();
    system
        .admin()
        .get("/api/v1/users/bob/clients")
        .is(200, "\"affiliations\":[],\"selectedGroup\":null");
  }

  @Test
  void aProfileSwitchEndsCallsAndLoadsTheOtherGroups() {
    system
        .admin()
        .put(
            "/api/v1/users/bob/profiles/2",
            "{'groups':['%s'],'implicit-affiliations':['%1$s']}".formatted(EMS))
        .is(201);
    bob.select(FIRE);
    alice.affiliate(FIRE);
    Call before = bob.callGroup(FIRE);

    bob.selectProfile(2);

    assertThat(before.status().state()).isEqualTo(Call.State.ENDED);
    assertThat(bob.groups()).extracting(Group::id).containsExactly(EMS);
    assertThat(bob.affiliations()).containsExactly(EMS);
    assertThat(bob.selectedGroup()).isEmpty();
    await()
        .until(
            () ->
                bob.calls().stream().map(Call::kind).toList().equals(List.of(Call.Kind.CHAT))
                    && alice.calls().isEmpty());
  }

  @Test
  void aPrivateCallRingsIsAnsweredAndCarriesBothWays() {
    Call declined = alice.callUser(BOB, Commencement.MANUAL, true);
    await().until(() -> bob.calls().size() == 1);
    bob.calls().get(0).hangUp();
    await().until(() -> declined.status().reason().contains("110"));

    bob.setAnswerMode(AnswerMode.MANUAL);
    Call outgoing = alice.callUser(BOB, Commencement.AUTOMATIC, false);
    await()
        .until(
            () ->
                bob.calls().size() == 1
                    && bob.calls().get(0).status().state() == Call.State.RINGING);
    Call incoming = bob.calls().get(0);
    incoming.answer();
    await().until(() -> outgoing.status().state() == Call.State.ACTIVE);
    CompletableFuture<Void> both =
        CompletableFuture.allOf(outgoing.talk(Ear.endless(500)), incoming.talk(Ear.endless(900)));

    await().until(() -> atBob.heard(500) >= 200 && atAlice.heard(900) >= 200);
    system
        .admin()
        .patch("/api/v1/users/bob/profiles/1", "{'allow-private-call-participation':false}");
    await().until(both::isCompletedExceptionally);
    assertThat(incoming.status().reason()).contains("127");
  }

  @Test
  void afterAServerRestartAffiliationsSelectionAndChatComeBack() {
    bob.affiliate(EMS);
    bob.select(FIRE);

    system.stop();
    await().until(() -> bob.state() == ConnectionState.RECONNECTING && bob.calls().isEmpty());
    system.startAgain();

    await()
        .atMost(Duration.ofSeconds(20))
        .until(
            () ->
                bob.calls().stream().anyMatch(call -> call.status().state() == Call.State.ACTIVE));
    system
        .admin()
        .get("/api/v1/users/bob/clients")
        .is(200, "[\"%s\",\"%s\"],\"selectedGroup\":\"%2$s\"".formatted(EMS, FIRE));
  }

  @Test
  void groupsAreFollowedAndFetchedFromTheServersThatTheProfileNames() throws IOException {
    system.admin().patch("/api/v1/groups/fire", "{'displayName':'Fireground'}");
    await().until(() -> alice.groups().get(0).name().equals("Fireground"));
    Map<String, String> seen = new ConcurrentHashMap<>();
    HttpServer partner =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    partner.createContext(
        "/",
        exchange -> {
          boolean token = exchange.getRequestURI().getPath().equals("/token");
          seen.put(
              token ? "form" : "authorization",
              token
                  ? new String(exchange.getRequestBody().readAllBytes(), UTF_8)
                  : exchange.getRequestHeaders().getFirst("Authorization"));
          byte[] body =
              token
                  ? "{\"access_token\":\"theirs\"}".getBytes(UTF_8)
                  : Outside.sample("group-cims");
          exchange.sendResponseHeaders(200, body.length);
          exchange.getResponseBody().write(body);
          exchange.close();
        });
    Outside.sample("group-cims");
    partner.start();
    try {
      String url = "http://127.0.0.1:" + partner.getAddress().getPort();
      system
          .admin()
          .patch(
              "/api/v1/users/alice/profiles/1",
              "{'groups':[{'uri':'tel:g102','gms-uri':'%s/xcap','idms-uri':'%1$s/token'}]}"
                  .formatted(url))
          .is(200);

      await()
          .until(
              () ->
                  alice.groups().stream()
                      .map(Group::toString)
                      .toList()
                      .equals(List.of("tel:g102")));
      assertThat(seen.get("authorization")).isEqualTo("Bearer theirs");
      String assertion = Web.find("assertion=[^.]+\\.([^.]+)", seen.get("form"));
      assertThat(new String(Base64.getUrlDecoder().decode(assertion), UTF_8))
          .contains(url + "/token", "sip:alice@example.org");
    } finally {
      partner.stop(0);
    }
  }
}
