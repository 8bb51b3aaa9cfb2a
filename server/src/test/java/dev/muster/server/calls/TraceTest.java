package dev.muster.server.calls;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.muster.server.Handset;
import dev.muster.testkit.SipBodies;
import dev.muster.testkit.SipPeer;
import dev.muster.testkit.SipText;
import dev.muster.testkit.Web;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

class TraceTest extends CallTest {
  private List<String> traced(Person person) {
    return admin.get(person.api() + "/trace").is(200).json().findValuesAsText("text");
  }

  private static List<String> firstWords(List<String> messages) {
    return messages.stream().map(text -> Web.find("^(?:SIP/2.0 )?(\\w+)", text)).toList();
  }

  @Test
  void itHasOneUsersMessagesInBothDirectionsAndNoSecret() throws Exception {
    Person person = person();
    Handset bob = handset();
    admin.put(person.api() + "/trace", "").is(200);
    Handset alice = handset(person, 1);
    String group = group("", alice, bob);
    bob.call(group).is(200);
    SipText invite = alice.answer();
    alice.sip.request(
        "MESSAGE",
        "Authorization: Digest response=\"letmein\"",
        "application/mikey",
        "\1shortkey",
        SipBodies.INFO,
        SipBodies.info(SipBodies.token("opaque")));

    List<String> messages = traced(person);
    assertThat(firstWords(messages))
        .startsWith("PUBLISH", "200")
        .containsSubsequence("INVITE", "200", "ACK", "MESSAGE")
        .containsOnlyOnce("INVITE");
    assertThat(String.join("", messages))
        .contains(group, "[hidden]")
        .doesNotContain(
            person.token().substring(person.token().length() - 40),
            "letmein",
            "shortkey",
            "opaque",
            invite.find("mc_floor_ssrc=(\\d+)"));
    assertThat(history(alice).get(1)).contains("admin", "a SIP trace");
  }

  @Test
  void itShowsARefusedTokenAndEndsByItself() throws Exception {
    Person person = person();
    clock.advance(Duration.ofMinutes(61));
    signInAsAdministrator();
    admin.put(person.api() + "/trace?minutes=1", "").is(200);
    SipPeer peer = peer("UDP");
    SipBodies.authorise(peer, person.token(), 1, null).is(403);

    clock.advance(Duration.ofMinutes(1));
    await().until(() -> !admin.get(person.api() + "/trace").json().path("running").asBoolean());
    SipBodies.authorise(peer, person.token(), 1, null).is(403);

    assertThat(traced(person)).hasSize(2).last().asString().contains("has expired");
    assertThat(admin.get(person.api() + "/trace?after=1").json().path("messages")).hasSize(1);
    admin.delete(person.api() + "/trace").is(204);
    admin.get(person.api() + "/trace").is(404);
  }

  @Test
  void onlyTheUsersOwnAdministratorsTrace() {
    Person person = person();
    admin.put(person.api() + "/trace?minutes=0", "").is(400, "minutes");
    admin.put(person.api() + "/trace", "").is(200);

    for (Person other :
        List.of(
            person("Police", "organization-administrator"), person("Fire", "auditor"), person)) {
      other.web().put(person.api() + "/trace", "").is(403);
      other.web().get(person.api() + "/trace").is(403);
    }
  }
}
