package dev.muster.server.configuration;

import static dev.muster.testkit.SipBodies.INFO;
import static dev.muster.testkit.SipBodies.LIST;
import static dev.muster.testkit.SipBodies.authorise;
import static dev.muster.testkit.SipBodies.info;
import static dev.muster.testkit.SipBodies.list;
import static dev.muster.testkit.SipBodies.subscribe;
import static dev.muster.testkit.SipBodies.token;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.muster.server.SystemTest;
import dev.muster.testkit.OfficialSchemas;
import dev.muster.testkit.SipPeer;
import dev.muster.testkit.SipText;
import dev.muster.testkit.Web;
import java.io.IOException;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NotificationTest extends SystemTest {
  @ParameterizedTest
  @ValueSource(strings = {"UDP", "TCP"})
  void aCollectionReportsCreationChangeAndRemoval(String transport) throws IOException {
    Person alice = person();
    SipPeer device = peer(transport);
    String first = alice.web().get(alice.xcap(1)).etag();
    subscribe(device, alice.token(), alice.profiles()).is(200, "Expires: 3600");
    assertThat(diff(device)).contains("sel=\"%s\" new-etag=\"%s\"".formatted(alice.sel(1), first));

    String second = admin.patch(alice.api(1), "{'priority':5}").etag();
    assertThat(diff(device))
        .contains("previous-etag=\"%s\" new-etag=\"%s\"".formatted(first, second));
    String other = admin.put(alice.api(2), "{}").etag();
    assertThat(diff(device))
        .contains(alice.sel(2) + "\" new-etag=\"" + other)
        .doesNotContain(alice.sel(1));
    admin.delete(alice.api(2)).is(204);
    assertThat(diff(device)).contains("previous-etag=\"" + other).doesNotContain("new-etag");
  }

  @Test
  void writingTheSameAgainNotifiesNobody() throws IOException {
    Person alice = person();
    SipPeer device = subscribed(alice, alice.sel(1));

    admin.patch(alice.api(1), "{'priority':0}").is(200);
    admin.put(alice.api(1), "{}").is(200);
    admin.put(alice.xcap(1), PROFILE_TYPE, admin.get(alice.xcap(1)).text()).is(200);
    admin.put(alice.node("/Status"), "application/xcap-el+xml", "<Status>true</Status>").is(200);
    admin.put(alice.api(2), "{}").is(201);

    assertThat(device.pending()).isEmpty();
    assertThat(admin.get("/api/v1/history?user=" + alice.name()).json()).hasSize(3);
  }

  @Test
  void changesMergeWhileANotifyIsOutstandingAndEtagsStillChain() throws IOException {
    Person alice = person();
    SipPeer device = subscribed(alice, alice.sel(1));
    String told = admin.patch(alice.api(1), "{'priority':1}").etag();
    SipText outstanding = device.receive("NOTIFY");
    admin.patch(alice.api(1), "{'priority':2}");
    String last = admin.patch(alice.api(1), "{'priority':3}").etag();
    assertThat(device.pending()).isEmpty();

    device.answer(outstanding, 200);

    assertThat(diff(device)).contains("previous-etag=\"%s\" new-etag=\"%s\"".formatted(told, last));
  }

  @Test
  void aNodeSubscriptionCarriesTheNode() throws IOException {
    Person alice = person();
    String root = alice.sel(1) + "/~~/mcptt-user-profile/";
    SipPeer device = peer("TCP");
    subscribe(device, alice.token(), root + "ProfileName", root + "@user-profile-index").is(200);
    assertThat(diff(device)).contains(">Profile 1</ProfileName>", ">1</attribute>");

    admin.patch(alice.api(1), "{'priority':1}");
    assertThat(device.pending()).isEmpty();
    admin.patch(alice.api(1), "{'name':null}");
    assertThat(diff(device)).contains("exists=\"false\"").doesNotContain("<attribute");
  }

  @Test
  void aChangeToAMasterReachesTheUesThatUseIt() throws IOException {
    Person alice = person();
    SipPeer device = subscribed(alice, "org.3gpp.mcptt.ue-config/users/urn:uuid:7/");
    String master = "/xcap-root/org.3gpp.mcptt.ue-config/global/DEFAULT-MCPTT-UE.xml";

    admin
        .put(
            master + "/~~/mcptt-UE-configuration/name",
            "application/xcap-el+xml",
            "<name>New</name>")
        .is(200);

    SipText notify = device.accept("NOTIFY");
    Web.Answer fetched =
        alice.web().get("/xcap-root/" + notify.find("sel=\"([^\"]+)")).is(200, "New");
    assertThat(notify.find("new-etag=\"([^\"]+)")).isEqualTo(fetched.etag());
  }

  @Test
  void aRefreshGivesFullStateAndMayReplaceTheList() throws IOException {
    Person alice = person();
    admin.put(alice.api(2), "{}");
    SipPeer device = peer("TCP");
    String dialog =
        SipPeer.within(subscribe(device, alice.token(), alice.sel(1))) + "Event: xcap-diff\n";
    diff(device);

    device.request("SUBSCRIBE", dialog).is(200);
    assertThat(diff(device)).contains(alice.sel(1));
    device.request("SUBSCRIBE", dialog, LIST, list(alice.sel(2))).is(200);
    assertThat(diff(device)).contains(alice.sel(2)).doesNotContain(alice.sel(1));
    peer("TCP").request("SUBSCRIBE", dialog + "CSeq: 99 SUBSCRIBE").is(403);
    device.request("SUBSCRIBE", dialog + "Expires: 0").is(200);
    assertThat(device.accept("NOTIFY").header("Subscription-State")).startsWith("terminated");
    device.request("SUBSCRIBE", dialog).is(481);
  }

  @Test
  void aNotifyOverUdpIsRepeatedAndSilenceEndsTheSubscription() throws IOException {
    Person alice = person();
    SipPeer device = peer("UDP");
    String dialog = SipPeer.within(subscribe(device, alice.token(), alice.sel(1)));
    SipText first = device.receive("NOTIFY");
    device.pending();

    clock.advance(Duration.ofMillis(500));
    assertThat(device.receive("NOTIFY")).isEqualTo(first);
    clock.advance(Duration.ofSeconds(32));
    device.receive("NOTIFY");

    device.request("SUBSCRIBE", dialog + "Event: xcap-diff").is(481);
  }

  @Test
  void aSubscriptionEndsOnExpiryRevocationAndLossOfTheRight() throws IOException {
    Person alice = person();
    Person chief = person("Fire", "organization-administrator");
    SipPeer watcher = subscribed(chief, alice.sel(1));
    SipPeer revoked = subscribed(alice, alice.sel(1));
    SipPeer expiring = subscribed(chief, chief.sel(1));

    admin.put(alice.api(), "{'organization':'Police','password':'new'}").is(200);
    assertThat(watcher.accept("NOTIFY").toString())
        .contains("terminated;reason=rejected")
        .doesNotContain("etag");
    assertThat(revoked.accept("NOTIFY").toString())
        .contains("terminated;reason=rejected")
        .doesNotContain("etag");
    clock.advance(Duration.ofHours(1));
    assertThat(expiring.accept("NOTIFY").toString()).contains("terminated;reason=timeout");
  }

  @Test
  void aBindingStandsInForTheTokenOnlyOnItsOwnFlow() throws IOException {
    Person alice = person();
    SipPeer device = peer("TCP");
    authorise(device, alice.token(), 1, null).is(200);

    peer("TCP").request("SUBSCRIBE", "Event: xcap-diff", LIST, list(alice.sel(1))).is(403);
    device.request("SUBSCRIBE", "Event: xcap-diff", LIST, list(alice.sel(1))).is(200);
  }

  @Test
  void badSubscriptionsAreRefusedByName() throws IOException {
    Person alice = person();
    SipPeer device = peer("TCP");
    String credentials = info(token(alice.token()));

    subscribe(device, alice.token(), alice.sel(1), person().sel(1)).is(403, "another user");
    subscribe(device, "forged", alice.sel(1)).is(403, "101");
    subscribe(device, alice.token()).is(400, "entries");
    subscribe(device, alice.token(), "nonsense").is(404);
    device.request("SUBSCRIBE", "Event: dialog", INFO, credentials).is(489, "Allow-Events");
    device.request("SUBSCRIBE", "Event: xcap-diff\nAccept: text/plain", INFO, credentials).is(406);
    device.request("SUBSCRIBE", "Event: xcap-diff", INFO, credentials, LIST, "<a>").is(400, "XML");
    assertThat(device.pending()).isEmpty();
  }

  private SipPeer subscribed(Person person, String uri) throws IOException {
    SipPeer device = peer("TCP");
    subscribe(device, person.token(), uri).is(200);
    diff(device);
    device.pending();
    return device;
  }

  private static String diff(SipPeer device) {
    SipText notify = device.accept("NOTIFY");
    assertThat(notify.header("Subscription-State")).startsWith("active;expires=");
    OfficialSchemas.assertValid("xcap", notify.body().getBytes(UTF_8));
    return notify.body();
  }
}
