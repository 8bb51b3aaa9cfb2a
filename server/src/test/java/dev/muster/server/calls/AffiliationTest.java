package dev.muster.server.calls;

import static org.assertj.core.api.Assertions.assertThat;

import dev.muster.server.Handset;
import dev.muster.testkit.SipBodies;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class AffiliationTest extends CallTest {
  @Test
  void aPublishReplacesTheListAndTheSubscriberSeesTheResult() throws IOException {
    Handset alice = handset();
    String one = newGroup("", alice);
    String two = newGroup("", alice);
    String foreign = newGroup("");
    alice
        .sip
        .request("SUBSCRIBE", "Event: presence\nAccept: application/pidf+xml\n" + SipBodies.FOREVER)
        .is(200);
    assertThat(alice.sip.accept("NOTIFY").body()).doesNotContain("group=");

    alice.affiliate(one, two, foreign, "nowhere").is(200, "\"116 ", "\"113 ");
    assertThat(alice.sip.accept("NOTIFY").body())
        .contains(Handset.id(one) + "\" status=\"affiliated", two, ">p1<")
        .doesNotContain(foreign, "nowhere");
    alice.affiliate(two);
    assertThat(affiliations(alice)).containsExactly(two);
    alice.sip.request("PUBLISH", "Event: presence\nExpires: 0").is(200);
    assertThat(affiliations(alice)).isEmpty();
  }

  @Test
  void badPublicationsAreRefused() throws IOException {
    Handset alice = handset();
    Handset bob = handset();
    String group = newGroup("", alice, bob);

    alice
        .sip
        .exchange(alice.affiliation("", "", group).replace("4294967295", "3600"))
        .is(423, "Min-Expires: 4294967295");
    peer("TCP").exchange(alice.affiliation("", "", group)).is(404, "141");
    bob.sip.exchange(alice.affiliation("", "", group)).is(403);
    bob.sip
        .request(
            "SUBSCRIBE",
            "Event: presence",
            SipBodies.INFO,
            SipBodies.info(SipBodies.requestUri(alice.person.id())))
        .is(403);
    edit(alice, "{'groups':[]}");
    alice.affiliate(group).is(200, "\"100 ", "does not list");

    assertThat(affiliations(alice)).isEmpty();
    assertThat(affiliations(bob)).isEmpty();
  }

  @Test
  void n2CountsDistinctGroupsOverAllClientsAndLoweringItKeepsTheSelectedOne() throws IOException {
    Handset radio = handset();
    Handset tablet = handset(radio.person, 2);
    List<String> groups = Stream.generate(() -> newGroup("", radio)).limit(4).toList();
    edit(radio, "{'max-affiliations':3}");

    radio.select(groups.get(1), groups.get(0), groups.get(1));
    tablet.affiliate(groups.get(1), groups.get(2), groups.get(3)).is(200, "\"102 ");
    assertThat(affiliations(tablet)).containsExactly(groups.get(1), groups.get(2));

    edit(radio, "{'max-affiliations':1}");
    assertThat(List.of(affiliations(radio), affiliations(tablet)))
        .containsOnly(List.of(groups.get(1)));
  }

  @Test
  void implicitAffiliationsFollowTheProfileAndTheGroup() throws IOException {
    Handset alice = handset();
    String group = newGroup("", alice);
    edit(alice, "{'implicit-affiliations':['" + Handset.id(group) + "']}");
    assertThat(affiliations(alice)).containsExactly(group);

    edit(group, "{'disabled':true}");
    assertThat(affiliations(alice)).isEmpty();
    edit(group, "{'disabled':false}");
    assertThat(affiliations(alice)).containsExactly(group);

    alice.affiliate();
    edit(alice, "{'priority':1}");
    assertThat(affiliations(alice)).isEmpty();
    assertThat(affiliations(handset(alice.person, 2))).containsExactly(group);
  }

  @Test
  void aReceiveOnlyMemberAffiliatesAndCannotSelect() throws IOException {
    Handset alice = handset();
    String group = newGroup("", alice);
    edit(group, alice, "'receive-only':true");

    alice.select(group, group).is(200, "can only listen");

    admin
        .get(alice.person.api() + "/clients")
        .is(200, "[\"" + Handset.id(group) + "\"],\"selectedGroup\":null");
  }

  @Test
  void ofThreeChangesAtOnceTheLastCountsEvenFromAColdCache() throws Exception {
    Handset before = handset();
    List<String> groups = Stream.generate(() -> newGroup("", before)).limit(3).toList();
    restart();
    Handset alice = handset(before.person, 1);
    alice.affiliate(groups.get(2));
    String call = "Call-ID: burst\n";
    String stale = alice.affiliation(call, "", groups.get(0));

    alice.sip.send(
        alice.affiliation(call, "", groups.get(0)) + alice.affiliation(call, "", groups.get(1)));
    alice.sip.exchange(alice.affiliation(call, "", groups.get(2))).is(200);
    alice.sip.exchange(stale).is(500, "later PUBLISH");

    assertThat(affiliations(alice)).containsExactly(groups.get(2));
  }

  @Test
  void aProfileSwitchStartsAfreshOnThatClientOnly() throws IOException {
    Handset radio = handset();
    Handset tablet = handset(radio.person, 2);
    Handset bob = handset();
    String day = group("", radio, tablet, bob);
    String night = Handset.id(newGroup("", radio));
    admin
        .put(
            radio.person.api(2),
            "{'groups':['%s','%s'],'implicit-affiliations':['%1$s']}"
                .formatted(night, Handset.id(day)))
        .is(201);
    bob.call(day).is(200);
    radio.answer();
    tablet.answer();

    SipBodies.authorise(radio.sip, radio.person.token(), 1, 2).is(200);

    assertThat(radio.sip.accept("BYE").header("Reason")).contains("another profile");
    assertThat(affiliations(radio)).extracting(Handset::id).containsExactly(night);
    assertThat(affiliations(tablet)).containsExactly(day);
    bob.takeFloor().say("still here");
    assertThat(tablet.hear()).isEqualTo("still here");
  }
}
