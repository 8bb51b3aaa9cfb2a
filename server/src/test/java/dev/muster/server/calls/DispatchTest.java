package dev.muster.server.calls;

import static dev.muster.protocol.floor.FloorMessage.Type.DENY;
import static dev.muster.protocol.floor.FloorMessage.Type.IDLE;
import static dev.muster.protocol.floor.FloorMessage.Type.REVOKE;
import static dev.muster.protocol.floor.FloorMessage.Type.REVOKE_REQUEST;
import static dev.muster.protocol.floor.FloorMessage.Type.TAKEN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.muster.protocol.floor.FloorCodec;
import dev.muster.protocol.floor.FloorField;
import dev.muster.server.Handset;
import dev.muster.testkit.SipBodies;
import dev.muster.testkit.SipText;
import dev.muster.testkit.Tshark;
import dev.muster.testkit.Web;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class DispatchTest extends CallTest {
  private static final String COMMAND = "application/vnd.3gpp.mcptt-affiliation-command+xml";
  private static final String NOBODY = "sip:nobody@example.org";
  private static final String ALL_RIGHTS =
      """
      {'allow-request-affiliated-groups':true,'allow-request-to-affiliate-other-users':true,
      'allow-recommend-to-affiliate-other-users':true,'allow-enable-disable-user':true,'allow-enable-disable-UE':true,
      'allow-request-presence':true,'allow-query-availability-for-private-calls':true,'allow-regroup':true,
      'allow-request-remote-initiated-ambient-listening':true,'allow-create-user-broadcast-group':true}
      """;

  private static String command(String join, String leave) {
    return "<command-list xmlns='urn:3gpp:ns:affiliationCommand:1.0'><affiliate><group>%s</group></affiliate><de-affiliate><group>%s</group></de-affiliate></command-list>"
        .formatted(Handset.id(join), Handset.id(leave));
  }

  private static SipText publish(Handset sender, String user, String type, String body) {
    return sender.sip.request(
        "PUBLISH",
        "Event: presence\n" + SipBodies.FOREVER,
        SipBodies.INFO,
        SipBodies.info(SipBodies.requestUri(user)),
        type,
        body);
  }

  private static SipText subscribe(Handset sender, String subject) {
    return sender.sip.request(
        "SUBSCRIBE",
        "Event: presence\n" + SipBodies.FOREVER,
        SipBodies.INFO,
        SipBodies.info(SipBodies.requestUri(subject)));
  }

  private static SipText selectFor(Handset sender, String user, String group) {
    return sender.message(
        about(group) + Handset.extension("request-type", "group-selection-change-request"),
        SipBodies.LIST,
        SipBodies.list(user));
  }

  private static String status(String status) {
    return "{'status':'" + status + "'}";
  }

  /** The status and the reasons that each power gets. */
  private static List<String> attempts(Handset sender, String user, String group) {
    Web web = sender.person.web();
    String route = "/mcptt/v1/users/" + user;
    String listen =
        SipBodies.info(
            "<session-type>ambient-listening</session-type>",
            Handset.extension("ambient-listening-type", "remote-init"));
    Stream<SipText> sip =
        Stream.of(
            subscribe(sender, user),
            publish(sender, user, COMMAND, command(group, group)),
            sender.message(SipBodies.requestUri(user), COMMAND, command(group, group)),
            selectFor(sender, user, group),
            sender.message(
                "", OtherCallsTest.REGROUP, OtherCallsTest.regroup("r", "create", "user", user)),
            sender.invite(
                sender.sip.compose(
                    "INVITE",
                    Handset.TAGS,
                    "application/sdp",
                    sender.sdp(""),
                    SipBodies.INFO,
                    listen,
                    SipBodies.LIST,
                    SipBodies.list(user))));
    Stream<Web.Answer> http =
        Stream.of(
            web.get(route + "/presence"),
            web.get(route + "/availability"),
            web.get(route + "/devices"),
            web.put(route + "/status", status("temporarily-disabled")),
            web.put(route + "/devices/" + SipBodies.client(1), status("temporarily-disabled")),
            web.put("/mcptt/v1/broadcast-groups/b", "{'users':['" + user + "']}"));
    return Stream.concat(
            sip.map(one -> one.status() + one.header("Warning")),
            http.map(one -> one.status() + one.text()))
        .map(answer -> answer.replace(user, "USER"))
        .toList();
  }

  @Test
  void withoutTheRightOrTheReachEveryPowerIsRefusedAlikeForAnyTarget() throws Exception {
    Handset target = handset();
    Handset colleague = handset();
    Handset outsider = handset(person("Police", "user"), 1);
    String group = group("", target, colleague, outsider);
    String lists = "['" + target.person.id() + "','" + NOBODY + "']";
    edit(outsider, ALL_RIGHTS);
    edit(outsider, "{'presence-list':" + lists + ",'remote-group-selection-list':" + lists + "}");
    List<String> history = history(target);

    for (Handset sender : List.of(colleague, outsider)) {
      assertThat(attempts(sender, target.person.id(), group))
          .allMatch(answer -> answer.startsWith("403"))
          .isEqualTo(attempts(sender, NOBODY, group));
    }

    assertThat(target.sip.pending()).isEmpty();
    assertThat(affiliations(target)).containsExactly(group);
    assertThat(history(target)).isEqualTo(history);
  }

  @Test
  void aMandatoryChangeNamesTheClientAndTheTargetIsTold() throws Exception {
    Handset dana = handset(ALL_RIGHTS);
    Handset bob = handset();
    String from = group("", bob);
    String to = newGroup("", bob);
    String pidf = new SipText(bob.affiliation("", "", to), "").find("(<presence.*</presence>)");

    publish(dana, bob.person.id(), "application/pidf+xml", pidf).is(200);

    assertThat(affiliations(bob)).containsExactly(to);
    SipText notice = bob.told();
    assertThat(
            Stream.of("notice", "mcptt-calling-user-id", "affiliate", "de-affiliate")
                .map(notice::value))
        .containsExactly(
            "affiliations-changed", dana.person.id(), Handset.id(to), Handset.id(from));
    admin
        .get("/api/v1/history?limit=1&user=" + bob.person.name())
        .is(200, dana.person.name(), "a change of affiliations", Handset.id(from), Handset.id(to));
  }

  @Test
  void aCommandMovesAllOfAUsersClientsEvenAtN2OrNone() throws Exception {
    Handset dana = handset(ALL_RIGHTS);
    Handset bob = handset("{'max-affiliations':1}");
    Handset tablet = handset(bob.person, 2);
    String from = group("", bob, tablet);
    String to = newGroup("", bob);

    publish(dana, bob.person.id(), COMMAND, command(newGroup("", dana), from)).is(403, "116");
    publish(dana, bob.person.id(), COMMAND, command(to, "other")).is(486, "102");
    assertThat(List.of(affiliations(bob), affiliations(tablet))).containsOnly(List.of(from));

    publish(dana, bob.person.id(), COMMAND, command(to, from)).is(200);
    assertThat(List.of(affiliations(bob), affiliations(tablet))).containsOnly(List.of(to));
  }

  @Test
  void aSubscriptionAboutOthersFollowsThemAndEndsWithTheRight() throws Exception {
    Handset dana = handset(ALL_RIGHTS);
    Handset bob = handset();
    String group = newGroup("'on-network-allow-getting-affiliation-list':true", dana, bob);
    for (String subject : List.of(bob.person.id(), Handset.id(group))) {
      subscribe(dana, subject).is(200);
      assertThat(dana.sip.accept("NOTIFY").body()).doesNotContain(":affiliation ");
      bob.affiliate(group);
      assertThat(dana.sip.accept("NOTIFY").body())
          .contains(bob.person.id(), Handset.id(group), SipBodies.client(1));
      bob.affiliate();
      assertThat(dana.sip.accept("NOTIFY").body()).doesNotContain(":affiliation ");
      dana.sip.pending();

      if (subject.equals(bob.person.id())) {
        edit(dana, "{'allow-request-affiliated-groups':false}");
      } else {
        edit(group, "{'on-network-allow-getting-affiliation-list':false}");
      }
      assertThat(dana.sip.accept("NOTIFY").header("Subscription-State"))
          .isEqualTo("terminated;reason=rejected");
    }
  }

  @Test
  void aChangeOfSelectedGroupIsRelayedAndSoIsItsOneResponse() throws Exception {
    Handset bob = handset();
    Handset dana = handset("{'remote-group-selection-list':['" + bob.person.id() + "']}");
    String group = newGroup("", bob);
    selectFor(dana, bob.person.id(), newGroup("", dana)).is(403, "120");
    selectFor(bob, dana.person.id(), group).is(403, "155");

    CompletableFuture<SipText> asked = CompletableFuture.supplyAsync(bob::told);
    selectFor(dana, bob.person.id(), group).is(200);

    assertThat(
            Stream.of("request-type", "mcptt-calling-group-id", "affiliation-required")
                .map(asked.get()::value))
        .containsExactly("group-selection-change-request", Handset.id(group), "true");
    String response =
        "<anyExt><response-type>group-selection-change-response</response-type><selected-group-change-outcome>success</selected-group-change-outcome></anyExt>";
    CompletableFuture<SipText> answered = CompletableFuture.supplyAsync(dana::told);
    bob.message(response, SipBodies.LIST, SipBodies.list(dana.person.id())).is(200);
    assertThat(answered.get().value("selected-group-change-outcome")).isEqualTo("success");
    bob.message(response, SipBodies.LIST, SipBodies.list(dana.person.id())).is(200);
    assertThat(dana.sip.pending()).isEmpty();
  }

  @Test
  void theFloorIsRevokedOnlyWithTheRightAndTsharkReadsTheTalkersLocation() throws Exception {
    Handset dana = handset();
    Handset bob = handset("{'allow-location-info-when-talking':true}");
    locate(bob, 45, 90);
    dana.call(group("", dana, bob)).is(200);
    bob.answer();
    bob.takeFloor();
    byte[] taken = FloorCodec.encode(dana.floor(TAKEN)).array();

    dana.send(REVOKE_REQUEST).floor(DENY);
    bob.say("still here");
    assertThat(dana.hear()).isEqualTo("still here");
    edit(dana, "{'allow-revoke-transmit':true}");
    admin.put(bob.person.api(), "{'organization':'Police'}").is(200);
    dana.send(REVOKE_REQUEST).floor(DENY);
    edit(dana, "{'other-organizations':['*']}");
    dana.send(REVOKE_REQUEST).floor(IDLE);

    assertThat(bob.floor(REVOKE).number(FloorField.REJECT_CAUSE)).contains(7);
    await()
        .untilAsserted(
            () ->
                assertThat(history(bob))
                    .startsWith(dana.person.name() + " used the revocation of the floor"));
    assertThat(
            Tshark.read(
                List.of(taken),
                "rtcp.app_data.mcptt.loc_type",
                "rtcp.app_data.mcptt.lat",
                "rtcp.app_data.mcptt.long",
                "_ws.expert.message"))
        .containsExactly(List.of("6", "4194304", "4194304", ""));
  }

  @Test
  void membershipOrAColleaguesReachGivesNoPowerOverAnotherOrganisation() throws Exception {
    Handset widened = handset(ALL_RIGHTS);
    edit(widened, "{'other-organizations':['Police']}");
    Handset colleague = handset(ALL_RIGHTS);
    Handset officer = handset(person("Police", "user"), 1);
    edit(officer, ALL_RIGHTS);
    String patrol = Handset.id(newGroup("'organization':'Police'", colleague, officer));
    String create = OtherCallsTest.regroup("joint", "create", "group", patrol);

    colleague.message("", OtherCallsTest.REGROUP, create).is(403, "160");
    widened.message("", OtherCallsTest.REGROUP, create).is(200);
    officer
        .message("", OtherCallsTest.REGROUP, OtherCallsTest.regroup("joint", "remove", "group"))
        .is(200);

    widened
        .person
        .web()
        .put("/mcptt/v1/broadcast-groups/police", "{'users':['" + officer.person.id() + "']}")
        .is(201);
    assertThat(colleague.person.web().get("/mcptt/v1/broadcast-groups").is(200).json()).isEmpty();
    colleague.call("police").is(404, "113");
  }

  @Test
  void cancellingACallBackThatWasNeverRequestedShowsNothing() throws Exception {
    Handset prober = handset("{'allow-cancel-private-call-call-back':true}");
    String cancel = Handset.extension("request-type", "private-call-call-back-cancel-request");

    for (String user : List.of(handset().person.id(), person().id(), NOBODY)) {
      prober.message(cancel, SipBodies.LIST, SipBodies.list(user)).is(200);
    }
  }

  @Test
  void aDisabledUserIsOutAtOnceAndAcrossARestartUntilEnabled() throws Exception {
    Handset dana = handset(ALL_RIGHTS);
    Handset bob = handset();
    dana.call(group("", dana, bob)).is(200);
    bob.answer();
    String route = "/mcptt/v1/users/" + bob.person.name() + "/status";
    dana.person.web().put(route, status("off")).is(400, "temporarily-disabled");
    dana.person
        .web()
        .put("/mcptt/v1/users/" + dana.person.name() + "/status", status("temporarily-disabled"))
        .is(409);

    dana.person.web().put(route, status("temporarily-disabled")).is(204);

    assertThat(bob.told().value("notice")).isEqualTo("temporarily-disabled");
    bob.sip.accept("BYE");
    bob.message(ALERT).is(404, "141");
    restart();
    Web asDana = web.as(dana.person.token());
    SipBodies.authorise(peer("TCP"), bob.person.token(), 2, null)
        .is(403, "101", "Muster-Status: temporarily-disabled");
    web.as(bob.person.token()).get(bob.person.xcap(1)).is(403, "temporarily disabled");
    web.submitLogin(Web.authorize(Web.USER_SCOPE), bob.person.name(), PASSWORD)
        .is(403, "temporarily disabled");

    asDana.put(route, status("enabled")).is(204);
    handset(bob.person, 1);
    asDana.put(route, status("permanently-disabled")).is(204);
    asDana.put(route, status("enabled")).is(409, "administrator");
    admin.put(bob.person.api(), status("enabled")).is(200);
    handset(bob.person, 1);
    assertThat(history(bob))
        .startsWith("admin changed account", dana.person.name() + " changed account");
  }

  @Test
  void aLostDeviceIsDisabledWhileOffAndItsTokenWithIt() throws Exception {
    Person dana = handset(ALL_RIGHTS).person;
    Person bob = person();
    handset(bob, 71);
    restart();
    String devices = "/mcptt/v1/users/" + bob.id() + "/devices";
    web.as(dana.token()).get(devices).is(200, SipBodies.client(71), "enabled");
    web.as(dana.token()).put(devices + "/radio", status("enabled")).is(400, "client ID");

    web.as(dana.token())
        .put(devices + "/" + SipBodies.client(71), status("permanently-disabled"))
        .is(204);

    restart();
    SipBodies.authorise(peer("TCP"), bob.token(), 72, null)
        .is(403, "the device is permanently disabled");
    web.as(bob.token()).get(bob.xcap(1)).is(403);
    SipBodies.authorise(peer("TCP"), dana.token(), 71, null)
        .is(403, "the device is permanently disabled");
    SipBodies.authorise(peer("TCP"), web.token(bob.name(), PASSWORD, Web.USER_SCOPE), 72, null)
        .is(200);
    web.as(dana.token()).put(devices + "/" + SipBodies.client(71), status("enabled")).is(409);
    admin.put(bob.api() + "/devices/" + SipBodies.client(71), status("enabled")).is(204);
    handset(bob, 71);
  }

  @Test
  void aDispatcherCannotLockOutAnAdministratorsAdministration() throws Exception {
    Person chief = person("Fire", "organization-administrator");
    handset(ALL_RIGHTS)
        .person
        .web()
        .put("/mcptt/v1/users/" + chief.name() + "/status", status("permanently-disabled"))
        .is(204);

    SipBodies.authorise(peer("TCP"), chief.token(), 1, null).is(403, "disabled");
    chief.web().get(chief.api()).is(200, "permanently-disabled");
  }
}
