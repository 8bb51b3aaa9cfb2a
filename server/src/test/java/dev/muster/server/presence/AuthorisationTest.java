package dev.muster.server.presence;

import static dev.muster.testkit.SipBodies.FOREVER;
import static dev.muster.testkit.SipBodies.INFO;
import static dev.muster.testkit.SipBodies.SETTINGS;
import static dev.muster.testkit.SipBodies.authorise;
import static dev.muster.testkit.SipBodies.clientId;
import static dev.muster.testkit.SipBodies.info;
import static dev.muster.testkit.SipBodies.requestUri;
import static dev.muster.testkit.SipBodies.token;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.muster.server.SystemTest;
import dev.muster.testkit.Outside;
import dev.muster.testkit.SipBodies;
import dev.muster.testkit.SipPeer;
import dev.muster.testkit.SipText;
import dev.muster.testkit.Web;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AuthorisationTest extends SystemTest {
  private static final String EVENT = "Event: poc-settings\n";

  @ParameterizedTest
  @ValueSource(strings = {"UDP", "TCP"})
  void eachClientHasItsOwnActiveProfile(String transport) throws IOException {
    Person alice = withThreeProfiles();
    SipPeer radio = peer(transport);
    authorise(radio, alice.token(), 1, null).is(200, "Expires: 4294967295", "SIP-ETag");
    authorise(peer(transport), alice.token(), 2, 2).is(200);
    assertThat(active(alice)).containsExactly(1, 2);

    select(radio, alice, 2).is(200);
    select(radio, alice, null).is(200);
    select(radio, alice, 0).is(200);
    authorise(radio, alice.token(), 1, null).is(200);
    select(radio, alice, 3).is(403, "\"100 ", "disabled");
    select(radio, alice, 9).is(403, "does not exist");
    assertThat(active(alice)).containsExactly(2, 2);
  }

  @Test
  void theComposedExampleIsAcceptedByteForByte() throws IOException {
    Person alice = person();
    String example =
        Files.readString(Outside.shared("standards/captures/composed/a-authorisation.sip"));
    String request =
        example
            .replace("192.0.2.10", "127.0.0.1")
            .replace("TOKEN", alice.token())
            .replace("Length: 765", "Length: " + (760 + alice.token().length()));
    peer("TCP").exchange(request).is(200);
    assertThat(active(alice)).containsExactly(1);
  }

  @Test
  void aBindingCountsOnlyOnItsFlowAndOutlivesItsToken() throws IOException {
    Person alice = withThreeProfiles();
    SipPeer radio = peer("TCP");
    authorise(radio, alice.token(), 1, null).is(200);
    clock.advance(Duration.ofHours(5));

    peer("TCP")
        .request(
            "PUBLISH",
            EVENT + "P-Asserted-Identity: <sip:ue@example.org>",
            SETTINGS,
            SipBodies.settings(1, 2))
        .is(404, "141 user unknown");
    authorise(peer("TCP"), alice.token(), 2, null)
        .is(403, "101 service authorisation failed", "expired");
    select(radio, alice, 2).is(200);
  }

  @Test
  void refusedAuthorisationsBindNobody() throws IOException {
    Person alice = withThreeProfiles();
    SipPeer radio = peer("TCP");

    authorise(radio, "forged", 1, null).is(403, "101");
    authorise(radio, web.token(alice.name(), PASSWORD, "openid"), 1, null)
        .is(403, "101", "3gpp:mc:ptt_service");
    authorise(radio, alice.token(), 1, 3).is(403, "disabled");
    radio.request("PUBLISH", EVENT, INFO, info(token(alice.token()))).is(400, "mcptt-client-id");
    radio
        .request(
            "PUBLISH", EVENT, INFO, info(token(alice.token()), requestUri("sip:x@y"), clientId(1)))
        .is(403);
    radio
        .request(
            "PUBLISH",
            EVENT,
            INFO,
            info(token(alice.token()), clientId(1)),
            "application/xml",
            SipBodies.settings(1, 2))
        .is(415);
    radio.request("REGISTER", "Contact: *", INFO, info(token(alice.token()), clientId(1))).is(400);
    radio.request("REGISTER", "").is(403, "101");
    radio.request("REGISTER", "", "message/sip", radio.compose("REGISTER", "")).is(403, "SIP core");

    assertThat(active(alice)).isEmpty();
  }

  @Test
  void losingTheActiveProfileMovesTheClientAndThenLogsItOff() throws IOException {
    Person alice = withThreeProfiles();
    SipPeer radio = peer("TCP");
    authorise(radio, alice.token(), 1, 2).is(200);
    radio.request("SUBSCRIBE", EVENT).is(200);
    assertThat(radio.accept("NOTIFY").body()).contains("user-profile-index>2<");

    admin.delete(alice.api(2)).is(204);
    assertThat(active(alice)).containsExactly(1);
    assertThat(radio.accept("NOTIFY").body()).contains("user-profile-index>1<");

    admin.patch(alice.api(1), "{'enabled':false}").is(200);
    assertThat(active(alice)).isEmpty();
    assertThat(radio.accept("NOTIFY").body()).doesNotContain("<entity");
    select(radio, alice, 1).is(404, "141");
  }

  @Test
  void movingTheMarkLeavesActiveClientsAlone() throws IOException {
    Person alice = withThreeProfiles();
    authorise(peer("TCP"), alice.token(), 1, null).is(200);
    admin.patch(alice.api(2), "{'pre-selected':true}").is(200);
    authorise(peer("TCP"), alice.token(), 2, null).is(200);
    assertThat(active(alice)).containsExactly(1, 2);
  }

  @Test
  void aPublicationIsRefreshedAndRemovedByItsEtag() throws IOException {
    Person alice = person();
    SipPeer radio = peer("UDP");
    String first = authorise(radio, alice.token(), 1, null).header("SIP-ETag");
    String second =
        radio.request("PUBLISH", EVENT + "SIP-If-Match: " + first).is(200).header("SIP-ETag");

    radio.request("PUBLISH", EVENT + "Expires: 0\nSIP-If-Match: " + first).is(412);
    peer("UDP").request("PUBLISH", EVENT + "Expires: 0\nSIP-If-Match: " + second).is(412);
    assertThat(active(alice)).hasSize(1);
    radio.request("PUBLISH", EVENT + "Expires: 0\nSIP-If-Match: " + second).is(200);
    assertThat(active(alice)).isEmpty();
  }

  @Test
  void aRegistrationWithATokenBindsUntilItEnds() throws IOException {
    Person alice = withThreeProfiles();
    SipPeer radio = peer("TCP");
    String to = "To: <sip:ue@example.org>\n";
    String credentials = info(token(alice.token()), clientId(1));

    radio.request("REGISTER", to + "Expires: 60", INFO, credentials).is(200, ";expires=60");
    select(radio, alice, 2).is(200);
    radio.request("REGISTER", to + "Expires: 60").is(200);
    assertThat(active(alice)).containsExactly(2);
    radio.request("REGISTER", to + "Expires: 0").is(200);
    assertThat(active(alice)).isEmpty();

    radio.request("REGISTER", to, INFO, credentials).is(200);
    peer("TCP").request("REGISTER", to + "Expires: 0", INFO, credentials).is(200);
    assertThat(active(alice)).isEmpty();

    radio.request("REGISTER", to + "Expires: 60", INFO, credentials).is(200);
    assertThat(active(alice)).containsExactly(1);
    clock.advance(Duration.ofSeconds(60));
    await().until(() -> active(alice).isEmpty());
  }

  @Test
  void theSeventeenthClientGetsOnlyThePlaceOfOneThatIsGone() throws IOException {
    Person alice = person();
    SipPeer leaving = peer("TCP");
    SipPeer rest = peer("TCP");
    for (int client = 1; client <= 16; client++) {
      authorise(client == 5 ? leaving : rest, alice.token(), client, null).is(200);
    }
    authorise(rest, alice.token(), 17, null).is(486, "164");

    leaving.close();
    await().until(() -> admin.get(alice.api() + "/clients").text().contains("\"connected\":false"));

    authorise(rest, alice.token(), 17, null).is(200);
    assertThat(active(alice)).hasSize(16);
  }

  @Test
  void aUdpClientThatIsSilentForAnHourGivesWay() throws IOException {
    Person alice = person();
    SipPeer vanished = peer("UDP");
    for (int client = 1; client <= 16; client++) {
      authorise(vanished, alice.token(), client, null).is(200);
    }
    clock.advance(Duration.ofHours(1));
    authorise(peer("UDP"), web.token(alice.name(), PASSWORD, Web.USER_SCOPE), 17, null).is(200);
  }

  @Test
  void revocationAPasswordResetAndAnAdministratorEachEndTheBinding() throws IOException {
    List<Consumer<Person>> ways =
        List.of(
            one ->
                web.post("/idms/revoke", "client_id", "muster-cli", "token", one.token()).is(200),
            one -> admin.put(one.api(), "{'password':'new'}").is(200),
            one -> admin.delete(one.api() + "/clients/" + SipBodies.client(1)).is(204),
            one -> admin.delete(one.api()).is(204));
    for (Consumer<Person> way : ways) {
      Person alice = person();
      SipPeer radio = peer("TCP");
      authorise(radio, alice.token(), 1, null).is(200);
      way.accept(alice);
      select(radio, alice, 1).is(404, "141");
      authorise(radio, alice.token(), 1, null).is(403, "101");
    }
  }

  private Person withThreeProfiles() {
    Person person = person();
    admin.put(person.api(2), "{}").is(201);
    admin.put(person.api(3), "{'enabled':false}").is(201);
    return person;
  }

  private static SipText select(SipPeer peer, Person person, Integer index) {
    return peer.request(
        "PUBLISH",
        EVENT + FOREVER,
        INFO,
        info(requestUri(person.id()), clientId(1)),
        SETTINGS,
        SipBodies.settings(1, index));
  }
}
